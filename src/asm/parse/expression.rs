//! Expressions, by precedence climbing.

use super::scan::{begins_symbol, is_word_byte};
use super::{Parsed, Parser};
use crate::asm::syntax::{Expression, ExpressionKind};
use crate::asm::value::{BinaryOp, Comparison, Number, Numeric, UnaryOp, Value, Width};
use crate::source::Diagnostic;

/// Bounds the depth of an expression's tree, which is walked recursively.
const MAX_OPERATORS: usize = 500;

/// From loosest to tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Any,
    Or,
    Xor,
    And,
    Equal,
    NotEqual,
    Order,
    ByteOf,
    Shift,
    Sum,
    Product,
    Negate,
    Power,
    Not,
}

const WORD_OPERATORS: [(&str, BinaryOp); 10] = [
    ("div", BinaryOp::IntegerDivide),
    ("mod", BinaryOp::Remainder),
    ("asl", BinaryOp::ShiftLeft),
    ("lsl", BinaryOp::ShiftLeft),
    ("asr", BinaryOp::ShiftRight),
    ("lsr", BinaryOp::LogicalShiftRight),
    ("and", BinaryOp::And),
    ("xor", BinaryOp::Xor),
    ("eor", BinaryOp::Xor),
    ("or", BinaryOp::Or),
];

const FUNCTIONS: [(&str, UnaryOp); 14] = [
    ("int", UnaryOp::Integer),
    ("float", UnaryOp::Float(std::convert::identity)),
    ("sin", UnaryOp::Float(f64::sin)),
    ("cos", UnaryOp::Float(f64::cos)),
    ("tan", UnaryOp::Float(f64::tan)),
    ("arcsin", UnaryOp::Float(f64::asin)),
    ("arccos", UnaryOp::Float(f64::acos)),
    ("arctan", UnaryOp::Float(f64::atan)),
    ("addr", UnaryOp::Address),
    ("address", UnaryOp::Address),
    ("len", UnaryOp::Length),
    ("is_number", UnaryOp::IsNumber),
    ("is_string", UnaryOp::IsString),
    ("is_list", UnaryOp::IsList),
];

fn precedence(op: BinaryOp) -> Precedence {
    use BinaryOp::*;
    match op {
        Power => Precedence::Power,
        Multiply | Divide | IntegerDivide | Remainder => Precedence::Product,
        Add | Subtract => Precedence::Sum,
        ShiftLeft | ShiftRight | LogicalShiftRight => Precedence::Shift,
        Compare(Comparison::Equal) => Precedence::Equal,
        Compare(Comparison::NotEqual) => Precedence::NotEqual,
        Compare(_) => Precedence::Order,
        And => Precedence::And,
        Xor => Precedence::Xor,
        Or => Precedence::Or,
    }
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expression> {
        self.operators = 0;
        self.tighter_than(Precedence::Any)
    }

    fn tighter_than(&mut self, floor: Precedence) -> Parsed<Expression> {
        let start = self.mark();
        let mut left = Expression {
            kind: self.nested(Self::term)?,
            span: self.span_from(start),
        };
        loop {
            let before = self.mark();
            let kind = if self.eat(b'[') {
                let index = self.nested(|parser| parser.enclosed(b']'))?;
                ExpressionKind::Index(Box::new([left, index]))
            } else if let Some(op) = self.binary_operator().filter(|&op| precedence(op) > floor) {
                // Only the power operator groups from the right.
                let floor = if op == BinaryOp::Power {
                    Precedence::Negate
                } else {
                    precedence(op)
                };
                ExpressionKind::Binary(
                    op,
                    Box::new([left, self.nested(|parser| parser.tighter_than(floor))?]),
                )
            } else {
                self.at = before;
                return Ok(left);
            };
            left = Expression {
                kind,
                span: self.span_from(start),
            };
            self.operators += 1;
            if self.operators > MAX_OPERATORS {
                return Err(Diagnostic::error(
                    left.span,
                    format!("the expression has more than the limit of {MAX_OPERATORS} operators"),
                ));
            }
        }
    }

    fn enclosed(&mut self, close: u8) -> Parsed<Expression> {
        let inner = self.tighter_than(Precedence::Any)?;
        self.expect(close)?;
        Ok(inner)
    }

    fn binary_operator(&mut self) -> Option<BinaryOp> {
        use {BinaryOp::*, Comparison::*};
        let (length, op) = match self.text.as_bytes()[self.at..] {
            [b'>', b'>', b'>', ..] => (3, LogicalShiftRight),
            [b'>', b'>', ..] => (2, ShiftRight),
            [b'<', b'<', ..] => (2, ShiftLeft),
            [b'<', b'=', ..] => (2, Compare(LessOrEqual)),
            [b'>', b'=', ..] => (2, Compare(GreaterOrEqual)),
            [b'<', b'>', ..] | [b'>', b'<', ..] | [b'!', b'=', ..] => (2, Compare(NotEqual)),
            [b'=', b'=', ..] => (2, Compare(Equal)),
            [b'/', b'/', ..] => return None,
            [b'=', ..] => (1, Compare(Equal)),
            [b'<', ..] => (1, Compare(Less)),
            [b'>', ..] => (1, Compare(Greater)),
            [b'^', ..] => (1, Power),
            [b'*', ..] => (1, Multiply),
            [b'/', ..] => (1, Divide),
            [b'%', ..] => (1, Remainder),
            [b'+', ..] => (1, Add),
            [b'-', ..] => (1, Subtract),
            [b'&', ..] => (1, And),
            [b'|', ..] => (1, Or),
            [letter, ..] if letter.is_ascii_alphabetic() => {
                return self.optional_keyword(&WORD_OPERATORS);
            }
            _ => return None,
        };
        self.at += length;
        Some(op)
    }

    fn term(&mut self) -> Parsed<ExpressionKind> {
        let start = self.mark();
        let first = self.peek();
        let second = self.byte_at(start + 1);
        let (prefix, radix) = match (first, second.to_ascii_lowercase()) {
            (b'$', _) => (1, 16),
            (b'0', b'x') => (2, 16),
            (b'%', _) => (1, 2),
            (b'0', b'b') => (2, 2),
            (b'&', b'0'..=b'9') => (1, 8),
            (b'0'..=b'9', _) | (b'.', b'0'..=b'9') => return self.decimal(),
            (b'"', _) => return Ok(ExpressionKind::Literal(Value::Text(self.quoted()?.into()))),
            (b'\'', _) => return self.character(),
            (b'+' | b'-', _) => return self.sign(),
            _ if begins_symbol(first) => return self.name(),
            _ => return self.punctuation(),
        };
        self.at += prefix;
        self.digits(start, radix)
    }

    fn punctuation(&mut self) -> Parsed<ExpressionKind> {
        let first = self.peek();
        if !b"(*[&<>^!".contains(&first) {
            return Err(self.expected("a value"));
        }
        self.at += 1;
        match first {
            b'(' => Ok(self.enclosed(b')')?.kind),
            b'*' => Ok(ExpressionKind::ProgramCounter),
            b'[' if self.eat(b']') => Ok(ExpressionKind::List(Vec::new())),
            b'[' => {
                let items = self.list_of(|parser| parser.tighter_than(Precedence::Any))?;
                self.expect(b']')?;
                Ok(ExpressionKind::List(items))
            }
            b'&' => Ok(ExpressionKind::Unrelocated(self.symbol()?)),
            b'<' => self.unary(UnaryOp::LowByte, Precedence::ByteOf),
            b'>' => self.unary(UnaryOp::HighByte, Precedence::ByteOf),
            b'^' => self.unary(UnaryOp::BankByte, Precedence::ByteOf),
            _ => self.unary(UnaryOp::Not, Precedence::Not),
        }
    }

    fn unary(&mut self, op: UnaryOp, precedence: Precedence) -> Parsed<ExpressionKind> {
        Ok(ExpressionKind::Unary(
            op,
            Box::new(self.tighter_than(precedence)?),
        ))
    }

    /// Minus signs negate if a value follows, and are otherwise a label, as plus signs always are.
    fn sign(&mut self) -> Parsed<ExpressionKind> {
        let start = self.mark();
        let minus_signs = self.take_while(|byte| byte == b'-').len();
        let next = self.peek();
        if minus_signs > 0
            && (is_word_byte(next) || begins_symbol(next) || b"$%&('\"*<>!".contains(&next))
        {
            let op = if minus_signs % 2 == 1 {
                UnaryOp::Negate
            } else {
                UnaryOp::Address
            };
            return self.unary(op, Precedence::Negate);
        }
        self.at = start;
        self.anonymous_label()
            .map(ExpressionKind::Symbol)
            .ok_or_else(|| self.expected("a value"))
    }

    fn name(&mut self) -> Parsed<ExpressionKind> {
        let symbol = self.symbol()?;
        let spelling = &self.text[symbol.span.range()];
        if spelling.eq_ignore_ascii_case("not") {
            return self.unary(UnaryOp::Not, Precedence::Not);
        }
        if !self.eat(b'(') {
            return Ok(ExpressionKind::Symbol(symbol));
        }
        match FUNCTIONS
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(spelling))
        {
            Some(&(_, op)) => Ok(ExpressionKind::Unary(op, Box::new(self.enclosed(b')')?))),
            None => Err(
                Diagnostic::error(symbol.span, format!("unknown function `{spelling}`"))
                    .with_nearest(spelling, FUNCTIONS.map(|(name, _)| name)),
            ),
        }
    }

    fn character(&mut self) -> Parsed<ExpressionKind> {
        let start = self.mark();
        match self.quoted()?[..] {
            [code] => Ok(ExpressionKind::Character(code)),
            _ => Err(Diagnostic::error(
                self.span_from(start),
                "single quotes hold exactly one character",
            )
            .with_help("write a string in double quotes")),
        }
    }

    fn decimal(&mut self) -> Parsed<ExpressionKind> {
        let start = self.mark();
        let whole = self.take_while(|byte| byte.is_ascii_digit());
        let numeric = if self.byte_at(self.at) == b'.' {
            self.at += 1;
            self.take_while(|byte| byte.is_ascii_digit());
            self.text[start..self.at].parse().ok().map(Numeric::Float)
        } else {
            whole.parse().ok().map(Numeric::Integer)
        };
        let numeric = numeric
            .ok_or_else(|| Diagnostic::error(self.span_from(start), "the number is too large"))?;
        Ok(ExpressionKind::Literal(Value::Number(Number::new(numeric))))
    }

    /// Digits in a radix that is a power of two. Leading zeros force a wider operand.
    fn digits(&mut self, start: usize, radix: u32) -> Parsed<ExpressionKind> {
        let digit = |byte: u8| match byte {
            b'.' if radix == 2 => Some(0),
            b'#' if radix == 2 => Some(1),
            _ => char::from(byte).to_digit(radix),
        };
        let digits = self.take_while(|byte| digit(byte).is_some());
        if digits.is_empty() {
            return Err(self.expected(&format!("a digit in base {radix}")));
        }
        let value = digits
            .bytes()
            .filter_map(digit)
            .try_fold(0i64, |value, digit| {
                value.checked_mul(radix.into())?.checked_add(digit.into())
            });
        let value = value
            .ok_or_else(|| Diagnostic::error(self.span_from(start), "the number is too large"))?;
        let digits_for = |bits: u32| bits.div_ceil(radix.ilog2()) as usize;
        let width = match value {
            ..0x1_0000 if digits.len() > digits_for(16) => Some(Width::Long),
            ..0x100 if digits.len() > digits_for(8) => Some(Width::Word),
            _ => None,
        };
        Ok(ExpressionKind::Literal(Value::Number(Number {
            width,
            ..Number::new(Numeric::Integer(value))
        })))
    }
}
