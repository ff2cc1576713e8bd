//! The format: what it holds, what it tolerates, and what it refuses.

use std::collections::BTreeSet;

use ciborium::{Value, cbor};
use proptest::prelude::*;
use proptest::sample::Index;

use super::*;
use crate::console::Line;
use crate::device::stored::ChunkKind;
use crate::machine::{Card, Config, Model};
use crate::media::seeded;
use crate::video::{Frame, Monitor};

macro_rules! version_1 {
    ($($name:literal),+) => {
        [$(include_bytes!(concat!("../../tests/fixtures/snapshots/v1/", $name, ".state")).as_slice()),+]
    };
}

/// Between them, these have something in every part.
const SAMPLES: [&[u8]; 6] = version_1!(
    "apple2ee-reading-floppy",
    "apple2ee-running",
    "apple2p-prompt",
    "apple1-prompt",
    "apple3-prompt",
    "apple3-running"
);

fn sample(index: usize) -> Chunks {
    let mut state = State::decode(SAMPLES[index]).unwrap();
    state.keys.type_line(&Line::plain("A"));
    state.to_chunks()
}

/// The cards that are newer than the samples.
fn with_cards() -> Chunks {
    let mut state = State::decode(SAMPLES[2]).unwrap();
    let config = Config::new(Model::Apple2, vec![0; 0x3000])
        .with_card(
            2,
            Card::Mouse {
                rom: vec![0; 0x900],
            },
        )
        .with_card(4, Card::Mockingboard);
    state.machine = Machine::new(config).unwrap();
    state.to_chunks()
}

fn reload(chunks: &Chunks) -> Result<State, String> {
    State::from_body(&chunks.to_bytes().unwrap())
}

fn refusal(chunks: &Chunks) -> String {
    reload(chunks).err().expect("it should be refused")
}

fn same(state: &State, chunks: &Chunks) -> bool {
    state.to_body().unwrap() == chunks.to_bytes().unwrap()
}

fn chunk<'a>(chunks: &'a mut Chunks, tag: &str) -> &'a mut chunks::Chunk {
    chunks.0.iter_mut().find(|chunk| chunk.tag == tag).unwrap()
}

/// Sets a field, or with `None` removes it.
fn edit(chunks: &mut Chunks, tag: &str, name: &str, value: Option<Value>) {
    let fields = chunk(chunks, tag).fields.0.as_map_mut().unwrap();
    fields.retain(|(key, _)| key.as_text() != Some(name));
    fields.extend(value.map(|value| (name.into(), value)));
}

fn field_names(value: &Value, prefix: &str, names: &mut BTreeSet<String>) {
    for (key, field) in value.as_map().into_iter().flatten() {
        let name = format!("{prefix}{}", key.as_text().unwrap());
        field_names(field, &format!("{name}."), names);
        names.insert(name);
    }
    for item in value.as_array().into_iter().flatten() {
        field_names(item, prefix, names);
    }
}

#[test]
fn the_tags_and_fields_are_those_on_record() {
    let mut found = std::collections::BTreeMap::<_, BTreeSet<_>>::new();
    let crashed = include_bytes!("../../tests/fixtures/snapshots/v2/apple2p-crashed.state");
    let crashed = State::decode(&crashed[..]).unwrap().to_chunks();
    let samples = (0..SAMPLES.len())
        .map(sample)
        .chain([crashed, with_cards()]);
    for chunk in samples.flat_map(|chunks| chunks.0) {
        let need = if chunk.essential {
            "essential"
        } else {
            "optional"
        };
        let tag = match chunk.tag.split_once('/') {
            Some((_, part)) if part.starts_with("drive") => "slotN/driveN".to_owned(),
            Some((_, card)) => format!("slotN/{card}"),
            None => chunk.tag,
        };
        let names = found.entry(format!("{tag} {} {need}:", chunk.version));
        field_names(&chunk.fields.0, "", names.or_default());
    }
    let found: String = found
        .into_iter()
        .map(|(head, names)| format!("{head} {}\n", Vec::from_iter(names).join(" ")))
        .collect();
    assert!(
        found.lines().eq(include_str!("chunks.txt").lines()),
        "users' files have the names in chunks.txt: add to it, but change nothing. Found:\n{found}"
    );
}

/// Whether `new` has every field of `old`, with the same value.
fn keeps(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Map(old), Value::Map(new)) => old
            .iter()
            .all(|(name, old)| new.iter().any(|(key, new)| key == name && keeps(old, new))),
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| keeps(old, new))
        }
        (Value::Array(old), Value::Bytes(new)) => {
            old.iter().cloned().eq(new.iter().map(|&byte| byte.into()))
        }
        _ => old == new,
    }
}

#[test]
fn every_field_of_version_1_is_carried_over() {
    for file in SAMPLES {
        let mut new = State::decode(file).unwrap().to_chunks();
        for old in read_chunks(file).unwrap().0 {
            assert!(
                keeps(&old.fields.0, &chunk(&mut new, &old.tag).fields.0),
                "{}",
                old.tag
            );
        }
    }
}

#[test]
fn a_loaded_state_is_saved_as_it_was() {
    for chunks in (0..SAMPLES.len()).map(sample) {
        let file = reload(&chunks).unwrap().encode().unwrap();
        assert!(same(&State::decode(&file[..]).unwrap(), &chunks));
    }
}

#[test]
fn unknown_fields_and_optional_chunks_are_skipped_in_any_order() {
    let original = sample(0);
    let mut chunks = original.clone();
    chunks.put(ChunkKind::optional("bookmarks"), cbor!([1, 2]).unwrap());
    edit(&mut chunks, "video", "rgb_mode", Some(3.into()));
    chunks.0.reverse();
    assert!(same(&reload(&chunks).unwrap(), &original));
}

#[test]
fn missing_fields_and_chunks_are_as_at_power_on() {
    let [mut absent, mut explicit] = [sample(1), sample(1)];
    edit(
        &mut explicit,
        "game_port",
        "paddles",
        Some([128_u8; 4][..].into()),
    );
    edit(&mut absent, "game_port", "paddles", None);
    edit(&mut explicit, "speaker", "level", Some(0.into()));
    edit(&mut explicit, "speaker", "moves", Some(0.into()));
    absent.0.retain(|chunk| chunk.tag != "speaker");
    assert!(same(
        &reload(&absent).unwrap(),
        &reload(&explicit).unwrap().to_chunks()
    ));

    absent.0.retain(|chunk| chunk.tag != "memory");
    assert_eq!(
        refusal(&absent),
        "the snapshot is damaged: it has no chunk \"memory\""
    );
}

#[test]
fn a_later_version_of_an_optional_chunk_is_skipped() {
    let mut chunks = sample(2);
    assert!(reload(&chunks).unwrap().keys.has_keys());
    chunk(&mut chunks, "key_queue").version += 1;
    assert!(!reload(&chunks).unwrap().keys.has_keys());
}

#[test]
fn what_is_essential_and_unknown_needs_a_newer_release() {
    let mut cases = [(); 4].map(|()| sample(0));
    cases[0].put(ChunkKind::essential("cassette"), Value::Null);
    chunk(&mut cases[1], "machine").version = 2;
    edit(&mut cases[2], "machine", "model", Some("apple2gs".into()));
    edit(
        &mut cases[3],
        "slots",
        "cards",
        Some(Value::Array(vec!["modem".into(); 8])),
    );
    let causes = [
        "version 1 of the chunk \"cassette\"",
        "version 2 of the chunk \"machine\"",
        "\"apple2gs\" for machine.model",
        "\"modem\" for slots.cards",
    ];
    for (chunks, cause) in cases.iter().zip(causes) {
        assert_eq!(
            refusal(chunks),
            format!("a snapshot with {cause}, which needs a newer Plasmabox")
        );
    }
}

#[test]
fn a_bad_value_is_named() {
    for (tag, name, value, cause) in [
        (
            "board",
            "cycles",
            u64::MAX.into(),
            "board has a value out of range",
        ),
        (
            "apple2",
            "key",
            256.into(),
            "apple2.key has a value out of range",
        ),
        (
            "video",
            "text",
            "yes".into(),
            "video.text has a value of the wrong type",
        ),
        (
            "memory",
            "main",
            Value::Bytes(vec![0]),
            "memory.main has a value of the wrong length",
        ),
    ] {
        let mut chunks = sample(0);
        edit(&mut chunks, tag, name, Some(value));
        assert_eq!(
            refusal(&chunks),
            format!("the snapshot is damaged: {cause}")
        );
    }
}

#[test]
fn huge_or_deep_values_are_refused() {
    let announcing = |head: u8| [&[head][..], &[0x7F; 8]].concat();
    let endless = [vec![0x9F], vec![0; 5 << 20]].concat();
    let deep = [vec![0x81; 100_000], vec![0]].concat();
    for body in [
        announcing(0x9B),
        announcing(0xBB),
        announcing(0x5B),
        endless,
        deep,
    ] {
        assert!(State::from_body(&body).err().unwrap().contains("damaged"));
    }
}

/// Replaces a value, reached by as many steps of `path` as it has levels.
fn damage(value: &mut Value, path: &[Index], number: u64) {
    match (value, path) {
        (Value::Map(fields), [step, rest @ ..]) if !fields.is_empty() => {
            damage(&mut step.get_mut(fields).1, rest, number)
        }
        (Value::Array(items), [step, rest @ ..]) if !items.is_empty() => {
            damage(step.get_mut(items), rest, number)
        }
        (Value::Bool(flag), _) => *flag = !*flag,
        (Value::Bytes(bytes), _) => bytes.fill(number as u8),
        (value, _) => *value = number.into(),
    }
}

/// Does what a session does with a state. Says whether time passed.
fn runs(mut state: State) -> bool {
    let machine = &mut state.machine;
    let before = machine.cycles();
    machine.step_cycle();
    machine.press_key(b'A');
    machine.run(3000);
    state.keys.polled(machine);
    machine.render(&mut Frame::new(Monitor::Rgb));
    machine.reset();
    machine.run(100);
    machine.text_screen().len() == 24 && machine.cycles() > before
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_damaged_field_is_refused_or_runs(
        index in 0..SAMPLES.len(),
        changes in prop::collection::vec((any::<[Index; 5]>(), 0..64_u32), 16),
    ) {
        let original = sample(index);
        for (path, shift) in changes {
            let mut chunks = original.clone();
            damage(&mut path[0].get_mut(&mut chunks.0).fields.0, &path[1..], u64::MAX >> shift);
            match State::from_chunks(chunks) {
                Ok(state) => prop_assert!(runs(state)),
                Err(error) => prop_assert!(matches!(error, Error::Damaged(_)), "{error}"),
            }
        }
    }

    #[test]
    fn a_damaged_body_of_either_version_is_refused_or_runs(index in 0..SAMPLES.len(), changes: [(u8, u8); 6]) {
        let mut old = Vec::new();
        GzDecoder::new(&SAMPLES[index][MAGIC.len() + 2..]).read_to_end(&mut old).unwrap();
        let new = sample(index).to_bytes().unwrap();
        for (offset, byte) in changes {
            // The middle of a snapshot is memory and disks, where any value is right.
            let damaged = |body: &[u8]| {
                let (mut body, offset) = (body.to_vec(), usize::from(offset));
                let at = if offset % 2 == 0 { offset / 2 } else { body.len() - offset };
                body[at] = byte;
                body
            };
            for chunks in [v1::read(&damaged(&old)), Chunks::parse(&damaged(&new))] {
                if let Ok(state) = chunks.and_then(State::from_chunks) {
                    prop_assert!(runs(state));
                }
            }
        }
    }
}
