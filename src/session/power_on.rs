//! Turns a [`Setup`] into a machine with its disks in and its first keys queued.

use super::{Error, Setup};
use crate::console::{KeyQueue, Line, Transcript};
use crate::host::mounts::Mounts;
use crate::host::store::{self, Store};
use crate::machine::{DriveId, DriveKind, Machine, Model};
use crate::media::prodos::Volume;
use crate::media::{Image, Medium};
use crate::snapshot::State;
use crate::system::roms::{RomFile, Roms};
use crate::system::wiring::{self, Disks, Wiring};
use crate::system::{self, Program, Purpose};
use crate::trace::shell::ShellWatch;

pub fn power_on(setup: &Setup, program: Option<&Program>) -> Result<(State, Mounts), Error> {
    let roms = Roms::new(
        &setup
            .roms
            .iter()
            .map(|path| read_rom(path))
            .collect::<Result<Vec<_>, _>>()?,
    )?;
    let model = setup.model.or(roms.model()).unwrap_or_default();
    roms.check(model)?;
    let memory_kb = memory_kb(model, setup.memory_kb)?;

    let paths = setup.boot_disks.iter().chain(&setup.other_disks);
    let open = match model {
        Model::Apple1 => Store::open_blocks,
        _ => Store::open_image,
    };
    let images = paths
        .map(|path| open(path, setup.protection()))
        .collect::<Result<Vec<_>, _>>()?;
    let kinds: Vec<_> = images
        .iter()
        .map(|(_, medium)| drive_kind(medium))
        .collect();
    let disks = Disks {
        kinds: &kinds,
        first: images.first().map(|(_, medium)| medium),
        boot_first: !setup.boot_disks.is_empty(),
    };
    let Wiring {
        mut config,
        system,
        work,
        disks,
        start_up_keys,
        system_path,
    } = wiring::wire(model, &roms, disks)?;
    config.memory_kb = memory_kb;
    config.start = setup.clock.now();
    let mut machine = Machine::new(config)?;

    let mut keys = KeyQueue::default();
    keys.start_up(start_up_keys);
    let mut mounts = Mounts::default();
    let mut shell = None;
    if !disks.contains(&system) {
        let family = system::family(model);
        let mut volume = system::system_volume(family, Purpose::Emulator)?;
        for (name, bytes) in &setup.modules {
            system::put_module(&mut volume, &format!("SYS/{name}"), bytes)?;
        }
        if let (Some(program), Some(file)) = (program, &setup.program) {
            let command = format!("+{system_path}{}", program.install(&mut volume)?);
            keys.type_line(&Line::plain(&command).named(file.display().to_string()));
            shell = Some(ShellWatch::new(family)?);
        }
        // ProDOS cannot tell two volumes of one name apart, so the user's copy replaces ours.
        let booted = images.first().filter(|_| !setup.boot_disks.is_empty());
        let booted_name = booted.and_then(|(_, medium)| volume_name(medium));
        let is_replaced = program.is_none() && booted_name.as_deref() == Some(volume.name());
        attach_own_volumes(&mut machine, &mut mounts, (system, volume), work, setup)?;
        if is_replaced {
            machine.eject(system);
        }
    } else if program.is_some() {
        let clash = "the Apple 1's card holds either a disk image or a program, not both";
        return Err(Error::Usage(clash.into()));
    }
    for (drive, (store, medium)) in disks.into_iter().zip(images) {
        mounts.attach(&mut machine, drive, store, medium)?;
    }

    let mut transcript = Transcript::default();
    transcript.muted = shell.is_some();
    Ok((
        State {
            machine,
            start_up_keys: start_up_keys.to_owned(),
            keys,
            transcript,
            shell,
        },
        mounts,
    ))
}

/// Inserts `/PLASMA` and `/WORK`, as one volume if there is no drive for `work`.
fn attach_own_volumes(
    machine: &mut Machine,
    mounts: &mut Mounts,
    (system, volume): (DriveId, Volume),
    work: Option<DriveId>,
    setup: &Setup,
) -> Result<(), Error> {
    let fresh = system::new_work_volume()?;
    match (work, &setup.work) {
        (Some(drive), Some(path)) => {
            let (store, blocks) = Store::open_work(path, || fresh)?;
            mounts.attach(machine, drive, store, Medium::Blocks(blocks))?;
            machine.insert(system, Medium::Blocks(volume.into_blocks()), true)?;
        }
        (Some(drive), None) => {
            machine.insert(drive, Medium::Blocks(fresh.into_blocks()), false)?;
            machine.insert(system, Medium::Blocks(volume.into_blocks()), true)?;
        }
        (None, Some(path)) => {
            let (store, blocks) = Store::open_card(path, volume, || fresh)?;
            mounts.attach(machine, system, store, Medium::Blocks(blocks))?;
        }
        (None, None) => {
            machine.insert(system, Medium::Blocks(store::card(volume, fresh)?), false)?
        }
    }
    Ok(())
}

fn read_rom(path: &std::path::Path) -> Result<RomFile, Error> {
    use std::io::Read;
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| {
            file.take(RomFile::LARGEST as u64 + 1)
                .read_to_end(&mut bytes)
        })
        .map_err(Error::io(path))?;
    let name = path.display().to_string();
    Ok(RomFile { name, bytes })
}

fn volume_name(medium: &Medium) -> Option<String> {
    let volume = match medium {
        Medium::Blocks(blocks) => Volume::open(blocks.clone()).ok()?,
        Medium::Floppy(floppy) => Image::of_floppy(floppy.clone()).volume().ok()?,
    };
    Some(volume.name().to_owned())
}

pub fn drive_kind(medium: &Medium) -> DriveKind {
    match medium {
        Medium::Blocks(_) => DriveKind::Block,
        Medium::Floppy(_) => DriveKind::Floppy,
    }
}

fn memory_kb(model: Model, wanted: Option<u32>) -> Result<u32, Error> {
    match wanted {
        None => Ok(model.default_memory()),
        Some(size) if model.memory_sizes().contains(&size) => Ok(size),
        Some(size) => {
            let sizes: Vec<_> = model.memory_sizes().iter().map(u32::to_string).collect();
            Err(Error::Usage(format!(
                "{model} takes --memory {}, not {size}",
                sizes.join(" or ")
            )))
        }
    }
}
