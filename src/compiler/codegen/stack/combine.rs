//! 2.x's instructions that each stand for two.

use crate::bytecode::opcode::Opcode::*;
use crate::compiler::object::{Location, Op, Step};

pub fn pairs(steps: Vec<Step>) -> Vec<Step> {
    let mut kept: Vec<Step> = Vec::with_capacity(steps.len());
    for step in steps {
        // A statement keeps an operation of its own, for a breakpoint to stop at.
        if let Some(last) = kept.last_mut().filter(|last| last.span == step.span)
            && let Some(both) = combined(last.op, step.op)
        {
            last.op = both;
        } else {
            kept.push(step);
        }
    }
    kept
}

fn combined<'a>(first: Op<'a>, second: Op<'a>) -> Option<Op<'a>> {
    Some(match (first, second) {
        (Op::Push(Location::Absolute(value)), Op::Plain(operator)) => {
            let opcode = match operator {
                Add => Addi,
                Sub => Subi,
                And => Andi,
                Ior => Ori,
                _ => return None,
            };
            Op::Immediate(opcode, value.try_into().ok()?)
        }
        (Op::Load(width, location), Op::Plain(Add)) => Op::Add(width, location),
        (Op::Load(width, location), Op::Plain(Idxw)) => Op::Index(width, location),
        (Op::Plain(Drop), Op::Plain(Drop)) => Op::Plain(Drop2),
        (Op::Plain(Iseq), Op::Branch(Brtru, label))
        | (Op::Plain(Isne), Op::Branch(Brfls, label)) => Op::Branch(BreqPop, label),
        (Op::Plain(Iseq), Op::Branch(Brfls, label))
        | (Op::Plain(Isne), Op::Branch(Brtru, label)) => Op::Branch(BrnePop, label),
        _ => return None,
    })
}
