//! INT32 and SINCOS.

use super::{PLVM, Random, System, every_system, numbers};

const INT32: &str = "include \"inc/int32.plh\"\nbyte out[4], text[12]";

/// Statements on the accumulator and the operand at `q`, with what they leave there and in `out`.
type Operation = (&'static str, fn(i32, i32) -> (i32, i32));

fn divide(a: i32, b: i32) -> (i32, i32) {
    if b == 0 {
        (0, 0)
    } else {
        (a.wrapping_div(b), a.wrapping_rem(b))
    }
}

/// Five results of -1 or 0, each masked to a bit.
fn compare(a: i32, b: i32) -> (i32, i32) {
    let tests = [a == b, a < b, a <= b, a > b, a >= b];
    (
        a,
        (0..5).map(|bit| i32::from(tests[bit]) << (3 * bit)).sum(),
    )
}

fn word(number: i32) -> i32 {
    (number as i16).into()
}

const OPERATIONS: [Operation; 16] = [
    ("zero32", |_, _| (0, 0)),
    ("zext16to32", |a, _| (a & 0xFFFF, 0)),
    ("neg32", |a, _| (a.wrapping_neg(), 0)),
    ("loadi16(*q)", |_, b| (word(b), 0)),
    ("add32(q)", |a, b| (a.wrapping_add(b), 0)),
    ("addi16(*q)", |a, b| (a.wrapping_add(word(b)), 0)),
    ("sub32(q)", |a, b| (a.wrapping_sub(b), 0)),
    ("subi16(*q)", |a, b| (a.wrapping_sub(word(b)), 0)),
    ("mul32(q)", |a, b| (a.wrapping_mul(b), 0)),
    ("muli16(*q)", |a, b| (a.wrapping_mul(word(b)), 0)),
    ("out:2, out:0 = div32(q)", divide),
    ("out:2, out:0 = divi16(*q)", |a, b| divide(a, word(b))),
    ("shl32(^q % 40)", |a, b| {
        ((i64::from(a) << (b as u8 % 40)) as i32, 0)
    }),
    ("shr32(^q % 40)", |a, b| {
        ((i64::from(a) >> (b as u8 % 40)) as i32, 0)
    }),
    (
        "out:0 = iseq32(q) & 1 | islt32(q) & 8 | isle32(q) & 64 | isgt32(q) & 512 | isge32(q) & 4096",
        compare,
    ),
    (
        "out:0 = iseqi16(*q) & 1 | islti16(*q) & 8 | islei16(*q) & 64 | isgti16(*q) & 512 | isgei16(*q) & 4096",
        |a, b| compare(a, word(b)),
    ),
];

fn operand(random: &mut Random) -> i32 {
    let any = random.bits() as i32 >> random.one_of(&[0, 0, 8, 16, 24]);
    let edge = random.one_of(&[0, 1, -1, 256, -32768, i32::MIN, i32::MAX]);
    random.one_of(&[any, any, edge])
}

fn check_int32(system: System, rounds: usize) {
    let mut random = Random::new();
    let cases: Vec<_> = (0..rounds * OPERATIONS.len())
        .map(|n| {
            (
                n % OPERATIONS.len(),
                operand(&mut random),
                operand(&mut random),
            )
        })
        .collect();
    let records: Vec<_> = (cases.iter())
        .map(|&(op, a, b)| [&[op as u8][..], &a.to_le_bytes(), &b.to_le_bytes()].concat())
        .collect();
    let choices: String = (OPERATIONS.iter().enumerate())
        .map(|(number, (statement, _))| format!("if ^p == {number}; {statement}; fin\n"))
        .collect();
    let body = format!(
        "word q
         q = p + 5; out:0, out:2 = 0, 0; load32(p + 1)
         {choices}
         puts(i32tos(q, @text)); putc(':')
         put_bytes(@out, 4); store32(@out); put_bytes(@out, 4)"
    );
    for (line, (op, a, b)) in system.for_each(INT32, &records, &body).iter().zip(cases) {
        let (text, rest) = line.split_once(':').unwrap();
        let [out, accumulator] = numbers(rest).map(|number| number as i32);
        let (statement, expected) = OPERATIONS[op];
        assert_eq!(
            (accumulator, out),
            expected(a, b),
            "{system:?}: {a}, {b}: {statement}"
        );
        assert_eq!(text, b.to_string(), "{system:?}");
    }
}

fn check_sincos(system: System, angles: impl Iterator<Item = i16>) {
    let mut random = Random::new();
    let cases: Vec<_> = angles
        .map(|angle| (operand(&mut random) as i16, angle))
        .collect();
    let records: Vec<_> = (cases.iter())
        .map(|(value, angle)| [value.to_le_bytes(), angle.to_le_bytes()].concat())
        .collect();
    let body = "puth(mulsin(*p, p=>2)); putc(' '); puth(mulcos(*p, p=>2))";
    let lines = system.for_each("include \"inc/sincos.plh\"", &records, body);
    for (line, (value, angle)) in lines.iter().zip(cases) {
        let (sine, cosine) = f64::from(angle).to_radians().sin_cos();
        // The nudge takes a half away from zero, as the host's sine of 30 degrees falls short.
        let expected =
            [sine, cosine].map(|ratio| (f64::from(value) * ratio * (1.0 + 1e-12)).round());
        assert_eq!(
            numbers(line).map(|number| number as i16),
            expected.map(|number| number as i32 as i16),
            "{system:?}: {value} at {angle} degrees"
        );
    }
}

#[test]
fn int32_agrees_with_the_host() {
    check_int32(PLVM, 300);
}

#[test]
fn sincos_rounds_at_any_angle() {
    check_sincos(PLVM, (-1440..1440).chain([i16::MIN, i16::MAX]));
}

#[test]
fn every_system_has_int32_and_sincos() {
    for system in every_system() {
        check_int32(system, 4);
        check_sincos(system, (-360..360).step_by(15));
    }
}
