//! The bytecode back end: lowers a function's tree to stack-machine operations, and optimises those.

mod combine;
mod condition;
mod expression;
mod jumps;
mod loops;
mod peephole;
mod statement;
mod when;

use crate::bytecode::opcode::{Dialect, Opcode};
use crate::compiler::ir::Function;
use crate::compiler::object::{Label, Op, Step};
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// Each construct in its one plain shape.
    Literal,
    Fast,
}

pub fn function(function: &Function, dialect: Dialect, style: Style) -> Vec<Step<'_>> {
    let mut lowering = Lowering {
        dialect,
        style,
        steps: Vec::new(),
        span: function.span,
        labels: 0,
        loops: 0,
        open: Vec::new(),
    };
    if function.frame_size > 0 {
        lowering.emit(Op::Enter);
    }
    lowering.block(&function.body);
    match style {
        Style::Literal => lowering.steps,
        Style::Fast => optimise(lowering.steps, dialect),
    }
}

/// Removes needless jumps and unreachable code, and shortens common sequences.
fn optimise(steps: Vec<Step>, dialect: Dialect) -> Vec<Step> {
    // Removing a jump can expose another, but seldom a third.
    const ROUNDS: usize = 3;
    let steps = (0..ROUNDS).fold(steps, |steps, _| jumps::thread_jumps(steps));
    let steps = peephole::optimise(steps, dialect);
    match dialect {
        Dialect::V1 => steps,
        Dialect::V2 => combine::pairs(steps),
    }
}

struct Lowering<'a> {
    dialect: Dialect,
    style: Style,
    steps: Vec<Step<'a>>,
    span: Span,
    labels: usize,
    /// How many loops are around this point.
    loops: usize,
    /// The loops and `when`s around this point, outermost first.
    open: Vec<Open>,
}

#[derive(Clone, Copy)]
struct Open {
    exit: Label,
    /// Where `continue` goes, in a loop.
    continue_target: Option<Label>,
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

    /// Emits what only joins statements up, as part of the last, so that no debugger stops at it.
    fn emit_without_line(&mut self, op: Op<'a>) {
        let mut operations = self
            .steps
            .iter()
            .filter(|step| !matches!(step.op, Op::Label(_)));
        let span = operations.next_back().map_or(self.span, |last| last.span);
        self.steps.push(Step { op, span });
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
