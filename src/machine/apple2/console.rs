//! Watching the console, for the probes: what goes into the monitor's COUT.
//!
//! DOS 3.3 and BASIC.SYSTEM take over COUT's hook. They keep some characters for themselves, and
//! send the rest through COUT again with the screen's hook in place. Only that second trip counts.

use super::Apple2;
use crate::cpu::Registers;
use crate::device::stored::stored_fields;
use crate::machine::Bank;
use crate::machine::board::Board;

pub const COUT: u16 = 0xFDED;
const HOOK: u16 = 0x36;
/// How COUT starts in a copy of the monitor in the language card.
const JUMP_THROUGH_HOOK: [u8; 3] = [0x6C, HOOK as u8, 0];
const STACK: u16 = 0x100;

#[derive(Clone, Default)]
pub struct Console {
    last_call: Option<Call>,
    /// The last hook that was seen to send a character round again.
    forwarding_hook: Option<u16>,
}

#[derive(Clone, Copy, Default)]
struct Call {
    character: u8,
    hook: u16,
    stack: u8,
    returns_to: [u8; 2],
}

impl Apple2 {
    /// The processor is about to execute the instruction at [`COUT`].
    pub(super) fn watch_output(&mut self, registers: Registers) {
        let code = [0, 1, 2].map(|offset| self.peek(COUT + offset));
        if self.bank_at(COUT) != Bank::Rom && code != JUMP_THROUGH_HOOK {
            return;
        }
        let call = Call {
            character: registers.a,
            hook: u16::from_le_bytes([self.peek(HOOK), self.peek(HOOK + 1)]),
            stack: registers.s,
            returns_to: self.stacked(registers.s),
        };
        if self.console.forwarding_hook == Some(call.hook) {
            self.console.last_call = None;
            return;
        }
        match self.console.last_call.replace(call) {
            Some(outer) if self.repeats(outer, call) => {
                self.console.forwarding_hook = Some(outer.hook)
            }
            _ => (self.common.probes).note_output(call.character, self.common.cycles),
        }
    }

    /// Whether `outer` has yet to return, and has passed its character on as `inner`.
    fn repeats(&self, outer: Call, inner: Call) -> bool {
        inner.character == outer.character
            && inner.hook != outer.hook
            && inner.stack <= outer.stack
            && self.bank_at(outer.hook) != Bank::Rom
            && self.stacked(outer.stack) == outer.returns_to
    }

    fn stacked(&self, pointer: u8) -> [u8; 2] {
        [1, 2].map(|depth| self.peek(STACK | u16::from(pointer.wrapping_add(depth))))
    }
}

stored_fields!(Console, |watch| {
    "last_call" => watch.last_call,
    "relay" => watch.forwarding_hook,
});

stored_fields!(Call, |call| {
    "character" => call.character,
    "hook" => call.hook,
    "stack" => call.stack,
    "returns_to" => call.returns_to,
});
