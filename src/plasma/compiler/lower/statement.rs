//! Statements and control flow.

use super::{Lowering, Open};
use crate::plasma::compiler::code::{Location, Op};
use crate::plasma::compiler::ir::{
    Arm, BinaryOp, Block, Direction, Expr, For, Statement, StatementKind,
};
use crate::plasma::opcode::Opcode;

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
            StatementKind::While(arm) => self.while_loop(arm),
            StatementKind::Repeat(arm) => self.repeat_loop(arm),
            StatementKind::For(range) => self.for_loop(range),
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
                    .find_map(|(depth, open)| Some((depth, open.again?)));
                if let Some((depth, again)) = innermost {
                    self.drop_held(depth + 1);
                    self.jump(again);
                }
            }
            StatementKind::Return(values) => {
                self.drop_held(0);
                self.list(values);
                self.emit(Op::Return);
            }
        }
    }

    /// Drops what the open blocks hold, from this depth inwards.
    fn drop_held(&mut self, depth: usize) {
        for _ in 0..self.open[depth..].iter().map(|open| open.held).sum() {
            self.plain(Opcode::Drop);
        }
    }

    fn inside(&mut self, open: Open, block: &'a Block) {
        self.open.push(open);
        self.block(block);
        self.open.pop();
    }

    fn if_statement(&mut self, arms: &'a [Arm], otherwise: &'a Block) {
        let end = self.new_label();
        for (index, arm) in arms.iter().enumerate() {
            let next = self.new_label();
            self.span = arm.span;
            self.branch_unless(&arm.test, next);
            self.block(&arm.body);
            if index + 1 < arms.len() || !otherwise.is_empty() {
                self.jump(end);
            }
            self.place(next);
        }
        self.block(otherwise);
        self.place(end);
    }

    fn when(&mut self, selector: &'a Expr, arms: &'a [Arm], otherwise: &'a Block) {
        let open = Open {
            exit: self.new_label(),
            again: None,
            held: 1,
        };
        let (default, span) = (self.new_label(), self.span);
        let entries: Vec<_> = arms.iter().map(|_| self.new_label()).collect();
        self.value(selector);
        for (arm, &entry) in arms.iter().zip(&entries) {
            self.value(&arm.test);
            self.emit(Op::Branch(Opcode::Breq, entry));
        }
        self.jump(default);
        for (arm, &entry) in arms.iter().zip(&entries) {
            self.place(entry);
            self.inside(open, &arm.body);
        }
        self.place(default);
        self.inside(open, otherwise);
        self.span = span;
        self.place(open.exit);
        self.plain(Opcode::Drop);
    }

    fn while_loop(&mut self, arm: &'a Arm) {
        let (exit, top) = (self.new_label(), self.here());
        self.branch_unless(&arm.test, exit);
        self.inside(
            Open {
                exit,
                again: Some(top),
                held: 0,
            },
            &arm.body,
        );
        self.jump(top);
        self.place(exit);
    }

    fn repeat_loop(&mut self, arm: &'a Arm) {
        let (exit, test, top) = (self.new_label(), self.new_label(), self.here());
        self.inside(
            Open {
                exit,
                again: Some(test),
                held: 0,
            },
            &arm.body,
        );
        self.span = arm.span;
        self.place(test);
        self.branch_unless(&arm.test, top);
        self.place(exit);
    }

    fn for_loop(&mut self, range: &'a For) {
        let (beyond, advance) = match range.direction {
            Direction::Up => (Opcode::Brgt, BinaryOp::Add),
            Direction::Down => (Opcode::Brlt, BinaryOp::Sub),
        };
        self.value(&range.start);
        let (exit, top) = (self.new_label(), self.here());
        if let Some(location) = Location::of(&range.variable.address) {
            self.emit(Op::Copy(range.variable.width, location));
        }
        self.value(&range.limit);
        self.emit(Op::Branch(beyond, exit));
        self.operate(advance, &range.step);
        self.inside(
            Open {
                exit,
                again: Some(top),
                held: 1,
            },
            &range.body,
        );
        self.jump(top);
        self.place(exit);
        self.plain(Opcode::Drop);
    }
}
