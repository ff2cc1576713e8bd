//! Sets variables, memory and registers.

use super::{Debugger, Error, Result};
use crate::session::Session;
use crate::trace::breakpoints::Trigger;
use crate::trace::expression::Scope;

impl Debugger {
    /// Replies with the value that `target` then has.
    pub(super) fn assign(&mut self, session: &mut Session, target: &str, value: &str) -> Result {
        let scope = self.scope(session);
        let value = self.parse(session, value)?.pointer(&scope)?;
        let mut registers = scope.machine.registers();
        match target.trim().to_ascii_lowercase().as_str() {
            "$pc" => registers.pc = value,
            "$sp" | "$s" => registers.s = value as u8,
            "$acc" => registers.a = value as u8,
            "$x" => registers.x = value as u8,
            "$y" => registers.y = value as u8,
            "$p" => registers.p = value as u8,
            _ => {
                let place = self.parse(session, target)?.place(&scope)?;
                let (address, width) =
                    place.ok_or_else(|| Error::NotAssignable(target.trim().to_owned()))?;
                let program = scope.target.clone();
                for (offset, byte) in (0..width.bytes()).zip(value.to_le_bytes()) {
                    program.set_byte(session.machine_mut(), address.wrapping_add(offset), byte);
                }
            }
        }
        if registers != session.machine().registers() {
            session.machine_mut().set_registers(registers);
        }
        self.refresh_watchpoints(session);
        self.evaluate(session, target)
    }

    /// The user's own change is no news.
    fn refresh_watchpoints(&self, session: &mut Session) {
        let mut list = session.observer().breakpoint_list().to_vec();
        let scope = self.scope(session);
        for breakpoint in &mut list {
            if let Trigger::Change(watch) = &mut breakpoint.trigger {
                let depth = watch.frame.and_then(|serial| scope.calls.depth_of(serial));
                let module = watch.module;
                watch.value = watch
                    .expression
                    .evaluate(&Scope {
                        depth,
                        module,
                        ..scope
                    })
                    .ok();
            }
        }
        session.observer_mut().breakpoints().list = list;
    }
}
