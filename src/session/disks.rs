//! Saving disks, and changing the floppies of a running machine.

use std::path::Path;
use std::time::Instant;

use super::Error;
use super::Session;
use crate::host::store::{GuestActivity, Store};
use crate::machine::{DriveId, DriveKind};

impl Session {
    /// Puts an image in floppy drive 0 or 1, in place of what it held.
    pub fn insert(&mut self, number: usize, path: &Path) -> Result<(), Error> {
        let drive = self.floppy_drive(number)?;
        self.save_disks()?;
        if self.mounts.holds(drive, path) {
            // Our own lock on it would make it look in use.
            self.eject(number)?;
        }
        let (store, medium) = Store::open_image(path, self.setup.protection())?;
        // The drive may refuse the disk, and must then keep its old one.
        self.state.machine.insert(drive, medium.clone(), false)?;
        self.mounts.detach(drive);
        self.mounts
            .attach(&mut self.state.machine, drive, store, medium)?;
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

    fn floppy_drive(&self, number: usize) -> Result<DriveId, Error> {
        let mut drives = self.machine().drives();
        drives.retain(|drive| drive.kind == DriveKind::Floppy);
        drives.sort_by_key(|drive| (std::cmp::Reverse(drive.id.slot), drive.id.unit));
        let drive = drives.get(number).map(|drive| drive.id);
        drive
            .ok_or_else(|| Error::Usage(format!("this machine has no floppy drive {}", number + 1)))
    }

    /// Syncs the disks of a guest that runs on.
    pub(super) fn sync(&mut self) {
        self.sync_as(if self.is_waiting() {
            GuestActivity::Idle
        } else {
            GuestActivity::Busy
        });
    }

    pub(super) fn sync_as(&mut self, guest: GuestActivity) {
        self.mounts
            .sync(&mut self.state.machine, guest, &mut self.notices);
        self.last_tended = Instant::now();
    }

    /// Writes out everything, finished or not.
    pub(super) fn save_disks(&mut self) -> Result<(), Error> {
        self.sync_as(GuestActivity::Stopped);
        match self.mounts.unsaved() {
            Some(path) => Err(Error::Unsaved(path.to_owned())),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::media::{Blocks, FLOPPY_BLOCKS, Image};
    use crate::session::Setup;

    #[test]
    fn floppies_are_inserted_again_swapped_and_ejected() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("disk.po");
        let image = Image::create(&path, Blocks::new(FLOPPY_BLOCKS)).unwrap();
        image
            .write_to(&mut std::fs::File::create(&path).unwrap())
            .unwrap();
        let mut session = Session::new(Setup::default()).unwrap();
        let writable = |session: &Session| {
            let drives = session
                .machine()
                .drives()
                .into_iter()
                .filter(|drive| drive.kind == DriveKind::Floppy);
            drives
                .map(|drive| drive.loaded && !drive.protected)
                .collect::<Vec<_>>()
        };
        for _ in 0..2 {
            session.insert(0, &path).unwrap();
            assert_eq!(writable(&session), [true, false]);
        }
        assert!(
            session
                .insert(0, &folder.path().join("missing.po"))
                .is_err()
        );
        session.swap_floppies().unwrap();
        assert_eq!(writable(&session), [false, true]);
        session.eject(1).unwrap();
        assert_eq!(writable(&session), [false, false]);
    }
}
