//! Tests: expressions that decide a branch.

use super::{Lowering, Style};
use crate::bytecode::opcode::Opcode;
use crate::compiler::ir::{BinaryOp, Connective, Expr, UnaryOp};
use crate::compiler::object::{Label, Op};
use crate::compiler::optimise::analysis::{Effect, effect};

/// The operands of `and` or `or`, in an order in which the second may be skipped unnoticed.
fn skippable<'a>(left: &'a Expr, right: &'a Expr) -> Option<[&'a Expr; 2]> {
    match effect(right) {
        Effect::None => Some([left, right]),
        Effect::Read if effect(left) == Effect::None => Some([right, left]),
        _ => None,
    }
}

impl<'a> Lowering<'a> {
    /// Goes to `target` if the truth of `test` is `wanted`.
    pub(super) fn branch(&mut self, test: &'a Expr, wanted: bool, target: Label) {
        if self.style == Style::Literal || !self.branch_directly(test, wanted, target) {
            self.value(test);
            self.branch_on_top(wanted, target);
        }
    }

    fn branch_on_top(&mut self, wanted: bool, target: Label) {
        let opcode = if wanted { Opcode::Brtru } else { Opcode::Brfls };
        self.emit(Op::Branch(opcode, target));
    }

    /// Branches on two tests, of which the first settles it if its truth is `decisive`.
    fn branch_on_either(
        &mut self,
        [first, second]: [&'a Expr; 2],
        decisive: bool,
        wanted: bool,
        target: Label,
    ) {
        let past = self.new_label();
        self.branch(
            first,
            decisive,
            if decisive == wanted { target } else { past },
        );
        self.branch(second, wanted, target);
        self.place(past);
    }

    /// Branches without computing the test's value, and says whether it could.
    fn branch_directly(&mut self, test: &'a Expr, wanted: bool, target: Label) -> bool {
        match test {
            Expr::Const(value) if (*value != 0) == wanted => self.jump(target),
            Expr::Const(_) => {}
            Expr::Unary(UnaryOp::Not, operand) => self.branch(operand, !wanted, target),
            Expr::Binary(op @ (BinaryOp::LogicalAnd | BinaryOp::LogicalOr), left, right) => {
                let Some([first, second]) = skippable(left, right) else {
                    return false;
                };
                self.branch_on_either([first, second], *op == BinaryOp::LogicalOr, wanted, target);
            }
            Expr::ShortCircuit(connective, left, right) => {
                self.branch_on_either([left, right], *connective == Connective::Or, wanted, target);
            }
            Expr::Binary(op @ (BinaryOp::Gt | BinaryOp::Le), left, right) => {
                // The VM fuses no comparison with 0, and only `<` and `>=` with a word.
                let bound = match **right {
                    Expr::Const(0) if self.loops > 0 => 1,
                    Expr::Const(limit @ 0x100..) if limit < i16::MAX => limit + 1,
                    _ => return false,
                };
                self.value(left);
                self.emit(Op::constant(bound));
                self.plain(Opcode::Isge);
                self.branch_on_top(wanted == (*op == BinaryOp::Gt), target);
            }
            _ => return false,
        }
        true
    }
}
