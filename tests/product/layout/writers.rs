//! Only `host::write` changes the host's files.

use std::fs;

use crate::support::{files_under, repository};

/// Every way to create, change or remove a file that the crate's dependencies offer.
const WRITING_FUNCTIONS: [&str; 15] = [
    "mkdir",
    "open",
    "unlink",
    "copy",
    "create_dir",
    "create_dir_all",
    "hard_link",
    "remove_dir",
    "remove_dir_all",
    "remove_file",
    "rename",
    "set_permissions",
    "soft_link",
    "symlink",
    "write",
];
const WRITING_ITEMS: [&str; 8] = [
    "File::create",
    "File::options",
    "OpenOptions",
    "DirBuilder",
    "tempfile::",
    "WavWriter::create",
    "save_history",
    "append_history",
];

/// The lines of `source`, outside its tests, that write to the host.
fn writes(source: &str) -> Vec<&str> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let is_write = |line: &&str| {
        // A path, or a list of imports.
        let after_fs = line.split("fs::").skip(1).flat_map(|rest| {
            let names = rest.strip_prefix('{').map_or(1, |_| usize::MAX);
            let words = rest.split(|c: char| !c.is_alphanumeric() && c != '_');
            words.take(names)
        });
        let line = line.replace("LockedFile::", "");
        WRITING_ITEMS.iter().any(|item| line.contains(item))
            || after_fs
                .into_iter()
                .any(|name| WRITING_FUNCTIONS.contains(&name))
    };
    code.lines().filter(is_write).collect()
}

#[test]
fn no_other_module_writes_to_the_host() {
    let (src, module) = (repository("src"), repository("src/host/write"));
    let mut found = Vec::new();
    for path in files_under(&src, "rs") {
        if !path.starts_with(&module) && !path.ends_with("tests.rs") {
            let source = fs::read_to_string(&path).unwrap();
            let place = |line: &str| format!("{}: {}", path.display(), line.trim());
            found.extend(writes(&source).into_iter().map(place));
        }
    }
    assert!(found.is_empty(), "use host::write:\n{}", found.join("\n"));
}

#[test]
fn a_write_is_found_however_it_is_spelt() {
    for line in [
        "std::fs::write(path, bytes)",
        "use std::fs::{self, rename};",
        "path.map_or(Ok(()), fs::create_dir_all)",
        "File::create_new(name)",
    ] {
        assert_eq!(writes(line), [line]);
    }
    assert!(writes("fs::read(path).map(|bytes| out.write(&bytes))").is_empty());
}
