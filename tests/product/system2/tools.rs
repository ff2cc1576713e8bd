//! Running, debugging, profiling and saving 2.x programs.

use std::fs;

use crate::debugger::{FIB, assert_in_order, run_debugger};
use crate::support::{failure, folder, headless_in, output, plasmabox};

const MACHINES: [&str; 4] = [
    "--machine=apple2ee",
    "--machine=apple2p",
    "--machine=apple3",
    "--machine=apple1",
];

#[test]
fn a_file_chooses_its_system() {
    let folder = folder(&[("old.pla", "puti(5 or 9)")]);
    let source =
        "// plasma 2\ninclude \"inc/cmdsys.plh\"\nputi(5 or 9); puth(cmdsys:sysver)\ndone\n";
    fs::write(folder.path().join("new.pla"), source).unwrap();
    output(
        plasmabox()
            .current_dir(folder.path())
            .args(["build", "new.pla"]),
    );
    for (arguments, expected) in [
        (&["new.pla"][..], "50220"),
        (&["NEW#FE1000"], "50220"),
        (&["old.pla"], "-1"),
        (&["old.pla", "--plasma=2"], "5"),
    ] {
        assert_eq!(
            output(&mut headless_in(&folder, arguments, &[])).trim(),
            expected
        );
    }
    let said = failure(
        &mut headless_in(&folder, &["NEW#FE1000", "--plasma=1"], &[]),
        1,
    );
    assert!(said.contains("--plasma 2"), "{said}");
}

#[test]
fn the_debugger_stops_and_shows_as_in_1x() {
    let folder = folder(&[("fib.pla", FIB)]);
    let commands = "break 16; continue; continue; print i; watch total; delete 1; continue; delete; \
        break fib; continue; next; next; step; bt; delete; finish; info locals; continue";
    for machine in MACHINES {
        let [first, second] = ["--plasma=1", "--plasma=2"]
            .map(|dialect| run_debugger(&folder, &["fib.pla", machine, dialect], commands));
        assert_eq!((&*first.1, first.2), ("", 0), "{}", first.0);
        assert_eq!(first, second, "{machine}");
    }
}

#[test]
fn the_debugger_lists_bytecode_past_a_case_table() {
    let cases: String = (1..9)
        .map(|case| format!("is {case}\nputi({case}); break\n"))
        .collect();
    let folder = folder(&[(
        "p.pla",
        &format!("def f(n)#0\nwhen n\n{cases}wend\nputi(n + 77)\nend\nf(2)"),
    )]);
    let (said, ..) = run_debugger(
        &folder,
        &["p.pla", "--plasma=2"],
        "break f; continue; disassemble",
    );
    assert_in_order(
        &said,
        &["SEL", "CASE   1", "CASE   8", "ADDI   77", "LEAVE"],
    );
}

#[test]
fn the_debuggers_expressions_have_the_programs_meaning() {
    let folder = folder(&[("p.pla", "puti(1)")]);
    let commands = "start; print 5 and 9; print 0 and 5 or 9; print 5 or 1 / 0";
    let (said, ..) = run_debugger(&folder, &["p.pla", "--plasma=2"], commands);
    assert_in_order(&said, &["= 9\n", "= 0\n", "= 5\n"]);
}

#[test]
fn a_crash_is_reported_after_a_snapshot_too() {
    let source = "word i\ndef sum(n)\n if n == 0; return 0; fin\n return n - sum(n - 1)\nend\n\
        for i = 1 to 30000; sum(1); next\nputi(sum(40))";
    let folder = folder(&[("p.pla", source)]);
    for machine in MACHINES {
        let save = [
            "p.pla",
            "--plasma=2",
            machine,
            "--max-cycles=9000000",
            "--save-state=s.state",
        ];
        assert!(failure(&mut headless_in(&folder, &save, &[]), 3).contains("--max-cycles"));
        let said = failure(&mut headless_in(&folder, &["--load-state=s.state"], &[]), 3);
        assert_in_order(
            &said,
            &["more than 32 values", "sum at p.pla:5", "<main> at p.pla:8"],
        );
    }
}

#[test]
fn the_profile_charges_2x_functions() {
    let folder = folder(&[("fib.pla", &FIB.replace("fib(3)", "fib(14)"))]);
    let run = headless_in(&folder, &["fib.pla", "--plasma=2", "--profile"], &[])
        .assert()
        .success();
    let report = String::from_utf8_lossy(&run.get_output().stderr).into_owned();
    assert_in_order(&report, &["1219  fib", "1  sum", "fib.pla:11"]);
}
