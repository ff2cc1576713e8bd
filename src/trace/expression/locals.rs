//! Where a call keeps its variables and its results.

use super::Scope;
use crate::bytecode::debug::{BytePlace, Location, NativeInfo, Variable};
use crate::trace::calls::Frame;
use crate::trace::map::{Kind, ModuleAddress};
use crate::trace::opcodes::JSR_SIZE;
use crate::trace::target::STACK_PAGE;

pub(super) enum Local {
    At(u16),
    /// A value that has no address.
    Is(u16),
}

impl Scope<'_> {
    pub(super) fn local(&self, index: usize, variable: &Variable) -> Option<Local> {
        let frame = self.frame().filter(|frame| frame.begun)?;
        match self.target.map.routines[frame.host].kind {
            Kind::Bytecode => Some(Local::At(
                frame.frame_pointer?.wrapping_add(variable.offset),
            )),
            _ => self.native_local(
                frame,
                frame
                    .scope
                    .call(&self.native(frame)?.inlined)
                    .map_or(0, |call| call.first_variable)
                    .checked_add(index as u16)?,
            ),
        }
    }

    /// One of the results of a call that has just ended.
    pub fn result(&self, ended: &Frame, index: u8) -> Option<u16> {
        let (info, native) = (
            self.target.map.routines[ended.routine].info.as_ref()?,
            self.native(ended)?,
        );
        let result = match (
            ended.scope.call(&native.inlined),
            native.results.get(usize::from(index)),
        ) {
            (Some(call), _) => {
                let caller = self.frame().filter(|caller| caller.host == ended.host)?;
                self.native_local(
                    caller,
                    call.first_variable
                        .checked_add(info.variables.len() as u16 + u16::from(index))?,
                )?
            }
            (None, Some(&location)) if ended.is_direct => self.at_location(ended, location)?,
            _ => Local::Is(
                self.target.stack_entry(
                    self.machine,
                    self.machine
                        .registers()
                        .x
                        .wrapping_add(info.results - 1 - index),
                ),
            ),
        };
        Some(match result {
            Local::At(address) => self.target.word(self.machine, address),
            Local::Is(value) => value,
        })
    }

    fn native(&self, frame: &Frame) -> Option<&NativeInfo> {
        Some(&self.target.map.routines[frame.host].info.as_ref()?.native)
    }

    fn native_local(&self, frame: &Frame, variable: u16) -> Option<Local> {
        let inner = &self.calls.frames[self.depth? + 1..];
        let is_calling =
            self.calls.boundary.is_none() || inner.iter().any(|inner| inner.scope.0 == 0);
        let offset = frame.place.address - self.target.map.routines[frame.host].code.start;
        let (offset, view) = match self.calls.view {
            _ if is_calling => (offset + JSR_SIZE, 0),
            0 => (offset, u16::MAX),
            view => (offset, view),
        };
        self.at_location(frame, self.native(frame)?.location(variable, offset, view)?)
    }

    fn at_location(&self, frame: &Frame, location: Location) -> Option<Local> {
        Some(match location {
            Location::ZeroPage(address) => Local::At(address.into()),
            Location::Frame(offset) => Local::At(frame.frame_pointer?.wrapping_add(offset.into())),
            Location::Pool(offset) => Local::At(frame.pool_pointer?.wrapping_add(offset.into())),
            Location::Stack(offset) => {
                Local::At(STACK_PAGE + u16::from(frame.s) + 1 + u16::from(offset))
            }
            Location::Bytes([low, high]) => Local::Is(u16::from_le_bytes([
                self.byte(frame, low)?,
                self.byte(frame, high)?,
            ])),
        })
    }

    fn byte(&self, frame: &Frame, place: BytePlace) -> Option<u8> {
        let (registers, map) = (self.machine.registers(), &self.target.map);
        let loaded = |start: u16, offset| {
            self.target.address_of(ModuleAddress {
                address: start.wrapping_add(offset),
                ..frame.place
            })
        };
        let address = match place {
            BytePlace::Constant(byte) => return Some(byte),
            BytePlace::OfAddress(offset, half) => {
                let address = loaded(map.modules[frame.place.module].module.data_start(), offset)?;
                return address.to_le_bytes().get(usize::from(half)).copied();
            }
            BytePlace::A => return Some(registers.a),
            BytePlace::X => return Some(registers.x),
            BytePlace::Y => return Some(registers.y),
            BytePlace::ZeroPage(address) => address.into(),
            BytePlace::Frame(offset) => frame.frame_pointer?.wrapping_add(offset.into()),
            BytePlace::Pool(offset) => frame.pool_pointer?.wrapping_add(offset.into()),
            BytePlace::Code(offset) => loaded(map.routines[frame.host].code.start, offset)?,
        };
        Some(self.target.byte(self.machine, address))
    }
}
