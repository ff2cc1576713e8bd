//! `--card`, the Mockingboard and the mouse, as programs and embedders meet them.

use plasmabox::{Card, Emulator, Model, compile};

use crate::support::{failure, folder, headless, headless_in, output};

/// Prints a letter for the card in each slot.
const SURVEY: &str = "
word slot
def kind(page)#1
    byte count
    if ^(page + $0C) == $20 and ^(page + $FB) == $D6; return 'M'; fin
    if ^page == $08 and ^(page + 2) == $28 and ^(page + 6) == $70; return 'C'; fin
    if ^(page + 1) == $20 and ^(page + 5) == $03; return ^(page + $FF) ?? 'B' :: 'D'; fin
    for count = 1 to 8
        ^(page + 3) = count
        if ^(page + 3) <> count; return '-'; fin
    next
    return 'S'
end
for slot = 1 to 7; putc(kind($C000 + (slot << 8))); next";

/// 440 Hz on the right, until a key.
const TONE: &str = "
word i
def set(register, value)#0
    ^$C481 = register; ^$C480 = 7; ^$C480 = 4
    ^$C481 = value; ^$C480 = 6; ^$C480 = 4
end
^$C480 = 4; ^$C482 = $FF; ^$C483 = $FF
set(0, 145); set(7, $3E); set(8, 15)
for i = 1 to 10000; next
getc";

/// Clamps the mouse to 280 by 192, then prints its position and status at each key. After an R it
/// keeps putting the mouse back in the middle.
const TRACKER: &str = "
byte key
def mouse(entry, argument)#0
    call($C200 + ^($C200 + entry), argument, $C2, $20, $04)
end
def clamp(axis, most)#0
    ^$478 = 0; ^$578 = 0; ^$4F8 = most; ^$5F8 = most >> 8
    mouse($17, axis)
end
mouse($19, 0); clamp(0, 279); clamp(1, 191); mouse($12, 1)
while TRUE
    key = getc
    mouse($14, 0)
    puti(^$47A + (^$57A << 8)); putc(' '); puti(^$4FA); putc(' '); puti(^$77A); putln
    if key == 'R'
        ^$47A = 100; ^$57A = 0; ^$4FA = 100
        mouse($16, 0)
    fin
loop";

fn running(source: &str, cards: &[(u8, Card)]) -> Emulator {
    let source = format!("include \"inc/cmdsys.plh\"\n{source}\ndone\n");
    let module = compile("program.pla", &source).unwrap();
    let builder = Emulator::builder(Model::Apple2eEnhanced).module("PROGRAM", &module);
    let builder = (cards.iter()).fold(builder, |builder, &(slot, card)| builder.card(slot, card));
    let mut apple = builder.build().unwrap();
    apple.type_line("+PROGRAM");
    apple.run(50_000_000);
    apple.take_output();
    apple
}

fn pitch(samples: impl Iterator<Item = i16>, rate: f64) -> f64 {
    let samples = Vec::from_iter(samples);
    let rises: Vec<usize> = (1..samples.len())
        .filter(|&at| samples[at - 1] < 500 && samples[at] >= 500)
        .collect();
    let last = &rises[rises.len() - 101..];
    100.0 * rate / (last[100] - last[0]) as f64
}

#[test]
fn cards_go_where_they_are_asked_for_and_the_rest_make_room() {
    let folder = folder(&[("survey.pla", SURVEY)]);
    for (options, layout) in [
        (&[][..], "CM-S-DB"),
        (&["--card", "4=mouse"], "C--MSDB"),
        (&["--card", "4=clock", "--card", "2=empty"], "---CSDB"),
        (&["--card", "7=mockingboard"], "CM--DBS"),
    ] {
        let mut command = headless_in(&folder, options, &[]);
        assert_eq!(output(command.arg("survey.pla")).trim_end(), layout);
    }
}

#[test]
fn a_bad_choice_of_card_is_explained() {
    let crowded = [7, 6, 5, 2, 1].map(|slot| format!("--card={slot}=empty"));
    for (options, cause) in [
        (&["--card", "mouse"][..], "SLOT=NAME"),
        (&["--card", "8=mouse"], "choose 1 to 7"),
        (&["--card", "4=z80"], "mockingboard, mouse, clock or empty"),
        (&["--card=4=mouse", "--machine=apple3"], "only an Apple II"),
        (&crowded.each_ref().map(String::as_str), "too few slots"),
    ] {
        let said = failure(&mut headless(options, &[]), 2);
        assert!(said.contains(cause), "{said}");
    }
}

#[test]
fn a_mockingboard_is_heard_on_its_own_side_and_after_a_snapshot() {
    let snapshot = running(TONE, &[]).snapshot().unwrap();
    let mut apple = running("", &[(4, Card::Empty)]);
    apple.restore(&snapshot).unwrap();
    apple.start_sound(48_000).unwrap();
    apple.run_for(500_000);
    let sound = apple.take_sound();
    assert!(sound.iter().all(|&[left, _]| left == 0));
    let pitch = pitch(sound.iter().map(|&[_, right]| right), 48_000.0);
    assert!((439.0..441.0).contains(&pitch), "{pitch} Hz");

    apple.reset();
    apple.run_for(2_000_000);
    assert_eq!(apple.take_sound().last(), Some(&[0, 0]));
}

#[test]
fn a_mockingboard_is_mixed_into_a_recording() {
    let folder = folder(&[("tone.pla", TONE)]);
    output(&mut headless_in(
        &folder,
        &["tone.pla", "--wav", "tone.wav"],
        &["X"],
    ));
    let file = std::fs::read(folder.path().join("tone.wav")).unwrap();
    let (pairs, _) = file[44..].as_chunks();
    let pitch = pitch(pairs.iter().copied().map(i16::from_le_bytes), 44_100.0);
    assert!((439.0..441.0).contains(&pitch), "{pitch} Hz");
}

#[test]
fn the_mouse_follows_the_pointer_or_only_its_motion() {
    let mut apple = running(TRACKER, &[]);
    let mut report = |key, x, y, down| {
        apple.set_mouse(x, y, down);
        apple.type_keys(key);
        apple.run(5_000_000);
        apple.take_output()
    };
    assert_eq!(report("A", 207, 50, false), "100 50 32\n");
    assert_eq!(report("A", 207, 50, true), "100 50 128\n");
    assert_eq!(report("A", 9999, 9999, false), "279 191 96\n");
    for _ in 0..3 {
        report("R", 300, 20, false);
    }
    assert_eq!(report("R", 295, 23, false), "95 106 32\n");
}
