//! `when`. Unless 2.x's case table serves, the selector stays on the stack while the cases are
//! tried and the arms run.

use super::{Lowering, Open, Style};
use crate::bytecode::opcode::{Dialect, Opcode};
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

/// Upstream's VMs stop at the first entry that exceeds the selector, going by a 16-bit difference.
fn fits_table(cases: &[(i16, Label)]) -> bool {
    let ends = cases.first().zip(cases.last());
    cases.len() <= u8::MAX.into()
        && ends.is_some_and(|(low, high)| high.0.checked_sub(low.0).is_some())
}

impl<'a> Lowering<'a> {
    pub(super) fn when(&mut self, selector: &'a Expr, arms: &'a [Arm], otherwise: &'a Block) {
        let (default, exit) = (self.new_label(), self.new_label());
        let entries: Vec<_> = arms.iter().map(|_| self.new_label()).collect();
        self.value(selector);
        let mut table = None;
        let mut held = 0;
        match (self.dialect, sorted_cases(arms, &entries)) {
            (Dialect::V2, Some(cases)) if cases.len() == 1 && self.style == Style::Fast => {
                self.emit(Op::constant(cases[0].0));
                self.emit(Op::Branch(Opcode::BrnePop, default));
            }
            (Dialect::V2, Some(cases)) if fits_table(&cases) => {
                let label = self.new_label();
                self.emit(Op::Branch(Opcode::Sel, label));
                table = Some((label, cases));
            }
            (Dialect::V1, Some(cases))
                if self.style == Style::Fast && cases.len() > MAX_LINEAR_CASES =>
            {
                held = 1;
                self.search(&cases, analysis::range(selector), default);
            }
            _ => {
                held = 1;
                self.try_in_turn(arms, &entries, default);
            }
        }
        let open = Open {
            exit,
            continue_target: None,
            held,
        };
        for (arm, &entry) in arms.iter().zip(&entries) {
            self.place(entry);
            self.inside(open, &arm.body);
        }
        if let Some((label, cases)) = table {
            self.case_table(label, &cases, default);
        }
        self.place(default);
        self.inside(open, otherwise);
        self.place(exit);
        if held > 0 {
            self.emit_without_line(Op::Plain(Opcode::Drop));
        }
    }

    fn try_in_turn(&mut self, arms: &'a [Arm], entries: &[Label], default: Label) {
        for (arm, &entry) in arms.iter().zip(entries) {
            if self.dialect == Dialect::V1 {
                self.value(&arm.test);
                self.emit(Op::Branch(Opcode::Breq, entry));
            } else {
                self.plain(Opcode::Dup);
                self.value(&arm.test);
                self.emit(Op::Branch(Opcode::BreqPop, entry));
            }
        }
        self.jump(default);
    }

    /// It goes just before `default`, since that is where a selector that matches nothing leads.
    fn case_table(&mut self, label: Label, cases: &[(i16, Label)], default: Label) {
        self.emit_without_line(Op::Branch(Opcode::Brnch, default));
        self.place(label);
        self.emit_without_line(Op::CaseTable(cases.len() as u8));
        for &(value, entry) in cases {
            self.emit_without_line(Op::Case(value, entry));
        }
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
