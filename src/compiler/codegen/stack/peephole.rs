//! The peephole optimiser: shorter ways to write two or three operations in a row.

use crate::bytecode::opcode::Dialect;
use crate::bytecode::opcode::Opcode::{self, *};
use crate::compiler::ir::{Address, Symbol, Width};
use crate::compiler::object::{Location, Op, Step};

pub fn optimise(steps: Vec<Step>, dialect: Dialect) -> Vec<Step> {
    let mut kept: Vec<Step> = Vec::with_capacity(steps.len());
    for (index, &step) in steps.iter().enumerate() {
        let before = |count: usize| kept.len().checked_sub(count).map(|at| kept[at].op);
        let after = |count: usize| steps.get(index + count).map(|next| next.op);
        // A statement keeps an operation of its own, for a breakpoint to stop at.
        let has_more = steps
            .get(index + 1)
            .is_some_and(|next| next.span == step.span);
        match (before(1), step.op) {
            (Some(Op::Store(width, location)), op)
                if has_more
                    && is_stored_value(dialect, op, width, location, [before(3), before(2)]) =>
            {
                let last = kept.len() - 1;
                kept[last].op = Op::Copy(width, location);
            }
            // A constant was put first so that one instruction could add the variable.
            (Some(Op::Push(_)), Op::Load(width, location))
                if dialect == Dialect::V2
                    && before(2) == Some(Op::Store(width, location))
                    && after(1) == Some(Op::Plain(Add))
                    && is_variable(dialect, location) =>
            {
                let store = kept.len() - 2;
                kept[store].op = Op::Copy(width, location);
            }
            // No shorter in itself, but it needs no fixup.
            (Some(Op::Store(Width::Byte, location @ Location::Symbol(_))), op)
                if dialect == Dialect::V1
                    && op == Op::Load(Width::Byte, location)
                    && is_variable(dialect, location) =>
            {
                let last = kept.len() - 1;
                kept[last].op = Op::Copy(Width::Byte, location);
                kept.extend([Op::constant(0xFF), Op::Plain(And)].map(|op| Step { op, ..step }));
            }
            (Some(previous), op)
                if previous == op
                    && is_repeatable(dialect, op)
                    && !fuses(dialect, op, after(1), after(2)) =>
            {
                kept.push(Step {
                    op: Op::Plain(Dup),
                    ..step
                });
            }
            (Some(previous), Op::Plain(Drop)) if is_repeatable(dialect, previous) => {
                kept.pop();
            }
            _ => kept.push(step),
        }
    }
    kept
}

/// Whether reading a location does nothing, and gives what was last written.
fn is_variable(dialect: Dialect, location: Location) -> bool {
    match location {
        Location::Frame(_) => true,
        Location::Symbol(Address {
            symbol: Symbol::Global(_),
            ..
        }) => true,
        // Another module's data, as upstream's 2.x compiler also assumes.
        Location::Symbol(Address { offset, .. }) => {
            dialect == Dialect::V2 && (0..=0xFF).contains(&offset)
        }
        Location::Absolute(_) => false,
    }
}

/// Whether an operation only pushes a value, and always the same one.
fn is_repeatable(dialect: Dialect, op: Op) -> bool {
    match op {
        Op::Push(_) => true,
        Op::Load(_, location) => is_variable(dialect, location),
        _ => false,
    }
}

/// Whether `op` pushes again the value that `earlier` made and that has just been stored.
fn is_stored_value(
    dialect: Dialect,
    op: Op,
    width: Width,
    location: Location,
    earlier: [Option<Op>; 2],
) -> bool {
    let is_cut = dialect == Dialect::V2 && width == Width::Byte;
    match op {
        Op::Push(value) if is_cut && !matches!(value, Location::Absolute(..=0xFF)) => false,
        Op::Push(_) => earlier[1] == Some(op),
        _ if op != Op::Load(width, location) || !is_variable(dialect, location) => false,
        _ if dialect == Dialect::V2 => true,
        _ => match earlier {
            // The VM makes one step of a local's increment and store.
            [Some(first), Some(Op::Plain(Incr | Decr))] if first == op => {
                width == Width::Word && !matches!(location, Location::Frame(_))
            }
            [_, Some(Op::Load(Width::Byte, _) | Op::Plain(Lb))] => true,
            _ => width == Width::Word,
        },
    }
}

/// Whether the 6502 VM runs a local's load or a small constant as one step with what follows.
fn fuses(dialect: Dialect, op: Op, next: Option<Op>, then: Option<Op>) -> bool {
    let is_comparison = |opcode: Opcode| matches!(opcode, Iseq | Isne | Isgt | Islt | Isge | Isle);
    match (op, next) {
        (Op::Push(Location::Absolute(0)), _) => true,
        // In 2.x, only where that costs no byte.
        (Op::Push(Location::Absolute(..=15)), _)
        | (Op::Load(_, Location::Frame(_)), Some(Op::Plain(Add | Idxw)))
            if dialect == Dialect::V2 =>
        {
            true
        }
        _ if dialect == Dialect::V2 => false,
        (Op::Load(_, Location::Frame(_)) | Op::Push(Location::Absolute(..=0xFF)), Some(next)) => {
            match next {
                Op::Plain(Add | Idxw | Lb) | Op::Branch(..) => true,
                Op::Plain(opcode) => is_comparison(opcode) && matches!(then, Some(Op::Branch(..))),
                _ => false,
            }
        }
        _ => false,
    }
}
