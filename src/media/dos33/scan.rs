//! A walk of the catalog that finds every file and everything that is wrong.

use std::collections::BTreeSet;

use super::file::File;
use super::{CONTENTS, DELETED, ENTRY_LEN, Error, FIRST_ENTRY, LINK, Place, Result, Volume};
use crate::media::gcr::SECTOR_SIZE;
use crate::media::prodos::{Problem, Severity};

/// Each can cost a walk of the whole disk, so the scan gives up after this many.
const MOST_PROBLEMS: usize = 50;

/// The state of a volume.
#[derive(Default)]
pub struct Scan {
    pub files: Vec<File>,
    pub problems: Vec<Problem>,
    /// The first entry that a new file could take.
    pub(super) vacancy: Option<(Place, usize)>,
    /// Sectors that are in use but marked free.
    pub(super) exposed: Vec<Place>,
    owned: BTreeSet<Place>,
}

impl Scan {
    fn report(&mut self, severity: Severity, text: String) {
        self.problems.push(Problem { severity, text });
    }

    fn report_broken(&mut self, what: &str, error: Error) {
        let cause = match error {
            Error::Damaged(cause) => cause,
            other => other.to_string(),
        };
        self.report(Severity::Broken, format!("{what}: {cause}"));
    }
}

impl Volume {
    /// Examines everything. Sectors in no file are no problem: DOS itself lies in such, and so
    /// does the data of many a program.
    pub fn scan(&self) -> Scan {
        let mut scan = Scan::default();
        scan.owned.insert(CONTENTS);
        if let Err(error) = self.scan_catalog(&mut scan) {
            scan.report_broken("the catalog", error);
        }
        scan.exposed = scan
            .owned
            .iter()
            .copied()
            .filter(|&it| self.is_free(it))
            .collect();
        let text = match scan.exposed[..] {
            [] => return scan,
            [only] => format!("{only} is in use but marked free"),
            [first, ref more @ ..] => {
                format!("{first} and {} more are in use but marked free", more.len())
            }
        };
        scan.report(Severity::Inconsistent, text);
        scan
    }

    fn scan_catalog(&self, scan: &mut Scan) -> Result<()> {
        let mut next = Place::at(&*self.contents, LINK);
        if next.is_none() {
            return Err(Error::Damaged("nothing points to it".into()));
        }
        // DOS looks no further than an entry that has never been used.
        let mut has_ended = false;
        while let Some(place) = next {
            let sector = match self.read(place) {
                Ok(sector) if scan.owned.insert(place) => sector,
                _ if has_ended => break,
                Ok(_) => return Err(Error::Damaged(format!("it loops back to {place}"))),
                Err(error) => return Err(error),
            };
            for at in (FIRST_ENTRY..SECTOR_SIZE).step_by(ENTRY_LEN) {
                has_ended |= sector[at] == 0 || scan.problems.len() >= MOST_PROBLEMS;
                if has_ended || sector[at] == DELETED {
                    scan.vacancy.get_or_insert((place, at));
                } else {
                    self.scan_file(self.file(&sector[at..at + ENTRY_LEN], (place, at)), scan);
                }
            }
            next = Place::at(&sector, LINK);
        }
        Ok(())
    }

    fn scan_file(&self, file: File, scan: &mut Scan) {
        let name = &file.file.path;
        match self.layout(file.first_list) {
            Err(error) => scan.report_broken(name, error),
            Ok(layout) => {
                let shared: Vec<_> = layout
                    .places()
                    .filter(|&it| !scan.owned.insert(it))
                    .collect();
                let (said, actual) = (file.file.units, layout.places().count());
                if let Some(place) = shared.first() {
                    scan.report(
                        Severity::Inconsistent,
                        format!("{name}: {place} is used twice"),
                    );
                } else if let Err(Error::Damaged(cause)) = self.contents(&file) {
                    scan.report(Severity::Inconsistent, cause);
                } else if said as usize != actual {
                    let text =
                        format!("{name}: the entry counts {said} sectors, but there are {actual}");
                    scan.report(Severity::Cosmetic, text);
                }
            }
        }
        scan.files.push(file);
    }
}
