//! The import checker, on made-up crates.

use super::graph::Graph;

fn graph(files: &[(&str, &str)]) -> Graph {
    Graph::of(&|path| {
        let file = files.iter().find(|(name, _)| *name == path);
        file.map(|(_, text)| (*text).to_owned())
    })
}

/// The circular imports, without their places.
fn circles(files: &[(&str, &str)]) -> Vec<String> {
    let imports = graph(files).circular_imports();
    let edge = |import: &String| import.split(" (").next().unwrap().to_owned();
    imports.iter().map(edge).collect()
}

/// The same for a module `m`, whose child `b` imports its child `a`.
fn circles_with(parent: &str, a: &str) -> Vec<String> {
    circles(&[
        ("lib.rs", "mod m;"),
        ("m/mod.rs", &format!("mod a; mod b; {parent}")),
        ("m/a.rs", &format!("pub struct A; {a}")),
        ("m/b.rs", "use super::a::A; pub struct B; pub fn b() {}"),
    ])
}

#[test]
fn a_circle_is_found_however_the_import_is_written() {
    for (parent, a) in [
        ("", "use super::b::B;"),
        ("", "use super::b;"),
        ("", "use super::b::*;"),
        ("", "use crate::{m::{b::{self as c,},},};"),
        ("", "fn f() { use crate::m::b::B; }"),
        ("", "fn f(x: Vec<super::b::B>) {}"),
        ("", "fn f() { println!(\"{}\", crate::m::b::b()) }"),
        ("", "use crate::m as up; const C: up::b::B = 0;"),
        ("", "mod inner { use super::super::b::B; }"),
        ("", "#[serde(default = \"super::b::b\")] struct S;"),
        ("", "#[cfg(test)] fn t() {} use super::b::B;"),
        ("", "fn f() -> impl Sized + use<> { super::b::B }"),
        ("pub use b::B;", "use super::B;"),
        ("pub use b::b;", "fn f() { super::b() }"),
        ("use self::b::B as C;", "use crate::m::C;"),
        ("pub use b::*;", "use super::B;"),
        ("pub use b::B;", "use super::*; fn f(_: B) {}"),
        ("", "use super::*; fn f(_: b::B) {}"),
    ] {
        let found = circles_with(parent, a);
        assert_eq!(found, ["m/a -> m/b", "m/b -> m/a"], "{parent} {a}");
    }
}

#[test]
fn what_is_no_import_of_a_sibling_makes_no_circle() {
    for (parent, a) in [
        ("pub struct Own(b::B);", "use super::Own;"),
        ("pub use b::*; pub struct Own;", "use super::Own;"),
        ("pub use b::*; pub use a::*;", "use super::*; fn f(_: A) {}"),
        ("pub use b::B;", "use super::*; struct B; fn f(_: B) {}"),
        ("", "use super::*; fn f(b: u8) -> u8 { b }"),
        ("", "use other::b::B; use anyhow::anyhow;"),
        ("", "/// See [`super::b::B`].\nfn f() {} // use super::b;"),
        ("", "#[cfg(test)] mod tests { use crate::m::b::B; }"),
        ("", "#[cfg(test)] mod tests;"),
        ("", "#[cfg(test)] use super::b::{B, b};"),
    ] {
        assert_eq!(circles_with(parent, a), [""; 0], "{parent} {a}");
    }
}

#[test]
fn a_folder_counts_as_one_and_only_the_circle_is_reported() {
    let found = circles(&[
        ("lib.rs", "mod a; mod b; mod c; mod user;"),
        ("a/mod.rs", "mod low; pub mod high;"),
        ("a/low.rs", "use crate::b::B;"),
        ("a/high.rs", "pub struct High;"),
        ("b.rs", "use crate::c::C; pub struct B;"),
        ("c.rs", "use crate::a::high::High; pub struct C;"),
        ("user.rs", "use crate::b::B;"),
    ]);
    assert_eq!(found, ["a -> b", "b -> c", "c -> a"]);
}

#[test]
fn an_import_from_a_later_or_unlisted_module_is_found() {
    let graph = graph(&[
        ("lib.rs", "mod a; mod b; pub use b::B;"),
        ("a.rs", "use crate::B;"),
        ("b.rs", "pub struct B;"),
    ]);
    assert_eq!(graph.imports_against(&["b", "a"]), [""; 0]);
    assert_eq!(graph.imports_against(&["a", "b"]), ["a names crate::B"]);
    assert_eq!(graph.imports_against(&["a"]), ["a names crate::B"]);
}
