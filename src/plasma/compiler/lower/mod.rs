//! Turns a function's tree into stack-machine operations.

mod expression;
mod statement;

use super::code::{Label, Op, Step};
use super::ir::Function;
use crate::plasma::opcode::Opcode;
use crate::source::Span;

pub fn function(function: &Function) -> Vec<Step<'_>> {
    let mut lowering = Lowering {
        steps: Vec::new(),
        span: function.span,
        labels: 0,
        open: Vec::new(),
    };
    if function.frame_size > 0 {
        lowering.emit(Op::Enter);
    }
    lowering.block(&function.body);
    lowering.steps
}

struct Lowering<'a> {
    steps: Vec<Step<'a>>,
    span: Span,
    labels: usize,
    /// The loops and `when`s around this point, outermost first.
    open: Vec<Open>,
}

#[derive(Clone, Copy)]
struct Open {
    exit: Label,
    /// Where `continue` goes, in a loop.
    again: Option<Label>,
    /// Its entries on the evaluation stack, which the code at `exit` drops.
    held: usize,
}

impl<'a> Lowering<'a> {
    fn emit(&mut self, op: Op<'a>) {
        self.steps.push(Step {
            op,
            span: self.span,
        });
    }

    fn plain(&mut self, opcode: Opcode) {
        self.emit(Op::Plain(opcode));
    }

    fn jump(&mut self, label: Label) {
        self.emit(Op::Branch(Opcode::Brnch, label));
    }

    fn new_label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    fn place(&mut self, label: Label) {
        self.emit(Op::Label(label));
    }

    fn here(&mut self) -> Label {
        let label = self.new_label();
        self.place(label);
        label
    }
}
