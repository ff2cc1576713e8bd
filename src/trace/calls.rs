//! The chain of calls through the program's own functions.
//!
//! A call lasts from its function's first instruction until the 6502's stack rises above where it
//! was then. That holds for bytecode and native code alike, and through a long jump. Calls that
//! began before the trace are read off the stack, by their return addresses.
//!
//! An inlined call has a frame too, for as long as the code is that of its scope. One instruction
//! of native code can have several views, each of which is a place to stop.

use std::ops::Range;

use super::map::{Kind, Line, MAIN, Map, ModuleAddress};
use super::opcodes::{JSR, JSR_SIZE, RTS};
use super::target::{STACK_PAGE, Target};
use crate::bytecode::debug::{Scope, ViewKind};
use crate::cpu::Registers;
use crate::machine::Machine;

/// What the processor is about to do.
#[derive(Clone, Copy)]
pub struct Step {
    pub registers: Registers,
    /// `None` for an interrupt, and in mid-instruction.
    pub opcode: Option<u8>,
}

impl Step {
    pub fn next(machine: &Machine) -> Self {
        let registers = machine.registers();
        Self {
            registers,
            opcode: machine.at_instruction().then(|| machine.peek(registers.pc)),
        }
    }
}

/// One call that has not returned.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    /// Tells it from every other call, past or present.
    pub serial: u64,
    pub routine: usize,
    /// The routine whose code it runs, which is another if it was inlined, and its scope there.
    pub host: usize,
    pub scope: Scope,
    pub line: Option<Line>,
    /// Whether it was called past the adapter that its function begins with, or has none.
    pub is_direct: bool,
    /// The instruction that it is at, which for a caller is the call.
    pub place: ModuleAddress,
    /// In native code, the 6502's stack pointer at its latest call.
    pub s: u8,
    /// The evaluation stack's index at `place`, unless it is compiled to native code.
    pub x: u8,
    /// The VM's frame pointer there, unless the call was read off the stack.
    pub frame_pointer: Option<u16>,
    pub pool_pointer: Option<u16>,
    /// The bottom of the frames when it began.
    pub first_pool_pointer: u16,
    /// Whether it is past its prologue.
    pub begun: bool,
    first_s: u8,
    /// The line of its latest statement, and that one's address or view.
    statement: Option<(Line, usize)>,
}

/// What is special about the program's instruction that is next.
#[derive(Clone, Copy, Debug, Default)]
pub struct Boundary {
    pub enters: bool,
    /// It ends the prologue.
    pub begins: bool,
    pub starts_statement: bool,
    /// It starts a statement on another line, or another round of a loop.
    pub starts_line: bool,
}

#[derive(Clone, Default)]
pub struct Calls {
    /// Outermost first.
    pub frames: Vec<Frame>,
    /// `None` while the processor is in the VM, a library or the system.
    pub boundary: Option<Boundary>,
    /// Whether the VM is about to start an instruction, the program's or not.
    pub dispatches: bool,
    /// How many of the instruction's views have been reached.
    pub view: u16,
    /// Those still to come, among the routine's.
    views: Range<usize>,
    serials: u64,
}

impl Calls {
    /// Takes note of where `before` has led.
    pub(super) fn follow(&mut self, before: Step, machine: &Machine, target: &Target) {
        let Registers { pc, s, .. } = machine.registers();
        (self.boundary, self.view, self.views) = (None, 0, 0..0);
        self.dispatches = pc == target.vm.dispatch && machine.at_instruction();
        let place = if self.dispatches {
            target.dispatched(machine)
        } else {
            target.native_place(machine, pc)
        };
        if self.dispatches || before.opcode == Some(RTS) {
            self.unwind(s);
        }
        if let Some(place) = place.filter(|_| machine.at_instruction()) {
            self.enter_instruction(place, before, machine, target);
        }
    }

    /// For while the stack pointer says nothing about the calls.
    pub(super) fn suspend(&mut self) {
        (self.boundary, self.dispatches, self.views) = (None, false, 0..0);
    }

    fn unwind(&mut self, s: u8) {
        while self.frames.pop_if(|frame| frame.first_s < s).is_some() {}
    }

    fn enter_instruction(
        &mut self,
        place: ModuleAddress,
        before: Step,
        machine: &Machine,
        target: &Target,
    ) {
        let site = target.map.site(place);
        let Some(index) = site.routine else { return };
        let (routine, s) = (&target.map.routines[index], machine.registers().s);
        self.unwind(s);
        let top = self.frames.last();
        let same = top.filter(|top| top.host == index);
        let enters = if before.opcode == Some(JSR) && !self.dispatches {
            // A native function's adapter calls the body that follows it.
            let from = target.data_place(before.registers.pc);
            same.is_none_or(|top| Some(top.place) != from || top.place.address > place.address)
        } else {
            place.address == routine.code.start && same.is_none_or(|top| s < top.first_s)
        };
        if enters || same.is_none() {
            let mut first_s = s;
            if routine.kind == Kind::Assembly && top.is_some() {
                // Such functions may jump into each other.
                self.frames.pop_if(|top| top.first_s == s);
            } else if routine.name != MAIN && (top.is_none() || !enters) {
                first_s = self.read_stack(s, machine, target);
            }
            let mut frame = self.frame(index, place, if enters { s } else { first_s });
            (frame.begun, frame.first_pool_pointer) =
                (!enters, machine.peek_word(target.vm.pool_pointer));
            let has_adapter = routine
                .info
                .as_ref()
                .is_some_and(|info| info.native.has_adapter);
            frame.is_direct = !has_adapter || place.address != routine.code.start;
            self.frames.push(frame);
        }

        let mut boundary = Boundary {
            enters,
            ..Boundary::default()
        };
        let is_call = routine.kind == Kind::Native && target.map.is_call(place);
        let last_place = self.frames.last().map_or(place, |frame| frame.place);
        let first = self
            .frames
            .iter()
            .rposition(|frame| frame.scope == Scope::OWN);
        for frame in &mut self.frames[first.unwrap_or_default()..] {
            (frame.place, frame.x) = (place, machine.registers().x);
            frame.s = if is_call { s } else { frame.s };
            frame.frame_pointer = Some(machine.peek_word(target.vm.frame_pointer));
            frame.pool_pointer = Some(machine.peek_word(target.vm.pool_pointer));
        }
        if let Some(info) = routine
            .info
            .as_ref()
            .filter(|info| !info.native.views.is_empty())
        {
            self.views = info.native.views_at(place.address - routine.code.start);
            if enters || !self.next_view(&target.map) {
                self.enter_scope(
                    if enters { Scope::OWN } else { site.scope },
                    false,
                    site.line,
                    &target.map,
                );
                self.boundary = Some(boundary);
            }
            return;
        }

        let Some(frame) = self.frames.last_mut() else {
            return;
        };
        frame.line = site.line;
        // A loop may jump back into the middle of its first line's code.
        let has_jumped = site.in_statement
            && place.address < last_place.address
            && site.line != target.map.site(last_place).line;
        if let (true, Some(line)) = (site.starts_statement || has_jumped, site.line) {
            let last = frame.statement.replace((line, place.address.into()));
            boundary.starts_statement = true;
            boundary.starts_line =
                last.is_none_or(|(last, address)| last != line || address >= place.address.into());
        }
        if boundary.starts_statement || routine.info.is_none() {
            boundary.begins = !std::mem::replace(&mut frame.begun, true);
        }
        self.boundary = Some(boundary);
    }

    /// Goes on to the instruction's next view, if it has one.
    #[inline]
    pub(super) fn next_view(&mut self, map: &Map) -> bool {
        self.views
            .next()
            .and_then(|index| self.enter_view(index, map))
            .is_some()
    }

    fn enter_view(&mut self, index: usize, map: &Map) -> Option<()> {
        let routine = &map.routines[self.frames.last()?.host];
        let (view, line) = (
            routine.info.as_ref()?.native.views[index],
            routine.native.views[index],
        );
        let mut boundary = Boundary {
            enters: view.kind == ViewKind::Entry,
            starts_statement: view.kind != ViewKind::Resume,
            ..Boundary::default()
        };
        self.enter_scope(view.scope, boundary.enters, Some(line), map);
        let frame = self.frames.last_mut()?;
        if boundary.starts_statement {
            let last = frame.statement.replace((line, index));
            boundary.starts_line =
                last.is_none_or(|(last, earlier)| last != line || earlier >= index);
            boundary.begins = !std::mem::replace(&mut frame.begun, true);
        }
        (self.boundary, self.view) = (Some(boundary), self.view + 1);
        Some(())
    }

    /// Leaves a frame for each inlined call around a scope of the innermost function that was really called.
    fn enter_scope(&mut self, scope: Scope, is_new: bool, line: Option<Line>, map: &Map) {
        let Some(top) = self.frames.last_mut() else {
            return;
        };
        if top.scope == scope && !is_new {
            top.line = line;
            return;
        }
        let host = &map.routines[top.host];
        let inlined = host
            .info
            .as_ref()
            .map_or(&[][..], |info| &info.native.inlined);
        let mut chain: Vec<Scope> =
            std::iter::successors(Some(scope), |scope| Some(scope.call(inlined)?.caller)).collect();
        while self
            .frames
            .pop_if(|top| {
                top.scope != Scope::OWN
                    && (!chain.contains(&top.scope) || (is_new && top.scope == scope))
            })
            .is_some()
        {}
        let Some(mut caller) = self.frames.pop() else {
            return;
        };
        chain.retain(|&inner| inner > caller.scope);
        for inner in chain.into_iter().rev() {
            let Some((routine, call_line)) = host.inlined(inner) else {
                continue;
            };
            self.serials += 1;
            let begun = !is_new || inner != scope;
            let callee = Frame {
                serial: self.serials,
                routine,
                scope: inner,
                begun,
                statement: None,
                ..caller
            };
            self.frames.push(Frame {
                line: Some(call_line),
                ..caller
            });
            caller = callee;
        }
        self.frames.push(Frame { line, ..caller });
    }

    fn frame(&mut self, routine: usize, place: ModuleAddress, first_s: u8) -> Frame {
        self.serials += 1;
        Frame {
            serial: self.serials,
            routine,
            host: routine,
            scope: Scope::OWN,
            line: None,
            is_direct: true,
            place,
            s: first_s,
            x: 0,
            frame_pointer: None,
            pool_pointer: None,
            first_pool_pointer: 0,
            begun: true,
            first_s,
            statement: None,
        }
    }

    /// Finds the calls after a crash, if none of the program has been traced.
    pub(super) fn recover(&mut self, before: Step, machine: &Machine, target: &Target) {
        if self.frames.is_empty() {
            self.read_stack(before.registers.s, machine, target);
        }
    }

    /// Replaces the frames by the callers on the stack above `s`, and gives the stack pointer just
    /// below the innermost.
    fn read_stack(&mut self, s: u8, machine: &Machine, target: &Target) -> u8 {
        let mut found: Vec<(u8, usize, ModuleAddress)> = Vec::new();
        let mut below = s;
        while below < u8::MAX - 1 {
            let word = target.word(machine, STACK_PAGE + u16::from(below) + 1);
            let Some((routine, place)) = caller(word, target) else {
                below += 1;
                continue;
            };
            found.push((below, routine, place));
            below += 2;
            if target.map.routines[routine].name == MAIN {
                break;
            }
        }
        self.frames.clear();
        let mut first_s = u8::MAX;
        for &(below, routine, place) in found.iter().rev() {
            let frame = self.frame(routine, place, first_s);
            self.frames.push(frame);
            let site = target.map.site(place);
            self.enter_scope(site.scope, false, site.line, &target.map);
            first_s = below;
        }
        first_s
    }

    pub fn depth_of(&self, serial: u64) -> Option<usize> {
        self.frames.iter().rposition(|frame| frame.serial == serial)
    }
}

/// The call that would have left `word` on the stack: the address of its last byte, which the VM
/// pushes the other way round.
fn caller(word: u16, target: &Target) -> Option<(usize, ModuleAddress)> {
    let map = &target.map;
    if let Some(place) = target
        .bytecode_places(word.swap_bytes())
        .find(|&place| map.site(place).ends_call)
    {
        return Some((map.site(place).routine?, place));
    }
    let place = target.data_place(word.wrapping_sub(JSR_SIZE - 1))?;
    let routine = map.site(place).routine?;
    let [JSR, low, high, ..] = *map.modules[place.module].bytes_from(place.address) else {
        return None;
    };
    let is_adapter =
        (place.address..map.routines[routine].code.end).contains(&u16::from_le_bytes([low, high]));
    (!is_adapter || map.import_at(place).is_some()).then_some((routine, place))
}
