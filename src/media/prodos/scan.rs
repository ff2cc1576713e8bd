//! A walk of the whole volume that finds every file and everything that is wrong.

use std::collections::HashSet;

use super::directory::Directory;
use super::{Entry, Error, Result, Volume};

/// Deeper than any path that ProDOS can name.
pub const MAX_DEPTH: usize = 64;
/// Each broken entry can cost a walk of 65,536 pointers, so the scan gives up after this many.
const MAX_PROBLEMS: usize = 200;

/// How much a problem matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// Harms nothing; an interrupted write leaves such traces.
    Cosmetic,
    /// Everything can be read, but writing could destroy something.
    Inconsistent,
    /// Some file or directory cannot be read.
    Broken,
}

#[derive(Debug, Clone)]
pub struct Problem {
    pub severity: Severity,
    pub text: String,
}

/// A file or directory that the scan came to.
#[derive(Debug, Clone)]
pub struct Found {
    pub entry: Entry,
    /// The blocks that it occupies; `None` if it is broken.
    pub blocks: Option<Vec<u16>>,
}

/// The state of a volume.
#[derive(Debug)]
pub struct Scan {
    /// Each directory comes before its contents.
    pub found: Vec<Found>,
    pub problems: Vec<Problem>,
    owned: Vec<bool>,
}

impl Scan {
    /// Whether block `number` belongs to a file, a directory or the volume itself.
    pub fn is_owned(&self, number: u16) -> bool {
        self.owned[usize::from(number)]
    }

    /// Fails with the first problem that is `severity` or worse.
    pub fn require_below(&self, severity: Severity) -> Result<()> {
        match self.problems.iter().find(|p| p.severity >= severity) {
            Some(problem) => Err(Error::Damaged(problem.text.clone())),
            None => Ok(()),
        }
    }

    fn report(&mut self, severity: Severity, text: String) {
        self.problems.push(Problem { severity, text });
    }

    fn report_broken(&mut self, path: &str, error: Error) {
        let text = match error {
            Error::Damaged(cause) => format!("/{path}: {cause}"),
            other => other.to_string(),
        };
        self.report(Severity::Broken, text);
    }

    fn claim(&mut self, blocks: &[u16]) -> Result<()> {
        let mut shared = None;
        for &number in blocks {
            if std::mem::replace(&mut self.owned[usize::from(number)], true) {
                shared.get_or_insert(number);
            }
        }
        shared.map_or(Ok(()), |number| {
            Err(Error::Damaged(format!("block {number} is used twice")))
        })
    }
}

impl Volume {
    /// Examines everything.
    pub fn scan(&self) -> Scan {
        let mut walk = Walk {
            volume: self,
            directory_blocks: HashSet::new(),
            broken: 0,
            scan: Scan {
                found: Vec::new(),
                problems: Vec::new(),
                owned: vec![false; 0x1_0000],
            },
        };
        walk.root();
        walk.bitmap();
        walk.scan
    }
}

struct Walk<'a> {
    volume: &'a Volume,
    directory_blocks: HashSet<u16>,
    broken: usize,
    scan: Scan,
}

impl Walk<'_> {
    fn root(&mut self) {
        let system: Vec<u16> = (0..2).chain(self.volume.bitmap_blocks()).collect();
        let bitmap = self
            .volume
            .bitmap_blocks()
            .try_for_each(|number| self.volume.read(number).map(drop));
        if let Err(error) = bitmap.and(self.scan.claim(&system)) {
            self.scan.report_broken(" (the bitmap)", error);
        }
        match self.open(None) {
            Ok(root) => self.contents(root, 0),
            Err(error) => self.scan.report_broken("", error),
        }
    }

    fn open(&mut self, entry: Option<&Entry>) -> Result<Directory> {
        let directory = self
            .volume
            .read_directory(entry, &mut self.directory_blocks)?;
        self.scan.claim(&directory.blocks)?;
        Ok(directory)
    }

    fn contents(&mut self, directory: Directory, depth: usize) {
        let (path, said, actual) = (
            directory.path,
            directory.file_count,
            directory.entries.len(),
        );
        if usize::from(said) != actual {
            let text = format!("/{path}: the header counts {said} files, but there are {actual}");
            self.scan.report(Severity::Inconsistent, text);
        }
        let mut names = HashSet::new();
        for entry in directory.entries {
            if self.broken == MAX_PROBLEMS {
                return;
            }
            if !names.insert(entry.name().to_owned()) {
                self.scan.report(
                    Severity::Inconsistent,
                    format!("/{}: the name is used twice", entry.path),
                );
            }
            if let Err(error) = self.entry(&entry, depth) {
                self.broken += 1;
                self.scan.report_broken(&entry.path, error);
                self.scan.found.push(Found {
                    entry,
                    blocks: None,
                });
            }
        }
    }

    fn entry(&mut self, entry: &Entry, depth: usize) -> Result<()> {
        let (blocks, directory) = if !entry.is_directory() {
            let blocks = self.volume.file_blocks(entry)?;
            self.scan.claim(&blocks)?;
            (blocks, None)
        } else if depth < MAX_DEPTH {
            let directory = self.open(Some(entry))?;
            (directory.blocks.clone(), Some(directory))
        } else {
            return Err(Error::Damaged("directories nest too deeply".into()));
        };
        let (path, said, actual) = (&entry.path, entry.blocks_used, blocks.len());
        if usize::from(said) != actual {
            let text = format!("/{path}: the entry counts {said} blocks, but there are {actual}");
            self.scan.report(Severity::Cosmetic, text);
        }
        self.scan.found.push(Found {
            entry: entry.clone(),
            blocks: Some(blocks),
        });
        if let Some(directory) = directory {
            self.contents(directory, depth + 1);
        }
        Ok(())
    }

    fn bitmap(&mut self) {
        let (volume, scan) = (self.volume, &mut self.scan);
        let (total, usable) = (volume.total, volume.usable_blocks());
        if usable < total {
            let text = format!("the image has only {usable} of the volume's {total} blocks");
            scan.report(Severity::Cosmetic, text);
        }
        let (exposed, lost): (Vec<u16>, Vec<u16>) = (0..usable)
            .filter(|&number| volume.is_free(number) == scan.is_owned(number))
            .partition(|&number| scan.is_owned(number));
        for (blocks, severity, fault) in [
            (exposed, Severity::Inconsistent, "in use but marked free"),
            (lost, Severity::Cosmetic, "marked used but in no file"),
        ] {
            match blocks[..] {
                [] => {}
                [only] => scan.report(severity, format!("block {only} is {fault}")),
                [first, ..] => {
                    let more = blocks.len() - 1;
                    scan.report(
                        severity,
                        format!("block {first} and {more} more are {fault}"),
                    );
                }
            }
        }
    }
}
