//! The operations that must be rounded correctly: every bit and flag is compared.

use astro_float_num::{BigFloat, RoundingMode};

use super::oracle::{
    DIVIDE_BY_ZERO, Direction, Extended, Format, INEXACT, INVALID, OVERFLOW, PRECISION, UNDERFLOW,
    round,
};
use super::sane::{Call, expect, outcomes};
use super::{PLVM, PLVM_2, Random, every_system, numbers};

impl Random {
    pub fn extended(&mut self, least: i32, most: i32) -> Extended {
        Extended::new(self.bits(), self.between(least, most)).signed(self.between(0, 1) == 1)
    }

    /// Ordinary, or near where `format` overflows or underflows, or anywhere.
    fn operand(&mut self, format: Format) -> Extended {
        let (bits, least, most) = format.limits();
        let (least, most) = self.one_of(&[
            (-2, 2),
            (-2, 2),
            (-70, 70),
            (-70, 70),
            (most - 2, most + 1),
            (least - bits - 2, least + 2),
            (least, most),
        ]);
        self.extended(least, most)
    }
}

const OPERATIONS: [&str; 5] = ["FOADD", "FOSUB", "FOMUL", "FODIV", "FOSQRT"];

fn arithmetic(count: usize) -> Vec<(Call, (Extended, u16))> {
    let mut random = Random::new();
    let case = |op: &&'static str| {
        let direction = random.one_of(&Direction::ALL);
        let rare = random.one_of(&[Format::Double, Format::Single]);
        let format = random.one_of(&[Format::Extended, Format::Extended, Format::Extended, rare]);
        let (mut x, mut y) = (random.operand(format), random.operand(format));
        if random.between(0, 3) == 0 {
            y = random.extended(x.exponent() - 66, x.exponent() + 1);
        }
        if *op == "FOSQRT" {
            x = x.signed(x.is_negative());
        }
        let (a, b) = (x.value(), y.value());
        let exact = |mode| match *op {
            "FOADD" => a.add(&b, PRECISION, mode),
            "FOSUB" => a.sub(&b, PRECISION, mode),
            "FOMUL" => a.mul(&b, PRECISION, mode),
            "FODIV" => a.div(&b, PRECISION, mode),
            _ => a.sqrt(PRECISION, mode),
        };
        let (number, exceptions) = round(exact, format, direction);
        let has_cancelled = number == Extended::ZERO && exceptions == 0;
        let number = number.signed(has_cancelled && direction == Direction::Down);
        let call = Call {
            environment: direction as u16 | (format as u16) << 6,
            ..Call::new(op, x, y)
        };
        (call, (number, exceptions))
    };
    OPERATIONS.iter().cycle().take(count).map(case).collect()
}

#[test]
fn arithmetic_is_correctly_rounded_in_every_direction_and_precision() {
    let cases = arithmetic(20_000);
    for exceptions in [0, INEXACT, INEXACT | UNDERFLOW, INEXACT | OVERFLOW] {
        let count = cases.iter().filter(|case| case.1.1 == exceptions).count();
        assert!(count > 500, "only {count} cases raise {exceptions}");
    }
    expect(PLVM, &cases);
}

#[test]
fn every_system_rounds_alike() {
    let cases = arithmetic(100);
    every_system().for_each(|system| expect(system, &cases));
}

#[test]
fn remainders_are_exact() {
    let mut random = Random::new();
    let case = |_| {
        let (x, y) = (random.extended(-5, 120), random.extended(-5, 5));
        let (a, b, mode) = (x.value(), y.value(), RoundingMode::ToEven);
        let times = a.div(&b, 1024, mode);
        let times = if times.abs() <= BigFloat::from(0.5) {
            BigFloat::from(0)
        } else if times.abs() <= BigFloat::from(1) {
            BigFloat::from(if times.is_negative() { -1 } else { 1 })
        } else {
            times.round(0, mode)
        };
        let rest = a.sub(&times.mul(&b, 1024, mode), 1024, mode);
        let expected = Extended::nearest(&rest).signed(rest.is_zero() && x.is_negative());
        (Call::new("FOREM", x, y), (expected, 0))
    };
    expect(PLVM, &(0..600).map(case).collect::<Vec<_>>());
}

#[test]
fn singles_and_doubles_convert_as_the_hosts_do() {
    let mut random = Random::new();
    let mut cases = Vec::new();
    for _ in 0..300 {
        for (format, from, to) in [
            (Format::Double, "FFDBL | FOZ2X", "FFDBL | FOX2Z"),
            (Format::Single, "FFSGL | FOZ2X", "FFSGL | FOX2Z"),
        ] {
            let (x, direction) = (random.operand(format), random.one_of(&Direction::ALL));
            let (rounded, exceptions) = round(|_| x.value(), format, direction);
            let magnitude = match rounded.exponent() {
                16384 => f64::INFINITY,
                // In two steps, since the power alone may be out of range.
                exponent => {
                    let half = 2f64.powi(exponent.max(-1100) / 2);
                    rounded.0 as u64 as f64 / 2f64.powi(63) * 2f64.powi(exponent % 2) * half * half
                }
            };
            let number = magnitude * if x.is_negative() { -1.0 } else { 1.0 };
            let bits = Extended(match format {
                Format::Single => (number as f32).to_bits().into(),
                _ => number.to_bits().into(),
            });
            let store = Call {
                environment: direction as u16,
                ..Call::new(to, 0.0, x)
            };
            cases.push((store, (bits, exceptions)));
            cases.push((Call::new(from, 0.0, bits), (number.into(), 0)));
        }
    }
    expect(PLVM, &cases);
}

#[test]
fn whole_numbers_convert_and_round() {
    let mut random = Random::new();
    let mut cases = Vec::new();
    for _ in 0..300 {
        let comp = (random.bits() as i64 >> random.between(0, 63)).max(-i64::MAX);
        let (bits, x) = (
            Extended((comp as u64).into()),
            Extended::nearest(&comp.into()),
        );
        cases.push((Call::new("FFCOMP | FOZ2X", 0.0, bits), (x, 0)));
        cases.push((Call::new("FFCOMP | FOX2Z", 0.0, x), (bits, 0)));

        let near = random.one_of(&[0, 0, 1000, 32767, -32768]);
        let number = f64::from(near) + f64::from(random.between(-12, 12)) / 4.0;
        let direction = random.one_of(&Direction::ALL);
        let whole = match direction {
            Direction::Nearest => number.round_ties_even(),
            Direction::Up => number.ceil(),
            Direction::Down => number.floor(),
            Direction::Zero => number.trunc(),
        };
        let inexact = if whole == number { 0 } else { INEXACT };
        let word = match i16::try_from(whole as i32) {
            Ok(word) => (Extended((word as u16).into()), inexact),
            Err(_) => (Extended(0x8000), INVALID),
        };
        let call = |op, dst: f64| Call {
            environment: direction as u16,
            ..Call::new(op, dst, number)
        };
        cases.push((call("FFINT | FOX2Z", 0.0), word));
        cases.push((call("FORTI", number), (whole.into(), inexact)));
        cases.push((call("FOTTI", number), (number.trunc().into(), inexact)));
    }
    expect(PLVM, &cases);
}

#[test]
fn zeros_infinities_and_nans_follow_the_standard() {
    let values = [0.0, -0.0, 4.0, -4.0, f64::INFINITY, f64::NEG_INFINITY];
    let mut cases = Vec::new();
    for (x, y) in values.iter().flat_map(|&x| values.map(|y| (x, y))) {
        let results = [
            (x + y, 2),
            (x - y, 2),
            (x * y, 8),
            (x / y, 4),
            (x.sqrt(), 1),
        ];
        for (op, (result, code)) in OPERATIONS.into_iter().zip(results) {
            let expected = match result {
                _ if result.is_nan() => (Extended::nan(code), INVALID),
                _ if result.is_infinite() && op == "FODIV" && x.is_finite() => {
                    (result.into(), DIVIDE_BY_ZERO)
                }
                _ => (result.into(), 0),
            };
            cases.push((Call::new(op, x, y), expected));
        }
    }
    let (quiet, infinity) = (Extended::nan(77), f64::INFINITY);
    let signaling = Extended(quiet.0 | 1 << 62);
    for op in [
        "FOADD", "FOSUB", "FOMUL", "FODIV", "FOREM", "FONEXT", "FOXPWRY",
    ] {
        cases.push((Call::new(op, quiet, 1.0), (quiet, 0)));
        cases.push((Call::new(op, 1.0, signaling), (quiet, INVALID)));
    }
    let (largest, word) = (Extended::new(u64::MAX, 16383), |n: i16| {
        Extended((n as u16).into())
    });
    let single_nan = Extended(0x7F80_4D00);
    cases.extend([
        (Call::new("FOREM", 1.0, 0.0), (Extended::nan(9), INVALID)),
        (Call::new("FOREM", -3.0, infinity), ((-3.0).into(), 0)),
        (Call::new("FOREM", 0.0, 3.0), (0.0.into(), 0)),
        (Call::new("FOREM", largest, Extended(1)), (0.0.into(), 0)),
        (
            Call::new("FONEXT", 1.0, 0.0),
            (Extended::new(u64::MAX, -1), 0),
        ),
        (
            Call::new("FONEXT", 0.0, 1.0),
            (Extended(1), UNDERFLOW | INEXACT),
        ),
        (Call::new("FONEXT", infinity, 1.0), (largest, 0)),
        (
            Call::new("FONEXT", largest, infinity),
            (infinity.into(), OVERFLOW | INEXACT),
        ),
        (Call::new("FOSCALB", 3.0, word(-2)), (0.75.into(), 0)),
        (
            Call::new("FOSCALB", 4.0, word(i16::MAX)),
            (infinity.into(), OVERFLOW | INEXACT),
        ),
        (
            Call::new("FOSCALB", 0.25, word(i16::MIN)),
            (0.0.into(), UNDERFLOW | INEXACT),
        ),
        (
            Call::new("FOLOGB", Extended(1), 0.0),
            ((-16446.0).into(), 0),
        ),
        (
            Call::new("FOLOGB", 0.0, 0.0),
            ((-infinity).into(), DIVIDE_BY_ZERO),
        ),
        (Call::new("FOCPYSGN", 2.0, -0.0), ((-2.0).into(), 0)),
        (
            Call::new("FFINT | FOADD", 0.5, word(i16::MIN)),
            ((-32767.5).into(), 0),
        ),
        (Call::new("FFSGL | FOX2Z", 0.0, quiet), (single_nan, 0)),
        (Call::new("FFSGL | FOZ2X", 0.0, single_nan), (quiet, 0)),
        (
            Call::new("FFCOMP | FOZ2X", 0.0, Extended(1 << 63)),
            (Extended::nan(20), 0),
        ),
        (Call::new("$0300 | FOADD", 1.0, 1.0), (1.0.into(), INVALID)),
        (Call::new("$0013", 1.0, 1.0), (1.0.into(), INVALID)),
    ]);
    expect(PLVM, &cases);
}

#[test]
fn comparisons_and_classes_give_their_codes() {
    let values = [
        f64::NEG_INFINITY,
        -3.0,
        -2.0,
        -0.0,
        0.0,
        0.5,
        2.0,
        f64::INFINITY,
    ];
    let pairs = values.iter().flat_map(|&x| values.map(|y| (x, y)));
    let mut cases: Vec<_> = pairs
        .map(|(x, y)| {
            let code = [0x8080, 0x0002, 0x4040][(y.partial_cmp(&x).unwrap() as i8 + 1) as usize];
            (Call::new("FOCMP", x, y), code, 0)
        })
        .collect();
    let quiet = Extended::nan(1);
    cases.extend([
        (Call::new("FOCMP", 1.0, quiet), 0x0101, 0),
        (Call::new("FOCPX", 1.0, quiet), 0x0101, INVALID),
        (Call::new("FOREM", -1000.0, 7.0), 0x8000 | (143 % 128), 0),
        (Call::new("FOCLASS", -1.0, 0.0), 0x8000, 0),
        (Call::new("FOCLASS", Extended(1), 0.0), 0x01, 0),
        (Call::new("FFSGL | FOCLASS", Extended(1), 0.0), 0x01, 0),
        (Call::new("FOCLASS", 0.0, 0.0), 0xFF, 0),
        (Call::new("FOCLASS", f64::INFINITY, 0.0), 0xFE, 0),
        (Call::new("FOCLASS", quiet, 0.0), 0xFD, 0),
        (
            Call::new("FOCLASS", Extended(quiet.0 | 1 << 62), 0.0),
            0xFC,
            0,
        ),
    ]);
    let calls: Vec<_> = cases.iter().map(|case| case.0).collect();
    for ((call, code, exceptions), got) in cases.into_iter().zip(outcomes(PLVM, &calls)) {
        assert_eq!((got.result, got.exceptions), (code, exceptions), "{call:?}");
    }
}

const STRINGS: &str = "include \"inc/sane.plh\"\ninclude \"inc/fpstr.plh\"\nbyte x[10], text[40]";

#[test]
fn decimal_strings_are_correctly_rounded() {
    const ALL_BITS: usize = 12_288;
    let mut random = Random::new();
    let (mut records, mut expected) = (Vec::new(), Vec::new());
    for _ in 0..400 {
        let digits =
            (u128::from(random.bits()) << 29 | 1) % 10u128.pow(random.between(1, 28) as u32);
        let range = random.one_of(&[5, 60, 4970]);
        let (power, direction) = (
            random.between(-range, range),
            random.one_of(&Direction::ALL),
        );
        let scale = BigFloat::from(10).powi(
            power.unsigned_abs() as usize,
            ALL_BITS,
            RoundingMode::ToEven,
        );
        let whole = BigFloat::from_u128(digits, PRECISION);
        let exact = |mode| match power {
            0.. => whole.mul(&scale, PRECISION, mode),
            _ => whole.div(&scale, PRECISION, mode),
        };
        let text = format!("{digits:028}e{power:+05}");
        records.push(
            [
                &[(direction as u16 >> 8) as u8, text.len() as u8],
                text.as_bytes(),
            ]
            .concat(),
        );
        expected.push((text, round(exact, Format::Extended, direction)));
    }
    let body = "sane:op1FP(FOSETENV, ^p << 8); str2ext(p + 1, @x)
                put_bytes(@x, 10); puth(sane:op1FP(FOTESTXCP, $1F) >> 8)";
    for (line, (text, expected)) in PLVM.for_each(STRINGS, &records, body).iter().zip(expected) {
        let [number, exceptions] = numbers(line);
        assert_eq!((Extended(number), exceptions as u16), expected, "{text}");
    }
}

#[test]
fn printed_digits_are_the_hosts() {
    let mut random = Random::new();
    let (mut records, mut expected) = (Vec::new(), Vec::new());
    while records.len() < 600 {
        let number = match random.between(0, 2) {
            0 => f64::from_bits(random.bits()),
            _ => f64::from(random.bits() as i32) / 2f64.powi(random.between(0, 40)),
        };
        if number.is_finite() && number != 0.0 {
            let digits = random.between(1, 28) as usize;
            let text = format!("{number:.*e}", digits - 1);
            let (front, power) = text.split_once('e').unwrap();
            let space = if number < 0.0 { "" } else { " " };
            expected.push(format!(
                "{space}{front}E{:+05}",
                power.parse::<i32>().unwrap()
            ));
            records.push(
                [
                    &[digits as u8],
                    &Extended::from(number).0.to_le_bytes()[..10],
                ]
                .concat(),
            );
        }
    }
    let body = "puts(ext2str(p + 1, @text, ^p, 0, FPSTR_EXP))";
    for (line, expected) in PLVM_2
        .for_each(STRINGS, &records, body)
        .iter()
        .zip(expected)
    {
        assert_eq!(*line, expected);
    }
}

#[test]
fn any_number_comes_back_from_21_digits() {
    let mut random = Random::new();
    let originals: Vec<_> = (0..300).map(|_| random.operand(Format::Extended)).collect();
    let records: Vec<_> = (originals.iter())
        .map(|number| number.0.to_le_bytes()[..10].to_vec())
        .collect();
    let body = "str2ext(ext2str(p, @text, 1, 20, FPSTR_EXP), @x); put_bytes(@x, 10)";
    for (line, original) in PLVM.for_each(STRINGS, &records, body).iter().zip(originals) {
        assert_eq!(Extended(numbers::<1>(line)[0]), original);
    }
}
