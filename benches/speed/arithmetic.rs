//! Emulated cycles for a call to the arithmetic libraries, in 2.x on the 128K enhanced IIe.

use std::fs;

use crate::support::{Scratch, grouped};

const CALLS: u64 = 200;

/// The last line has upstream's SANE load all of its code before the loop.
const PRELUDE: &str = r#"include "inc/cmdsys.plh"
include "inc/int32.plh"
include "inc/fpu.plh"
word p[] = $CD15, $075B
word q[] = 12345, 0
word i
byte x[10], y[10]
fpu:reset(); fpu:constPi(); fpu:pullExt(@x); fpu:constE(); fpu:pullExt(@y)
fpu:pushExt(@x); fpu:sinX()"#;

const INTEGER: &str = "load32(@p)";
const TWO_FLOATS: &str = "fpu:pushExt(@x); fpu:pushExt(@y)";
const ONE_FLOAT: &str = "fpu:pushExt(@y)";

/// What loads the operands, the call, and the cycles that the call adds on upstream's 2.1 disk.
const CASES: [(&str, &str, u64); 7] = [
    (INTEGER, "mul32(@q)", 1_888),
    (INTEGER, "div32(@q)", 2_894),
    (TWO_FLOATS, "fpu:addXY()", 5_260),
    (TWO_FLOATS, "fpu:mulXY()", 21_594),
    (TWO_FLOATS, "fpu:divXY()", 21_060),
    (ONE_FLOAT, "fpu:sqrtX()", 15_281),
    (ONE_FLOAT, "fpu:sinX()", 202_699),
];

pub fn report() {
    let scratch = Scratch::new();
    let cycles = |body: &str| {
        let source = format!("{PRELUDE}\nfor i = 1 to {CALLS}\n{body}\nnext\ndone\n");
        fs::write(scratch.path("calls.pla"), source).unwrap();
        scratch
            .emulate(&["--plasma", "2", "calls.pla"])
            .1
            .last_line()
    };
    println!("\n{:16}      cycles  upstream 2.1  ratio", "Arithmetic");
    for (operands, call, upstream) in CASES {
        let ours = (cycles(&format!("{operands}; {call}")) - cycles(operands)) / CALLS;
        let ratio = ours as f64 / upstream as f64;
        println!(
            "{call:16}{:>12}{:>14}{ratio:7.3}",
            grouped(ours),
            grouped(upstream)
        );
    }
}
