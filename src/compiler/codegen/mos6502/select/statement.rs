//! Assignments, `if` and `when`.

use super::value::{ByteOperand, Value};
use super::{Open, Selector};
use crate::compiler::codegen::mos6502::instruction::{Condition, Instruction, Op, Operand, Target};
use crate::compiler::codegen::mos6502::registers::Register;
use crate::compiler::ir::{Arm, BinaryOp, Block, Expr, Place, Statement, StatementKind};
use crate::compiler::object::Label;
use crate::source::Span;

/// With fewer cases than this, comparing each is quicker than a table.
const FEWEST_IN_TABLE: usize = 6;
/// Y indexes the table's words.
const LONGEST_TABLE: usize = 128;
/// How many entries a table may spend on each case.
const ENTRIES_PER_CASE: usize = 3;

impl Selector<'_> {
    pub(super) fn block(&mut self, block: &Block) {
        block
            .iter()
            .for_each(|statement| self.with_temporaries(|this| this.statement(statement)));
    }

    pub(super) fn line(&mut self, span: Span) {
        self.code.push(Instruction::Line(span));
    }

    fn statement(&mut self, statement: &Statement) {
        self.line(statement.span);
        match &statement.kind {
            StatementKind::Assign { targets, values } => self.assignment(targets, values),
            StatementKind::If { arms, otherwise } => self.if_statement(arms, otherwise),
            StatementKind::When {
                selector,
                arms,
                otherwise,
            } => self.when(selector, arms, otherwise),
            StatementKind::While(arm) => self.while_loop(arm),
            StatementKind::Repeat(arm) => self.repeat_loop(arm),
            StatementKind::For(range) => self.for_loop(range, statement.span),
            StatementKind::Break => self
                .code
                .extend(self.open.last().map(|open| Instruction::Jump(open.exit))),
            StatementKind::Continue => self.code.extend(
                self.open
                    .iter()
                    .rev()
                    .find_map(|open| open.continue_target)
                    .map(Instruction::Jump),
            ),
            StatementKind::Return(results) => self.return_values(results),
        }
    }

    fn assignment(&mut self, targets: &[Option<Place>], exprs: &[Expr]) {
        if let ([Some(place)], [expr]) = (targets, exprs) {
            let value = self.value(expr, self.variable(place));
            return self.store(place, value);
        }
        let mut values = self.list(exprs);
        // The last is stored first, and may change what the others are made of.
        for value in values.iter_mut().rev().skip(1) {
            *value = self.copy_if(*value, Self::is_assignable);
        }
        for (target, value) in targets.iter().zip(values).rev() {
            if let Some(place) = target {
                self.with_temporaries(|this| this.store(place, value));
            }
        }
    }

    fn if_statement(&mut self, arms: &[Arm], otherwise: &Block) {
        let end = self.new_label();
        for arm in arms {
            let next = self.new_label();
            self.line(arm.span);
            self.test(&arm.test, false, next);
            self.block(&arm.body);
            self.jump(end);
            self.place(next);
        }
        self.block(otherwise);
        self.place(end);
    }

    fn when(&mut self, selector: &Expr, arms: &[Arm], otherwise: &Block) {
        let labels: Vec<Label> = arms.iter().map(|_| self.new_label()).collect();
        let (default, exit) = (self.new_label(), self.new_label());
        self.with_temporaries(|this| {
            let selector = this.value(selector, None);
            let constant = |(arm, &label): (&Arm, &Label)| match arm.test {
                Expr::Const(case) => Some((case, label)),
                _ => None,
            };
            match arms
                .iter()
                .zip(&labels)
                .map(constant)
                .collect::<Option<Vec<_>>>()
            {
                Some(cases) => this.constant_cases(selector, &cases, default),
                None => this.computed_cases(selector, arms, &labels),
            }
        });
        self.jump(default);
        self.open.push(Open {
            exit,
            continue_target: None,
        });
        for (arm, label) in arms.iter().zip(labels) {
            self.place(label);
            self.block(&arm.body);
        }
        self.place(default);
        self.block(otherwise);
        self.open.pop();
        self.place(exit);
    }

    fn computed_cases(&mut self, mut selector: Value, arms: &[Arm], labels: &[Label]) {
        for (arm, &label) in arms.iter().zip(labels) {
            selector = self.preserve_across(selector, &arm.test);
            self.line(arm.span);
            self.with_temporaries(|this| {
                let case = this.value(&arm.test, None);
                this.compare(BinaryOp::Eq, selector, case, label);
            });
        }
    }

    fn constant_cases(&mut self, mut selector: Value, cases: &[(i16, Label)], default: Label) {
        let bytes: Option<Vec<u8>> = cases
            .iter()
            .map(|&(case, _)| u8::try_from(case).ok())
            .collect();
        if let Some(bytes) = bytes {
            self.compare(
                BinaryOp::Ne,
                Value::byte(selector.high),
                Value::constant(0),
                default,
            );
            selector = Value::byte(selector.low);

            let (first, last) = (
                bytes.iter().copied().min().unwrap_or(0),
                bytes.iter().copied().max().unwrap_or(0),
            );
            let entries = usize::from(last - first) + 1;
            if cases.len() >= FEWEST_IN_TABLE
                && entries <= LONGEST_TABLE.min(cases.len() * ENTRIES_PER_CASE)
            {
                let label_of = |byte: u8| {
                    cases
                        .iter()
                        .find(|&&(case, _)| case == i16::from(byte))
                        .map_or(default, |&(_, label)| label)
                };
                return self.dispatch(
                    selector.low,
                    first,
                    (first..=last).map(label_of).collect(),
                    default,
                );
            }
        }
        for &(case, label) in cases {
            self.compare(BinaryOp::Eq, selector, Value::constant(case), label);
        }
    }

    /// Jumps through a table whose first entry is for the case `first`.
    fn dispatch(&mut self, selector: ByteOperand, first: u8, labels: Vec<Label>, default: Label) {
        let table = self.new_label();
        self.with(Op::Lda, selector);
        if first > 0 {
            self.implied(Op::Sec);
            self.with(Op::Sbc, ByteOperand::Const(first));
        }
        self.with(Op::Cmp, ByteOperand::Const(labels.len() as u8));
        self.branch(Condition::Carry, default);
        self.implied(Op::Asl);
        self.implied(Op::Tay);
        for (half, cell) in [(0, Register::LEFT.low()), (1, Register::LEFT.high())] {
            self.emit(Op::Lda, Operand::AbsoluteY(Target::Own(table, half)));
            self.emit(Op::Sta, Operand::Cell(cell));
        }
        self.code.push(Instruction::Dispatch(table, labels));
    }
}
