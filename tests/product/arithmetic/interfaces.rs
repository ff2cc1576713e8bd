//! FPU's table, FPSTR's formats and SANE's environment.

use super::{PLVM, PLVM_2, every_system};

const HEADERS: &str = r#"include "inc/sane.plh"
    include "inc/fpstr.plh"
    include "inc/fpu.plh"
    byte x[t_extended], text[256]
    word w
"#;

#[test]
fn each_fpu_entry_leaves_the_stack_as_it_should() {
    // From X, Y, Z, T = 2, 3, 5, 7.
    let cases = [
        ("reset()", "0 0 0 0"),
        ("constPi()", "3.1416 2 3 5"),
        ("constE()", "2.7183 2 3 5"),
        ("pullInt(@x); fpu:pushInt(@x)", "2 3 5 7"),
        ("pullSgl(@x); fpu:loadSgl(@x, Z_REG)", "3 5 2 7"),
        ("pullDbl(@x); fpu:loadDbl(@x, Y_REG)", "3 2 7 7"),
        ("pullExt(@x); fpu:loadExt(@x, T_REG)", "3 5 7 2"),
        (
            "pullStr(@text, 3, 3, 0); fpu:loadStr(@text, Y_REG)",
            "3 2 7 7",
        ),
        ("storInt(@x, T_REG); fpu:loadInt(@x, Y_REG)", "2 7 5 7"),
        ("storSgl(@x, Y_REG); fpu:pushSgl(@x)", "3 2 3 5"),
        ("storDbl(@x, Z_REG); fpu:pushDbl(@x)", "5 2 3 5"),
        ("storExt(@x, T_REG); fpu:pushExt(@x)", "7 2 3 5"),
        ("shiftUp()", "2 2 3 5"),
        ("dropX()", "3 5 7 7"),
        ("rotateUp()", "7 2 3 5"),
        ("rotateDown()", "3 5 7 2"),
        ("dupX()", "2 2 3 5"),
        ("swapXY()", "3 2 5 7"),
        ("clearX()", "0 3 5 7"),
        ("addXY()", "5 5 7 7"),
        ("subXY()", "1 5 7 7"),
        ("mulXY()", "6 5 7 7"),
        ("divXY()", "1.5 5 7 7"),
        ("remXY()", "-1 5 7 7"),
        ("negX()", "-2 3 5 7"),
        ("negX(); fpu:absX()", "2 3 5 7"),
        ("logbX()", "1 3 5 7"),
        ("scalebXInt(3)", "16 3 5 7"),
        ("divXY(); fpu:truncX()", "1 5 7 7"),
        ("divXY(); fpu:roundX()", "2 5 7 7"),
        ("sqrtX()", "1.4142 3 5 7"),
        ("squareX()", "4 3 5 7"),
        ("cosX()", "-0.41615 3 5 7"),
        ("sinX()", "0.9093 3 5 7"),
        ("tanX()", "-2.185 3 5 7"),
        ("atanX()", "1.1071 3 5 7"),
        ("log2X()", "1 3 5 7"),
        ("log21X()", "1.585 3 5 7"),
        ("lnX()", "0.69315 3 5 7"),
        ("ln1X()", "1.0986 3 5 7"),
        ("pow2X()", "4 3 5 7"),
        ("pow21X()", "3 3 5 7"),
        ("powEX()", "7.3891 3 5 7"),
        ("powE1X()", "6.3891 3 5 7"),
        ("powE21X()", "3 3 5 7"),
        ("powXInt(-3)", "0.125 3 5 7"),
        ("powXY()", "8 5 7 7"),
        ("compXY()", "27 5 7 7"),
        ("annuityXY()", "0.48148 5 7 7"),
        (
            "pullExt(@x); fpu:randNum(@x); fpu:pushExt(@x)",
            "33614 3 5 7",
        ),
    ];
    let calls: String = (cases.iter())
        .map(|(call, _)| format!("fill; fpu:{call}; show\n"))
        .collect();
    let source = format!(
        r#"{HEADERS}
        def fill#0
            fpu:pushStr("7"); fpu:pushStr("5"); fpu:pushStr("3"); fpu:pushStr("2")
        end
        def show#0
            for w = X_REG to T_REG; puts(fpu:storStr(@text, 1, 4, FPSTR_STRIP, w)); next
            putln
        end
        {calls}"#
    );
    for system in every_system() {
        let printed = system.run(&source);
        assert_eq!(
            printed.lines().count(),
            cases.len(),
            "{system:?}: {printed}"
        );
        for (line, (call, expected)) in printed.lines().zip(cases) {
            assert_eq!(line.trim(), expected, "{system:?}: {call}");
        }
    }
}

#[test]
fn fpu_keeps_an_environment_and_compares() {
    let source = format!(
        r#"{HEADERS}
        def show(value)#0
            puth(value); putc(' ')
        end
        show(t_fpu); show(fpu:reset())
        fpu:setEnv($4000); fpu:setExcept(FPUOFLOW); show(fpu:getEnv())
        fpu:enterProc(@w); show(fpu:getEnv())
        fpu:pushStr("-1"); fpu:pushStr("0"); show(fpu:cmpXY())
        fpu:divXY(); show(fpu:typeX())
        show(fpu:testExept(FPUOFLOW)); show(fpu:testExept(FPUDIVZER))
        fpu:exitProc(w); show(fpu:getEnv())"#
    );
    assert_eq!(
        PLVM.run(&source),
        "008A 0000 4400 0000 4040 80FE 0000 0800 4C00 "
    );
}

#[test]
fn a_halt_reaches_its_handler_which_may_do_arithmetic() {
    let source = format!(
        r#"{HEADERS}
        def handler(halt)
            puth(halt=>6); putc(' '); putb(halt->8); puts(ext2str(@x, @text, 1, 1, 0)); putc(' ')
            return $1234
        end
        sane:initFP()
        sane:op1FP(FOSETENV, FBDIVZER | FBINVALID)
        sane:op1FP(FOSETXCP, FBINVALID); puth(sane:op0FP(FOGETENV)); putc(' ')
        sane:haltFP = @handler
        str2ext("0.1", @x)
        sane:saveZP()
        puth(sane:restoreZP(sane:op2FP(FFINT | FODIV, @x, @w))); putc(' ')
        puth(sane:op0FP(FOGETENV))"#
    );
    assert_eq!(PLVM.run(&source), "0109 0406 08 Inf 1234 1109");
}

#[test]
fn fpstr_formats_in_each_dialect() {
    const FLOAT: u8 = 0;
    const FIXED: u8 = 1;
    const STRIP: u8 = 2;
    const EXP: u8 = 4;
    const FLEX: u8 = 8;
    // With 6 and 3 places: the text, the format, and what 2.x and 1.x print.
    let cases = [
        ("2.5", FLOAT, " 2.50000000", None),
        ("2.5", FIXED, " 2.500", None),
        ("+2.50", STRIP, " 2.5", None),
        ("  -2.5x", FIXED | EXP, "-2.500E+0000", None),
        ("1200", STRIP, " 1200", None),
        ("1200", FIXED | STRIP, " 1200", None),
        (".0625", FIXED, " 0.062", None),
        ("999.9996", FIXED, " 1000.000", None),
        ("", FLOAT, " 0", None),
        ("none", FIXED, " 0.000", None),
        ("-0", EXP, "-0E+0000", None),
        ("1e99999", FIXED, " Inf", None),
        ("-1e-99999", STRIP, "-0", None),
        ("1e10", FLOAT, " 1.00E+0010", Some(" 1.0000E+10")),
        ("1e-4000", STRIP, " 1E-4000", None),
        ("12345678", FIXED | FLEX, " 1.23E+0007", None),
        ("12345678", FIXED, " 12345678.000", Some(" 1.2346E+07")),
        ("12E-7", STRIP, " 0.0000012", Some(" 1.2E-06")),
        ("12e-7", STRIP | FLEX, " 1.2E-0006", None),
        ("12e-7", FIXED, " 0.000", None),
        ("12e-7", FIXED | FLEX, " 1.20E-0006", None),
        (
            "1234567890123456789012345678901234.5",
            EXP,
            " 1.23456789E+0033",
            None,
        ),
        (
            "0.00000000000000000000000000000000125",
            EXP | STRIP,
            " 1.25E-0033",
            None,
        ),
    ];
    let calls: String = (cases.iter())
        .map(|(text, format, ..)| {
            format!("str2ext(\"{text}\", @x); puts(ext2str(@x, @text, 6, 3, {format})); putln\n")
        })
        .collect();
    let [one, two] = [PLVM, PLVM_2].map(|system| system.run(&format!("{HEADERS}{calls}")));
    assert_eq!(two.lines().collect::<Vec<_>>(), cases.map(|case| case.2));
    assert_eq!(
        one.lines().collect::<Vec<_>>(),
        cases.map(|case| case.3.unwrap_or(case.2))
    );
}
