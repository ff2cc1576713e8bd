//! Watching the console, for the probes: what goes into the monitor's COUT.
//!
//! DOS 3.3 and BASIC.SYSTEM take over COUT's hook. They keep some characters for themselves, and
//! pass the rest on: through COUT again, or straight to the screen's routine. Only those count.
//! A hook that never passes any on is taken to draw them itself.

use super::Apple2;
use crate::cpu::Registers;
use crate::device::stored::stored_fields;
use crate::machine::Bank;
use crate::machine::board::Board;

const COUT: u16 = 0xFDED;
/// COUT1, and the 80-column firmware's entries for its first character and for later ones.
const SCREEN_ENTRIES: [u16; 3] = [0xFDF0, 0xC300, 0xC307];
const HOOK: u16 = 0x36;
/// How COUT starts in a copy of the monitor in the language card.
const JUMP_THROUGH_HOOK: [u8; 3] = [0x6C, HOOK as u8, 0];
const STACK: u16 = 0x100;

#[derive(Clone, Default)]
pub struct Console {
    last_call: Option<Call>,
    /// The last hook that was seen to pass a character on.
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
    /// Makes the fast path stop wherever [`Self::watch_console`] has work to do.
    pub(super) fn mark_console_entries(&mut self) {
        if !self.common.probes.is_console_entry(COUT) {
            for address in SCREEN_ENTRIES.into_iter().chain([COUT]) {
                self.common.probes.mark_console_entry(address);
            }
        }
    }

    /// The processor is about to execute an instruction.
    #[inline]
    pub(super) fn watch_console(&mut self, registers: Registers) {
        if registers.pc == COUT {
            self.watch_output(registers);
        } else if SCREEN_ENTRIES.contains(&registers.pc) {
            self.watch_screen(registers);
        }
    }

    fn watch_screen(&mut self, registers: Registers) {
        let Console {
            last_call,
            forwarding_hook,
        } = self.console;
        let is_new = match last_call {
            Some(call) if call.hook == registers.pc => false,
            Some(call) if self.is_in_hook(call, registers.s) => {
                if forwarding_hook == Some(call.hook) {
                    true
                } else if registers.a == call.character {
                    self.console.forwarding_hook = Some(call.hook);
                    false
                } else {
                    return;
                }
            }
            // DOS 3.3 prints its own messages through the screen's hook, without COUT.
            _ => forwarding_hook.is_some() && self.output_hook() == registers.pc,
        };
        self.console.last_call = None;
        if is_new {
            (self.common.probes).note_output(registers.a, self.common.cycles);
        }
    }

    fn output_hook(&self) -> u16 {
        u16::from_le_bytes([self.peek(HOOK), self.peek(HOOK + 1)])
    }

    fn watch_output(&mut self, registers: Registers) {
        let code = [0, 1, 2].map(|offset| self.peek(COUT + offset));
        if self.bank_at(COUT) != Bank::Rom && code != JUMP_THROUGH_HOOK {
            return;
        }
        let call = Call {
            character: registers.a,
            hook: self.output_hook(),
            stack: registers.s,
            returns_to: self.stacked(registers.s),
        };
        if self.console.forwarding_hook == Some(call.hook) {
            self.console.last_call = Some(call);
            return;
        }
        match self.console.last_call.replace(call) {
            Some(outer) if self.repeats(outer, call) => {
                self.console.forwarding_hook = Some(outer.hook)
            }
            _ => (self.common.probes).note_output(call.character, self.common.cycles),
        }
    }

    /// Whether `outer`, which was counted, has passed its character on as `inner`.
    fn repeats(&self, outer: Call, inner: Call) -> bool {
        inner.character == outer.character
            && inner.hook != outer.hook
            && self.console.forwarding_hook != Some(outer.hook)
            && self.is_in_hook(outer, inner.stack)
    }

    /// Whether `call` went to a hook in RAM, and has yet to return.
    fn is_in_hook(&self, call: Call, stack: u8) -> bool {
        stack <= call.stack
            && self.bank_at(call.hook) != Bank::Rom
            && self.stacked(call.stack) == call.returns_to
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
