//! Numbers, strings and lists, and the operators on them.

use std::fmt;
use std::rc::Rc;

/// The most characters or items, nested ones included, in a string or list.
const MAX_ITEMS: usize = 1 << 16;
const MAX_LIST_NESTING: usize = 32;

/// An operand size that the source insists on, by `+1`, `+2` or leading zeros.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Width {
    Byte,
    Word,
    Long,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Numeric {
    /// Depends on a symbol that has no value yet.
    Unknown,
    Integer(i64),
    Float(f64),
}

/// A number, and what is known of the operand size that it needs.
#[derive(Clone, Copy, Debug)]
pub struct Number {
    pub numeric: Numeric,
    pub width: Option<Width>,
    /// It was unknown in the first pass, which had to leave room for a word...
    pub late: bool,
    /// ...unless an operator such as `<` ensures that it is a byte.
    pub fits_byte: bool,
}

impl Number {
    pub const UNKNOWN: Number = Number {
        numeric: Numeric::Unknown,
        width: None,
        late: true,
        fits_byte: false,
    };

    pub fn new(numeric: Numeric) -> Self {
        Self {
            numeric,
            width: None,
            late: false,
            fits_byte: false,
        }
    }

    pub fn integer(self) -> Option<i64> {
        match self.numeric {
            Numeric::Unknown => None,
            Numeric::Integer(value) => Some(value),
            Numeric::Float(value) => Some(value as i64),
        }
    }

    fn float(self) -> Option<f64> {
        match self.numeric {
            Numeric::Float(value) => Some(value),
            _ => self.integer().map(|value| value as f64),
        }
    }

    fn unary(self, op: UnaryOp) -> Self {
        let integer = |f: fn(i64) -> i64| {
            self.integer()
                .map_or(Numeric::Unknown, |v| Numeric::Integer(f(v)))
        };
        let byte = |f| Self {
            numeric: integer(f),
            width: None,
            fits_byte: true,
            ..self
        };
        let numeric = match (op, self.numeric) {
            (UnaryOp::LowByte, _) => return byte(|v| v & 0xFF),
            (UnaryOp::HighByte, _) => return byte(|v| (v >> 8) & 0xFF),
            (UnaryOp::BankByte, _) => return byte(|v| (v >> 16) & 0xFF),
            (UnaryOp::Negate, Numeric::Float(value)) => Numeric::Float(-value),
            (UnaryOp::Negate, _) => integer(i64::wrapping_neg),
            (UnaryOp::Not, _) => integer(|v| !v),
            (UnaryOp::Integer, _) => integer(|v| v),
            (UnaryOp::Float(f), _) => self
                .float()
                .map_or(Numeric::Unknown, |v| Numeric::Float(f(v))),
            _ => return self,
        };
        Self {
            numeric,
            fits_byte: false,
            ..self
        }
    }

    fn binary(self, op: BinaryOp, right: Self) -> Result<Self, String> {
        let is_float = |n: Self| matches!(n.numeric, Numeric::Float(_));
        let floats = self
            .float()
            .zip(right.float())
            .filter(|_| is_float(self) || is_float(right));
        let numeric = match (
            floats.and_then(|(a, b)| op.on_floats(a, b)),
            self.integer().zip(right.integer()),
        ) {
            (Some(Numeric::Float(value)), _) if !value.is_finite() => {
                return Err("the result is not a finite number".into());
            }
            (Some(numeric), _) => numeric,
            (None, Some((a, b))) => Numeric::Integer(op.on_integers(a, b)?),
            (None, None) => Numeric::Unknown,
        };
        let fits_byte = matches!(op, BinaryOp::Compare(_));
        let width = if fits_byte {
            None
        } else {
            self.width.max(right.width)
        };
        Ok(Self {
            numeric,
            width,
            late: self.late || right.late,
            fits_byte,
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub enum UnaryOp {
    Negate,
    Not,
    LowByte,
    HighByte,
    BankByte,
    Integer,
    Float(fn(f64) -> f64),
    Address,
    Length,
    IsNumber,
    IsString,
    IsList,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
}

impl Comparison {
    fn holds<T: PartialOrd>(self, a: T, b: T) -> i64 {
        i64::from(match self {
            Self::Less => a < b,
            Self::LessOrEqual => a <= b,
            Self::Greater => a > b,
            Self::GreaterOrEqual => a >= b,
            Self::Equal => a == b,
            Self::NotEqual => a != b,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Power,
    Multiply,
    Divide,
    IntegerDivide,
    Remainder,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    LogicalShiftRight,
    Compare(Comparison),
    And,
    Xor,
    Or,
}

impl BinaryOp {
    fn on_integers(self, a: i64, b: i64) -> Result<i64, String> {
        Ok(match self {
            Self::Divide | Self::IntegerDivide | Self::Remainder if b == 0 => {
                return Err("division by zero".into());
            }
            Self::Power => {
                a.wrapping_pow(u32::try_from(b).map_err(|_| "the exponent is out of range")?)
            }
            Self::Multiply => a.wrapping_mul(b),
            Self::Divide | Self::IntegerDivide => a.wrapping_div(b),
            Self::Remainder => a.wrapping_rem(b),
            Self::Add => a.wrapping_add(b),
            Self::Subtract => a.wrapping_sub(b),
            Self::ShiftLeft => a.wrapping_shl(b as u32),
            Self::ShiftRight => a.wrapping_shr(b as u32),
            Self::LogicalShiftRight => (a as u64).wrapping_shr(b as u32) as i64,
            Self::Compare(comparison) => comparison.holds(a, b),
            Self::And => a & b,
            Self::Xor => a ^ b,
            Self::Or => a | b,
        })
    }

    /// `None` for the operators that cut their operands to integers.
    fn on_floats(self, a: f64, b: f64) -> Option<Numeric> {
        Some(Numeric::Float(match self {
            Self::Power => a.powf(b),
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::ShiftLeft => a * b.exp2(),
            Self::ShiftRight => a / b.exp2(),
            Self::IntegerDivide if b != 0.0 => return Some(Numeric::Integer((a / b) as i64)),
            Self::Compare(comparison) => return Some(Numeric::Integer(comparison.holds(a, b))),
            _ => return None,
        }))
    }
}

#[derive(Clone, Debug)]
pub enum Value {
    Number(Number),
    Text(Rc<[u8]>),
    List(Rc<[Value]>),
}

impl From<i64> for Value {
    fn from(value: i64) -> Self {
        Self::Number(Number::new(Numeric::Integer(value)))
    }
}

impl Value {
    pub const UNKNOWN: Value = Value::Number(Number::UNKNOWN);

    pub fn list(items: Rc<[Value]>) -> Result<Self, String> {
        let list = Self::List(items);
        if list.nesting() > MAX_LIST_NESTING {
            return Err(format!(
                "lists nest deeper than the limit of {MAX_LIST_NESTING}"
            ));
        }
        list.within_limit()
    }

    fn within_limit(self) -> Result<Self, String> {
        if self.size() > MAX_ITEMS {
            return Err(format!(
                "the value has more than the limit of {MAX_ITEMS} items"
            ));
        }
        Ok(self)
    }

    /// The characters or items inside, at any depth.
    pub fn size(&self) -> usize {
        match self {
            Self::Number(_) => 0,
            Self::Text(text) => text.len(),
            Self::List(items) => items.iter().map(|item| 1 + item.size()).sum(),
        }
    }

    fn nesting(&self) -> usize {
        match self {
            Self::List(items) => 1 + items.iter().map(Self::nesting).max().unwrap_or(0),
            _ => 0,
        }
    }

    pub fn is_known(&self) -> bool {
        match self {
            Self::Number(number) => number.numeric != Numeric::Unknown,
            Self::Text(_) => true,
            Self::List(items) => items.iter().all(Self::is_known),
        }
    }

    /// Whether the two are known to be different.
    pub fn differs_from(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::List(a), Self::List(b)) => {
                a.len() != b.len() || a.iter().zip(b.iter()).any(|(a, b)| a.differs_from(b))
            }
            _ if !self.is_known() || !other.is_known() => false,
            (Self::Number(a), Self::Number(b)) => {
                a.integer() != b.integer() || a.float() != b.float()
            }
            (Self::Text(a), Self::Text(b)) => a != b,
            _ => true,
        }
    }

    pub fn unary(self, op: UnaryOp) -> Result<Self, String> {
        Ok(match (op, &self) {
            (UnaryOp::IsNumber, _) => i64::from(matches!(self, Self::Number(_))).into(),
            (UnaryOp::IsString, _) => i64::from(matches!(self, Self::Text(_))).into(),
            (UnaryOp::IsList, _) => i64::from(matches!(self, Self::List(_))).into(),
            (UnaryOp::Length, Self::Text(text)) => (text.len() as i64).into(),
            (UnaryOp::Length, Self::List(items)) => (items.len() as i64).into(),
            (UnaryOp::Length, _) if self.is_known() => {
                return Err("`len` needs a string or a list".into());
            }
            (_, Self::Number(number)) => Self::Number(number.unary(op)),
            _ => return Err(NEEDS_NUMBERS.into()),
        })
    }

    pub fn binary(self, op: BinaryOp, right: Self) -> Result<Self, String> {
        match (op, &self, &right) {
            (_, Self::Number(a), Self::Number(b)) => a.binary(op, *b).map(Self::Number),
            (BinaryOp::Add, Self::Text(a), Self::Text(b)) => {
                Self::Text([&**a, b].concat().into()).within_limit()
            }
            (BinaryOp::Add, Self::List(a), Self::List(b)) => Self::list([&**a, b].concat().into()),
            _ if !self.is_known() || !right.is_known() => Ok(Self::UNKNOWN),
            (BinaryOp::Compare(test @ (Comparison::Equal | Comparison::NotEqual)), ..) => {
                Ok(test.holds(self.differs_from(&right), false).into())
            }
            _ => Err(NEEDS_NUMBERS.into()),
        }
    }
}

const NEEDS_NUMBERS: &str =
    "this operator needs numbers; write a character in single quotes, as in 'A'";

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => match number.numeric {
                Numeric::Unknown => f.write_str("?"),
                Numeric::Integer(value @ 10..) => write!(f, "{value} (${value:X})"),
                Numeric::Integer(value) => write!(f, "{value}"),
                Numeric::Float(value) => write!(f, "{value}"),
            },
            Self::Text(text) => f.write_str(&String::from_utf8_lossy(text)),
            Self::List(items) => write!(
                f,
                "[{}]",
                items
                    .iter()
                    .map(Self::to_string)
                    .collect::<Vec<_>>()
                    .join(", ")
            ),
        }
    }
}
