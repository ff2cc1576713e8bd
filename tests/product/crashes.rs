//! A program that goes wrong gives its cause and a backtrace; one that only comes close does not.

use crate::debugger::{TARGETS, assert_in_order, run_debugger};
use crate::support::{self, failure, folder, headless_in};

const LIMIT: &str = "--max-cycles=100000000";
const BYTECODE: [&[&str]; 3] = [TARGETS[0], TARGETS[3], TARGETS[5]];

/// The source's first line is line 2.
fn program(source: &str) -> tempfile::TempDir {
    folder(&[("p.pla", source)])
}

fn assert_crashes(source: &str, targets: &[&[&str]], lines: &[&str], report: &[&str]) {
    let folder = program(source);
    for target in targets {
        let said = failure(
            headless_in(&folder, target, lines).args(["p.pla", LIMIT]),
            3,
        );
        assert_in_order(&format!("{target:?} {said}"), report);
    }
}

#[test]
fn endless_recursion_overflows_the_call_stack() {
    let source = "def down(n)#0\n down(n + 1)\n puti(n)\nend\ndown(0)";
    assert_crashes(
        source,
        &TARGETS,
        &[],
        &[
            "call stack overflow",
            "down at p.pla:3, ",
            " times\n         down(n + 1)",
            "<main> at p.pla:6",
        ],
    );
}

#[test]
fn waiting_values_overflow_the_evaluation_stack() {
    let source =
        "def sum(n)\n if n == 0; return 0; fin\n return n - sum(n - 1)\nend\nputi(sum(20))";
    assert_crashes(
        source,
        &BYTECODE,
        &[],
        &[
            "evaluation stack overflow",
            "sum at p.pla:4",
            "<main> at p.pla:6",
        ],
    );
}

#[test]
fn frames_that_reach_the_heap_are_caught_even_if_the_program_survives() {
    let source = "word block\ndef big(n)#0\n byte buffer[200]\n buffer[n] = n\n if n; big(n - 1); fin\nend\n\
        block = heapalloc(heapavail - 1000)\nbig(8)\nheaprelease(block)";
    assert_crashes(
        source,
        &TARGETS,
        &[],
        &[
            "frame stack overflow",
            "big at p.pla:6, 4 times",
            "<main> at p.pla:9",
        ],
    );
}

#[test]
fn a_brk_or_a_jam_is_traced_to_its_line() {
    let source =
        |opcode| format!("asm boom#0\n !byte {opcode}\n rts\nend\ndef outer#0\n boom\nend\nouter");
    let backtrace = "\n#0   boom at p.pla:2\n         asm boom#0\n#1   outer at p.pla:7\n         boom\n#2   <main> at p.pla:9";
    assert_crashes(&source(0), &TARGETS, &[], &["BRK at $", backtrace]);
    // The 65C02 does not jam.
    assert_crashes(&source(2), &TARGETS[2..], &[], &["jammed at $", backtrace]);
}

#[test]
fn a_late_crash_after_typing_shows_the_calls_from_long_before() {
    let source = "word square\ndef down#0\n down\n putln\nend\n\
        def wait(n)#0\n word i\n if n\n wait(n - 1)\n else\n for i = 1 to 30000; square = i * i; next\n if ^gets('>') == 2; down; fin\n fin\n putln\nend\nwait(3)";
    assert_crashes(
        source,
        &TARGETS,
        &["HI"],
        &[
            "down at p.pla:4",
            "wait at p.pla:13\n",
            "wait at p.pla:10, 3 times",
            "<main> at p.pla:17",
        ],
    );
}

#[test]
fn full_stacks_and_long_jumps_are_no_crash() {
    let full = format!("{}^p{}", "one - (".repeat(15), ")".repeat(15));
    let source = format!(
        "include \"inc/longjmp.plh\"\nword one = 1\nword p = @one\nword env\n\
        asm fill#0\n stx $E5\n tsx\n txa\n- pha\n tsx\n cpx #$FF\n bne -\n tax\n txs\n ldx $E5\n rts\nend\n\
        def dive(n)#0\n byte room[100]\n room[0] = n\n if heapavail < 150; throw(env, 1); fin\n dive(n + 1)\nend\n\
        env = heapalloc(t_except)\nheapalloc(heapavail - 3000)\nif not except(env); dive(0); fin\nfill\nputi({full})"
    );
    let folder = program(&source);
    for target in [TARGETS[0], TARGETS[1], TARGETS[3]] {
        for tracing in [&[][..], &["--profile"]] {
            assert_eq!(
                support::output(
                    headless_in(&folder, target, &[])
                        .args(["p.pla", LIMIT])
                        .args(tracing)
                ),
                "0"
            );
        }
    }
}

#[test]
fn frames_that_were_moved_into_the_heap_are_no_crash() {
    let folder = program(
        "word own\ndef show(n)#0\n puti(n)\nend\n\
        own = *$E0\n*$E0 = heapalloc(100) + 100\n*$E2 = *$E0\nshow(7)\n*$E0 = own\n*$E2 = own",
    );
    for target in TARGETS {
        assert_eq!(
            support::output(headless_in(&folder, target, &[]).args(["p.pla", "--profile"])),
            "7"
        );
    }
}

#[test]
fn frames_that_first_fill_memory_exactly_are_caught_too() {
    let source =
        "def down(n)#0\n if n; down(n - 1); fin\n puti(n)\nend\nheapalloc(heapavail - 10)\ndown(8)";
    assert_crashes(
        source,
        &BYTECODE,
        &[],
        &["frame stack overflow", "p.pla:3, 6 times"],
    );
}

#[test]
fn the_debugger_stops_at_a_crash() {
    let folder = program("def down(n)#0\n down(n + 1)\n puti(n)\nend\ndown(0)");
    let (said, complaints, status) = run_debugger(&folder, &["p.pla"], "run; bt; step");
    assert_in_order(
        &said,
        &[
            "call stack overflow",
            "down (n=1) at p.pla:3",
            "down (n=0) at p.pla:3",
            "<main> () at p.pla:6",
        ],
    );
    assert_in_order(&complaints, &["has crashed"]);
    assert_eq!(status, 3);
}
