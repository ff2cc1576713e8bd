//! MATCHFILES, LZ4, FIBER, MEMMGR, MOUSE and SNDSEQ.

mod lz4;
mod sndseq;

use std::fs;

use tempfile::TempDir;

use crate::support::{self, folder, headless_in, output, repository};

/// A machine, or `None` for `plvm`, and a dialect.
type System = (Option<&'static str>, &'static str);

const PLVM: System = (None, "1");

fn systems(machines: &[Option<&'static str>]) -> Vec<System> {
    let dialects = |&machine| [(machine, "1"), (machine, "2")];
    machines.iter().flat_map(dialects).collect()
}

fn every_system() -> Vec<System> {
    let machines = ["apple1", "apple2p", "apple2ee", "apple3"].map(Some);
    systems(&[&machines[..], &[None]].concat())
}

fn run_in(folder: &TempDir, (machine, dialect): System, options: &[&str]) -> String {
    let program = ["--plasma", dialect, "t.pla"];
    match machine {
        None => output(support::plvm().current_dir(folder).arg("-q").args(program)),
        Some(machine) => {
            let limits = ["--machine", machine, "--max-cycles", "400000000"];
            let mut command = headless_in(folder, &limits, &[]);
            output(command.args(options).args(program))
        }
    }
}

fn run(system: System, source: &str) -> String {
    run_in(&folder(&[("t.pla", source)]), system, &[])
}

/// Runs `NAME.pla` of this folder, which must print `NAME.out`.
fn check(name: &str, systems: Vec<System>) {
    let read = |extension| {
        let path = format!("tests/product/services/{name}.{extension}");
        fs::read_to_string(repository(&path)).unwrap()
    };
    for system in systems {
        let printed = run(system, &read("pla")).to_uppercase();
        assert_eq!(printed, read("out"), "{system:?}");
    }
}

#[test]
fn patterns_match_names_and_directories() {
    check("matchfiles", every_system());
}

#[test]
fn fibers_keep_their_stacks_and_take_turns() {
    check("fiber", every_system());
}

#[test]
fn blocks_keep_their_contents_as_they_move_and_swap() {
    check("memmgr", every_system());
}

#[test]
fn the_mouse_is_clamped_and_reports_every_frame() {
    check("mouse", systems(&[Some("apple2p"), Some("apple2ee")]));
}

#[test]
fn programs_may_end_without_detaching_the_mouse() {
    let folder = folder(&[(
        "m.pla",
        r#"include "inc/cmdsys.plh"
        include "inc/mouse.plh"
        puti(mouse:setMouse(MOUSE_ENABLE | VBL_INT_ENABLE))
        repeat; until mouse:chkVBL()
        puts(" left on\n")
        done"#,
    )]);
    output(
        support::plasmabox()
            .current_dir(&folder)
            .args(["build", "m.pla"]),
    );
    // More runs than ProDOS has room for handlers.
    let lines = ["+HELLO", "+M"].repeat(5);
    let options = ["--work", "./", "--max-cycles", "100000000"];
    let printed = output(&mut headless_in(&folder, &options, &lines));
    assert_eq!(printed.matches("0 left on").count(), 5, "{printed}");
}

#[test]
fn the_reference_examples_print_what_it_says() {
    let page = fs::read_to_string(repository("docs/reference/services.md")).unwrap();
    let blocks: Vec<_> = page.split("```").skip(1).step_by(2).collect();
    assert_eq!(blocks.len(), 12);
    for pair in blocks.chunks(2) {
        let source = pair[0].strip_prefix("plasma\n").expect(pair[0]);
        let expected = pair[1].strip_prefix("text\n").expect(source);
        for system in systems(&[Some("apple2ee")]) {
            assert_eq!(run(system, source), expected, "{system:?}\n{source}");
        }
    }
}

#[test]
fn a_mockingboard_can_be_found_by_its_first_timer() {
    check("timer", vec![(Some("apple2ee"), "1")]);
}
