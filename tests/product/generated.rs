//! The guest's generated include files say what the opcode table says.

use std::{env, fs};

use plasmabox::testing::bytecode::guest_includes;

use crate::support::repository;

#[test]
fn the_generated_includes_match_the_opcode_table() {
    for file in guest_includes::files() {
        let path = repository(&file.path);
        if env::var_os("UPDATE_GENERATED").is_some() {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(&path, &file.text).unwrap();
        }
        let checked_in = fs::read_to_string(&path).unwrap_or_default();
        assert!(
            checked_in.lines().eq(file.text.lines()),
            "{} is out of date: run `UPDATE_GENERATED=1 cargo test --test product generated_includes`",
            file.path
        );
    }
}
