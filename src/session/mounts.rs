//! The drives whose disks are kept in a [`Store`].
//!
//! A snapshot brings its own disks. If a file has changed since, the restored guest remembers a
//! bitmap and directory that are no longer true, so it gets the snapshot's disk, write-protected,
//! and the file's disk is set aside until a reset clears the guest's memory of it.

use std::path::Path;

use super::store::{Disk, GuestActivity, Store, WriteState};
use crate::machine::{DriveError, DriveId, Machine};
use crate::media::Medium;

#[derive(Default)]
pub struct Mounts(Vec<Mount>);

struct Mount {
    drive: DriveId,
    store: Box<dyn Store>,
    /// The file's disk, while the drive holds a snapshot's older one.
    set_aside: Option<Medium>,
    /// The guest has been refused a write for want of room on the host.
    was_refused: bool,
}

impl Mounts {
    /// Puts a disk in a drive. One that refuses it keeps its old disk, and that disk's store.
    pub fn attach(
        &mut self,
        machine: &mut Machine,
        drive: DriveId,
        disk: Disk,
    ) -> Result<(), DriveError> {
        let (medium, protected, store) = match disk {
            Disk::Stored(medium, store) => {
                (medium, store.state() == WriteState::Protected, Some(store))
            }
            Disk::InMemory { medium, protected } => (medium, protected, None),
        };
        machine.insert(drive, medium, protected)?;
        self.detach(drive);
        if let Some(store) = store {
            let mount = Mount {
                drive,
                store,
                set_aside: None,
                was_refused: false,
            };
            mount.set_drive(machine);
            self.0.push(mount);
        }
        Ok(())
    }

    /// The file that a drive's disk belongs to.
    pub fn path(&self, drive: DriveId) -> Option<&Path> {
        let mount = self.0.iter().find(|mount| mount.drive == drive)?;
        Some(mount.store.path())
    }

    /// Forgets a drive's file. Sync first.
    pub fn detach(&mut self, drive: DriveId) {
        self.0.retain(|mount| mount.drive != drive);
    }

    /// Follows the disks of two drives that have changed places.
    pub fn swap(&mut self, a: DriveId, b: DriveId) {
        for mount in self
            .0
            .iter_mut()
            .filter(|mount| mount.drive == a || mount.drive == b)
        {
            mount.drive = if mount.drive == a { b } else { a };
        }
    }

    /// Brings each disk and its file up to date with each other.
    pub fn sync(&mut self, machine: &mut Machine, guest: GuestActivity, notices: &mut Vec<String>) {
        for mount in &mut self.0 {
            if let Some(medium) = &mut mount.set_aside {
                notices.extend(mount.store.sync(medium, guest));
                continue;
            }
            let quota = machine.quota_mut(mount.drive);
            if quota.is_some_and(|quota| std::mem::take(&mut quota.was_exceeded)) {
                if !std::mem::replace(&mut mount.was_refused, true) {
                    let path = mount.store.path().display();
                    notices.push(format!("{path}: cannot be saved: the host's disk is full"));
                }
                mount.store.note_refused_write();
            }
            if let Some(medium) = machine.disk_mut(mount.drive) {
                notices.extend(mount.store.sync(medium, guest));
                mount.set_drive(machine);
            }
        }
    }

    /// A file that the guest has been unable to write to, for want of room on the host.
    pub fn refused(&self) -> Option<&Path> {
        let mount = self.0.iter().find(|mount| mount.was_refused)?;
        Some(mount.store.path())
    }

    /// A file for which the last sync left something unwritten.
    pub fn unsaved(&self) -> Option<&Path> {
        let mut stores = self.0.iter().map(|mount| &mount.store);
        stores
            .find(|store| store.has_unsaved())
            .map(|store| store.path())
    }

    /// Moves the files from the `old` machine to the `restored` one. Sync first.
    pub fn hand_over(
        &mut self,
        old: &mut Machine,
        restored: &mut Machine,
        notices: &mut Vec<String>,
    ) {
        for mount in &mut self.0 {
            let was_aside = mount.set_aside.is_some();
            let Some(current) = mount.set_aside.take().or_else(|| old.eject(mount.drive)) else {
                continue;
            };
            match restored.disk_mut(mount.drive) {
                // The store tells changes by the disk's own counter, so that must go along.
                Some(medium) if *medium == current => *medium = current,
                Some(_) => {
                    restored.set_protected(mount.drive, true);
                    mount.set_aside = Some(current);
                    if !was_aside {
                        notices.push(format!(
                            "{} has changed since then: the old copy is in the drive, write-protected, until you press Reset",
                            mount.store.path().display()
                        ));
                    }
                }
                None => {
                    mount.set_aside = Some(current);
                    mount.reinsert(restored);
                }
            }
        }
    }

    /// Moves the files' disks from the `old` machine to one that is newly switched on. Sync first.
    pub fn move_disks(&mut self, old: &mut Machine, new: &mut Machine) {
        for mount in &mut self.0 {
            mount.set_aside = mount.set_aside.take().or_else(|| old.eject(mount.drive));
            mount.reinsert(new);
        }
    }

    /// Puts back the disks that were set aside.
    pub fn reinsert(&mut self, machine: &mut Machine) {
        for mount in &mut self.0 {
            mount.reinsert(machine);
        }
    }
}

impl Mount {
    /// Makes the drive refuse whatever the host would.
    fn set_drive(&self, machine: &mut Machine) {
        let (state, allowance) = (self.store.state(), self.store.allowance());
        machine.set_protected(self.drive, state == WriteState::Protected);
        machine.set_failing(self.drive, state == WriteState::Failing);
        if let Some(quota) = machine.quota_mut(self.drive) {
            quota.limit = allowance.blocks;
            if allowance.is_renewed {
                quota.written.clear();
            }
        }
    }

    fn reinsert(&mut self, machine: &mut Machine) {
        let protected = self.store.state() == WriteState::Protected;
        // A snapshot of another machine may lack the drive; the disk then stays aside.
        self.set_aside.take_if(|medium| {
            machine
                .insert(self.drive, medium.clone(), protected)
                .is_ok()
        });
    }
}
