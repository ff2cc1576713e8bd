//! Changing the volume in an image file: wholly, or not at all.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::named;
use crate::host::load_image;
use crate::host::write::LockedFile;
use crate::media::prodos::{self, Problem, Severity};
use crate::media::{Blocks, FileKind, FileSystem, Protected, dos33};

/// An image to be changed.
#[derive(clap::Args)]
pub struct Target {
    pub image: PathBuf,
    /// Write even if the image's header marks it as locked
    #[arg(long)]
    pub force: bool,
}

/// A volume of a kind that can be changed.
#[derive(Clone)]
pub enum Writable {
    Prodos(prodos::Volume),
    Dos33(dos33::Volume),
}

impl Writable {
    fn problems(&self) -> Vec<Problem> {
        match self {
            Self::Prodos(volume) => volume.scan().problems,
            Self::Dos33(volume) => volume.scan().problems,
        }
    }

    /// The first problem that makes writing unsafe.
    fn danger(&self) -> Option<Problem> {
        let mut problems = self.problems().into_iter();
        problems.find(|problem| problem.severity >= Severity::Inconsistent)
    }

    fn repair(&mut self) -> Result<()> {
        match self {
            Self::Prodos(volume) => volume.repair()?,
            Self::Dos33(volume) => volume.repair()?,
        }
        Ok(())
    }

    /// Whether a repair would make it safe to write.
    pub fn is_repairable(&self) -> bool {
        let mut trial = self.clone();
        trial.repair().is_ok() && trial.danger().is_none()
    }

    fn blocks(&self) -> &Blocks {
        match self {
            Self::Prodos(volume) => volume.blocks(),
            Self::Dos33(volume) => volume.blocks(),
        }
    }
}

pub fn lock(image: &Path) -> Result<LockedFile> {
    ensure!(fs::metadata(image)?.is_file(), "not an ordinary file");
    LockedFile::open(image)?.context("the image is in use by another Plasmabox")
}

impl Target {
    /// Applies `change` to a volume that is safe to write.
    pub(super) fn change(&self, change: impl FnOnce(&mut Writable) -> Result<()>) -> Result<()> {
        self.rewrite(|volume| match volume.danger() {
            Some(Problem { text, .. }) if volume.is_repairable() => {
                bail!("the volume is damaged: {text}; `plasmabox disk check --repair` mends that")
            }
            Some(Problem { text, .. }) => bail!("the volume is damaged: {text}"),
            None => change(volume),
        })
    }

    fn rewrite(&self, change: impl FnOnce(&mut Writable) -> Result<()>) -> Result<()> {
        let apply = || {
            let mut file = lock(&self.image)?;
            ensure!(
                crate::host::kind_of(&self.image) != Some(FileKind::ShrinkIt),
                "a ShrinkIt archive can only be read"
            );
            let mut image = load_image(&self.image)?;
            match image.protected() {
                Some(Protected::Locked) if self.force => {}
                Some(cause @ Protected::Locked) => bail!("{cause}; --force writes to it anyway"),
                Some(cause) => bail!(cause),
                None => {}
            }
            let mut volume = match image.file_system()? {
                FileSystem::Prodos(volume) => Writable::Prodos(volume),
                FileSystem::Dos33(volume) => Writable::Dos33(volume),
                FileSystem::Pascal(_) => bail!("a Pascal volume can only be read"),
            };
            let before = volume.blocks().clone();
            change(&mut volume)?;
            if *volume.blocks() == before {
                return Ok(());
            }
            image.set_blocks(volume.blocks());
            ensure!(
                image.unstorable_track().is_none(),
                "a track cannot be written back in this format"
            );
            Ok(file.replace(|file| image.write_to(file))?)
        };
        apply().with_context(named(&self.image))
    }
}

/// Mends what can be mended, and says what that was.
pub fn repair(target: &Target) -> Result<()> {
    let mut mended = Vec::new();
    target.rewrite(|volume| {
        mended = volume.problems();
        volume.repair()?;
        let left = volume.problems();
        mended.retain(|problem| left.iter().all(|other| other.text != problem.text));
        Ok(())
    })?;
    for problem in mended {
        eprintln!("repaired: {}: {}", target.image.display(), problem.text);
    }
    Ok(())
}
