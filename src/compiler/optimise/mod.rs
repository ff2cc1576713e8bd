//! Rewrites that keep what a program does and make it cheaper.
//!
//! [`program`] simplifies the tree, for any back end. It keeps these promises, as does
//! `codegen::stack` in its own optimisations:
//!
//! - Every store is made, so memory always shows a debugger the variables' true values.
//! - A load that could reach hardware is made exactly once, in its turn: see [`analysis::Effect`].
//! - No statement needs more of the evaluation stack than it did.

pub mod analysis;
mod expression;
#[cfg(test)]
mod tests;

use std::cell::Cell;
use std::mem;

use self::expression::Simplifier;
use super::ir::{Arm, Block, Expr, Function, Program, StatementKind, Width};

/// Folds constants and puts every expression in its cheapest form.
pub fn program(program: &mut Program) {
    let (mut functions, mut main) = (mem::take(&mut program.functions), program.main.take());
    for function in functions.iter_mut().chain(&mut main) {
        simplify(function, program);
    }
    (program.functions, program.main) = (functions, main);
}

fn simplify(function: &mut Function, program: &Program) {
    let simplifier = Simplifier {
        program,
        frame_size: function.frame_size,
        is_frame_private: !analysis::shares_frame(&function.body),
        just_stored: Cell::new(None),
    };
    simplifier.block(&mut function.body);
}

fn rewrite(expr: &mut Expr, change: impl FnOnce(Expr) -> Expr) {
    *expr = change(mem::replace(expr, Expr::Const(0)));
}

impl Simplifier<'_> {
    fn block(&self, block: &mut Block) {
        self.just_stored.set(None);
        for statement in block {
            self.statement(&mut statement.kind);
            self.just_stored.set(match &statement.kind {
                StatementKind::Assign { targets, .. } => targets
                    .first()
                    .and_then(|last| expression::frame_offset(last.as_ref()?)),
                _ => None,
            });
        }
    }

    fn in_place(&self, expr: &mut Expr) {
        rewrite(expr, |expr| self.value(expr));
    }

    fn guarded(&self, arm: &mut Arm) {
        rewrite(&mut arm.test, |test| self.as_test(self.value(test)));
        self.block(&mut arm.body);
    }

    fn statement(&self, statement: &mut StatementKind) {
        match statement {
            StatementKind::Assign { targets, values } => {
                for place in targets.iter_mut().flatten() {
                    self.in_place(&mut place.address);
                }
                values.iter_mut().for_each(|value| self.in_place(value));
                if let ([Some(place)], [value]) = (&targets[..], &mut values[..])
                    && place.width == Width::Byte
                {
                    rewrite(value, |value| self.as_byte(value));
                }
            }
            StatementKind::If { arms, otherwise } => {
                arms.iter_mut().for_each(|arm| self.guarded(arm));
                self.block(otherwise);
            }
            StatementKind::When {
                selector,
                arms,
                otherwise,
            } => {
                self.in_place(selector);
                for arm in arms {
                    self.in_place(&mut arm.test);
                    self.block(&mut arm.body);
                }
                self.block(otherwise);
            }
            StatementKind::While(arm) | StatementKind::Repeat(arm) => self.guarded(arm),
            StatementKind::For(range) => {
                for part in [&mut range.start, &mut range.limit, &mut range.step] {
                    self.in_place(part);
                }
                self.block(&mut range.body);
            }
            StatementKind::Return(values) => {
                values.iter_mut().for_each(|value| self.in_place(value));
            }
            StatementKind::Break | StatementKind::Continue => {}
        }
    }
}
