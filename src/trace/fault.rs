//! Recognises the instruction at which a program goes wrong, and puts that into words.

use std::fmt::Write;

use super::calls::{Calls, Frame, Step};
use super::map::{Kind, Map};
use super::opcodes::{BRK, LDA_ZERO_PAGE_X, STA_ZERO_PAGE_X, TXS};
use super::target::{Label, STACK_BASE, Target};
use crate::bytecode::opcode::Opcode;
use crate::machine::{Machine, Stop};

/// No instruction or interrupt pushes more.
const MAX_PUSHED: u8 = 3;
/// A backtrace longer than this loses its middle.
const MAX_ROWS: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("evaluation stack overflow: more than {0} values are waiting to be used")]
    Evaluation(u8),
    #[error("call stack overflow: the calls under way have filled the 6502's stack")]
    Call,
    #[error("frame stack overflow: local variables and strings have run into the heap at ${0:04X}")]
    Frame(u16),
    #[error("BRK at ${0:04X}")]
    Break(u16),
    #[error("an undefined bytecode instruction near ${0:04X}")]
    Undefined(u16),
    #[error("the CPU jammed at ${0:04X}")]
    Jam(u16),
}

#[derive(Default)]
pub struct FaultDetector {
    last_break: Option<u16>,
    /// The 6502's stack has run off the bottom of its page, and on at the top.
    wrapped: bool,
    /// The frames have come down exactly to the heap.
    has_filled: bool,
    /// The bottom of the frames before the bytecode instruction under way, if it may lower that.
    pool_pointer: Option<u16>,
}

impl FaultDetector {
    #[inline]
    pub fn has_wrapped(&mut self, before: Step, machine: &Machine) -> bool {
        let (old, new) = (before.registers.s, machine.registers().s);
        let wraps = new > old && old.wrapping_sub(new) <= MAX_PUSHED;
        self.wrapped = (self.wrapped || wraps) && new > u8::MAX / 2 && before.opcode != Some(TXS);
        self.wrapped
    }

    #[inline]
    pub fn check(
        &mut self,
        before: Step,
        stop: Stop,
        label: Option<Label>,
        calls: &Calls,
        machine: &Machine,
        target: &Target,
    ) -> Option<Fault> {
        let (vm, now) = (&target.vm, machine.registers());
        if !target.is_live() {
            return None;
        }
        if before.opcode == Some(BRK) {
            self.last_break = Some(before.registers.pc);
        }
        match (stop, label) {
            (Stop::Jam(address), _) => return Some(Fault::Jam(address)),
            (_, Some(Label::Crashed)) => {
                let address = u16::from_le_bytes([now.a, now.y]);
                return Some(if self.last_break == Some(address) {
                    Fault::Break(address)
                } else {
                    Fault::Undefined(address)
                });
            }
            (_, Some(Label::BadCall)) => {
                return self
                    .last_break
                    .filter(|address| !vm.interpreter.contains(address))
                    .map(Fault::Break);
            }
            _ => {}
        }
        if self.wrapped && now.s < STACK_BASE {
            return Some(Fault::Call);
        }

        let overflow = now
            .x
            .cast_signed()
            .is_negative()
            .then_some(Fault::Evaluation(vm.stack_size));
        if calls.dispatches {
            let earlier = self.pool_pointer.take();
            return overflow.or_else(|| self.allocated(earlier?, machine, target));
        }
        if before.registers.pc == vm.dispatch && before.opcode.is_some() {
            let allocates = matches!(Opcode::from_byte(now.a), Some(Opcode::Enter | Opcode::Cs));
            self.pool_pointer = allocates.then(|| machine.peek_word(vm.pool_pointer));
        }
        let (boundary, frame) = (calls.boundary?, calls.frames.last()?);
        // Native code may put off making its frame until it is about to call.
        if target.map.routines[frame.host].kind == Kind::Native
            && (boundary.begins || target.map.is_call(frame.place))
            && let Some(fault) = self.allocated(frame.first_pool_pointer, machine, target)
        {
            return Some(fault);
        }
        overflow.filter(|_| {
            matches!(machine.peek(now.pc), LDA_ZERO_PAGE_X | STA_ZERO_PAGE_X)
                && [vm.stack_low, vm.stack_high]
                    .contains(&machine.peek(now.pc.wrapping_add(1)).into())
        })
    }

    /// A frame or a string has just been put below `earlier`.
    ///
    /// A coroutine keeps its frames in the heap, perhaps from its very end, and so never crosses it.
    fn allocated(&mut self, earlier: u16, machine: &Machine, target: &Target) -> Option<Fault> {
        let (heap, now) = (
            target.word(machine, target.vm.heap),
            machine.peek_word(target.vm.pool_pointer),
        );
        let was_outside = earlier > heap || (earlier == heap && self.has_filled);
        self.has_filled = was_outside && now == heap;
        (was_outside && now < heap).then_some(Fault::Frame(heap))
    }
}

#[derive(Clone, Debug)]
pub struct Crash {
    pub cause: Fault,
    /// The cause, and then the backtrace.
    pub report: String,
    /// False where the shell has caught it, and is on its way back to the prompt.
    pub is_fatal: bool,
}

impl Crash {
    pub(super) fn new(cause: Fault, label: Option<Label>, calls: &Calls, map: &Map) -> Self {
        let frames: Vec<_> = calls.frames.iter().rev().collect();
        let mut rows = Vec::new();
        let mut number = 0;
        let key = |frame: &Frame| (frame.routine, frame.line);
        for run in frames.chunk_by(|a, b| key(a) == key(b)) {
            let frame = run[0];
            let mut row = format!(
                "\n#{number:<3} {}{}",
                map.routines[frame.routine].name,
                frame.line.map_or_else(
                    || map.position_suffix(frame.place),
                    |line| format!(" at {}", map.position(line))
                )
            );
            if run.len() > 1 {
                _ = write!(row, ", {} times", run.len());
            }
            if let Some(line) = frame.line {
                _ = write!(row, "\n         {}", map.text(line).trim());
            }
            rows.push(row);
            number += run.len();
        }
        if rows.len() > MAX_ROWS {
            rows.splice(
                MAX_ROWS / 2..rows.len() - MAX_ROWS / 2,
                ["\n...".to_owned()],
            );
        }
        Self {
            cause,
            report: format!("{cause}{}", rows.concat()),
            is_fatal: label != Some(Label::Crashed),
        }
    }
}
