//! The drives whose disks belong to host files.
//!
//! A snapshot brings its own disks. If a file has changed since, the restored guest remembers a
//! bitmap and directory that are no longer true, so it gets the snapshot's disk, write-protected,
//! and the file's disk is set aside until a reset clears the guest's memory of it.

use std::path::Path;

use super::Error;
use super::store::{Guest, Store, WriteState};
use crate::machine::{DriveId, Machine};
use crate::media::Medium;

#[derive(Default)]
pub struct Bays(Vec<Bay>);

struct Bay {
    drive: DriveId,
    store: Store,
    /// The file's disk, while the drive holds a snapshot's older one.
    set_aside: Option<Medium>,
}

impl Bays {
    pub fn attach(
        &mut self,
        machine: &mut Machine,
        drive: DriveId,
        store: Store,
        medium: Medium,
    ) -> Result<(), Error> {
        machine.insert(drive, medium, store.state() == WriteState::Protected)?;
        self.0.push(Bay {
            drive,
            store,
            set_aside: None,
        });
        Ok(())
    }

    /// Whether a drive's disk is this file's.
    pub fn holds(&self, drive: DriveId, path: &Path) -> bool {
        let identity = |path: &Path| path.canonicalize().ok();
        self.0
            .iter()
            .any(|bay| bay.drive == drive && identity(bay.store.path()) == identity(path))
    }

    /// Forgets a drive's file. Sync first.
    pub fn detach(&mut self, drive: DriveId) {
        self.0.retain(|bay| bay.drive != drive);
    }

    /// Follows the disks of two drives that have changed places.
    pub fn swap(&mut self, a: DriveId, b: DriveId) {
        for bay in self
            .0
            .iter_mut()
            .filter(|bay| bay.drive == a || bay.drive == b)
        {
            bay.drive = if bay.drive == a { b } else { a };
        }
    }

    /// Brings each disk and its file up to date with each other.
    pub fn sync(&mut self, machine: &mut Machine, guest: Guest, notices: &mut Vec<String>) {
        for bay in &mut self.0 {
            if let Some(medium) = &mut bay.set_aside {
                notices.extend(bay.store.sync(medium, guest));
            } else if let Some(medium) = machine.disk_mut(bay.drive) {
                notices.extend(bay.store.sync(medium, guest));
                machine.set_protected(bay.drive, bay.store.state() == WriteState::Protected);
                machine.set_failing(bay.drive, bay.store.state() == WriteState::Failing);
            }
        }
    }

    /// Fails if the last sync left something unwritten.
    pub fn check_saved(&self) -> Result<(), Error> {
        match self.0.iter().find(|bay| bay.store.has_unsaved()) {
            Some(bay) => Err(Error::Unsaved(bay.store.path().to_owned())),
            None => Ok(()),
        }
    }

    /// Moves the files from the `old` machine to the `restored` one. Sync first.
    pub fn hand_over(
        &mut self,
        old: &mut Machine,
        restored: &mut Machine,
        notices: &mut Vec<String>,
    ) {
        for bay in &mut self.0 {
            let was_aside = bay.set_aside.is_some();
            let Some(current) = bay.set_aside.take().or_else(|| old.eject(bay.drive)) else {
                continue;
            };
            match restored.disk_mut(bay.drive) {
                // The store tells changes by the disk's own counter, so that must go along.
                Some(medium) if *medium == current => *medium = current,
                Some(_) => {
                    restored.set_protected(bay.drive, true);
                    bay.set_aside = Some(current);
                    if !was_aside {
                        notices.push(format!(
                            "{} has changed since then: the old copy is in the drive, write-protected, until you press Reset",
                            bay.store.path().display()
                        ));
                    }
                }
                None => {
                    bay.set_aside = Some(current);
                    bay.bring_back(restored);
                }
            }
        }
    }

    /// Puts back the disks that were set aside.
    pub fn bring_back(&mut self, machine: &mut Machine) {
        for bay in &mut self.0 {
            bay.bring_back(machine);
        }
    }
}

impl Bay {
    fn bring_back(&mut self, machine: &mut Machine) {
        let protected = self.store.state() == WriteState::Protected;
        // A snapshot of another machine may lack the drive; the disk then stays aside.
        self.set_aside.take_if(|medium| {
            machine
                .insert(self.drive, medium.clone(), protected)
                .is_ok()
        });
    }
}
