//! Statements and control flow.

use super::{Lowering, Open};
use crate::bytecode::opcode::Opcode;
use crate::compiler::ir::{Arm, Block, Statement, StatementKind};
use crate::compiler::object::Op;

impl<'a> Lowering<'a> {
    pub(super) fn block(&mut self, block: &'a Block) {
        let outer = self.span;
        block.iter().for_each(|statement| self.statement(statement));
        self.span = outer;
    }

    fn statement(&mut self, statement: &'a Statement) {
        self.span = statement.span;
        match &statement.kind {
            StatementKind::Assign { targets, values } => {
                self.list(values);
                for target in targets.iter().rev() {
                    match target {
                        Some(place) => self.store(place),
                        None => self.plain(Opcode::Drop),
                    }
                }
            }
            StatementKind::If { arms, otherwise } => self.if_statement(arms, otherwise),
            StatementKind::When {
                selector,
                arms,
                otherwise,
            } => self.when(selector, arms, otherwise),
            StatementKind::While(arm) => self.in_loop(|this| this.while_loop(arm)),
            StatementKind::Repeat(arm) => self.in_loop(|this| this.repeat_loop(arm)),
            StatementKind::For(range) => self.in_loop(|this| this.for_loop(range)),
            StatementKind::Break => {
                if let Some(open) = self.open.last() {
                    self.jump(open.exit);
                }
            }
            StatementKind::Continue => {
                let innermost = self
                    .open
                    .iter()
                    .enumerate()
                    .rev()
                    .find_map(|(depth, open)| Some((depth, open.continue_target?)));
                if let Some((depth, continue_target)) = innermost {
                    self.drop_held(depth + 1);
                    self.jump(continue_target);
                }
            }
            StatementKind::Return(values) => {
                self.drop_held(0);
                self.list(values);
                self.emit(Op::Return);
            }
        }
    }

    fn in_loop(&mut self, lower: impl FnOnce(&mut Self)) {
        self.loops += 1;
        lower(self);
        self.loops -= 1;
    }

    /// Drops what the open blocks hold, from this depth inwards.
    fn drop_held(&mut self, depth: usize) {
        for _ in 0..self.open[depth..].iter().map(|open| open.held).sum() {
            self.plain(Opcode::Drop);
        }
    }

    pub(super) fn inside(&mut self, open: Open, block: &'a Block) {
        self.open.push(open);
        self.block(block);
        self.open.pop();
    }

    fn if_statement(&mut self, arms: &'a [Arm], otherwise: &'a Block) {
        let end = self.new_label();
        for (index, arm) in arms.iter().enumerate() {
            let next = self.new_label();
            self.span = arm.span;
            self.branch(&arm.test, false, next);
            self.block(&arm.body);
            if index + 1 < arms.len() || !otherwise.is_empty() {
                self.emit_without_line(Op::Branch(Opcode::Brnch, end));
            }
            self.place(next);
        }
        self.block(otherwise);
        self.place(end);
    }
}
