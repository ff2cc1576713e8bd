//! The source tree is as docs/internals/architecture.md says.

use std::collections::BTreeSet;
use std::fs;

use crate::support::{files_under, repository};

/// The modules that a module's code names, outside its tests.
fn imports(module: &str) -> BTreeSet<String> {
    let mut found = BTreeSet::new();
    for path in files_under(&repository("src").join(module), "rs")
        .into_iter()
        .filter(|path| !path.to_string_lossy().contains("tests"))
    {
        let text = fs::read_to_string(path).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
        for rest in code.split("crate::").skip(1) {
            let list = rest
                .strip_prefix('{')
                .map_or(rest.split([':', ';']).next(), |group| {
                    group.split('}').next()
                });
            found.extend(list.unwrap().split(',').map(|name| name.trim().to_owned()));
        }
    }
    found.remove(module);
    found
}

#[test]
fn each_module_imports_only_what_its_row_lists_and_those_come_before_it() {
    let page = fs::read_to_string(repository("docs/internals/architecture.md")).unwrap();
    let table = page
        .lines()
        .skip_while(|line| !line.starts_with("| Module |"))
        .skip(2)
        .take_while(|line| !line.is_empty());
    let mut earlier = BTreeSet::new();
    for row in table {
        let cells: Vec<&str> = row.split('|').map(str::trim).collect();
        let module = cells[1].trim_matches('`');
        let allowed: BTreeSet<String> = cells[3]
            .split('`')
            .skip(1)
            .step_by(2)
            .map(str::to_owned)
            .collect();
        assert_eq!(imports(module), allowed, "{module}");
        assert!(allowed.is_subset(&earlier), "{module}");
        earlier.insert(module.to_owned());
    }
    for entry in fs::read_dir(repository("src")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert!(
            name == "lib.rs" || page.contains(&format!("{name}`")),
            "{name} is not described"
        );
    }
}

#[test]
fn every_link_in_the_docs_leads_to_a_file() {
    for page in files_under(&repository("docs"), "md")
        .into_iter()
        .chain([repository("README.md")])
    {
        let text = fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for rest in prose
            .split("](")
            .skip(1)
            .filter(|rest| !rest.starts_with("http"))
        {
            let target = rest.split([')', '#']).next().unwrap();
            assert!(
                page.parent().unwrap().join(target).exists(),
                "{}: {target}",
                page.display()
            );
        }
    }
}
