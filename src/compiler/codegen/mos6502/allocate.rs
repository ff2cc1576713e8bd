//! Register allocation: decides which variables live in registers, and tells a debugger where they are.

use std::cmp::Reverse;

use super::flow;
use super::frame::FrameNeed;
use super::instruction::Instruction;
use super::linkage::{Convention, Linkage};
use super::registers::{Cell, Register, Set};
use super::usage::Usage;
use crate::bytecode::debug::{Location, LocationListEntry};
use crate::compiler::ir::{Function, Variable};

/// The rest of the general registers are for intermediate values.
const MOST_IN_REGISTERS: usize = 16;
/// In cycles for each byte: saving and restoring it, and what a use costs more in the frame.
const SAVE_COST: u64 = 21;
const FRAME_USE_COST: u64 = 5;

pub struct Allocation<'a> {
    function: &'a Function,
    usage: &'a Usage,
    returns_twice: bool,
    /// For each of the function's variables. One without a register is in the frame.
    registers: Vec<Option<Register>>,
    /// What the callees that are known to spare some cells change between them.
    pub avoided: Set,
}

impl<'a> Allocation<'a> {
    /// Gives registers to the most used variables that nothing can point at.
    pub fn new(
        function: &'a Function,
        usage: &'a Usage,
        convention: Convention,
        returns_twice: bool,
        linkage: &Linkage,
    ) -> Self {
        let clobbers = usage
            .calls
            .iter()
            .map(|&(symbol, ..)| linkage.clobbers_of(symbol));
        let mut allocation = Self {
            function,
            usage,
            returns_twice,
            registers: vec![None; function.variables.len()],
            avoided: clobbers.filter(|&cells| cells != Set::ALL_CELLS).collect(),
        };
        // From the address of one plain variable, programs do reach its neighbours.
        let is_in_array = |offset| {
            function
                .variables
                .iter()
                .any(|variable| !is_plain(variable) && covers(variable, offset))
        };
        if allocation.returns_twice || !usage.address_taken.iter().copied().all(is_in_array) {
            return allocation;
        }

        let passes_registers = usage.calls.iter().any(|&(symbol, arguments, results)| {
            linkage.by_registers(symbol, arguments, results).is_some()
        });
        let keeps_arguments =
            convention != Convention::Stack && !passes_registers && function.results <= 1;
        let kept = if keeps_arguments {
            function.parameters.into()
        } else {
            0
        };
        for (slot, register) in allocation
            .registers
            .iter_mut()
            .zip(Register::ARGUMENTS)
            .take(kept)
        {
            *slot = Some(register);
        }
        let mut most_used: Vec<usize> = (kept..function.variables.len())
            .filter(|&index| is_plain(&function.variables[index]))
            .collect();
        most_used.sort_by_cached_key(|&index| Reverse(allocation.uses(index)));
        let mut free: Vec<Register> = Register::general().collect();
        free.sort_by_key(|&register| allocation.avoided.meets(register));
        for (index, register) in most_used.into_iter().zip(free).take(MOST_IN_REGISTERS) {
            allocation.registers[index] = Some(register);
        }
        allocation
    }

    fn uses(&self, index: usize) -> u64 {
        let own = self
            .usage
            .uses
            .iter()
            .filter(|&&(offset, _)| covers(&self.function.variables[index], offset));
        own.map(|&(_, weight)| u64::from(weight)).sum()
    }

    /// Spills to the frame each variable that costs more to save than it gains.
    pub fn spill_unprofitable(&mut self, saves: &[(Set, u32)]) {
        for index in 0..self.registers.len() {
            let Some(register) = self.registers[index] else {
                continue;
            };
            let saved = |&(cells, weight): &(Set, u32)| {
                (cells & Set::from(register)).cells().count() as u64 * u64::from(weight)
            };
            if saves.iter().map(saved).sum::<u64>() * SAVE_COST > self.uses(index) * FRAME_USE_COST
            {
                self.registers[index] = None;
            }
        }
    }

    /// Leaves every register to the intermediate values.
    pub fn spill_all(&mut self) {
        self.registers.fill(None);
    }

    /// The cell for a byte of the frame, if that is in a register.
    pub fn cell(&self, offset: u8) -> Option<Cell> {
        let mut variables = self.function.variables.iter().zip(&self.registers);
        let (variable, register) = variables.find(|(variable, _)| covers(variable, offset))?;
        register.map(|register| {
            if variable.offset == u16::from(offset) {
                register.low()
            } else {
                register.high()
            }
        })
    }

    /// The cells that hold variables.
    pub fn cells(&self) -> Set {
        (0..self.registers.len())
            .map(|index| self.cells_of(index))
            .collect()
    }

    fn cells_of(&self, index: usize) -> Set {
        let size = self.function.variables[index].size.into();
        self.registers[index]
            .into_iter()
            .flat_map(|register| [register.low(), register.high()])
            .take(size)
            .collect()
    }

    pub fn frame_need(&self) -> FrameNeed {
        let size = self.function.frame_size;
        match self.registers.contains(&None) {
            _ if self.returns_twice => FrameNeed::Everything(size),
            true => FrameNeed::Variables(size),
            false => FrameNeed::Nothing,
        }
    }

    /// Where the variables are at each statement, and while each call is under way.
    /// `ends` has the offset at which each instruction ends.
    pub fn location_list(&self, code: &[Instruction], ends: &[usize]) -> Vec<LocationListEntry> {
        let step = |lost: Set, instruction: &Instruction, _| match instruction {
            Instruction::Call(call) => lost | call.clobbers,
            _ => lost - instruction.effects().writes,
        };
        let lost = flow::forward(code, Set::EMPTY, step, |a, b| a | b);
        let mut list: Vec<LocationListEntry> = Vec::new();
        for ((instruction, lost), &end) in code.iter().zip(lost).zip(ends) {
            let (lost, saved) = match (instruction, lost) {
                // Nothing is in its place until the function's first statement.
                (Instruction::Line(_), Some(lost)) if end > 0 => (lost, &[][..]),
                (Instruction::Call(call), Some(lost)) => (lost | call.clobbers, &call.saved[..]),
                _ => continue,
            };
            let locations: Vec<_> = (0..self.registers.len())
                .map(|index| self.location(index, lost, saved))
                .collect();
            list.pop_if(|last| usize::from(last.offset) == end);
            if list.last().is_none_or(|last| last.locations != locations) {
                list.push(LocationListEntry {
                    offset: end as u16,
                    locations,
                });
            }
        }
        list
    }

    fn location(&self, index: usize, lost: Set, saved: &[(Cell, Location)]) -> Option<Location> {
        let Some(register) = self.registers[index] else {
            return Some(Location::Frame(self.function.variables[index].offset as u8));
        };
        let cells = self.cells_of(index);
        let kept: Vec<_> = saved
            .iter()
            .filter(|&&(cell, _)| cells.meets(cell))
            .collect();
        match kept.first() {
            Some(&&(_, location)) if kept.len() == cells.cells().count() => Some(location),
            _ => (!lost.meets(cells)).then(|| Location::ZeroPage(register.low().address())),
        }
    }
}

fn is_plain(variable: &Variable) -> bool {
    variable.size == variable.width.bytes()
}

fn covers(variable: &Variable, offset: u8) -> bool {
    (variable.offset..variable.offset + variable.size).contains(&offset.into())
}
