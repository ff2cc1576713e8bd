//! Assignments, `if`, `when` and the ways out.

use std::collections::BTreeMap;

use super::{Builder, Open, Path};
use crate::compiler::codegen::ssa::graph::Value;
use crate::compiler::codegen::ssa::op::{Comparison, Op};
use crate::compiler::ir::{Arm, BinaryOp, Block, Expr, Statement, StatementKind};

/// With fewer cases than this, comparing is quicker than a table.
const FEWEST_IN_TABLE: usize = 9;
/// An index register holds twice the entry's number.
const LONGEST_TABLE: usize = 128;
/// How many entries a table may spend on each case.
const ENTRIES_PER_CASE: usize = 2;
/// More cases than this are halved first.
const MOST_IN_TURN: usize = 5;

impl Builder<'_> {
    pub(super) fn block(&mut self, block: &Block) {
        for statement in block {
            if self.path.is_some() {
                self.statement(statement);
            }
        }
    }

    fn statement(&mut self, statement: &Statement) {
        self.line(statement.span);
        match &statement.kind {
            StatementKind::Assign { targets, values } => {
                let values = self.list(values);
                for (target, value) in targets.iter().zip(values).rev() {
                    target.iter().for_each(|place| self.store(place, value));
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
            StatementKind::For(range) => self.for_loop(range, statement.span),
            StatementKind::Break => {
                if let Some(open) = self.open.last_mut() {
                    open.breaks.extend(self.path.take());
                }
            }
            StatementKind::Continue => {
                if let Some(continues) = self
                    .open
                    .iter_mut()
                    .rev()
                    .find_map(|open| open.continues.as_mut())
                {
                    continues.extend(self.path.take());
                }
            }
            StatementKind::Return(results) => {
                let values = self.list(results);
                self.fork(Op::Return, &values, 0);
            }
        }
    }

    fn if_statement(&mut self, arms: &[Arm], otherwise: &Block) {
        let mut ends = Vec::new();
        for (index, arm) in arms.iter().enumerate() {
            if index > 0 {
                self.line(arm.span);
            }
            let outcomes = self.test(&arm.test);
            self.join(outcomes.yes);
            self.block(&arm.body);
            ends.extend(self.path.take());
            self.join(outcomes.no);
        }
        self.block(otherwise);
        self.join(ends);
    }

    fn when(&mut self, selector: &Expr, arms: &[Arm], otherwise: &Block) {
        let selector = self.value(selector);
        // The paths to each arm, and then to `otherwise`.
        let mut entries = vec![Vec::new(); arms.len() + 1];
        let constant = |(index, arm): (usize, &Arm)| match arm.test {
            Expr::Const(case) => Some((case, index)),
            _ => None,
        };
        // Of equal cases the first wins.
        match arms
            .iter()
            .enumerate()
            .rev()
            .map(constant)
            .collect::<Option<BTreeMap<_, _>>>()
        {
            Some(cases) => self.choose(selector, &Vec::from_iter(cases), &mut entries),
            None => {
                for (arm, entry) in arms.iter().zip(&mut entries) {
                    self.line(arm.span);
                    let case = self.value(&arm.test);
                    self.leave_if(Comparison::Equal, selector, case, entry);
                }
                entries[arms.len()].extend(self.path.take());
            }
        }
        self.open.push(Open::default());
        for (body, entry) in arms
            .iter()
            .map(|arm| &arm.body)
            .chain([otherwise])
            .zip(entries)
        {
            self.join(entry);
            self.block(body);
        }
        let breaks = self.open.pop().unwrap_or_default().breaks;
        self.join(breaks);
    }

    fn leave_if(&mut self, comparison: Comparison, x: Value, y: Value, to: &mut Vec<Path>) {
        let outcomes = self.branch(comparison.inverse(), x, y);
        to.extend(outcomes.no);
        self.join(outcomes.yes);
    }

    /// `cases` are in order, each with its arm.
    fn choose(&mut self, selector: Value, cases: &[(i16, usize)], entries: &mut [Vec<Path>]) {
        let default = entries.len() - 1;
        if cases.len() <= MOST_IN_TURN {
            for &(case, arm) in cases {
                let case = self.graph.number(case);
                self.leave_if(Comparison::Equal, selector, case, &mut entries[arm]);
            }
            return entries[default].extend(self.path.take());
        }
        let (first, last) = (cases[0].0, cases[cases.len() - 1].0);
        // A spare entry is cheaper than a subtraction.
        let first = if first == 1 { 0 } else { first };
        let length = usize::from(last.abs_diff(first)) + 1;
        if cases.len() < FEWEST_IN_TABLE
            || length > LONGEST_TABLE.min(cases.len() * ENTRIES_PER_CASE)
        {
            let (low, high) = cases.split_at(cases.len() / 2);
            let middle = self.graph.number(high[0].0);
            let outcomes = self.branch(Comparison::Less, selector, middle);
            for (paths, half) in [(outcomes.yes, low), (outcomes.no, high)] {
                self.join(paths);
                self.choose(selector, half, entries);
            }
            return;
        }
        let (index, end) = (
            self.with_number(BinaryOp::Sub, selector, first),
            self.graph.number(length as i16),
        );
        self.leave_if(Comparison::NotBelow, index, end, &mut entries[default]);
        let mut table = vec![cases.len() as u8; length];
        for (&(case, _), way) in cases.iter().zip(0..) {
            table[usize::from(case.abs_diff(first))] = way;
        }
        let ways = self.fork(
            Op::Dispatch(table.into()),
            &[index],
            (cases.len() + 1).min(length),
        );
        for (path, arm) in ways
            .into_iter()
            .zip(cases.iter().map(|&(_, arm)| arm).chain([default]))
        {
            entries[arm].push(path);
        }
    }
}
