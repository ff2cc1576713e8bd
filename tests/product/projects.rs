//! `plasmabox new` and `plasmabox test`.

use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::Command;

use crate::support::{failure, folder, output, plasmabox, repository};

fn within(folder: &Path, words: &str) -> Command {
    let mut command = plasmabox();
    command.current_dir(folder).args(words.split(' '));
    command
}

/// What a failing run of tests prints.
fn failed(folder: &Path, words: &str) -> String {
    let run = within(folder, words).assert().code(1);
    String::from_utf8_lossy(&run.get_output().stdout).into_owned()
}

#[test]
fn a_new_project_runs_and_passes_its_test_on_every_machine() {
    for dialect in ["1", "2"] {
        let parent = folder(&[]);
        output(&mut within(
            parent.path(),
            &format!("new deep/my_game --plasma {dialect}"),
        ));
        let project = parent.path().join("deep/my_game");
        within(&project, "--headless my_game.pla")
            .assert()
            .success()
            .stderr("");
        output(&mut within(&project, "fmt --check ."));
        let printed = output(&mut within(
            &project,
            "test --machine apple1 --machine apple2 --machine apple3",
        ));
        assert!(
            printed.ends_with("ok   my_game.pla on apple3\n3 passed, 0 failed\n"),
            "{printed}"
        );
    }
}

#[test]
fn new_replaces_nothing() {
    let parent = folder(&[]);
    fs::create_dir(parent.path().join("game")).unwrap();
    fs::write(parent.path().join("game/game.out"), "mine").unwrap();
    assert!(
        failure(&mut within(parent.path(), "new game"), 1).contains("game.out is there already")
    );
    assert_eq!(fs::read_dir(parent.path().join("game")).unwrap().count(), 1);
}

#[test]
fn a_difference_is_shown_and_can_be_recorded() {
    let source = "word i\nfor i = 1 to 9; puti(i == 6 ?? 60 :: i); putln; next\nputs(gets($BF))";
    let project = folder(&[
        ("count.pla", source),
        ("count.in", "yes\r\n"),
        ("count.out", "1\n2\n3\n4\n5\n6 \n7\n8\n9\n?yes\nyes"),
    ]);
    let expected = "FAIL count.pla\n--- count.out\n+++ printed\n@@ line 4\n 4\n 5\n-6 ¶\n+60\n 7\n 8\n\n0 passed, 1 failed\n";
    assert_eq!(failed(project.path(), "test"), expected);
    output(&mut within(project.path(), "test --record"));
    assert_eq!(
        output(&mut within(project.path(), "test --native")),
        "ok   count.pla\n1 passed, 0 failed\n"
    );
}

#[test]
fn a_program_that_goes_wrong_fails_whatever_it_printed() {
    let project = folder(&[
        ("a.pla", "oops"),
        ("a.out", ""),
        ("b.pla", "return -3"),
        ("b.out", ""),
        ("c.pla", "word i\nwhile TRUE; i++; loop"),
        ("c.out", ""),
        ("d.pla", ""),
        ("d.out", ""),
    ]);
    let printed = failed(project.path(), "test --max-cycles 5000000");
    for part in [
        "a.pla:2:1",
        "returned -3",
        "--max-cycles",
        "ok   d.pla\n1 passed, 3 failed",
    ] {
        assert!(printed.contains(part), "{part} is not in {printed}");
    }
}

#[test]
fn having_no_test_is_a_failure() {
    let project = folder(&[("a.pla", "putln")]);
    for (words, cause) in [
        ("test", "no tests"),
        ("test a.pla", "no a.out"),
        ("test b.pla", "cannot find"),
    ] {
        assert!(
            failure(&mut within(project.path(), words), 1).contains(cause),
            "{words}"
        );
    }
    output(&mut within(project.path(), "test --record a.pla"));
    output(&mut within(project.path(), "test"));
}

#[test]
fn a_module_that_is_named_like_a_command_still_runs() {
    let project = folder(&[("a.pla", "puts(\"mine\")")]);
    for name in ["new", "test", "fmt", "ship", "lsp", "dap"] {
        output(&mut within(
            project.path(),
            &format!("build a.pla -o {name}"),
        ));
        assert_eq!(
            output(&mut within(project.path(), &format!("{name} --headless"))),
            "mine"
        );
    }
}

/// Runs each `$` line of the tutorial, after saving the programs and making the changes above it.
#[test]
fn the_tutorial_works_as_written() {
    let tutorial = fs::read_to_string(repository("docs/guide/tutorial.md")).unwrap();
    let home = folder(&[]);
    let (mut here, mut source) = (home.path().to_owned(), PathBuf::new());
    for block in tutorial.split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("plasma", text) => {
                source = here.join(&text.lines().next().unwrap()["// ".len()..]);
                fs::write(&source, text).unwrap();
            }
            ("diff", text) => {
                let (old, new) = text.split_once('\n').unwrap();
                let edited = fs::read_to_string(&source)
                    .unwrap()
                    .replace(&old[1..], new[1..].trim_end());
                fs::write(&source, edited).unwrap();
            }
            ("text", commands) => {
                let said =
                    output(within(&here, "debug chart.pla --headless").write_stdin(commands));
                assert!(said.ends_with("i = 0\n"), "{said}");
            }
            (_, session) => {
                for (command, expected) in session
                    .split("$ ")
                    .skip(1)
                    .map(|part| part.split_once('\n').unwrap())
                {
                    match command.split_once(' ').unwrap() {
                        ("cd", name) => here.push(name),
                        (_, words) => {
                            let printed = output(&mut within(&here, words));
                            assert!(printed.contains(expected), "{command} printed {printed}");
                        }
                    }
                }
            }
        }
    }
}
