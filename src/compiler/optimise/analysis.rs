//! What can be known of an expression without evaluating it.

use crate::compiler::ir::{
    Address, Arm, BinaryOp, Block, Expr, Place, StatementKind, Symbol, UnaryOp, Width,
};

/// What evaluating an expression may do besides giving a value, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    /// It reads at most the module's own variables, so it can be left out.
    None,
    /// It reads an address that may be hardware, where the read itself does something.
    Read,
    /// It calls a function, which may also change variables.
    Call,
}

pub fn effect(expr: &Expr) -> Effect {
    match expr {
        Expr::Const(_) | Expr::Address(_) | Expr::Frame(_) | Expr::String(_) => Effect::None,
        Expr::Load(place) if is_own_memory(&place.address) => effect(&place.address),
        Expr::Load(place) => effect(&place.address).max(Effect::Read),
        Expr::Unary(_, operand) => effect(operand),
        Expr::Binary(_, left, right) | Expr::ShortCircuit(_, left, right) => {
            effect(left).max(effect(right))
        }
        Expr::Choice { test, yes, no } => effect(test).max(effect(yes)).max(effect(no)),
        Expr::Call { .. } => Effect::Call,
    }
}

/// Whether an address is surely in RAM. Data ends more than a page short of any hardware.
pub fn is_own_memory(address: &Expr) -> bool {
    match address {
        Expr::Frame(_) => true,
        Expr::Address(Address { symbol, .. }) => matches!(symbol, Symbol::Global(_)),
        Expr::Binary(BinaryOp::Add, base, index) => {
            matches!(**base, Expr::Address(_)) && is_own_memory(base) && range(index).is_byte()
        }
        _ => false,
    }
}

/// The least and greatest values that something can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub min: i16,
    pub max: i16,
}

impl Range {
    pub const ANY: Self = Self::new(i16::MIN, i16::MAX);
    pub const BYTE: Self = Self::new(0, 0xFF);
    const TRUTH: Self = Self::new(-1, 0);

    pub const fn new(min: i16, max: i16) -> Self {
        Self { min, max }
    }

    /// Anything, if either end has overflowed.
    fn checked(min: Option<i16>, max: Option<i16>) -> Self {
        min.zip(max)
            .map_or(Self::ANY, |(min, max)| Self::new(min, max))
    }

    fn is_within(self, outer: Self) -> bool {
        self.min >= outer.min && self.max <= outer.max
    }

    pub fn is_byte(self) -> bool {
        self.is_within(Self::BYTE)
    }

    /// Whether it is only ever true or false.
    pub fn is_truth(self) -> bool {
        self.is_within(Self::TRUTH)
    }
}

pub fn range(expr: &Expr) -> Range {
    // Looking deeper finds little, and would make long expressions cost their square.
    const MAX_DEPTH: u8 = 4;
    range_within(expr, MAX_DEPTH)
}

fn range_within(expr: &Expr, reach: u8) -> Range {
    let of = |operand| match reach {
        0 => Range::ANY,
        _ => range_within(operand, reach - 1),
    };
    match expr {
        Expr::Const(value) => Range::new(*value, *value),
        Expr::Load(place) if place.width == Width::Byte => Range::BYTE,
        Expr::Unary(UnaryOp::Not, _) => Range::TRUTH,
        Expr::Binary(op, left, right) => binary_range(*op, of(left), of(right)),
        Expr::Choice { yes, no, .. } | Expr::ShortCircuit(_, yes, no) => {
            let (yes, no) = (of(yes), of(no));
            Range::new(yes.min.min(no.min), yes.max.max(no.max))
        }
        _ => Range::ANY,
    }
}

pub fn binary_range(op: BinaryOp, x: Range, y: Range) -> Range {
    use BinaryOp::*;
    let are_natural = x.min >= 0 && y.min >= 0;
    match op {
        Eq | Ne | Lt | Le | Gt | Ge | LogicalAnd | LogicalOr => Range::TRUTH,
        And | Or | Xor if x.is_truth() && y.is_truth() => Range::TRUTH,
        Add => Range::checked(x.min.checked_add(y.min), x.max.checked_add(y.max)),
        Sub => Range::checked(x.min.checked_sub(y.max), x.max.checked_sub(y.min)),
        Mul if are_natural => Range::checked(Some(0), x.max.checked_mul(y.max)),
        Shl if are_natural && y.max < 15 => Range::checked(Some(0), x.max.checked_mul(1 << y.max)),
        Div if are_natural && y.min > 0 => Range::new(0, x.max / y.min),
        Mod if are_natural && y.min > 0 => Range::new(0, y.max - 1),
        Shr if x.min >= 0 => Range::new(0, x.max),
        And if are_natural => Range::new(0, x.max.min(y.max)),
        And if y.min >= 0 => Range::new(0, y.max),
        Or | Xor if are_natural => Range::checked(Some(0), x.max.checked_add(y.max)),
        _ => Range::ANY,
    }
}

/// Whether a function makes a pointer into its frame, through which a call could change its locals.
pub fn shares_frame(block: &Block) -> bool {
    let in_arm = |arm: &Arm| points_at_frame(&arm.test) || shares_frame(&arm.body);
    block.iter().any(|statement| match &statement.kind {
        StatementKind::Assign { targets, values } => {
            targets.iter().flatten().any(is_computed_from_frame)
                || values.iter().any(points_at_frame)
        }
        StatementKind::If { arms, otherwise } => arms.iter().any(in_arm) || shares_frame(otherwise),
        StatementKind::When {
            selector,
            arms,
            otherwise,
        } => points_at_frame(selector) || arms.iter().any(in_arm) || shares_frame(otherwise),
        StatementKind::While(arm) | StatementKind::Repeat(arm) => in_arm(arm),
        StatementKind::For(range) => {
            [&range.start, &range.limit, &range.step]
                .into_iter()
                .any(points_at_frame)
                || shares_frame(&range.body)
        }
        StatementKind::Return(values) => values.iter().any(points_at_frame),
        StatementKind::Break | StatementKind::Continue => false,
    })
}

fn is_computed_from_frame(place: &Place) -> bool {
    !matches!(place.address, Expr::Frame(_)) && points_at_frame(&place.address)
}

fn points_at_frame(expr: &Expr) -> bool {
    match expr {
        Expr::Frame(_) => true,
        Expr::Const(_) | Expr::Address(_) | Expr::String(_) => false,
        Expr::Load(place) => is_computed_from_frame(place),
        Expr::Unary(_, operand) => points_at_frame(operand),
        Expr::Binary(_, left, right) | Expr::ShortCircuit(_, left, right) => {
            points_at_frame(left) || points_at_frame(right)
        }
        Expr::Choice { test, yes, no } => [test, yes, no].iter().any(|part| points_at_frame(part)),
        Expr::Call {
            target, arguments, ..
        } => points_at_frame(target) || arguments.iter().any(points_at_frame),
    }
}
