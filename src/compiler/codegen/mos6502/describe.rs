//! What the debugger is told of a function: its lines, its inlined calls and where its variables are.

use super::cell::Cell;
use super::encode::Encoded;
use super::instruction::{Code, Datum, Instruction, Place, Target};
use super::layout::Layout;
use super::locations::{State, Tracker};
use crate::bytecode::debug::{BytePlace, Location, LocationChange, Scope, View, ViewKind, Width};
use crate::bytecode::zero_page;
use crate::compiler::codegen::ssa::cfg::Cfg;
use crate::compiler::codegen::ssa::op::Note;
use crate::source::Span;

pub struct Describer<'a> {
    pub tracker: Tracker<'a>,
    pub code: &'a Code,
    pub frame_pointer: u8,
    /// The function's name in its definition.
    pub span: Span,
}

/// The table of locations so far, and what it last said of each variable.
struct Table {
    changes: Vec<LocationChange>,
    current: Vec<Option<Location>>,
}

pub fn register_place(cell: Cell) -> Option<BytePlace> {
    match cell {
        Cell::A => Some(BytePlace::A),
        Cell::X => Some(BytePlace::X),
        Cell::Y => Some(BytePlace::Y),
        _ => cell.address().map(BytePlace::ZeroPage),
    }
}

impl Describer<'_> {
    pub fn describe(&self, cfg: &Cfg, layout: &Layout, encoded: &mut Encoded) {
        let function = self.tracker.function;
        let mut states = self.tracker.analyse(self.code, cfg, self.span);
        let mut table = Table {
            changes: Vec::new(),
            current: vec![None; function.variables.len()],
        };
        for (&(_, offset), variable) in function.variables.iter().zip(0..) {
            let location = offset.map(|offset| self.in_frame(offset));
            table.changes.extend(location.map(|_| LocationChange {
                offset: 0,
                view: 0,
                variable,
                location,
            }));
        }
        let mut views = vec![View {
            offset: 0,
            kind: ViewKind::Resume,
            scope: Scope::OWN,
            span: self.span,
        }];
        let mut shown = Vec::new();
        for &block in &layout.order {
            let (mut state, offsets) =
                (std::mem::take(&mut states[block]), &encoded.offsets[block]);
            let end = offsets[offsets.len() - 1];
            state.changed = state.variables().chain(shown.drain(..)).collect();
            let mut add_view = |offset: usize, kind, (scope, span): (Scope, Span)| {
                let is_news = kind != ViewKind::Resume
                    || views
                        .last()
                        .is_none_or(|last| (last.scope, last.span) != (scope, span));
                views.extend(is_news.then_some(View {
                    offset: offset as u16,
                    kind,
                    scope,
                    span,
                }));
                views
                    .iter()
                    .rev()
                    .take_while(|view| usize::from(view.offset) == offset)
                    .count() as u16
            };
            let instructions = &self.code.blocks[block].code;
            let mut leading = instructions
                .iter()
                .take_while(|instruction| matches!(instruction, Instruction::Note(..)));
            if offsets[0] < end
                && !leading.any(|note| matches!(note, Instruction::Note(Note::View(..), _)))
            {
                add_view(offsets[0], ViewKind::Resume, state.source);
            }
            let mut view = 1;
            for (instruction, range) in instructions
                .iter()
                .zip(offsets.windows(2))
                .take_while(|(_, range)| range[0] < end)
            {
                match *instruction {
                    Instruction::Note(Note::View(kind, scope, span), _) => {
                        view = add_view(range[0], kind, (scope, span)).max(1);
                        self.flush(&mut table, &mut state, encoded.spills, (range[0], view));
                    }
                    Instruction::Note(..) => {}
                    _ => self.flush(&mut table, &mut state, encoded.spills, (range[0], view + 1)),
                }
                self.tracker.pass(&mut state, instruction);
                if range[1] > range[0] {
                    view = 0;
                }
                if matches!(instruction, Instruction::Call(_)) {
                    self.flush(&mut table, &mut state, encoded.spills, (range[1], 0));
                }
            }
            if offsets[offsets.len() - 2] < end {
                self.flush(
                    &mut table,
                    &mut state,
                    encoded.spills,
                    (offsets[offsets.len() - 2], view + 1),
                );
            }
            shown.extend(state.variables().chain(state.changed.iter().copied()));
        }

        let native = &mut encoded.code;
        for view in &views {
            native
                .lines
                .pop_if(|(offset, _)| *offset == usize::from(view.offset));
            native.lines.push((view.offset.into(), view.span));
        }
        (native.debug.views, native.debug.locations) = (views, table.changes);
    }

    fn flush(
        &self,
        table: &mut Table,
        state: &mut State,
        spills: usize,
        (offset, view): (usize, u16),
    ) {
        let mut changed = std::mem::take(&mut state.changed);
        for variable in changed.drain(..) {
            let location = self.location(state, variable, spills);
            if std::mem::replace(&mut table.current[usize::from(variable)], location) != location {
                table.changes.push(LocationChange {
                    offset: offset as u16,
                    view,
                    variable,
                    location,
                });
            }
        }
        state.changed = changed;
    }

    fn in_frame(&self, offset: u8) -> Location {
        if self.frame_pointer == zero_page::IFP {
            Location::Frame(offset)
        } else {
            Location::Pool(offset)
        }
    }

    fn location(&self, state: &State, variable: u16, spills: usize) -> Option<Location> {
        let place = |half| match state.place(variable, half)? {
            Place::Const(byte) => Some(BytePlace::Constant(byte)),
            Place::Cell(cell) if cell.is_virtual() => Some(BytePlace::Code(
                (spills + cell.index() - Cell::FIRST_VIRTUAL.index()) as u16,
            )),
            Place::Cell(cell) => register_place(cell),
            Place::Frame(offset) if self.frame_pointer == zero_page::IFP => {
                Some(BytePlace::Frame(offset))
            }
            Place::Frame(offset) => Some(BytePlace::Pool(offset)),
            Place::Datum(index, half) => match self.code.data[usize::from(index)] {
                Datum::Address(Target::Data(offset)) => Some(BytePlace::OfAddress(offset, half)),
                _ => None,
            },
            Place::Data(_) => None,
        };
        let is_byte = self.tracker.function.variables[usize::from(variable)].0 == Width::Byte;
        Some(
            match [
                place(0)?,
                if is_byte {
                    BytePlace::Constant(0)
                } else {
                    place(1)?
                },
            ] {
                [BytePlace::ZeroPage(low), high]
                    if is_byte || high == BytePlace::ZeroPage(low + 1) =>
                {
                    Location::ZeroPage(low)
                }
                bytes => Location::Bytes(bytes),
            },
        )
    }
}
