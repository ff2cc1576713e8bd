//! Saving disks, and changing the floppies of a running machine.

use std::path::Path;

use super::Session;
use super::error::Error;
use super::mounts::Mounts;
use super::store::{Disk, GuestActivity};
use crate::machine::{DriveId, DriveKind};

impl Session {
    /// Puts a disk in floppy drive 0 or 1, in place of what it held.
    pub fn insert(&mut self, number: usize, disk: Disk) -> Result<(), Error> {
        let drive = self.floppy_drive(number)?;
        self.save_disks()?;
        Ok(self.mounts.attach(&mut self.state.machine, drive, disk)?)
    }

    /// The file that a drive's disk belongs to.
    pub fn disk_path(&self, drive: DriveId) -> Option<&Path> {
        self.mounts.path(drive)
    }

    /// A file that the guest has been unable to write to, for want of room on the host.
    pub fn refused_disk(&self) -> Option<&Path> {
        self.mounts.refused()
    }

    /// The drive that each of the user's images went into at power-on.
    pub fn image_drives(&self) -> &[DriveId] {
        &self.image_drives
    }

    /// Saves the disks and lets their stores go, so that another machine can open the same files.
    pub fn release_disks(&mut self) -> Result<(), Error> {
        self.save_disks()?;
        self.mounts = Mounts::default();
        for drive in self.machine().drives() {
            self.state.machine.set_protected(drive.id, true);
        }
        Ok(())
    }

    pub fn eject(&mut self, number: usize) -> Result<(), Error> {
        let drive = self.floppy_drive(number)?;
        self.save_disks()?;
        self.mounts.detach(drive);
        self.state.machine.eject(drive);
        Ok(())
    }

    /// Exchanges the disks in the first two floppy drives.
    pub fn swap_floppies(&mut self) -> Result<(), Error> {
        let (a, b) = (self.floppy_drive(0)?, self.floppy_drive(1)?);
        let machine = &mut self.state.machine;
        let drives = machine.drives();
        let mut take = |id| {
            Some((
                machine.eject(id)?,
                drives.iter().any(|drive| drive.id == id && drive.protected),
            ))
        };
        for (to, disk) in [(b, take(a)), (a, take(b))] {
            if let Some((medium, protected)) = disk {
                machine.insert(to, medium, protected)?;
            }
        }
        self.mounts.swap(a, b);
        Ok(())
    }

    pub fn floppy_drive(&self, number: usize) -> Result<DriveId, Error> {
        let mut drives = self.machine().drives();
        drives.retain(|drive| drive.kind == DriveKind::Floppy);
        drives.sort_by_key(|drive| (std::cmp::Reverse(drive.id.slot), drive.id.unit));
        let drive = drives.get(number).map(|drive| drive.id);
        drive
            .ok_or_else(|| Error::Usage(format!("this machine has no floppy drive {}", number + 1)))
    }

    /// Syncs the disks of a guest that runs on.
    pub fn sync(&mut self) {
        self.sync_as(if self.is_waiting() {
            GuestActivity::Idle
        } else {
            GuestActivity::Busy
        });
    }

    pub(super) fn sync_as(&mut self, guest: GuestActivity) {
        self.mounts
            .sync(&mut self.state.machine, guest, &mut self.notices);
    }

    /// Writes out everything, finished or not.
    pub fn save_disks(&mut self) -> Result<(), Error> {
        self.sync_as(GuestActivity::Stopped);
        match self.mounts.unsaved() {
            Some(path) => Err(Error::Unsaved(path.to_owned())),
            None => Ok(()),
        }
    }
}
