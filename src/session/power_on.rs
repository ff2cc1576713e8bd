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
use crate::system::{self, Executable, Family, SystemVolume};
use crate::trace::launcher::LauncherWatch;
use crate::trace::shell::ShellWatch;

/// What ProDOS needs.
const LEAST_MEMORY_KB: u32 = 64;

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
    check_can_run(setup, model, memory_kb, &roms)?;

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
            shell = Some(ShellWatch::new(setup.system(model), None)?);
        } else if let Some(executable) = &setup.executable {
            let command = executable.install(&mut own.volume, system_path)?;
            keys.type_line(&Line::plain(&command).named(executable.name.clone()));
            let launcher = launcher_watch(executable, model, &roms)?;
            shell = Some(ShellWatch::new(setup.system(model), Some(launcher))?);
        } else if setup.boot == Boot::Basic {
            let boot_block = system::assemble(system::BASIC_BOOT_SOURCE)?;
            own.volume.set_boot(&boot_block.bytes)?;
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

/// Refuses BASIC or a 6502 program on a machine that lacks what it needs.
fn check_can_run(setup: &Setup, model: Model, memory_kb: u32, roms: &Roms) -> Result<(), Error> {
    let executable = setup.executable.as_deref();
    let (subject, lacks_basic) = match executable {
        Some(file) => (
            file.name.as_str(),
            file.is_basic() && model == Model::Apple2,
        ),
        // A genuine ROM for the first Apple II has Integer BASIC.
        None if setup.boot == Boot::Basic => (
            "--basic",
            model == Model::Apple2 && !roms.has(system::firmware(model)[0]),
        ),
        None => return Ok(()),
    };
    let need = if system::family(model) != Family::Apple2 {
        format!("an Apple II, not the {}", model.title())
    } else if lacks_basic {
        "BASIC, which --machine apple2 lacks: use apple2p, apple2e or apple2ee".to_owned()
    } else if executable.is_some() && memory_kb < LEAST_MEMORY_KB {
        format!("{LEAST_MEMORY_KB}K, for the ProDOS that loads it, not {memory_kb}K")
    } else {
        return Ok(());
    };
    Err(Error::Usage(format!("{subject} needs {need}")))
}

fn launcher_watch(
    executable: &Executable,
    model: Model,
    roms: &Roms,
) -> Result<LauncherWatch, Error> {
    let rom = system::firmware(model)[0];
    let not_offered = match roms.has(rom) {
        true => None,
        false => system::assemble(rom.source())?.address("not_offered"),
    };
    Ok(LauncherWatch {
        is_basic: executable.is_basic(),
        not_offered,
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
