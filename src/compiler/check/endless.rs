//! Warns of loops whose test cannot end them, because the count wraps round first.

use std::ops::RangeInclusive;

use super::Checker;
use super::constant::{Constant, evaluate};
use crate::compiler::ir::{
    BinaryOp, Direction, Expr, For, ForKind, Statement, StatementKind, Width,
};
use crate::source::Diagnostic;

/// A warning's message and help.
type Slip = (String, &'static str);

impl Checker<'_, '_> {
    pub(super) fn warn_of_endless_loop(&mut self, statement: &Statement) {
        let (span, slip) = match &statement.kind {
            StatementKind::For(range) => (statement.span, for_slip(range)),
            StatementKind::While(arm) => (arm.span, test_slip(&arm.test, true)),
            StatementKind::Repeat(arm) => (arm.span, test_slip(&arm.test, false)),
            _ => return,
        };
        if let Some((message, help)) = slip {
            self.report
                .add(Diagnostic::warning(span, message).with_help(help));
        }
    }
}

fn number(expr: &Expr) -> Option<i32> {
    match evaluate(expr)? {
        Constant::Number(value) => Some(value.into()),
        Constant::Address(_) => None,
    }
}

fn values(width: Width) -> RangeInclusive<i32> {
    match width {
        Width::Byte => 0..=u8::MAX.into(),
        Width::Word => i16::MIN.into()..=i16::MAX.into(),
    }
}

fn for_slip(range: &For) -> Option<Slip> {
    // A loop that counts down is judged as its mirror image.
    let (sign, last): (_, fn(Width) -> i32) = match range.direction {
        Direction::Up => (1, |width| *values(width).end()),
        Direction::Down => (-1, |width| *values(width).start()),
    };
    let [start, limit] = [&range.start, &range.limit].map(|end| number(end).map(|end| sign * end));
    if start.zip(limit).is_some_and(|(start, limit)| start > limit) {
        return None;
    }
    let step = number(&range.step);
    if step == Some(0) {
        return Some((
            "this loop never ends: its step is 0".into(),
            "`repeat` or `while` says so more plainly",
        ));
    }
    if step.is_some_and(i32::is_negative) {
        let message = "a negative step moves the count away from the limit, until it wraps round";
        return Some((
            message.into(),
            "the step is positive with both `to` and `downto`",
        ));
    }

    let limit = limit?;
    // The first count above `bound`, or the least and the greatest that it can be.
    let first_above = |bound: i32| match (start, step) {
        (Some(start), Some(step)) if start <= bound => {
            let first = start + ((bound - start) / step + 1) * step;
            (first, first)
        }
        _ => (bound + 1, bound + step.unwrap_or(i16::MAX.into())),
    };
    let (word, byte) = (last(Width::Word), last(Width::Byte));
    let is_cut = range.kind == ForKind::LimitOnce && range.variable.width == Width::Byte;
    if is_cut && first_above(sign * byte).1 <= limit {
        let message =
            format!("this loop never ends: its count is a byte, which wraps round at {byte}");
        return Some((message, "in PLASMA 2.x, count with a `word` to go further"));
    }
    if first_above(limit).0 <= sign * word {
        return None;
    }
    let outcome = match limit == sign * word || step.is_some_and(|step| step.count_ones() == 1) {
        true => "never ends",
        false => "does not end at its limit",
    };
    let message = format!("this loop {outcome}: its count wraps round at {word}");
    Some((
        message,
        "stop a step sooner, or use `repeat` and test at the bottom",
    ))
}

/// For a test that keeps its loop going while its truth is `going`.
fn test_slip(test: &Expr, going: bool) -> Option<Slip> {
    let Expr::Binary(op, left, right) = test else {
        return None;
    };
    let inverse = op.inverse()?;
    let (op, variable, bound) = match (if going { *op } else { inverse }, &**left, &**right) {
        (op, Expr::Load(variable), bound) => (op, variable, number(bound)?),
        (op, bound, Expr::Load(variable)) => (op.mirrored()?, variable, number(bound)?),
        _ => return None,
    };
    let range = values(variable.width);
    let holds = |value: &i32| op.apply(*value as i16, bound as i16) != 0;
    let always = match op {
        BinaryOp::Ne => !range.contains(&bound),
        _ => holds(range.start()) && holds(range.end()),
    };
    let help = match variable.width {
        Width::Byte => "a byte is 0 to 255, and wraps round",
        Width::Word => "a word is -32768 to 32767, and wraps round",
    };
    always.then(|| {
        (
            format!("this test is always {going}, so it never ends the loop"),
            help,
        )
    })
}
