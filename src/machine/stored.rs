//! The machine as a list of parts for a snapshot, and the fields of its model and processor.

use super::Machine;
use super::config::{Config, Model};
use crate::cpu::{Cpu, Next, Pins, Registers};
use crate::device::stored::{
    Invalid, Problem, Stored, Value, Visitor, loaded, stored_fields, stored_names,
};

/// The cycles of the longest instruction.
const MOST_CYCLES: usize = 8;

impl Machine {
    /// A machine to load a snapshot over.
    pub fn blank() -> Self {
        Self::without_firmware(Model::Apple1, Model::Apple1.default_memory())
            .expect("a model takes its default memory")
    }

    fn without_firmware(model: Model, memory_kb: u32) -> Option<Self> {
        let config = Config::new(model, vec![0; model.rom_size()]);
        Self::new(Config {
            memory_kb,
            ..config
        })
        .ok()
    }

    /// Shows each part to `visitor`. A part decides which later ones there are: loading `machine`
    /// builds the board, and loading `slots` fits the cards, which bring their drives.
    pub fn visit_parts(&mut self, visitor: &mut dyn Visitor) {
        visitor.essential("machine", self);
        visitor.essential("cpu", &mut self.cpu);
        let common = self.common_mut();
        visitor.essential("speaker", &mut common.speaker);
        visitor.essential("game_port", &mut common.game_port);
        visitor.essential("calendar", &mut common.calendar);
        visitor.optional("probes", &mut common.probes);
        visitor.essential("board", common);
        let board = self.board_mut();
        board.visit_parts(visitor);
        for id in board.drive_ids() {
            if let Some(drive) = board.drive_state_mut(id) {
                visitor.essential(&format!("slot{}/drive{}", id.slot, id.unit + 1), drive);
            }
        }
    }

    /// What a snapshot would hold.
    #[cfg(test)]
    pub(super) fn saved(&self) -> Vec<Value> {
        let mut values = Vec::new();
        self.clone().visit_parts(
            &mut |_: crate::device::stored::ChunkKind, part: &mut dyn Stored| {
                values.push(part.save())
            },
        );
        values
    }

    /// The machine that a snapshot of this one would give.
    #[cfg(test)]
    pub(super) fn reloaded(&self) -> Self {
        let (mut values, mut machine) = (self.saved().into_iter(), Self::blank());
        machine.visit_parts(
            &mut |_: crate::device::stored::ChunkKind, part: &mut dyn Stored| {
                part.load(&values.next().unwrap()).unwrap()
            },
        );
        machine
    }
}

#[derive(Default)]
struct StoredMachine {
    model: Option<Model>,
    memory_kb: Option<u32>,
}

stored_fields!(StoredMachine, |machine| {
    "model" => machine.model,
    "memory_kb" => machine.memory_kb,
});

stored_names!(Model {
    "apple1" => Apple1,
    "apple2" => Apple2,
    "apple2p" => Apple2Plus,
    "apple2e" => Apple2e,
    "apple2ee" => Apple2eEnhanced,
    "apple3" => Apple3,
});

impl Stored for Machine {
    fn save(&self) -> Value {
        let (model, memory_kb) = (Some(self.model), Some(self.memory_kb));
        StoredMachine { model, memory_kb }.save()
    }

    fn load(&mut self, value: &Value) -> Result<(), Invalid> {
        let StoredMachine { model, memory_kb } = loaded(value)?;
        let model = model.ok_or(Invalid {
            path: vec!["model"],
            problem: Problem::Missing,
        })?;
        let machine = Self::without_firmware(model, memory_kb.unwrap_or(model.default_memory()));
        *self = machine.ok_or(Invalid {
            path: vec!["memory_kb"],
            problem: Problem::OutOfRange,
        })?;
        Ok(())
    }
}

stored_fields!(Cpu, |cpu| {
    "registers" => cpu.state.registers,
    "next" => cpu.state.next,
    "nmi_level" => cpu.state.nmi_level,
    "nmi_latched" => cpu.state.nmi_latched,
    "cycles_done" => cpu.history.0,
} valid if cpu.history.0.len() <= MOST_CYCLES);

stored_fields!(Registers, |registers| {
    "pc" => registers.pc,
    "a" => registers.a,
    "x" => registers.x,
    "y" => registers.y,
    "s" => registers.s,
    "p" => registers.p,
});

stored_names!(Next {
    "instruction" => Instruction,
    "interrupt" => Interrupt,
    "reset" => Reset,
    "jammed" => Jammed,
});

stored_fields!(Pins, |pins| {
    "irq" => pins.lines.irq,
    "nmi" => pins.lines.nmi,
    "data" => pins.data,
});
