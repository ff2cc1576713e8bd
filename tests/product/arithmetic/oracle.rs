//! IEEE 754's formats and rounding, over another author's arbitrary-precision arithmetic.

use astro_float_num::{BigFloat, RoundingMode, Sign, WORD_BIT_SIZE};

pub const INVALID: u16 = 1;
pub const UNDERFLOW: u16 = 2;
pub const OVERFLOW: u16 = 4;
pub const DIVIDE_BY_ZERO: u16 = 8;
pub const INEXACT: u16 = 16;

/// Bits in the oracle's own results.
pub const PRECISION: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    Nearest = 0x0000,
    Up = 0x4000,
    Down = 0x8000,
    Zero = 0xC000,
}

impl Direction {
    pub const ALL: [Self; 4] = [Self::Nearest, Self::Up, Self::Down, Self::Zero];
}

/// Numbered as in an operation word, and as precisions in the environment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Extended,
    Double,
    Single,
}

impl Format {
    /// Significant bits, and the least and most exponents.
    pub fn limits(self) -> (i32, i32, i32) {
        match self {
            Self::Extended => (64, -16383, 16383),
            Self::Double => (53, -1022, 1023),
            Self::Single => (24, -126, 127),
        }
    }
}

/// The 80 bits of an extended number.
#[derive(Clone, Copy, PartialEq)]
pub struct Extended(pub u128);

impl std::fmt::Debug for Extended {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{:04X}_{:016X}", self.0 >> 64, self.0 as u64)
    }
}

impl Extended {
    const BIAS: i32 = 16383;
    const SIGN: u128 = 1 << 79;
    pub const ZERO: Self = Self(0);
    pub const INFINITY: Self = Self(0x7FFF << 64);

    pub const fn nan(code: u8) -> Self {
        Self(Self::INFINITY.0 | (code as u128) << 48)
    }

    /// `1.fraction * 2^exponent`, cut short if it is denormal.
    pub fn new(fraction: u64, exponent: i32) -> Self {
        let field = exponent + Self::BIAS;
        let significand = u128::from(fraction | 1 << 63) >> (-field).clamp(0, 63);
        Self((field.clamp(0, 0x7FFE) as u128) << 64 | significand)
    }

    pub fn signed(self, is_negative: bool) -> Self {
        Self(self.0 ^ if is_negative { Self::SIGN } else { 0 })
    }

    pub fn is_negative(self) -> bool {
        self.0 & Self::SIGN != 0
    }

    pub fn exponent(self) -> i32 {
        (self.0 >> 64 & 0x7FFF) as i32 - Self::BIAS
    }

    pub fn value(self) -> BigFloat {
        assert!(self.exponent() <= Self::BIAS, "{self:?} is not finite");
        let mut value = BigFloat::from_u64(self.0 as u64, PRECISION);
        if !value.is_zero() {
            value.set_exponent(value.exponent().unwrap() + self.exponent() - 63);
        }
        if self.is_negative() {
            value.neg()
        } else {
            value
        }
    }

    pub fn nearest(value: &BigFloat) -> Self {
        round(|_| value.clone(), Format::Extended, Direction::Nearest).0
    }
}

impl From<f64> for Extended {
    fn from(number: f64) -> Self {
        if number.is_infinite() {
            Self::INFINITY.signed(number < 0.0)
        } else if number == 0.0 {
            Self::ZERO.signed(number.is_sign_negative())
        } else if number.is_normal() {
            let field = (number.to_bits() >> 52 & 0x7FF) as i32;
            Self::new(number.to_bits() << 11, field - 1023).signed(number < 0.0)
        } else {
            let normal = Self::from(number * 2f64.powi(64));
            Self(normal.0 - (64 << 64))
        }
    }
}

/// The true result of `operation`, rounded once, and the exceptions that this raises.
pub fn round(
    operation: impl Fn(RoundingMode) -> BigFloat,
    format: Format,
    direction: Direction,
) -> (Extended, u16) {
    let (bits, least, most) = format.limits();
    let value = operation(RoundingMode::ToZero);
    if value.is_zero() {
        return (Extended::ZERO, 0);
    }
    let (words, _, sign, exponent, _) = value.as_raw_parts().unwrap();
    let (exponent, is_negative) = (exponent - 1, sign == Sign::Neg);
    let bit = |from_top: i32| {
        let index = (words.len() * WORD_BIT_SIZE) as i32 - 1 - from_top;
        (from_top >= 0 && index >= 0)
            && words[index as usize / WORD_BIT_SIZE] >> (index as usize % WORD_BIT_SIZE) & 1 == 1
    };

    let kept = bits - (least - exponent).max(0);
    let units = (0..kept).fold(0u128, |units, at| units * 2 + u128::from(bit(at)));
    let half = bit(kept);
    let rest = ((kept + 1).max(0)..(words.len() * WORD_BIT_SIZE) as i32).any(bit)
        || value != operation(RoundingMode::FromZero);
    let is_outward = direction == [Direction::Up, Direction::Down][usize::from(is_negative)];
    let goes_up = match direction {
        Direction::Nearest => half && (rest || units & 1 == 1),
        _ => is_outward && (half || rest),
    };
    let units = units + u128::from(goes_up);

    let mut exceptions = match (half || rest, exponent < least) {
        (false, _) => 0,
        (true, false) => INEXACT,
        (true, true) => INEXACT | UNDERFLOW,
    };
    let magnitude = match units.checked_ilog2() {
        None => Extended::ZERO,
        Some(top) => match exponent - kept + 1 + top as i32 {
            exponent if exponent <= most => Extended::new((units << 63 >> top) as u64, exponent),
            _ => {
                exceptions = OVERFLOW | INEXACT;
                if is_outward || direction == Direction::Nearest {
                    Extended::INFINITY
                } else {
                    Extended::new(u64::MAX << (64 - bits), most)
                }
            }
        },
    };
    (magnitude.signed(is_negative), exceptions)
}
