//! The expansion slots. Each has sixteen registers from $C080 + 16 x slot, a page at $Cn00, a turn
//! in the $C800 space, and the IRQ line.

use super::board::Common;
use super::{Card, ConfigError, DriveId};
use crate::device::NEVER;
use crate::device::block_card::BlockCard;
use crate::device::clock_card::ClockCard;
use crate::device::disk2::Controller;
use crate::device::drive_state::DriveState;
use crate::device::mixer::{Pan, Track};
use crate::device::mockingboard::Mockingboard;
use crate::device::mouse::{MouseCard, Pointer};
use crate::device::stored::{Invalid, Problem, Stored, Value, Visitor, stored_fields};

const PAGE_SIZE: usize = 256;
const EXPANSION_START: u16 = 0xC800;
const EXPANSION_SIZE: usize = 2048;
/// Any access here makes every card give up the $C800 space.
const RELEASE: u16 = 0xCFFF;
const DRIVES_PER_CARD: u8 = 2;
/// An access that raises an interrupt is seen by the poll of the next instruction at the earliest.
/// So the fast path, which does not poll, can always finish its own.
const IRQ_DELAY: u64 = 2;

#[derive(Clone, Debug, Default)]
enum Slot {
    #[default]
    Empty,
    Block(Box<BlockCard>),
    Disk2(Controller),
    Clock(ClockCard),
    Mockingboard(Box<Mockingboard>),
    Mouse(MouseCard, ExpansionRom),
}

/// A card's ROM at $C800, which an access to the card's own page selects.
#[derive(Clone, Debug, Default)]
struct ExpansionRom {
    bytes: Vec<u8>,
    selected: bool,
}

#[derive(Clone, Debug)]
pub struct Slots {
    cards: [Slot; 8],
    irq_at: u64,
}

impl Default for Slots {
    fn default() -> Self {
        Self {
            cards: Default::default(),
            irq_at: NEVER,
        }
    }
}

impl Slots {
    /// Returns the ROM in the card's page, if it has one, for the board to map.
    pub fn install(&mut self, slot: u8, card: Card) -> Result<Option<Vec<u8>>, ConfigError> {
        let Some(place @ Slot::Empty) = self.cards.get_mut(usize::from(slot)).filter(|_| slot != 0)
        else {
            return Err(ConfigError::Slot(slot));
        };
        let checked = |rom: Vec<u8>, size| {
            ConfigError::check_rom(format!("slot {slot}"), &rom, size).map(|()| rom)
        };
        let page = |rom| checked(rom, PAGE_SIZE).map(Some);
        let (fitted, rom) = match card {
            Card::Block { rom } => (Slot::Block(Box::default()), page(rom)?),
            Card::Disk2 { rom } => (Slot::disk2(), page(rom)?),
            Card::Clock { rom } => (Slot::Clock(ClockCard::default()), page(rom)?),
            Card::Mockingboard => (Slot::Mockingboard(Box::default()), None),
            Card::Mouse { rom } => {
                let mut rom = checked(rom, PAGE_SIZE + EXPANSION_SIZE)?;
                let expansion = ExpansionRom {
                    bytes: rom.split_off(PAGE_SIZE),
                    selected: false,
                };
                (Slot::Mouse(MouseCard::default(), expansion), Some(rom))
            }
        };
        *place = fitted;
        Ok(rom)
    }

    /// The cycle from which the IRQ line is pulled, if the cards are left alone.
    #[inline]
    pub fn irq_at(&self) -> u64 {
        self.irq_at
    }

    /// Follows anything that may have moved a card's next interrupt.
    fn schedule(&mut self, now: u64) {
        let due = self.cards.iter().map(Slot::irq_at).fold(NEVER, u64::min);
        self.irq_at = due.max(self.irq_at.min(now + IRQ_DELAY));
    }

    fn decode(&mut self, address: u16) -> (&mut Slot, u8) {
        (
            &mut self.cards[usize::from(address >> 4) & 7],
            address as u8 & 0x0F,
        )
    }

    /// Reads a register. None if nothing drives the bus.
    pub fn read(&mut self, address: u16, common: &Common, now: u64) -> Option<u8> {
        match self.decode(address) {
            (Slot::Empty | Slot::Mockingboard(_), _) => None,
            (Slot::Block(card), register) => card.read(register),
            (Slot::Disk2(card), register) => card.read(register, now),
            (Slot::Mouse(card, _), register) => card.read(register),
            (Slot::Clock(card), register) => {
                let value = card.read(register, &common.calendar, now);
                self.schedule(now);
                value
            }
        }
    }

    pub fn write(&mut self, address: u16, value: u8, common: &Common, now: u64) {
        match self.decode(address) {
            (Slot::Empty | Slot::Mockingboard(_), _) => return,
            (Slot::Block(card), register) => return card.write(register, value, now),
            (Slot::Disk2(card), register) => return card.write(register, value, now),
            (Slot::Clock(card), register) => card.write(register, value, &common.calendar, now),
            (Slot::Mouse(card, _), register) => card.write(register, value, common.pointer, now),
        }
        self.schedule(now);
    }

    /// Whether the cards must see each access to the page at this address.
    pub fn watches_page(&self, address: u16) -> bool {
        address >= EXPANSION_START
            || matches!(
                self.cards[usize::from(address >> 8) & 7],
                Slot::Mockingboard(_) | Slot::Mouse(..)
            )
    }

    /// A read of $C100-$CFFF that reaches the slots. None leaves it to the page's ROM, if any.
    pub fn read_space(&mut self, address: u16, now: u64) -> Option<u8> {
        let Some(card) = self.touch_space(address) else {
            return self.peek_expansion(address);
        };
        let value = card.read(address as u8, now);
        self.schedule(now);
        Some(value)
    }

    pub fn write_space(&mut self, address: u16, value: u8, now: u64) {
        if let Some(card) = self.touch_space(address) {
            card.write(address as u8, value, now);
            self.schedule(now);
        }
    }

    /// Hands on the $C800 space, and returns the card that has registers at this address.
    fn touch_space(&mut self, address: u16) -> Option<&mut Mockingboard> {
        match address {
            RELEASE => self.release_expansion(),
            EXPANSION_START.. => {}
            _ => match &mut self.cards[usize::from(address >> 8) & 7] {
                Slot::Mockingboard(card) => return Some(card),
                Slot::Mouse(_, rom) => rom.selected = true,
                _ => {}
            },
        }
        None
    }

    fn release_expansion(&mut self) {
        for slot in &mut self.cards {
            if let Slot::Mouse(_, rom) = slot {
                rom.selected = false;
            }
        }
    }

    /// The byte of whichever ROM has the $C800 space.
    pub fn peek_expansion(&self, address: u16) -> Option<u8> {
        let offset = usize::from(address.checked_sub(EXPANSION_START)?);
        self.cards.iter().find_map(|slot| match slot {
            Slot::Mouse(_, rom) if rom.selected => rom.bytes.get(offset).copied(),
            _ => None,
        })
    }

    pub fn reset(&mut self, now: u64) {
        for slot in &mut self.cards {
            match slot {
                Slot::Empty => {}
                Slot::Block(card) => card.ata.reset(),
                Slot::Disk2(card) => card.reset(now),
                Slot::Clock(card) => card.reset(),
                Slot::Mockingboard(card) => card.reset(now),
                Slot::Mouse(card, _) => *card = MouseCard::default(),
            }
        }
        self.release_expansion();
        self.schedule(now);
    }

    pub fn move_mouse(&mut self, from: Pointer, to: Pointer, now: u64) {
        for slot in &mut self.cards {
            if let Slot::Mouse(card, _) = slot {
                card.follow(from, to, now);
            }
        }
        self.schedule(now);
    }

    pub fn may_interrupt(&self) -> bool {
        let is_armed = |slot: &Slot| matches!(slot, Slot::Mouse(card, _) if card.may_interrupt());
        self.irq_at != NEVER || self.cards.iter().any(is_armed)
    }

    fn sound_cards(&mut self) -> impl Iterator<Item = &mut Mockingboard> {
        self.cards.iter_mut().filter_map(|slot| match slot {
            Slot::Mockingboard(card) => Some(&mut **card),
            _ => None,
        })
    }

    pub fn record_sound(&mut self, on: bool, now: u64) {
        self.sound_cards().for_each(|card| card.record(on, now));
    }

    pub fn take_sound(&mut self, now: u64) -> impl Iterator<Item = (Pan, Track)> {
        self.sound_cards()
            .flat_map(move |card| card.take_sound(now))
    }

    /// How often the cards' sound has been changed.
    pub fn sound_changes(&self) -> u64 {
        self.cards.iter().fold(0, |sum, slot| match slot {
            Slot::Mockingboard(card) => sum.wrapping_add(card.changes()),
            _ => sum,
        })
    }

    /// Shows `visitor` which cards are fitted, and then each of them.
    pub fn visit_parts(&mut self, visitor: &mut dyn Visitor) {
        visitor.essential("slots", self);
        for (number, slot) in self.cards.iter_mut().enumerate() {
            let tag = format!("slot{number}/{}", slot.stored_name());
            match slot {
                Slot::Empty => {}
                Slot::Block(card) => visitor.essential(&tag, &mut **card),
                Slot::Disk2(card) => visitor.essential(&tag, card),
                Slot::Clock(card) => visitor.essential(&tag, card),
                Slot::Mockingboard(card) => visitor.essential(&tag, &mut **card),
                Slot::Mouse(card, rom) => {
                    visitor.essential(&tag, card);
                    visitor.essential(&format!("slot{number}/expansion_rom"), rom);
                }
            }
        }
    }

    pub fn drive_ids(&self) -> Vec<DriveId> {
        (0..self.cards.len() as u8)
            .flat_map(|slot| (0..DRIVES_PER_CARD).map(move |unit| DriveId::new(slot, unit)))
            .filter(|&drive| self.drive_state(drive).is_some())
            .collect()
    }

    pub fn drive_state(&self, drive: DriveId) -> Option<&DriveState> {
        let unit = usize::from(drive.unit);
        match self.cards.get(usize::from(drive.slot))? {
            Slot::Block(card) => card.ata.drives.get(unit),
            Slot::Disk2(card) => card.drives.get(unit).map(|drive| &drive.state),
            _ => None,
        }
    }

    pub fn drive_state_mut(&mut self, drive: DriveId) -> Option<&mut DriveState> {
        let unit = usize::from(drive.unit);
        match self.cards.get_mut(usize::from(drive.slot))? {
            Slot::Block(card) => card.ata.drives.get_mut(unit),
            Slot::Disk2(card) => card.drives.get_mut(unit).map(|drive| &mut drive.state),
            _ => None,
        }
    }
}

impl Slot {
    fn disk2() -> Self {
        Self::Disk2(Controller::new(DRIVES_PER_CARD.into()))
    }

    fn irq_at(&self) -> u64 {
        match self {
            Self::Empty | Self::Block(_) | Self::Disk2(_) => NEVER,
            Self::Clock(card) => card.irq_at(),
            Self::Mockingboard(card) => card.irq_at(),
            Self::Mouse(card, _) => card.irq_at(),
        }
    }

    fn stored_name(&self) -> &'static str {
        match self {
            Self::Empty => "empty",
            Self::Block(_) => "block",
            Self::Disk2(_) => "disk2",
            Self::Clock(_) => "clock",
            Self::Mockingboard(_) => "mockingboard",
            Self::Mouse(..) => "mouse",
        }
    }
}

stored_fields!(Slots, |slots| {
    "cards" => slots.cards,
    "irq_at" => slots.irq_at,
});

stored_fields!(ExpansionRom, |rom| {
    "bytes" => rom.bytes,
    "selected" => rom.selected,
});

/// Only which card it is. The card's state is a chunk of its own.
impl Stored for Slot {
    fn save(&self) -> Value {
        self.stored_name().into()
    }

    fn load(&mut self, value: &Value) -> Result<(), Invalid> {
        *self = match value.as_text().ok_or(Problem::WrongType)? {
            "empty" => Self::Empty,
            "block" => Self::Block(Box::default()),
            "disk2" => Self::disk2(),
            "clock" => Self::Clock(ClockCard::default()),
            "mockingboard" => Self::Mockingboard(Box::default()),
            "mouse" => Self::Mouse(MouseCard::default(), ExpansionRom::default()),
            other => return Err(Problem::UnknownName(other.to_owned()).into()),
        };
        Ok(())
    }
}
