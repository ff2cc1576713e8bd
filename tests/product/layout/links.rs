//! The links in the README and the docs.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{files_under, repository};

/// The file and the heading, which may be empty, of each link that stays in the repository.
fn links(page: &Path) -> Vec<(PathBuf, String)> {
    let text = fs::read_to_string(page).unwrap();
    let prose: String = text.split('`').step_by(2).collect();
    let local = prose
        .split("](")
        .skip(1)
        .filter(|rest| !rest.starts_with("http"));
    local
        .map(|rest| {
            let target = rest.split(')').next().unwrap();
            match target.split_once('#').unwrap_or((target, "")) {
                ("", heading) => (page.to_owned(), heading.to_owned()),
                (file, heading) => (page.parent().unwrap().join(file), heading.to_owned()),
            }
        })
        .collect()
}

/// A heading as a link names it.
fn anchor(line: &str) -> Option<String> {
    let title = line.strip_prefix('#')?.trim_start_matches('#').trim();
    let words = title.to_lowercase().replace(' ', "-");
    Some(words.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), ""))
}

#[test]
fn every_link_leads_to_a_file_and_to_its_heading() {
    let pages = files_under(&repository("docs"), "md");
    for page in pages.into_iter().chain([repository("README.md")]) {
        for (file, heading) in links(&page) {
            assert!(file.exists(), "{page:?}: {file:?}");
            if !heading.is_empty() {
                let text = fs::read_to_string(&file).unwrap();
                let found = text.lines().filter_map(anchor).any(|own| own == heading);
                assert!(found, "{page:?}: {file:?} has no #{heading}");
            }
        }
    }
}

#[test]
fn the_index_lists_every_page() {
    let index = repository("docs/README.md");
    let listed = links(&index);
    for page in files_under(&repository("docs"), "md") {
        let found = page == index || listed.iter().any(|(file, _)| *file == page);
        assert!(found, "docs/README.md does not list {page:?}");
    }
}
