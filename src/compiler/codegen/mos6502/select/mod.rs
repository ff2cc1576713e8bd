//! Chooses instructions for a function. The other files here each take one kind of construct.

mod arithmetic;
mod call;
mod compare;
mod expression;
mod loops;
mod memory;
mod multiply;
mod statement;
mod value;

pub use self::call::adapted;
use self::value::{ByteOperand, Destination, Value};
use super::allocate::Allocation;
use super::instruction::{Condition, Datum, Instruction, Op, Operand, Target};
use super::linkage::{Convention, Linkage};
use super::registers::{Register, Set};
use crate::compiler::ir::{Function, Place};
use crate::compiler::object::Label;
use crate::compiler::optimise::analysis::Range;

/// The label that [`adapted`] may use.
const BODY: Label = Label(0);

type Constants = Vec<(Label, Datum)>;

/// A function's code and constants. `None` if its expressions need too many registers.
pub fn function(
    function: &Function,
    convention: Convention,
    allocation: &Allocation,
    linkage: &Linkage,
) -> Option<(Vec<Instruction>, Constants)> {
    let exit = Label(BODY.0 + 1);
    let mut selector = Selector {
        linkage,
        allocation,
        convention,
        code: Vec::new(),
        data: Vec::new(),
        labels: exit.0 + 1,
        variables: allocation.cells(),
        held: Set::EMPTY,
        is_exhausted: false,
        open: Vec::new(),
        counters: Vec::new(),
        weight: 1,
        exit,
    };
    selector.prologue(function);
    selector.block(&function.body);
    selector.epilogue(function);
    (!selector.is_exhausted).then_some((selector.code, selector.data))
}

/// A loop or a `when` that is under way.
struct Open {
    exit: Label,
    /// Where `continue` goes, in a loop.
    continue_target: Option<Label>,
}

struct Selector<'a> {
    linkage: &'a Linkage<'a>,
    allocation: &'a Allocation<'a>,
    convention: Convention,
    code: Vec<Instruction>,
    data: Constants,
    labels: usize,
    variables: Set,
    /// The registers that have intermediate values in them.
    held: Set,
    is_exhausted: bool,
    open: Vec<Open>,
    /// The variables of the open `for` loops whose values are known to lie in a range.
    counters: Vec<(Place, Range)>,
    /// A guess at how often the present code runs.
    weight: u32,
    exit: Label,
}

impl Selector<'_> {
    fn emit(&mut self, op: Op, operand: Operand) {
        self.code.push(Instruction::Do(op, operand));
    }

    fn implied(&mut self, op: Op) {
        self.emit(op, Operand::Implied);
    }

    /// Applies an instruction to a byte. Only those that work through A can reach the frame.
    fn with(&mut self, op: Op, byte: ByteOperand) {
        let operand = match byte {
            ByteOperand::Const(byte) => Operand::Immediate(byte),
            ByteOperand::Cell(cell) => Operand::Cell(cell),
            ByteOperand::Vm(address) => Operand::Vm(address),
            ByteOperand::Memory(target) => Operand::Absolute(target),
            ByteOperand::Frame(offset) => {
                self.emit(Op::Ldy, Operand::Immediate(offset));
                Operand::Frame
            }
        };
        self.emit(op, operand);
    }

    /// May change A.
    fn load_y(&mut self, byte: ByteOperand) {
        if byte.is_frame() {
            self.with(Op::Lda, byte);
            self.implied(Op::Tay);
        } else {
            self.with(Op::Ldy, byte);
        }
    }

    fn new_label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    fn place(&mut self, label: Label) {
        self.code.push(Instruction::Label(label));
    }

    fn jump(&mut self, label: Label) {
        self.code.push(Instruction::Jump(label));
    }

    fn branch(&mut self, condition: Condition, label: Label) {
        self.code.push(Instruction::Branch(condition, label));
    }

    /// Branches over some code when a condition holds.
    fn unless(&mut self, condition: Condition, code: impl FnOnce(&mut Self)) {
        let over = self.new_label();
        self.branch(condition, over);
        code(self);
        self.place(over);
    }

    fn datum(&mut self, datum: Datum) -> Target {
        let known = self
            .data
            .iter()
            .find(|(_, known)| *known == datum)
            .map(|&(label, _)| label);
        let label = known.unwrap_or_else(|| self.new_label());
        if known.is_none() {
            self.data.push((label, datum));
        }
        Target::Own(label, 0)
    }

    /// Holds a free register, if possible one outside `avoided`.
    fn register_outside(&mut self, avoided: Set) -> Register {
        let taken = self.held | self.variables;
        let mut free = Register::general().filter(|&register| !taken.meets(register));
        let found = free
            .clone()
            .find(|&register| !avoided.meets(register))
            .or(free.next());
        self.is_exhausted |= found.is_none();
        let register = found.unwrap_or(Register::REST);
        self.held |= register;
        register
    }

    fn temporary(&mut self) -> Register {
        self.register_outside(Set::EMPTY)
    }

    /// A register for a value that will outlast a call.
    fn register_across_calls(&mut self) -> Register {
        self.register_outside(self.allocation.avoided)
    }

    /// Where to build a result from `sources`: where it is wanted, if that is safe.
    fn destination(&mut self, wanted: Option<Destination>, sources: &[Value]) -> Destination {
        let safe = wanted.filter(|destination| {
            !sources
                .iter()
                .any(|&source| destination.overlaps_other_byte(source))
        });
        safe.unwrap_or_else(|| self.temporary().into())
    }

    /// Frees the registers that `work` took, apart from those of its result.
    fn scoped(&mut self, work: impl FnOnce(&mut Self) -> Value) -> Value {
        let held = self.held;
        let value = work(self);
        self.held = held | (self.held & value.registers());
        value
    }

    /// Frees all the registers that `work` took.
    fn with_temporaries(&mut self, work: impl FnOnce(&mut Self)) {
        let held = self.held;
        work(self);
        self.held = held;
    }

    fn move_byte(&mut self, to: ByteOperand, from: ByteOperand) {
        if to != from {
            self.with(Op::Lda, from);
            self.with(Op::Sta, to);
        }
    }

    fn assign(&mut self, destination: Destination, value: Value) {
        if destination.is_byte() {
            self.move_byte(destination.low, value.low);
        } else if destination.low != value.high {
            self.move_byte(destination.low, value.low);
            self.move_byte(destination.high, value.high);
        } else if destination.high != value.low {
            self.move_byte(destination.high, value.high);
            self.move_byte(destination.low, value.low);
        } else {
            self.with_temporaries(|this| {
                let copy = this.temporary().into();
                let swapped = this.copy(copy, value);
                this.assign(destination, swapped);
            });
        }
    }

    fn copy(&mut self, destination: Destination, value: Value) -> Value {
        self.assign(destination, value);
        destination.with_range(value.range)
    }

    /// Copies to a register the bytes that `may_change`.
    fn copy_if(&mut self, value: Value, may_change: impl Fn(&Self, ByteOperand) -> bool) -> Value {
        let [low, high] = [value.low, value.high].map(|byte| may_change(self, byte));
        if !low && !high {
            return value;
        }
        let spare = Destination::from(self.register_across_calls());
        let destination = Destination {
            low: if low { spare.low } else { value.low },
            high: if high { spare.high } else { value.high },
        };
        self.move_byte(destination.low, value.low);
        self.move_byte(destination.high, value.high);
        destination.with_range(value.range)
    }

    /// Whether a call, or a store through a pointer, could change a byte.
    fn may_be_aliased(&self, byte: ByteOperand) -> bool {
        match byte {
            ByteOperand::Memory(Target::Symbol(_)) | ByteOperand::Frame(_) => true,
            ByteOperand::Cell(cell) => {
                (Set::arguments(Register::ARGUMENTS.len()) - self.variables).meets(cell)
            }
            _ => false,
        }
    }

    /// Whether any store could change a byte.
    fn is_assignable(&self, byte: ByteOperand) -> bool {
        self.may_be_aliased(byte)
            || matches!(byte, ByteOperand::Cell(cell) if self.variables.meets(cell))
    }
}
