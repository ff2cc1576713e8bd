//! Turns a [`Setup`] into a machine with its disks in and its first keys queued.

use super::error::Error;
use super::mounts::Mounts;
use super::setup::{Boot, Setup};
use super::store::{Disk, Disks};
use crate::console::{KeyQueue, Line, Transcript};
use crate::machine::{DriveId, DriveKind, Machine, Model};
use crate::media::prodos::Volume;
use crate::media::prodos::merge::merge;
use crate::media::{Image, Medium};
use crate::snapshot::State;
use crate::system::roms::Roms;
use crate::system::wiring::{self, Wiring};
use crate::system::{self, SystemVolume};
use crate::trace::shell::ShellWatch;

/// A machine that has not yet run a cycle.
pub struct PoweredOn {
    pub state: State,
    pub mounts: Mounts,
    /// The drive of each of the user's images, in order.
    pub image_drives: Vec<DriveId>,
}

pub fn power_on(setup: &Setup, disks: &mut dyn Disks) -> Result<PoweredOn, Error> {
    let roms = Roms::new(&setup.roms)?;
    let model = setup.model.or(roms.model()).unwrap_or_default();
    roms.check(model)?;
    let memory_kb = memory_kb(model, setup.memory_kb)?;
    let program = setup.program.as_deref();

    let images = disks.images(model)?;
    let kinds: Vec<_> = images
        .iter()
        .map(|disk| drive_kind(disk.medium()))
        .collect();
    let given = wiring::Disks {
        kinds: &kinds,
        first: images.first().map(Disk::medium),
        boot_first: setup.boot == Boot::FirstImage,
    };
    let Wiring {
        mut config,
        system,
        work,
        disks: image_drives,
        start_up_keys,
        system_path,
    } = wiring::wire(model, &roms, given, &setup.cards)?;
    config.memory_kb = memory_kb;
    config.start = setup.start;
    let mut machine = Machine::new(config)?;

    let mut keys = KeyQueue::default();
    keys.start_up(&start_up_keys);
    let mut mounts = Mounts::default();
    let mut shell = None;
    if !image_drives.contains(&system) {
        let mut own = SystemVolume::new(setup.system(model))?;
        for (name, bytes) in &setup.modules {
            system::put_module(&mut own.volume, &format!("SYS/{name}"), bytes)?;
        }
        if let Some(program) = program {
            let command = format!("+{system_path}{}", program.install(&mut own.volume)?);
            keys.type_line(&Line::plain(&command).named(program.name.clone()));
            shell = Some(ShellWatch::new(setup.system(model))?);
        }
        let volume = own.finish()?;
        // ProDOS cannot tell two volumes of one name apart, so the user's copy replaces ours.
        let booted = images.first().filter(|_| setup.boot == Boot::FirstImage);
        let booted_name = booted.and_then(|disk| volume_name(disk.medium()));
        let is_replaced = program.is_none() && booted_name.as_deref() == Some(volume.name());
        attach_own_volumes(&mut machine, &mut mounts, (system, volume), work, disks)?;
        if is_replaced {
            machine.eject(system);
        }
    } else if program.is_some() {
        let clash = "the Apple 1's card holds either a disk image or a program, not both";
        return Err(Error::Usage(clash.into()));
    }
    for (&drive, disk) in image_drives.iter().zip(images) {
        mounts.attach(&mut machine, drive, disk)?;
    }

    let mut transcript = Transcript::default();
    transcript.muted = shell.is_some();
    Ok(PoweredOn {
        state: State {
            machine,
            start_up_keys,
            keys,
            transcript,
            shell,
            trace: None,
        },
        mounts,
        image_drives,
    })
}

/// Inserts `/PLASMA` and `/WORK`, as one volume if there is no drive for `work`.
fn attach_own_volumes(
    machine: &mut Machine,
    mounts: &mut Mounts,
    (system, volume): (DriveId, Volume),
    work: Option<DriveId>,
    disks: &mut dyn Disks,
) -> Result<(), Error> {
    let fresh = system::new_work_volume()?;
    let throw_away = |blocks| Disk::InMemory {
        medium: Medium::Blocks(blocks),
        protected: false,
    };
    let Some(drive) = work else {
        let disk = match disks.work(&fresh, Some(&volume))? {
            Some(disk) => disk,
            None => throw_away(merge(&volume, &fresh)?),
        };
        return Ok(mounts.attach(machine, system, disk)?);
    };
    let disk = disks.work(&fresh, None)?;
    mounts.attach(
        machine,
        drive,
        disk.unwrap_or_else(|| throw_away(fresh.into_blocks())),
    )?;
    machine.insert(system, Medium::Blocks(volume.into_blocks()), true)?;
    Ok(())
}

fn volume_name(medium: &Medium) -> Option<String> {
    let volume = match medium {
        Medium::Blocks(blocks) => Volume::open(blocks.clone()).ok()?,
        Medium::Floppy(floppy) => Image::of_floppy(floppy.clone()).volume().ok()?,
    };
    Some(volume.name().to_owned())
}

fn drive_kind(medium: &Medium) -> DriveKind {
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
