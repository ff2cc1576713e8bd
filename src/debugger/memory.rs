//! Below the source: registers, memory and the stacks.

use super::reply::{Processor, Reply};
use super::request::Address;
use super::{Debugger, Error, Result};
use crate::bytecode::debug::NATIVE_STACK_INDEX;
use crate::cpu::Registers;
use crate::machine::Machine;
use crate::session::Session;
use crate::trace::expression::Scope;
use crate::trace::map::Kind;
use crate::trace::opcodes::{JSR, JSR_SIZE};
use crate::trace::target::STACK_PAGE;

impl Debugger {
    /// What looks like a return address on the 6502's stack.
    pub(super) fn machine_backtrace(&self, scope: Scope, limit: usize) -> Result {
        let (machine, Registers { pc, s, .. }) = (scope.machine, scope.machine.registers());
        if !scope.target.map.modules.is_empty() && !scope.target.is_live() {
            return Err(Error::NotRunning);
        }
        let calls = (u16::from(s) + 1..0xFF).map(|index| {
            machine
                .peek_word(STACK_PAGE + index)
                .wrapping_sub(JSR_SIZE - 1)
        });
        let calls = std::iter::once(pc).chain(calls.filter(|&call| machine.peek(call) == JSR));
        let calls = calls
            .take(limit)
            .map(|address| self.symbolise(scope, address));
        Ok(Reply::MachineBacktrace(calls.collect()))
    }

    pub(super) fn read_memory(&self, session: &Session, start: &Address, length: usize) -> Result {
        let (start, scope) = (self.address(session, start)?, self.scope(session));
        let bytes = (0..length)
            .map(|offset| {
                scope
                    .target
                    .byte(scope.machine, start.wrapping_add(offset as u16))
            })
            .collect();
        Ok(Reply::Memory { start, bytes })
    }

    pub(super) fn read_strings(&self, session: &Session, start: &Address, count: usize) -> Result {
        let (mut next, scope) = (self.address(session, start)?, self.scope(session));
        let strings = (0..count).map(|_| {
            let (address, bytes) = (next, scope.string(next));
            next = next.wrapping_add(1 + bytes.len() as u16);
            (address, bytes)
        });
        Ok(Reply::Strings(strings.collect()))
    }
}

pub fn processor(machine: &Machine) -> Processor {
    Processor {
        registers: machine.registers(),
        cycles: machine.cycles(),
        is_mid_instruction: machine.mid_instruction(),
    }
}

/// Where the native code in an old snapshot, which has no views, keeps it.
const FORMER_STACK_INDEX: u8 = 0x9F;

pub fn evaluation_stack(
    Scope {
        machine,
        target,
        calls,
        ..
    }: Scope,
) -> Result {
    let index = match calls.frames.last() {
        Some(frame) if target.map.routines[frame.routine].kind == Kind::Native => {
            let has_views = !target.map.routines[frame.host].native.views.is_empty();
            let address = if has_views {
                NATIVE_STACK_INDEX
            } else {
                FORMER_STACK_INDEX
            };
            target.byte(machine, address.into())
        }
        _ if calls.dispatches => machine.registers().x,
        Some(frame) => frame.x,
        None if target.map.modules.is_empty() => return Err(Error::NoBytecode),
        None => return Err(Error::NotRunning),
    };
    // After an overflow the index is negative.
    let indexes = index.cast_signed()..target.vm.stack_size.cast_signed();
    let entries = indexes.map(|index| target.stack_entry(machine, index.cast_unsigned()));
    Ok(Reply::EvaluationStack(entries.collect()))
}
