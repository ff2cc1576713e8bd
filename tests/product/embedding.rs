//! What a front end needs of the public API: bytes in; picture, sound, disks and snapshots out.

use std::fs;

use plasmabox::{Builder, Disk, Emulator, Model, Status, compile};
use tempfile::TempDir;

use crate::support::{output, plasmabox};

const ENOUGH: u64 = 60_000_000;

/// The file `name`, as a command of `plasmabox` writes it.
fn made_by(arguments: &[&str], name: &str) -> Vec<u8> {
    let folder = TempDir::new().unwrap();
    output(plasmabox().current_dir(folder.path()).args(arguments));
    fs::read(folder.path().join(name)).unwrap()
}

fn blank_floppy(name: &str) -> Disk {
    let bytes = made_by(
        &["disk", "new", name, "--size", "140k", "--name", "BLANK"],
        name,
    );
    Disk::from_bytes(name, &bytes).unwrap()
}

fn command(apple: &mut Emulator, line: &str) -> String {
    assert_eq!(apple.run(ENOUGH), Status::Waiting);
    apple.take_output();
    apple.type_line(line);
    assert_eq!(apple.run(ENOUGH), Status::Waiting);
    apple.take_output()
}

fn with_program(body: &str) -> Builder {
    let source = format!("include \"inc/cmdsys.plh\"\n{body}\ndone");
    let module = compile("program.pla", source).unwrap();
    Emulator::builder(Model::Apple2eEnhanced).module("PROGRAM", &module)
}

#[test]
fn a_disk_in_memory_boots() {
    for (model, name) in [(Model::Apple2Plus, "apple2p"), (Model::Apple3, "apple3")] {
        let bytes = made_by(
            &[
                "disk",
                "system",
                "s.po",
                "--machine",
                name,
                "--size",
                "140k",
            ],
            "s.po",
        );
        let disk = Disk::from_bytes("s.po", &bytes).unwrap();
        let mut apple = Emulator::builder(model).boot_from(&disk).build().unwrap();
        let printed = command(&mut apple, "+HELLO").to_uppercase();
        assert!(printed.ends_with("HELLO, WORLD.\n/PLASMA/:"), "{printed}");
    }
}

#[test]
fn what_the_guest_writes_comes_back_in_the_same_format() {
    for name in ["a.po", "a.dsk", "a.2mg", "a.nib", "a.woz"] {
        let blank = blank_floppy(name);
        let mut apple = Emulator::builder(Model::Apple2e)
            .disk(&blank)
            .build()
            .unwrap();
        command(&mut apple, "+COPY HELLO.PLA /BLANK/KEPT.PLA");
        let written = apple.disk(name).unwrap().to_bytes();
        assert_eq!(written[..4], blank.to_bytes()[..4], "{name}");

        let mut another = Emulator::builder(Model::Apple2e).build().unwrap();
        assert!(another.disk(name).is_none());
        another
            .insert_floppy(1, &Disk::from_bytes(name, &written).unwrap())
            .unwrap();
        assert!(
            command(&mut another, "C /BLANK").contains("KEPT.PLA"),
            "{name}"
        );
    }
}

#[test]
fn bytes_that_are_no_use_are_named() {
    let disk = Disk::from_bytes("notes.dsk", b"hello").unwrap_err();
    assert!(
        disk.to_string().starts_with("notes.dsk: not a disk image"),
        "{disk}"
    );
    let rom = Emulator::builder(Model::Apple2)
        .rom_bytes("notes.rom", *b"hello")
        .build()
        .unwrap_err();
    assert!(rom.to_string().starts_with("notes.rom: not a ROM"), "{rom}");

    let mut apple = Emulator::builder(Model::Apple1).build().unwrap();
    let drive = apple.insert_floppy(0, &blank_floppy("a.po")).unwrap_err();
    assert_eq!(drive.to_string(), "this machine has no floppy drive 1");
    assert!(apple.restore(b"hello").is_err() && apple.start_sound(0).is_err());
    assert!(command(&mut apple, "+HELLO").contains("HELLO, WORLD."));
}

#[test]
fn a_rom_in_memory_replaces_ours() {
    // Sets the display's port up, and prints X, for ever.
    let mut rom = [
        [0xA9, 0x7F].as_slice(),
        &[0x8D, 0x12, 0xD0],
        &[0xA9, 0xA7],
        &[0x8D, 0x13, 0xD0],
        &[0xA9, b'X'],
        &[0x8D, 0x12, 0xD0],
        &[0x4C, 0x0A, 0xFF],
    ]
    .concat();
    rom.resize(256, 0);
    rom[0xFD] = 0xFF;
    let mut apple = Emulator::builder(Model::Apple1)
        .rom_bytes("x.rom", rom)
        .build()
        .unwrap();
    apple.run_for(500_000);
    assert!(apple.screen().contains("XXX"), "{}", apple.screen());
}

#[test]
fn the_frame_shows_what_the_guest_drew() {
    // The top left of the low-resolution screen, in white.
    let mut apple =
        with_program("^$C050; ^$C056; memset($400, $FFFF, 20); memset($414, 0, 20); getc()")
            .build()
            .unwrap();
    command(&mut apple, "+PROGRAM");
    apple.frame();
    apple.run_for(40_000);
    let frame = apple.frame();
    assert_eq!(frame.len(), Emulator::FRAME_WIDTH * Emulator::FRAME_HEIGHT);
    assert_eq!((frame[140], frame[420]), (0xFF_FF_FF, 0));
}

#[test]
fn sound_comes_at_the_rate_asked_for() {
    let mut apple = with_program("word i\nfor i = 1 to 200; ^$C030; next")
        .build()
        .unwrap();
    apple.run(ENOUGH);
    assert!(apple.take_sound().is_empty());
    apple.start_sound(22_050).unwrap();
    apple.run_for(1_020_484);
    let quiet = apple.take_sound();
    assert!(quiet.len().abs_diff(22_050) <= 2, "{}", quiet.len());
    assert!(quiet.iter().all(|&sample| sample == [0, 0]));
    command(&mut apple, "+PROGRAM");
    assert!(apple.take_sound().iter().any(|[left, _]| left.abs() > 1000));
}

#[test]
fn the_guest_sees_keys_paddles_and_buttons() {
    let source = "byte key\nkey = getc()\nputi(key); putc(' '); puti(^$C010 >> 7); putc(' ')\n\
        puti(^$C061 >> 7); puti(^$C062 >> 7); putc(' '); puti(call($FB1E, 0, 1, 0, 0)->2); putln";
    let mut apple = with_program(source).build().unwrap();
    for (held, expected) in [(true, "113 1 01 200\n"), (false, "113 0 01 200\n")] {
        command(&mut apple, "+PROGRAM");
        apple.set_button(1, true);
        apple.set_paddle(1, 200);
        apple.press_key(b'q');
        if !held {
            apple.release_keys();
        }
        apple.run(ENOUGH);
        let printed = apple.take_output();
        assert!(printed.starts_with(expected), "{printed}");
    }
}

#[test]
fn a_snapshot_carries_on_in_another_emulator() {
    let mut apple = with_program("word i\nfor i = 1 to 300; puti(i); next")
        .build()
        .unwrap();
    apple.run(ENOUGH);
    apple.type_line("+PROGRAM");
    apple.run(300_000);
    apple.take_output();
    let mut another = Emulator::builder(Model::Apple1).build().unwrap();
    another.restore(&apple.snapshot().unwrap()).unwrap();
    let [first, second] = [apple, another].map(|mut apple| {
        apple.run(ENOUGH);
        (apple.take_output(), apple.frame().to_vec())
    });
    assert!(first.0.contains("299300") && first == second);
}
