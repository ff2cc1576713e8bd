//! The elementary functions, which must be right to 18 digits.

use astro_float_num::{BigFloat, Consts, RoundingMode};

use super::oracle::{DIVIDE_BY_ZERO, Extended, INEXACT, INVALID, OVERFLOW, UNDERFLOW};
use super::sane::{Call, expect, outcomes};
use super::{PLVM, Random, System, every_system};

const TOLERANCE: f64 = 5e-19;
/// Enough that adding or taking one loses nothing that matters.
const BITS: usize = 320;
const MODE: RoundingMode = RoundingMode::ToEven;

fn true_value(call: &Call, constants: &mut Consts) -> BigFloat {
    let (x, one) = (call.dst.value(), BigFloat::from(1));
    let ln_2 = constants.ln_2(BITS, MODE);
    let plus_one = x.add(&one, BITS, MODE);
    let less_one = |number: BigFloat| number.sub(&one, BITS, MODE);
    let mut power = |base: &BigFloat, y: BigFloat| {
        let logarithm = base.ln(BITS, MODE, constants);
        logarithm.mul(&y, BITS, MODE).exp(BITS, MODE, constants)
    };
    match call.op {
        "FOXPWRY" => power(&x, call.src.value()),
        "FOXPWRI" => power(&x, (call.src.0 as i16).into()),
        "FOCOMPND" => power(&plus_one, call.src.value()),
        "FOANNUIT" => less_one(power(&plus_one, call.src.value().neg())).div(&x.neg(), BITS, MODE),
        "FOEXP2X" => power(&2.into(), x),
        "FOEXP21X" => less_one(power(&2.into(), x)),
        "FOEXPX" => x.exp(BITS, MODE, constants),
        "FOEXP1X" => less_one(x.exp(BITS, MODE, constants)),
        "FOLNX" => x.ln(BITS, MODE, constants),
        "FOLN1X" => plus_one.ln(BITS, MODE, constants),
        "FOLOG2X" => x.ln(BITS, MODE, constants).div(&ln_2, BITS, MODE),
        "FOLOG21X" => plus_one.ln(BITS, MODE, constants).div(&ln_2, BITS, MODE),
        "FOSINX" => x.sin(BITS, MODE, constants),
        "FOCOSX" => x.cos(BITS, MODE, constants),
        "FOTANX" => x.tan(BITS, MODE, constants),
        "FOATANX" => x.atan(BITS, MODE, constants),
        other => unreachable!("{other}"),
    }
}

fn positive(number: Extended) -> Extended {
    number.signed(number.is_negative())
}

/// One call of each function, with arguments for which its result is normal.
fn one_of_each(random: &mut Random, constants: &mut Consts) -> Vec<Call> {
    let mut calls = Vec::new();
    let within = |random: &mut Random, most| {
        let (least, most) = random.one_of(&[(-3, 1), (-1, 0), (-100, 0), (0, most)]);
        random.extended(least, most)
    };
    for op in ["FOEXPX", "FOEXP1X", "FOEXP2X", "FOEXP21X"] {
        calls.push(Call::new(op, within(random, 12), 0.0));
    }
    for op in ["FOLNX", "FOLOG2X"] {
        calls.push(Call::new(op, positive(within(random, 16383)), 0.0));
    }
    for op in ["FOLN1X", "FOLOG21X"] {
        let x = within(random, 200);
        calls.push(Call::new(
            op,
            if x.exponent() < 0 { x } else { positive(x) },
            0.0,
        ));
    }
    calls.push(Call::new("FOATANX", within(random, 100), 0.0));
    for op in ["FOSINX", "FOCOSX", "FOTANX"] {
        // Next to a multiple of pi / 2, nearly all of the argument cancels.
        let halves = BigFloat::from(random.bits() >> random.between(4, 63) | 1);
        let multiple = constants.pi(BITS, MODE).mul(&halves, BITS, MODE);
        let hard =
            Extended(Extended::nearest(&multiple).0 - ((random.between(0, 1) as u128) << 64));
        let easy = within(random, 62);
        calls.push(Call::new(op, random.one_of(&[easy, easy, hard]), 0.0));
    }
    // A logarithm's error grows with the power, so some of these come close to overflow.
    let x = positive(random.extended(-1, 0));
    calls.push(Call::new("FOXPWRY", x, random.extended(10, 12)));
    calls.push(Call::new(
        "FOXPWRY",
        positive(within(random, 60)),
        within(random, 5),
    ));
    let power = random.between(-16000, 16000) as u16;
    calls.push(Call::new("FOXPWRI", x, Extended(power.into())));
    for op in ["FOCOMPND", "FOANNUIT"] {
        calls.push(Call::new(
            op,
            random.extended(-30, -2),
            random.extended(-2, 9),
        ));
    }
    calls
}

fn check(systems: impl IntoIterator<Item = System>, rounds: usize) {
    let (mut random, mut constants) = (Random::new(), Consts::new().unwrap());
    let calls: Vec<_> = (0..rounds)
        .flat_map(|_| one_of_each(&mut random, &mut constants))
        .collect();
    let truths: Vec<_> = (calls.iter())
        .map(|call| true_value(call, &mut constants))
        .collect();
    for system in systems {
        for ((call, truth), got) in calls.iter().zip(&truths).zip(outcomes(system, &calls)) {
            let error = got.dst.value().sub(truth, BITS, MODE).abs();
            assert!(
                error <= truth.abs().mul(&TOLERANCE.into(), BITS, MODE),
                "{system:?}: {call:?} gave {got:?}, not {:?}",
                Extended::nearest(truth)
            );
        }
    }
}

#[test]
fn elementary_functions_are_right_to_18_digits() {
    check([PLVM], 150);
}

#[test]
fn every_system_has_the_elementary_functions() {
    check(every_system(), 1);
}

#[test]
fn exact_and_impossible_results_are_known_for_what_they_are() {
    const INFINITY: f64 = f64::INFINITY;
    let exactly = |number: f64| (Extended::from(number), 0);
    let invalid = |code| (Extended::nan(code), INVALID);
    let pole = |number: f64| (Extended::from(number), DIVIDE_BY_ZERO);
    let half_pi = Extended::new(0xC90F_DAA2_2168_C235, 0);
    let cases = [
        ("FOLOG2X", 8.0, 0.0, exactly(3.0)),
        ("FOLNX", 1.0, 0.0, exactly(0.0)),
        ("FOLNX", 0.0, 0.0, pole(-INFINITY)),
        ("FOLNX", -1.0, 0.0, invalid(36)),
        ("FOLNX", INFINITY, 0.0, exactly(INFINITY)),
        ("FOLN1X", -1.0, 0.0, pole(-INFINITY)),
        ("FOLN1X", -0.0, 0.0, exactly(-0.0)),
        ("FOLN1X", -2.0, 0.0, invalid(36)),
        ("FOEXP2X", -3.0, 0.0, exactly(0.125)),
        ("FOEXP21X", 10.0, 0.0, exactly(1023.0)),
        ("FOEXPX", 0.0, 0.0, exactly(1.0)),
        ("FOEXPX", -INFINITY, 0.0, exactly(0.0)),
        (
            "FOEXPX",
            12000.0,
            0.0,
            (INFINITY.into(), OVERFLOW | INEXACT),
        ),
        ("FOEXPX", -1e300, 0.0, (0.0.into(), UNDERFLOW | INEXACT)),
        ("FOEXP1X", -1e300, 0.0, ((-1.0).into(), INEXACT)),
        ("FOEXP1X", -0.0, 0.0, exactly(-0.0)),
        ("FOSINX", -0.0, 0.0, exactly(-0.0)),
        ("FOSINX", 1e-300, 0.0, (1e-300.into(), INEXACT)),
        ("FOCOSX", 0.0, 0.0, exactly(1.0)),
        ("FOTANX", INFINITY, 0.0, invalid(33)),
        ("FOATANX", -INFINITY, 0.0, (half_pi.signed(true), INEXACT)),
        ("FOXPWRY", -2.0, 3.0, exactly(-8.0)),
        ("FOXPWRY", 10.0, 22.0, exactly(1e22)),
        ("FOXPWRY", 16.0, -0.25, exactly(0.5)),
        ("FOXPWRY", -1.0, 1e9 + 1.0, exactly(-1.0)),
        ("FOXPWRY", -2.0, 0.5, invalid(37)),
        ("FOXPWRY", 0.0, 0.0, invalid(37)),
        ("FOXPWRY", 1.0, INFINITY, invalid(37)),
        ("FOXPWRY", 7.0, 0.0, exactly(1.0)),
        ("FOXPWRY", 0.0, 0.5, exactly(0.0)),
        ("FOXPWRY", -0.0, -3.0, pole(-INFINITY)),
        ("FOXPWRY", 0.5, INFINITY, exactly(0.0)),
        (
            "FOXPWRY",
            1e300,
            20000.0,
            (INFINITY.into(), OVERFLOW | INEXACT),
        ),
        (
            "FOXPWRY",
            1e300,
            -20000.0,
            (0.0.into(), UNDERFLOW | INEXACT),
        ),
        ("FOXPWRI", 0.0, 0.0, exactly(1.0)),
        ("FOCOMPND", 1.0, 3.0, exactly(8.0)),
        ("FOCOMPND", -2.0, 3.0, invalid(38)),
        ("FOANNUIT", 1.0, 3.0, exactly(0.875)),
        ("FOANNUIT", 0.0, 12.0, exactly(12.0)),
        ("FORANDX", 1.0, 0.0, exactly(16807.0)),
        ("FORANDX", 282_475_249.0, 0.0, exactly(1_622_650_073.0)),
    ];
    expect(
        PLVM,
        &cases.map(|(op, x, y, expected)| (Call::new(op, x, y), expected)),
    );
}
