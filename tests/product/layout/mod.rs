//! The source tree is as docs/internals/architecture.md says, and the docs' links hold.

mod checker_tests;
mod graph;
mod links;
mod scan;
mod writers;

use std::collections::BTreeSet;
use std::fs;

use self::graph::Graph;
use crate::support::repository;

fn library() -> Graph {
    Graph::of(&|path| fs::read_to_string(repository("src").join(path)).ok())
}

#[test]
fn each_module_imports_only_those_above_it_in_the_table() {
    let page = fs::read_to_string(repository("docs/internals/architecture.md")).unwrap();
    let order: Vec<&str> = page
        .lines()
        .skip_while(|line| !line.starts_with("| Module |"))
        .skip(2)
        .take_while(|line| !line.is_empty())
        .map(|row| row.split('`').nth(1).unwrap())
        .collect();
    let graph = library();
    assert_eq!(
        BTreeSet::from_iter(order.iter().copied()),
        graph.top_level().collect(),
        "the table and src/lib.rs list different modules"
    );
    let places = graph.imports_against(&order);
    assert!(places.is_empty(), "\n{}", places.join("\n"));
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    let imports = library().circular_imports();
    assert!(imports.is_empty(), "\n{}", imports.join("\n"));
}
