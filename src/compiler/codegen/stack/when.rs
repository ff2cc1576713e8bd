//! `when`: the selector stays on the stack while the cases are tried and the arms run.

use super::{Lowering, Open, Style};
use crate::bytecode::opcode::Opcode;
use crate::compiler::ir::{Arm, Block, Expr};
use crate::compiler::object::{Label, Op};
use crate::compiler::optimise::analysis::{self, Range};

/// Up to this many cases are tried in turn, since halving them costs eight bytes and a test.
const MAX_LINEAR_CASES: usize = 6;

/// The cases in order of value, if all are constant. Of equal ones the first wins.
fn sorted_cases(arms: &[Arm], entries: &[Label]) -> Option<Vec<(i16, Label)>> {
    let cases = arms
        .iter()
        .zip(entries)
        .map(|(arm, &entry)| match arm.test {
            Expr::Const(value) => Some((value, entry)),
            _ => None,
        });
    let mut cases: Vec<_> = cases.collect::<Option<_>>()?;
    cases.sort_by_key(|&(value, _)| value);
    cases.dedup_by_key(|&mut (value, _)| value);
    Some(cases)
}

impl<'a> Lowering<'a> {
    pub(super) fn when(&mut self, selector: &'a Expr, arms: &'a [Arm], otherwise: &'a Block) {
        let (default, exit) = (self.new_label(), self.new_label());
        let entries: Vec<_> = arms.iter().map(|_| self.new_label()).collect();
        self.value(selector);
        match sorted_cases(arms, &entries) {
            Some(cases) if self.style == Style::Fast && cases.len() > MAX_LINEAR_CASES => {
                self.search(&cases, analysis::range(selector), default);
            }
            _ => {
                for (arm, &entry) in arms.iter().zip(&entries) {
                    self.value(&arm.test);
                    self.emit(Op::Branch(Opcode::Breq, entry));
                }
                self.jump(default);
            }
        }
        let open = Open {
            exit,
            continue_target: None,
            held: 1,
        };
        for (arm, &entry) in arms.iter().zip(&entries) {
            self.place(entry);
            self.inside(open, &arm.body);
        }
        self.place(default);
        self.inside(open, otherwise);
        self.place(exit);
        self.emit_without_line(Op::Plain(Opcode::Drop));
    }

    /// A binary search for a selector that is known to be within `possible`.
    fn search(&mut self, cases: &[(i16, Label)], mut possible: Range, default: Label) {
        if cases.len() > MAX_LINEAR_CASES {
            let (low, high) = cases.split_at(cases.len() / 2);
            let (middle, above) = (low[low.len() - 1].0, self.new_label());
            self.emit(Op::constant(middle));
            self.emit(Op::Branch(Opcode::Brgt, above));
            self.search(low, Range::new(possible.min, middle), default);
            self.place(above);
            return self.search(high, Range::new(middle + 1, possible.max), default);
        }
        for &(value, entry) in cases {
            if possible == Range::new(value, value) {
                return self.jump(entry);
            }
            self.emit(Op::constant(value));
            self.emit(Op::Branch(Opcode::Breq, entry));
            if value == possible.min {
                possible.min = value.saturating_add(1);
            }
        }
        self.jump(default);
    }
}
