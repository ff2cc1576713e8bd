//! Fits each model with its ROMs and cards, and decides which disk goes in which drive.

use super::Error;
use super::models::{family, firmware};
use super::roms::Roms;
use super::slots::{self, Accessory, CardChoice};
use crate::machine::{CFFA1_DRIVE, Card, Config, DriveId, DriveKind, Model};
use crate::media::Medium;
use crate::media::prodos::Volume;
use crate::system::{Family, Firmware};

const FLOPPY_SLOT: u8 = 6;
const APPLE3_FLOPPIES: u8 = 4;
/// The reset vector of an Apple II ROM without autostart.
const OLD_RESET: u16 = 0xFF59;
/// Enters the CFFA1's menu, loads A1PLASMA at its own address, leaves the menu and runs it.
const APPLE1_START_UP: &str = "9000R\rLA1PLASMA\r\rQ280R\r";

/// A machine, and the drives for its disks.
pub struct Wiring {
    pub config: Config,
    pub system: DriveId,
    /// `None` where one volume must serve as both `/PLASMA` and `/WORK`.
    pub work: Option<DriveId>,
    /// A drive for each of the user's disks, in order. On an Apple 1 it is the system's own.
    pub disks: Vec<DriveId>,
    /// What must be typed after power-on to reach the prompt.
    pub start_up_keys: String,
    /// How the shell names the root of the system volume.
    pub system_path: &'static str,
}

/// The user's disks.
#[derive(Clone, Copy)]
pub struct Disks<'a> {
    pub kinds: &'a [DriveKind],
    pub first: Option<&'a Medium>,
    /// Whether the first is booted in place of `/PLASMA`.
    pub boot_first: bool,
}

pub fn wire(
    model: Model,
    roms: &Roms,
    disks: Disks,
    cards: &[CardChoice],
) -> Result<Wiring, Error> {
    let config = Config::new(model, roms.image(firmware(model)[0])?);
    match family(model) {
        Family::Apple2 => apple2(config, roms, disks, cards),
        _ if !cards.is_empty() => Err(Error::Usage(format!(
            "only an Apple II has a choice of cards, not the {}",
            model.title()
        ))),
        Family::Apple1 => apple1(config, roms, disks),
        Family::Apple3 => apple3(config, roms, disks),
    }
}

fn apple1(config: Config, roms: &Roms, disks: Disks) -> Result<Wiring, Error> {
    if disks.kinds.len() > 1 {
        return Err(too_many_disks(1));
    }
    let starts_plasma = match disks.first {
        Some(Medium::Blocks(blocks)) => {
            let volume = Volume::open(blocks.clone());
            disks.boot_first && volume.is_ok_and(|volume| volume.find("A1PLASMA").is_ok())
        }
        _ => true,
    };
    let rom = roms.image(Firmware::Cffa1)?;
    Ok(Wiring {
        config: config.with_card(CFFA1_DRIVE.slot, Card::Block { rom }),
        system: CFFA1_DRIVE,
        work: None,
        disks: vec![CFFA1_DRIVE; disks.kinds.len()],
        start_up_keys: if starts_plasma { APPLE1_START_UP } else { "" }.to_owned(),
        system_path: "/PLASMA/",
    })
}

fn apple2(
    mut config: Config,
    roms: &Roms,
    disks: Disks,
    cards: &[CardChoice],
) -> Result<Wiring, Error> {
    if firmware(config.model).contains(&Firmware::Apple2Tools) {
        config.expansion_rom = Some(roms.image(Firmware::Apple2Tools)?);
    }
    // The autostart scan goes down from slot 7, so whatever boots must be highest.
    let booted = disks.kinds.first().copied().filter(|_| disks.boot_first);
    let mut spare_slots = slots::for_disks(cards);
    let no_room = || Error::Usage("these cards leave too few slots for the disks".to_owned());
    if booted == Some(DriveKind::Floppy) {
        spare_slots.retain(|&slot| slot <= FLOPPY_SLOT);
    }
    let boot_slot = *spare_slots.first().ok_or_else(no_room)?;
    let mut take = |index| {
        let has_room = index < spare_slots.len();
        has_room
            .then(|| spare_slots.remove(index))
            .ok_or_else(no_room)
    };
    let (system_slot, floppy_slot) = match booted {
        None => (take(0)?, take(0)?),
        Some(DriveKind::Floppy) => (take(1)?, take(0)?),
        Some(DriveKind::Block) => (take(2)?, take(1)?),
    };
    let card = |kind| -> Result<Card, Error> {
        Ok(match kind {
            DriveKind::Block => Card::Block {
                rom: roms.image(Firmware::BlockCard)?,
            },
            DriveKind::Floppy => Card::Disk2 {
                rom: roms.image(Firmware::Disk2)?,
            },
        })
    };
    config = config
        .with_card(system_slot, card(DriveKind::Block)?)
        .with_card(floppy_slot, card(DriveKind::Floppy)?);

    let mut spare_slots = spare_slots.iter();
    let mut empty: Vec<_> = both_drives(floppy_slot, DriveKind::Floppy).into();
    let mut drives = Vec::new();
    for &kind in disks.kinds {
        let index = match empty.iter().position(|(_, empty)| *empty == kind) {
            Some(index) => index,
            None => {
                let slot = *spare_slots
                    .next()
                    .ok_or_else(|| too_many_disks(drives.len()))?;
                config = config.with_card(slot, card(kind)?);
                empty.extend(both_drives(slot, kind));
                empty.len() - 2
            }
        };
        drives.push(empty.remove(index).0);
    }
    let disk_slots: Vec<_> = config.cards.iter().map(|&(slot, _)| slot).collect();
    for (slot, card) in slots::accessories(cards, &disk_slots) {
        config = config.with_card(slot, accessory(card, roms)?);
    }
    // The first Apple II's ROM starts in its monitor, where a slot and Ctrl-P boot a disk.
    let starts_in_monitor = config
        .rom
        .rchunks(4)
        .next()
        .is_some_and(|vectors| vectors.starts_with(&OLD_RESET.to_le_bytes()));
    let start_up_keys = match starts_in_monitor {
        true => format!("{boot_slot}\x10\r"),
        false => String::new(),
    };
    Ok(Wiring {
        config,
        system: DriveId::new(system_slot, 0),
        work: Some(DriveId::new(system_slot, 1)),
        disks: drives,
        start_up_keys,
        system_path: "/PLASMA/",
    })
}

fn accessory(card: Accessory, roms: &Roms) -> Result<Card, Error> {
    Ok(match card {
        Accessory::Mockingboard => Card::Mockingboard,
        Accessory::Clock => Card::Clock {
            rom: roms.image(Firmware::ClockCard)?,
        },
        Accessory::Mouse => Card::Mouse {
            rom: roms.image(Firmware::MouseCard)?,
        },
    })
}

/// The ROM boots the built-in floppy drive if it holds a disk, and otherwise the card in slot 1.
fn apple3(mut config: Config, roms: &Roms, disks: Disks) -> Result<Wiring, Error> {
    let booted = disks.kinds.first().copied().filter(|_| disks.boot_first);
    if roms.has(Firmware::Apple3) && booted != Some(DriveKind::Floppy) {
        let cause = "Apple's ROM for the /// boots only a floppy: give one as FILE. \
            `plasmabox disk system OUT --machine apple3 --size 140k` makes one";
        return Err(Error::Usage(cause.to_owned()));
    }
    let (system_slot, spare_slot) = match booted {
        Some(DriveKind::Block) => (2, 1),
        _ => (1, 2),
    };
    let rom = roms.image(Firmware::BlockCard)?;
    if disks.kinds.contains(&DriveKind::Block) {
        config = config.with_card(spare_slot, Card::Block { rom: rom.clone() });
    }
    let first_floppy = u8::from(booted != Some(DriveKind::Floppy));
    let mut floppies = (first_floppy..APPLE3_FLOPPIES).map(|unit| DriveId::new(FLOPPY_SLOT, unit));
    let mut hard_disks = (0..2).map(|unit| DriveId::new(spare_slot, unit));
    let drives = disks.kinds.iter().enumerate().map(|(fitted, kind)| {
        let drive = match kind {
            DriveKind::Floppy => floppies.next(),
            DriveKind::Block => hard_disks.next(),
        };
        drive.ok_or_else(|| too_many_disks(fitted))
    });
    Ok(Wiring {
        config: config.with_card(system_slot, Card::Block { rom }),
        system: DriveId::new(system_slot, 0),
        work: Some(DriveId::new(system_slot, 1)),
        disks: drives.collect::<Result<_, _>>()?,
        start_up_keys: String::new(),
        system_path: "/PLASMA/",
    })
}

fn both_drives(slot: u8, kind: DriveKind) -> [(DriveId, DriveKind); 2] {
    [0, 1].map(|unit| (DriveId::new(slot, unit), kind))
}

fn too_many_disks(fitted: usize) -> Error {
    Error::Usage(format!(
        "this machine has drives for only {fitted} of these disks"
    ))
}
