//! Values.

use super::{Lowering, Style};
use crate::bytecode::opcode::{Dialect, Opcode};
use crate::compiler::ir::{BinaryOp, Connective, Expr, Place, UnaryOp, Width};
use crate::compiler::object::{Location, Op};
use crate::compiler::optimise::analysis::{Effect, effect};

fn opcode(op: BinaryOp) -> Opcode {
    match op {
        BinaryOp::Add => Opcode::Add,
        BinaryOp::Sub => Opcode::Sub,
        BinaryOp::Mul => Opcode::Mul,
        BinaryOp::Div => Opcode::Div,
        BinaryOp::Mod => Opcode::Mod,
        BinaryOp::Shl => Opcode::Shl,
        BinaryOp::Shr => Opcode::Shr,
        BinaryOp::And => Opcode::And,
        BinaryOp::Or => Opcode::Ior,
        BinaryOp::Xor => Opcode::Xor,
        BinaryOp::Eq => Opcode::Iseq,
        BinaryOp::Ne => Opcode::Isne,
        BinaryOp::Lt => Opcode::Islt,
        BinaryOp::Le => Opcode::Isle,
        BinaryOp::Gt => Opcode::Isgt,
        BinaryOp::Ge => Opcode::Isge,
        BinaryOp::LogicalAnd => Opcode::Land,
        BinaryOp::LogicalOr => Opcode::Lor,
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn list(&mut self, values: &'a [Expr]) {
        values.iter().for_each(|value| self.value(value));
    }

    pub(super) fn value(&mut self, expr: &'a Expr) {
        match expr {
            Expr::Const(value) => self.emit(Op::constant(*value)),
            Expr::Address(address) => self.emit(Op::Push(Location::Symbol(*address))),
            Expr::Frame(offset) => self.emit(Op::Push(Location::Frame(*offset))),
            Expr::String(text) => self.emit(Op::String(text)),
            Expr::Load(place) => self.access(place, Op::Load, Opcode::Lb, Opcode::Lw),
            Expr::Unary(op, operand) => {
                self.value(operand);
                self.plain(match op {
                    UnaryOp::Negate => Opcode::Neg,
                    UnaryOp::Complement => Opcode::Comp,
                    UnaryOp::Not => Opcode::Not,
                });
            }
            Expr::Binary(BinaryOp::Add, left, right) if self.is_shorter_reversed(left, right) => {
                self.value(right);
                self.value(left);
                self.plain(Opcode::Add);
            }
            Expr::Binary(op, left, right) => {
                self.value(left);
                self.operate(*op, right);
            }
            Expr::ShortCircuit(connective, left, right) => {
                let end = self.new_label();
                let opcode = match connective {
                    Connective::And => Opcode::Brand,
                    Connective::Or => Opcode::Bror,
                };
                self.value(left);
                self.emit(Op::Branch(opcode, end));
                self.value(right);
                self.place(end);
            }
            Expr::Choice { test, yes, no } => {
                let (otherwise, end) = (self.new_label(), self.new_label());
                self.branch(test, false, otherwise);
                self.value(yes);
                self.jump(end);
                self.place(otherwise);
                self.value(no);
                self.place(end);
            }
            Expr::Call {
                target, arguments, ..
            } => {
                self.list(arguments);
                if let Some(location @ (Location::Symbol(_) | Location::Absolute(_))) =
                    Location::of(target)
                {
                    self.emit(Op::Call(location));
                } else {
                    self.value(target);
                    self.plain(Opcode::Ical);
                }
            }
        }
    }

    /// 2.x adds a variable in one instruction, but a constant only if that is a byte.
    fn is_shorter_reversed(&self, left: &Expr, right: &Expr) -> bool {
        let variable = match left {
            Expr::Load(place) if self.dialect == Dialect::V2 && self.style == Style::Fast => {
                Location::of(&place.address)
            }
            _ => None,
        };
        match (variable, right) {
            (None, _) => false,
            // The 6502 VM fuses a local with the small constant that is added to it.
            (Some(Location::Frame(_)), Expr::Const(-0xFF..=0xFF)) => false,
            (_, Expr::Const(value)) => matches!(value, ..-0xFF | 2..=15 | 0x100..),
            (_, Expr::Address(_) | Expr::Frame(_)) => true,
            (Some(Location::Symbol(_)), Expr::Binary(BinaryOp::Shl, _, count))
                if **count == Expr::Const(1) =>
            {
                false
            }
            (Some(Location::Symbol(_)), Expr::Binary(..)) => {
                effect(left) == Effect::None && effect(right) < Effect::Call
            }
            _ => false,
        }
    }

    /// Applies an operator to the top of the stack and `right`.
    pub(super) fn operate(&mut self, op: BinaryOp, right: &'a Expr) {
        match (op, right) {
            (BinaryOp::Add, Expr::Const(1)) | (BinaryOp::Sub, Expr::Const(-1)) => {
                self.plain(Opcode::Incr)
            }
            (BinaryOp::Add, Expr::Const(-1)) | (BinaryOp::Sub, Expr::Const(1)) => {
                self.plain(Opcode::Decr)
            }
            (BinaryOp::Add, Expr::Binary(BinaryOp::Shl, index, count))
                if **count == Expr::Const(1) =>
            {
                self.value(index);
                self.plain(Opcode::Idxw);
            }
            (BinaryOp::Add, &Expr::Const(amount @ -0xFF..=-1)) if self.style == Style::Fast => {
                self.emit(Op::constant(-amount));
                self.plain(Opcode::Sub);
            }
            (BinaryOp::Shl, Expr::Const(1)) if self.dialect == Dialect::V2 => {
                self.plain(Opcode::Dup);
                self.plain(Opcode::Add);
            }
            (BinaryOp::Mul, Expr::Const(3)) if self.style == Style::Fast => {
                self.plain(Opcode::Dup);
                self.plain(Opcode::Idxw);
            }
            _ => {
                self.value(right);
                self.plain(opcode(op));
            }
        }
    }

    pub(super) fn store(&mut self, place: &'a Place) {
        self.access(place, Op::Store, Opcode::Sb, Opcode::Sw);
    }

    fn access(
        &mut self,
        place: &'a Place,
        direct: fn(Width, Location) -> Op<'a>,
        byte: Opcode,
        word: Opcode,
    ) {
        match Location::of(&place.address) {
            Some(location) => self.emit(direct(place.width, location)),
            None => {
                self.value(&place.address);
                self.plain(if place.width == Width::Byte {
                    byte
                } else {
                    word
                });
            }
        }
    }
}
