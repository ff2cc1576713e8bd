//! Our ROMs and disks in MAME, which shows that they do not lean on our emulator.

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use assert_cmd::Command;
use tempfile::TempDir;

use crate::support::{output, plasmabox, repository};

/// A folder in which MAME runs one machine.
struct Mame {
    machine: &'static str,
    folder: TempDir,
}

impl Mame {
    fn new(machine: &'static str) -> Self {
        let mame = Self {
            machine,
            folder: TempDir::new().unwrap(),
        };
        fs::create_dir_all(mame.path("roms").join(machine)).unwrap();
        mame.plasmabox(&["rom", machine, "-o", "ours"]);
        mame
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn plasmabox(&self, arguments: &[&str]) {
        output(plasmabox().current_dir(&self.folder).args(arguments));
    }

    fn our_rom(&self, name: &str) -> Vec<u8> {
        fs::read(self.path("ours").join(name)).unwrap()
    }

    /// Puts a ROM where MAME looks for it. The wrong checksum is only a warning.
    fn fit(&self, name: &str, bytes: &[u8]) {
        fs::write(self.path("roms").join(self.machine).join(name), bytes).unwrap();
    }

    fn make_disk(&self, name: &str, size: &str) {
        self.plasmabox(&[
            "disk",
            "system",
            name,
            "--machine",
            self.machine,
            "--size",
            size,
        ]);
    }

    /// Types `keys` until `goal` is on the screen that `script` reads.
    fn expect(&self, script: &str, options: &[&str], keys: &str, goal: &str) {
        let read = |name| fs::read_to_string(repository("tests/mame").join(name)).unwrap();
        fs::write(self.path("check.lua"), read("watch.lua") + &read(script)).unwrap();
        let common = "-noreadconfig -rompath roms -video none -sound none -nothrottle \
            -skip_gameinfo -autoboot_delay 0 -autoboot_script check.lua -seconds_to_run 90";
        // The exit status is ignored: MAME 0.251 often crashes while it shuts Lua down.
        let ended = Command::new("mame")
            .current_dir(&self.folder)
            .envs([("KEYS", keys), ("GOAL", goal), ("SDL_VIDEODRIVER", "dummy")])
            .env("HOME", self.folder.path())
            .arg(self.machine)
            .args(options)
            .args(common.split_whitespace())
            .timeout(Duration::from_secs(600))
            .output()
            .expect("MAME should be on the PATH");
        let [screens, errors] =
            [&ended.stdout, &ended.stderr].map(|text| String::from_utf8_lossy(text));
        assert!(screens.contains(goal), "{screens}{errors}");
    }
}

/// A table for the Disk II's state machine, which can read and sense write protection.
///
/// It takes eight steps to a bit. While the latch is filling, a state is the number of steps since
/// the last pulse. Once it is full, the table times two more bits before it clears the latch.
fn sequencer() -> Vec<u8> {
    const CLEAR: u8 = 0x0;
    const HOLD: u8 = 0x8;
    const SHIFT_0: u8 = 0x9;
    const SENSE: u8 = 0xA;
    const SHIFT_1: u8 = 0xD;
    let filling = |state, pulse| match (state, pulse) {
        (12 | 14, _) => (state + 1, SHIFT_1),
        (13, _) => (6, SHIFT_1),
        (15, _) => (6, SHIFT_0),
        (_, true) => (1, SHIFT_1),
        (11, false) => (4, SHIFT_0),
        _ => (state + 1, HOLD),
    };
    let full = |state, pulse| match (state, pulse) {
        (1 | 4, false) => (state, HOLD),
        (1 | 4, true) => (5, HOLD),
        (0, _) => (2, HOLD),
        (2, _) => (3, HOLD),
        (3, _) => (12, CLEAR),
        (_, true) => (0, HOLD),
        (15, false) => (14, CLEAR),
        _ => (state + 1, HOLD),
    };
    let entry = |index: u8| {
        let bit = |number: u8| index >> number & 1;
        let state = bit(7) << 3 | bit(6) << 2 | bit(0) << 1 | bit(5);
        let (next, action) = match (bit(2), bit(1)) {
            (1, _) => (1, SENSE),
            (_, 1) => full(state, bit(4) == 0),
            _ => filling(state, bit(4) == 0),
        };
        next << 4 | action
    };
    (0..=u8::MAX).map(entry).collect()
}

/// A IIe, and a disk that runs HELLO when it starts.
fn apple2e(disk: &str, size: &str) -> Mame {
    let mame = Mame::new("apple2e");
    let rom = mame.our_rom("apple2e.rom");
    let (low, high) = rom.split_at(0x2000);
    mame.fit("342-0135-b.64", low);
    mame.fit("342-0134-a.64", high);
    mame.fit("342-0133-a.chr", &[0; 4096]);
    mame.fit("342-0132-c.e12", &[0; 2048]);
    mame.make_disk(disk, size);
    fs::write(mame.path("AUTORUN#040000"), "+HELLO\r").unwrap();
    mame.plasmabox(&["disk", "put", disk, "AUTORUN#040000"]);
    mame
}

#[test]
#[ignore = "needs MAME"]
fn a_iie_boots_from_the_block_card() {
    let mame = apple2e("disk.hdv", "800k");
    // The CFFA2 has a page of ROM for each slot.
    mame.fit("cffa20ee02.bin", &mame.our_rom("block.rom").repeat(16));
    let options = [
        "-sl4", "", "-sl6", "", "-sl7", "cffa202", "-hard1", "disk.hdv",
    ];
    mame.expect("apple2.lua", &options, "", "Hello, world.");
}

#[test]
#[ignore = "needs MAME"]
fn a_iie_boots_from_a_floppy() {
    let mame = apple2e("disk.po", "140k");
    mame.fit("341-0027-a.p5", &mame.our_rom("disk2.rom"));
    mame.fit("341-0028-a.rom", &sequencer());
    mame.expect(
        "apple2.lua",
        &["-sl4", "", "-flop1", "disk.po"],
        "",
        "Hello, world.",
    );
}

#[test]
#[ignore = "needs MAME"]
fn a_shipped_floppy_boots_into_its_program() {
    let mame = apple2e("unused.po", "140k");
    mame.fit("341-0027-a.p5", &mame.our_rom("disk2.rom"));
    mame.fit("341-0028-a.rom", &sequencer());
    let program = repository("disks/samples/hanoi.pla");
    mame.plasmabox(&["ship", program.to_str().unwrap(), "-o", "hanoi.dsk"]);
    mame.expect(
        "apple2.lua",
        &["-sl4", "", "-flop1", "hanoi.dsk"],
        "",
        "7 moves",
    );
}

#[test]
#[ignore = "needs MAME"]
fn an_apple1_loads_plasma_from_the_cffa1() {
    let mame = Mame::new("apple1");
    let monitor = mame.our_rom("monitor.rom");
    let nibbles = |shift: u8| {
        monitor
            .iter()
            .map(|byte| byte >> shift & 15)
            .collect::<Vec<_>>()
    };
    mame.fit("apple-a2.a2", &nibbles(4));
    mame.fit("apple-a1.a1", &nibbles(0));
    mame.fit("s2513.d2", &[0; 512]);
    mame.fit("cffaromv1.1.bin", &mame.our_rom("cffa1.rom"));
    mame.make_disk("disk.hdv", "800k");
    let keys = "9000R\rLA1PLASMA\r\rQ280R\r+HELLO\r";
    mame.expect(
        "apple1.lua",
        &["-exp", "cffa", "-hard1", "disk.hdv"],
        keys,
        "HELLO, WORLD.",
    );
}

/// An Apple /// and its system disk.
fn apple3(disk: &str, size: &str) -> Mame {
    let mame = Mame::new("apple3");
    mame.fit("apple3.rom", &mame.our_rom("apple3.rom"));
    mame.fit("341-0028-a.rom", &sequencer());
    mame.make_disk(disk, size);
    mame
}

#[test]
#[ignore = "needs MAME"]
fn an_apple3_boots_from_the_block_card() {
    let mame = apple3("disk.hdv", "800k");
    mame.fit("cffa20ee02.bin", &[0; 4096]);
    let options = ["-sl1", "cffa2", "-hard1", "disk.hdv"];
    mame.expect("apple3.lua", &options, "+hello\r", "Hello, world.");
}

#[test]
#[ignore = "needs MAME"]
fn an_apple3_boots_from_a_floppy() {
    let mame = apple3("disk.po", "140k");
    mame.expect(
        "apple3.lua",
        &["-flop1", "disk.po"],
        "+hello\r",
        "Hello, world.",
    );
}
