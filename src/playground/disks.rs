//! Disks that the page keeps. It collects each one's image after the guest has written to it.

use std::cell::RefCell;
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::{Result, error};
use crate::machine::Model;
use crate::media::prodos::Volume;
use crate::media::prodos::merge::{merge, replay};
use crate::media::{BLOCK_SIZE, Blocks, Image, Medium};
use crate::session::{Allowance, Disk, Disks, GuestActivity, OpenError, Store, WriteState};

/// Where a ProDOS volume's header gives its size in blocks.
const TOTAL_BLOCKS: usize = 2 * BLOCK_SIZE + 0x29;
/// A guest that never stops writing still has its disk collected after so many syncs.
const MOST_SYNCS_PUT_OFF: u8 = 8;

/// An image that has yet to be collected.
type Changed = Rc<RefCell<Option<Vec<u8>>>>;

#[derive(Default)]
pub struct PageDisks {
    images: Vec<(String, Image, Changed)>,
    work: Option<Volume>,
    changed_work: Changed,
}

impl PageDisks {
    pub fn add(&mut self, name: String, bytes: &[u8]) -> Result {
        let image = Image::parse(bytes, Path::new(&name));
        let image = image.map_err(|cause| error(format!("{name}: {cause}")))?;
        self.images.push((name, image, Changed::default()));
        Ok(())
    }

    pub fn has_images(&self) -> bool {
        !self.images.is_empty()
    }

    /// Takes a ProDOS-order image without the empty blocks at its end.
    pub fn set_work(&mut self, bytes: &[u8]) -> Result {
        let Some(&[low, high]) = bytes.get(TOTAL_BLOCKS..TOTAL_BLOCKS + 2) else {
            return Err(error("/WORK is cut short"));
        };
        let mut blocks = Blocks::new(u16::from_le_bytes([low, high]).into());
        for (number, block) in (0..).zip(bytes.as_chunks().0) {
            blocks.write(number, block)?;
        }
        let volume = Volume::open(blocks).map_err(|cause| error(format!("/WORK: {cause}")))?;
        self.work = Some(volume);
        Ok(())
    }

    /// The image that was added in this place, or else `/WORK`, if it has changed since the last call.
    pub fn take_changed(&self, index: Option<usize>) -> Option<Vec<u8>> {
        match index {
            Some(index) => self.images.get(index)?.2.take(),
            None => self.changed_work.take(),
        }
    }

    /// The image that was added last, and its index.
    pub fn last(&self, model: Model) -> Result<(usize, Disk)> {
        let index = self.images.len() - 1;
        Ok((index, open(&self.images[index], model).map_err(error)?))
    }
}

fn open(
    (name, image, changed): &(String, Image, Changed),
    model: Model,
) -> std::result::Result<Disk, OpenError> {
    let medium = match model {
        Model::Apple1 => Medium::Blocks(image.blocks().map_err(|why| format!("{name}: {why}"))?),
        _ => image.medium(),
    };
    Ok(PageStore::disk(
        name,
        medium,
        Form::Image(image.clone()),
        changed,
    ))
}

impl Disks for PageDisks {
    fn images(&mut self, model: Model) -> std::result::Result<Vec<Disk>, OpenError> {
        self.images.iter().map(|image| open(image, model)).collect()
    }

    fn work(
        &mut self,
        fresh: &Volume,
        system: Option<&Volume>,
    ) -> std::result::Result<Option<Disk>, OpenError> {
        let work = self.work.as_ref().unwrap_or(fresh).clone();
        let (blocks, form) = match system {
            None => (work.into_blocks(), Form::Work),
            Some(system) => {
                let blocks = merge(system, &work)?;
                let card = Volume::open(blocks.clone())?;
                (blocks, Form::Card { card, work })
            }
        };
        let medium = Medium::Blocks(blocks);
        Ok(Some(PageStore::disk(
            "/WORK",
            medium,
            form,
            &self.changed_work,
        )))
    }
}

/// How a drive's disk becomes the bytes that are kept.
enum Form {
    Image(Image),
    Work,
    /// The Apple 1's one volume, and the `/WORK` that it shows, as they last agreed.
    Card {
        card: Volume,
        work: Volume,
    },
}

impl Form {
    fn bytes(&mut self, medium: &Medium) -> std::result::Result<Vec<u8>, OpenError> {
        match (self, medium) {
            (Self::Image(image), _) => {
                let mut file = Cursor::new(Vec::new());
                image.holding(medium).write_to(&mut file)?;
                Ok(file.into_inner())
            }
            (Self::Work, Medium::Blocks(blocks)) => Ok(without_empty_end(blocks)),
            (Self::Card { card, work }, Medium::Blocks(blocks)) => {
                let (new_card, mut new_work) = (Volume::open(blocks.clone())?, work.clone());
                replay(card, &new_card, &mut new_work)?;
                (*card, *work) = (new_card, new_work);
                Ok(without_empty_end(work.blocks()))
            }
            (_, Medium::Floppy(_)) => Err("its drive holds a floppy".into()),
        }
    }
}

fn without_empty_end(blocks: &Blocks) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (number, block) in blocks.nonzero() {
        bytes.resize(number as usize * BLOCK_SIZE, 0);
        bytes.extend(block);
    }
    bytes
}

struct PageStore {
    name: PathBuf,
    form: Form,
    changed: Changed,
    /// The disk's count of changes when it was last collected, and at the last sync.
    saved: u64,
    seen: u64,
    syncs_put_off: u8,
}

impl PageStore {
    fn disk(name: &str, medium: Medium, form: Form, changed: &Changed) -> Disk {
        let store = Self {
            name: name.into(),
            form,
            changed: Rc::clone(changed),
            saved: medium.changes(),
            seen: medium.changes(),
            syncs_put_off: 0,
        };
        Disk::Stored(medium, Box::new(store))
    }
}

impl Store for PageStore {
    fn sync(&mut self, medium: &mut Medium, guest: GuestActivity) -> Vec<String> {
        let is_settled = std::mem::replace(&mut self.seen, medium.changes()) == self.seen;
        if self.seen == self.saved {
            return Vec::new();
        }
        let is_midway = guest == GuestActivity::Busy && !is_settled;
        if is_midway && self.syncs_put_off < MOST_SYNCS_PUT_OFF {
            self.syncs_put_off += 1;
            return Vec::new();
        }
        let mut notices = Vec::new();
        match self.form.bytes(medium) {
            Ok(bytes) => *self.changed.borrow_mut() = Some(bytes),
            Err(_) if is_midway => return notices,
            Err(cause) => notices.push(format!("{} cannot be saved: {cause}", self.name.display())),
        }
        (self.saved, self.syncs_put_off) = (self.seen, 0);
        notices
    }

    fn state(&self) -> WriteState {
        match &self.form {
            Form::Image(image) if image.protected().is_some() => WriteState::Protected,
            _ => WriteState::Writable,
        }
    }

    fn has_unsaved(&self) -> bool {
        self.seen != self.saved
    }

    // The page holds on to what the browser will not store, so no write is ever refused.
    fn allowance(&self) -> Allowance {
        Allowance {
            blocks: None,
            is_renewed: true,
        }
    }

    fn note_refused_write(&mut self) {}

    fn path(&self) -> &Path {
        &self.name
    }
}
