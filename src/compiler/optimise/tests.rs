use crate::compiler::{Compiled, Options, compile};
use crate::source::MemoryFiles;

fn optimised(source: &str) -> Compiled {
    compile(
        "test.pla",
        source.as_bytes(),
        &MemoryFiles::default(),
        &Options::default(),
    )
    .unwrap()
}

/// The instructions of a function `f(p, n)` with this body, without its entry and exit.
fn code(body: &str) -> Vec<String> {
    let module = optimised(&format!("word g[4]\ndef f(p, n)#0\n{body}\nend\ndone\n")).module;
    let text = module.instructions().map(|instruction| {
        let text = instruction.unwrap().to_string();
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    });
    text.filter(|text| !text.starts_with("ENTER") && !text.starts_with("LEAVE"))
        .collect()
}

fn mnemonics(body: &str) -> String {
    let code = code(body);
    let names: Vec<_> = code
        .iter()
        .filter_map(|text| text.split(' ').next())
        .collect();
    names.join(" ")
}

#[test]
fn common_statements_take_their_short_forms() {
    for (body, expected) in [
        ("n = g[2] * 8 + 3 - 3", "LAW CB SHL SLW"),
        ("n = g[p + 1]", "LA LLW IDXW LW SLW"),
        ("n = (p >> 8) & $FF", "LLB SLW"),
        ("n = 0; p = 0", "ZERO DLW SLW"),
        (
            "while n < p; n++; loop",
            "BRNCH LLW INCR SLW LLW LLW ISLT BRTRU",
        ),
        (
            "for n = 1 to 9; g = n; next",
            "CB DLW LLW SAW INCR DLW CB BRLT DROP",
        ),
        (
            "if n <> 0 and not p; g = 1; fin",
            "LLW BRFLS LLW BRTRU CB SAW",
        ),
        (
            "while 1; if n; break; fin; g--; loop",
            "LLW BRFLS LAW DECR SAW BRNCH",
        ),
        ("if 0; g = 1; fin; return; g = 2", ""),
    ] {
        assert_eq!(mnemonics(body), expected, "{body}");
    }
}

#[test]
fn reads_that_may_reach_hardware_keep_their_order_and_count() {
    for (body, expected) in [
        ("^$C030; ^$C030", "LAB $C030, LAB $C030"),
        ("n = ^$C030 * 0 + (^$C010 | -1)", "LAB $C030, LAB $C010"),
        ("n = ^$C000 - ^$C000", "LAB $C000, LAB $C000"),
        ("n = *$C000 & $FF", "LAW $C000"),
        ("*$C000 = n; n = *$C000", "SAW $C000, LAW $C000"),
        (
            "if 0 and ^$C061 or 1 or ^$C062; n = 1; fin",
            "LAB $C061, LAB $C062",
        ),
        ("if ^$C061 < ^$C062; fin", "LAB $C061, LAB $C062"),
    ] {
        let mut accesses = code(body);
        accesses.retain(|text| text.contains("$C0"));
        assert_eq!(accesses.join(", "), expected, "{body}");
    }
    // Neither read is behind a branch.
    assert!(mnemonics("if ^p and p->1; n = 1; fin").contains("LB LAND BRFLS"));
    assert!(mnemonics("if n and ^p; n = 1; fin").starts_with("LLW LB BRFLS"));
}

#[test]
fn each_statement_keeps_a_place_in_the_line_table() {
    let source = "def f(n)\nword a, i\na = n\nn = a\nfor i = 1 to 3\nif i == a\na++\nelse\nn--\nfin\nnext\nreturn n\nend\ndone\n";
    let debug = optimised(source).debug;
    let lines: Vec<_> = debug.functions[0]
        .lines
        .iter()
        .map(|&(_, span)| debug.sources.position(span).line)
        .collect();
    assert_eq!(lines, [1, 3, 4, 5, 6, 7, 9, 5, 12]);
}
