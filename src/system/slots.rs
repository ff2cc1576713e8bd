//! Shares out an Apple II's slots: first the user's choices, then the disks, then the other cards.

use std::str::FromStr;

/// The autostart scan goes down from slot 7. Slot 3 is the 80-column firmware's.
const DISK_SLOTS: [u8; 6] = [7, 6, 5, 2, 1, 4];
/// Leaves a slot for the clock.
const MOST_DISK_CARDS: usize = 5;

/// A card that has no drives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Accessory {
    Clock,
    Mockingboard,
    Mouse,
}

impl Accessory {
    /// The order in which they get what slots the disks leave.
    const BY_NEED: [Self; 3] = [Self::Clock, Self::Mockingboard, Self::Mouse];

    fn name(self) -> &'static str {
        match self {
            Self::Clock => "clock",
            Self::Mockingboard => "mockingboard",
            Self::Mouse => "mouse",
        }
    }

    /// Its slots, best first. Many programs look for a Mockingboard only in slot 4, or in 5.
    fn slots(self) -> [u8; 5] {
        match self {
            Self::Clock => [1, 7, 2, 5, 4],
            Self::Mockingboard => [4, 5, 2, 1, 7],
            Self::Mouse => [2, 5, 7, 1, 4],
        }
    }
}

/// What the user wants in one slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CardChoice {
    slot: u8,
    card: Option<Accessory>,
}

impl CardChoice {
    pub fn new(slot: u8, card: Option<Accessory>) -> Result<Self, String> {
        match slot {
            1..=7 => Ok(Self { slot, card }),
            _ => Err(no_such_slot(&slot.to_string())),
        }
    }
}

fn no_such_slot(slot: &str) -> String {
    format!("there is no slot '{slot}' for a card; choose 1 to 7")
}

impl FromStr for CardChoice {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (slot, name) = (text.split_once('=')).ok_or("write SLOT=NAME, as in 4=mouse")?;
        let is = |known: &str| name.eq_ignore_ascii_case(known);
        let card = Accessory::BY_NEED.into_iter().find(|card| is(card.name()));
        if card.is_none() && !is("empty") {
            return Err(format!(
                "there is no card '{name}'; choose mockingboard, mouse, clock or empty"
            ));
        }
        Self::new(slot.parse().map_err(|_| no_such_slot(slot))?, card)
    }
}

/// The slots for the disks' cards, in the order that they are tried at power-on.
pub fn for_disks(choices: &[CardChoice]) -> Vec<u8> {
    let free = |&slot: &u8| choices.iter().all(|choice| choice.slot != slot);
    let slots = DISK_SLOTS.into_iter().filter(free);
    slots.take(MOST_DISK_CARDS).collect()
}

/// The other cards by slot: those chosen, and one of each other kind for which there is room.
///
/// The last choice for a slot counts. Emptying a slot removes the card that would have been there.
pub fn accessories(choices: &[CardChoice], disk_slots: &[u8]) -> Vec<(u8, Accessory)> {
    let chosen = |slot| choices.iter().rfind(|choice| choice.slot == slot);
    let mut cards: Vec<_> = (1..=7)
        .filter_map(|slot| Some((slot, chosen(slot)?.card?)))
        .collect();
    for card in Accessory::BY_NEED {
        let free =
            |slot: &u8| !disk_slots.contains(slot) && cards.iter().all(|(taken, _)| taken != slot);
        if cards.iter().all(|&(_, fitted)| fitted != card)
            && let Some(slot) = card.slots().into_iter().find(free)
        {
            cards.push((slot, card));
        }
    }
    cards.retain(|&(slot, _)| chosen(slot).is_none_or(|choice| choice.card.is_some()));
    cards
}

#[cfg(test)]
mod tests {
    use super::*;

    fn layout(choices: &str, disk_slots: &[u8]) -> String {
        let choices: Vec<_> = choices.split_whitespace().flat_map(str::parse).collect();
        let mut cards = accessories(&choices, disk_slots);
        cards.sort_by_key(|&(slot, _)| slot);
        let show = |(slot, card): (u8, Accessory)| format!("{slot}={}", card.name());
        Vec::from_iter(cards.into_iter().map(show)).join(" ")
    }

    #[test]
    fn the_mouse_gives_way_to_disks_first_and_the_clock_never() {
        assert_eq!(layout("", &[7, 6]), "1=clock 2=mouse 4=mockingboard");
        assert_eq!(layout("", &[6, 5, 2]), "1=clock 4=mockingboard 7=mouse");
        assert_eq!(layout("", &[7, 6, 5, 2]), "1=clock 4=mockingboard");
        assert_eq!(layout("", &[7, 6, 5, 2, 1]), "4=clock");
    }

    #[test]
    fn a_choice_moves_or_removes_the_usual_cards() {
        assert_eq!(layout("4=mouse", &[7, 6]), "1=clock 4=mouse 5=mockingboard");
        assert_eq!(layout("4=mouse 4=empty", &[7, 6]), "1=clock 2=mouse");
        assert_eq!(
            layout("4=mockingboard 5=mockingboard", &[7, 6]),
            "1=clock 2=mouse 4=mockingboard 5=mockingboard"
        );
    }
}
