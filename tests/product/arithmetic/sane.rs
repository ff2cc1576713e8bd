//! Making calls to SANE.

use super::oracle::Extended;
use super::{System, numbers};

/// One operation. `op` is a PLASMA expression, so the header's names are tested too.
#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub op: &'static str,
    pub environment: u16,
    pub dst: Extended,
    /// For those that take a number and not an address, the low word.
    pub src: Extended,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outcome {
    pub dst: Extended,
    pub exceptions: u16,
    pub result: u16,
}

impl Call {
    pub fn new(op: &'static str, dst: impl Into<Extended>, src: impl Into<Extended>) -> Self {
        Self {
            op,
            environment: 0,
            dst: dst.into(),
            src: src.into(),
        }
    }

    fn statement(op: &str) -> String {
        let arguments = match op {
            "FOSCALB" => "op2FP(FOSCALB, dst, *src)".into(),
            "FOSQRT" | "FORTI" | "FOTTI" | "FOLOGB" => format!("op1FP({op}, dst)"),
            "FOXPWRI" => "op2ELEM(FOXPWRI, dst, *src)".into(),
            "FOXPWRY" => "op2ELEM(FOXPWRY, dst, src)".into(),
            "FOCOMPND" | "FOANNUIT" => format!("op3ELEM({op}, dst, src, dst)"),
            "FOLNX" | "FOLOG2X" | "FOLN1X" | "FOLOG21X" | "FOEXPX" | "FOEXP2X" | "FOEXP1X"
            | "FOEXP21X" | "FOSINX" | "FOCOSX" | "FOTANX" | "FOATANX" | "FORANDX" => {
                format!("op1ELEM({op}, dst)")
            }
            _ => format!("op2FP({op}, dst, src)"),
        };
        format!("result = sane:{arguments}")
    }
}

pub fn outcomes(system: System, calls: &[Call]) -> Vec<Outcome> {
    let mut ops: Vec<_> = calls.iter().map(|call| call.op).collect();
    ops.sort_unstable();
    ops.dedup();
    let record = |call: &Call| {
        let op = ops.binary_search(&call.op).unwrap() as u8;
        let [dst, src] = [call.dst, call.src].map(|number| number.0.to_le_bytes());
        [
            &[op],
            &call.environment.to_le_bytes()[..],
            &dst[..10],
            &src[..10],
        ]
        .concat()
    };
    let records: Vec<_> = calls.iter().map(record).collect();
    let cases: String = (ops.iter().enumerate())
        .map(|(number, op)| format!("if ^p == {number}; {}; fin\n", Call::statement(op)))
        .collect();
    let body = format!(
        "word dst, src, result
         dst, src = p + 3, p + 13
         sane:op1FP(FOSETENV, p=>1)
         {cases}
         put_bytes(dst, 10); put_bytes(@result, 2); puth(sane:op1FP(FOTESTXCP, $1F) >> 8)"
    );
    let lines = system.for_each("include \"inc/sane.plh\"", &records, &body);
    let outcome = |line: &String| {
        let [dst, result, exceptions] = numbers(line);
        Outcome {
            dst: Extended(dst),
            exceptions: exceptions as u16,
            result: result as u16,
        }
    };
    lines.iter().map(outcome).collect()
}

/// Each call must leave this number in `dst`, and raise exactly these exceptions.
pub fn expect(system: System, cases: &[(Call, (Extended, u16))]) {
    let calls: Vec<_> = cases.iter().map(|case| case.0).collect();
    for ((call, expected), got) in cases.iter().zip(outcomes(system, &calls)) {
        assert_eq!(
            (got.dst, got.exceptions),
            *expected,
            "{system:?}: {call:X?}"
        );
    }
}
