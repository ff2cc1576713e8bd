//! The fuzz targets on seeded input, and random code on every machine.

pub mod targets;

use plasmabox::testing::cpu::Registers;
use plasmabox::testing::machine::{Model, Stop};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use self::targets::{
    archive, assembler, basic, exercise, image, module, plasma, snapshot, sources, started, volume,
};
use crate::support::seeded;

fn changes() -> impl Strategy<Value = Vec<u8>> {
    prop::collection::vec(any::<u8>(), 0..40)
}

/// A source from `folder`, with pieces of it copied over other pieces.
fn shuffled(folder: &str) -> impl Strategy<Value = Vec<u8>> + use<> {
    let moves = prop::collection::vec((any::<[Index; 2]>(), 0..12usize, 0..12usize), 1..6);
    (select(sources(folder)), moves).prop_map(|(mut text, moves)| {
        for (places, copied, lost) in moves {
            let [from, to] = places.map(|place| place.index(text.len()));
            let piece: Vec<u8> = text[from..].iter().copied().take(copied).collect();
            text.splice(to..text.len().min(to + lost), piece);
        }
        text
    })
}

/// Random bytes, thick with accesses to the pages where some model has devices.
fn hostile_code() -> impl Strategy<Value = Vec<u8>> {
    let pages = vec![0xC0, 0xC0, 0xC0, 0xFF, 0xFF, 0xAF, 0xD0, 0x16];
    let access = (
        select(vec![0xAD, 0x8D, 0xEE, 0x9D]),
        any::<u8>(),
        select(pages),
    );
    let instruction = prop_oneof![access.prop_map(<[u8; 3]>::from), any::<[u8; 3]>()];
    prop::collection::vec(instruction, 600).prop_map(|code| code.concat())
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn no_image_causes_a_panic(input in changes()) {
        image(&input);
    }

    #[test]
    fn no_volume_causes_a_panic(input in changes()) {
        volume(&input);
    }

    #[test]
    fn no_archive_causes_a_panic(input in changes()) {
        archive(&input);
    }

    #[test]
    fn no_basic_program_causes_a_panic(input in changes()) {
        basic(&input);
    }

    #[test]
    fn no_module_causes_a_panic(input in changes()) {
        module(&input);
    }

    #[test]
    fn no_snapshot_causes_a_panic(input in changes()) {
        snapshot(&input);
    }

    #[test]
    fn no_assembly_source_causes_a_panic(input in shuffled("roms/block")) {
        assembler(&input);
    }

    #[test]
    fn no_plasma_source_causes_a_panic(input in shuffled("disks/samples")) {
        plasma(&input);
    }
}

#[test]
fn no_guest_code_panics_any_machine() {
    for model in Model::ALL {
        let fresh = started(model).machine;
        proptest!(seeded(24), |(code in hostile_code(), entries: [Index; 48])| {
            let mut machine = fresh.clone();
            machine.follow_beam(true);
            machine.record_sound(true);
            for entry in entries {
                // The last round may have locked the processor up, or switched the memory away.
                if machine.step_instruction() != Stop::Budget {
                    machine.reset();
                    machine.step_instruction();
                }
                (0x0800..).zip(&code).for_each(|(address, &byte)| machine.poke(address, byte));
                let pc = 0x0800 + entry.index(code.len()) as u16;
                machine.set_registers(Registers { pc, ..machine.registers() });
                machine.run(500);
            }
            exercise(&mut machine);
            prop_assert!(machine.cycles() > fresh.cycles());
        });
    }
}
