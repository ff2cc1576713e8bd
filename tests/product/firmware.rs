//! The Apple II firmware, tried by the 6502 programs in `tests/firmware` and at its `*` prompt.

use std::fs;

use tempfile::TempDir;

use crate::support::{output, plasmabox, repository, transcript};

const MODELS: [&str; 4] = ["apple2", "apple2p", "apple2e", "apple2ee"];
const FLOPPY: usize = 140 * 1024;
const BLOCK_DISK: usize = 800 * 1024;

/// Boots a disk of `size` bytes that starts with `code`, and types `lines`.
pub fn boot(code: &[u8], size: usize, options: &[&str], lines: &[&str]) -> String {
    let folder = TempDir::new().unwrap();
    let disk = folder.path().join("disk.po");
    let mut image = code.to_vec();
    image.resize(size, 0);
    fs::write(&disk, image).unwrap();
    let fixed = [disk.to_str().unwrap(), "--max-cycles", "30000000"];
    transcript(&[&fixed, options].concat(), lines)
}

/// The bytes of a program in `tests/firmware`.
pub fn assemble(name: &str) -> Vec<u8> {
    let folder = TempDir::new().unwrap();
    let binary = folder.path().join("program");
    let source = format!("tests/firmware/{name}.s");
    output(
        plasmabox()
            .current_dir(repository(""))
            .args(["asm", &source, "-o"])
            .arg(&binary),
    );
    fs::read(binary).unwrap()
}

fn assert_passes(name: &str, models: &[&str], lines: &[&str]) {
    let code = assemble(name);
    for model in models {
        let printed = boot(&code, BLOCK_DISK, &["--machine", model], lines);
        assert!(printed.ends_with("PASSED\n"), "{model}: {printed}");
    }
}

/// The transcript of `lines` at the monitor's prompt, from the first of them on.
fn monitor(options: &[&str], lines: &[&str]) -> String {
    const JMP_MONZ: [u8; 4] = [1, 0x4C, 0x69, 0xFF];
    boot(&JMP_MONZ, BLOCK_DISK, options, lines)
}

#[track_caller]
pub fn assert_shows(printed: &str, parts: &[&str]) {
    let mut rest = printed;
    for part in parts {
        let found = rest.split_once(part);
        rest = found
            .unwrap_or_else(|| panic!("no {part:?} in its place in:\n{printed}"))
            .1;
    }
}

#[test]
fn text_and_line_input() {
    let copy_from_screen = r"\eII \x15\x15";
    assert_passes(
        "text",
        &MODELS,
        &[r"AB\x08C", r"Z\c", r"Q\x18\c", copy_from_screen],
    );
}

#[test]
fn low_resolution_graphics() {
    assert_passes("lores", &MODELS, &[]);
}

#[test]
fn moves_registers_and_paddles() {
    assert_passes("services", &MODELS, &[]);
}

#[test]
fn auxiliary_memory_and_eighty_columns() {
    assert_passes("iie", &["apple2e", "apple2ee"], &[]);
}

#[test]
fn the_block_and_clock_cards() {
    assert_passes("cards", &["apple2p", "apple2ee"], &[]);
}

#[test]
fn the_mouse_card() {
    assert_passes("mouse", &["apple2p", "apple2ee"], &[]);
}

#[test]
fn interrupts_in_any_bank() {
    assert_passes("banked_irq", &["apple2ee"], &[]);
}

#[test]
fn each_model_has_its_id_bytes() {
    let expected: [&[&str]; 4] = [
        &["FBB3- 38"],
        &["FBB3- EA"],
        &["FBB3- 06", "FBC0- EA"],
        &["FBB3- 06", "FBC0- E0"],
    ];
    for (model, bytes) in MODELS.into_iter().zip(expected) {
        assert_shows(&monitor(&["--machine", model], &["FBB3 FBC0"]), bytes);
    }
}

#[test]
fn the_monitor_stores_examines_moves_and_verifies() {
    let lines = [
        "306:1 2 3",
        ":a4",
        "306.309",
        "316<306.309M",
        "317:FF",
        "316<306.309V",
        "3F+2",
    ];
    let shown = ["0306- 01 02\n0308- 03 A4\n", "V\n", "0307-02 (FF)\n", "=41"];
    assert_shows(&monitor(&[], &lines), &shown);
}

#[test]
fn the_monitor_lists_and_runs_a_program_that_breaks() {
    let lines = [
        "300:A9 5A 20 DA FD D0 F9 0 B2 12",
        "300L",
        "305:EA EA",
        "300G",
    ];
    let shown = [
        "0300-   A9 5A       LDA   #$5A\n",
        "0302-   20 DA FD    JSR   $FDDA\n",
        "0305-   D0 F9       BNE   $0300\n",
        "0308-   B2 12       LDA   ($12)\n",
        "300G\n5A\n0309-",
        "BRK",
        "*",
    ];
    assert_shows(&monitor(&[], &lines), &shown);
    for model in ["apple2", "apple2p", "apple2e"] {
        assert_shows(
            &monitor(&["--machine", model], &lines),
            &[shown[2], "0308-   B2          ???", "BRK"],
        );
    }
}

#[test]
fn a_ii_plus_takes_its_tools_back_from_the_mouse() {
    let printed = monitor(&["--machine", "apple2p"], &["C200", "300:60", "300L"]);
    assert_shows(&printed, &["0300-   60          RTS"]);
}

#[test]
fn the_monitor_works_in_eighty_columns() {
    let long_line = format!("300:{}", "12 ".repeat(20));
    let screen = monitor(&["--screen"], &[r"3\x10", &long_line, "313"]);
    assert_shows(&screen, &[long_line.trim_end(), "0313- 12"]);
}

#[test]
fn an_interrupt_reaches_its_handler_with_a_intact() {
    // Pushes a return address and status as the processor would, then goes through the vector.
    let raise = "300:A9 FF 48 A9 58 48 A9 4 48 A9 C7 6C FE FF";
    let lines = [raise, "310:20 DA FD 40", "3FE:10 3", "300G"];
    for model in MODELS {
        assert_shows(&monitor(&["--machine", model], &lines), &["300G\nC7\n*"]);
    }
}

#[test]
fn a_disk_with_no_system_says_so() {
    for size in [FLOPPY, BLOCK_DISK] {
        for model in ["apple2p", "apple2ee"] {
            let printed = boot(&[], size, &["--machine", model], &[]);
            assert_shows(&printed, &["will not boot", "--rom", "*"]);
        }
    }
}

#[test]
fn an_unformatted_floppy_says_so() {
    let folder = TempDir::new().unwrap();
    let disk = folder.path().join("blank.nib");
    fs::write(&disk, vec![0xFF; 35 * 6656]).unwrap();
    assert_shows(
        &transcript(&[disk.to_str().unwrap()], &[]),
        &["will not boot", "--rom"],
    );
}

#[test]
fn on_the_first_apple_ii_any_call_into_basic_says_what_is_missing() {
    let calls = [
        "D000G", "D393G", "D412G", "D566G", "D7D2G", "DB3AG", "DB5CG", "DD67G", "E000G", "E003G",
        "E2F2G", "E484G", "E7C1G", "ED24G", "ED34G", "F128G", "F3E2G", "3F5G",
    ];
    let printed = monitor(&["--machine", "apple2"], &calls);
    for call in calls {
        assert_shows(&printed, &[&format!("{call}\n\nThis needs BASIC"), "--rom"]);
    }
}

#[test]
fn a_disk_of_noise_says_so() {
    for first in [17, 19, 20, 0x4C, 0xFF] {
        let noise: Vec<u8> = (0..=255_u8).map(|at| at.wrapping_mul(at) ^ first).collect();
        for size in [FLOPPY, BLOCK_DISK] {
            assert_shows(&boot(&noise, size, &[], &[]), &["will not boot", "--rom"]);
        }
    }
}

#[test]
fn a_boot_sector_may_ask_for_the_whole_track() {
    const JMP_MONZ: [u8; 4] = [16, 0x4C, 0x69, 0xFF];
    assert_shows(&boot(&JMP_MONZ, FLOPPY, &[], &["27"]), &["0027- 18"]);
}

#[test]
fn the_boot_rom_keeps_up_with_a_densely_written_floppy() {
    const CHECKSUM: std::ops::Range<usize> = 8..12;
    const BIT_TIME: usize = 59;
    let folder = TempDir::new().unwrap();
    let disk = folder.path().join("dense.woz");
    output(
        plasmabox()
            .args(["disk", "new", "--size", "140k"])
            .arg(&disk),
    );
    let mut image = fs::read(&disk).unwrap();
    image[CHECKSUM].fill(0);
    image[BIT_TIME] = 28;
    fs::write(&disk, image).unwrap();
    let options = [disk.to_str().unwrap(), "--max-cycles", "5000000"];
    assert_shows(&transcript(&options, &["27"]), &["0027- 09"]);
}

#[test]
fn a_hook_that_passes_output_on_is_not_heard_twice() {
    // Keeps each Z, and sends the rest through COUT with the screen's hook in place.
    let hook = "300:C9 DA F0 12 48 A9 F0 85 36 A9 FD 85 37 68 20 ED FD 48 20 20 3 68 60";
    let install = "320:A9 0 85 36 A9 3 85 37 60";
    let printed = monitor(&[], &[hook, install, "320G", "AAZ", "1+1"]);
    assert_shows(&printed, &["*320G\n\n*AA\n", "*1+1\n=02"]);
}

#[test]
fn the_floating_bus_locks_a_split_screen_to_the_beam() {
    let folder = TempDir::new().unwrap();
    let (disk, picture) = (
        folder.path().join("disk.po"),
        folder.path().join("split.png"),
    );
    let mut image = assemble("split");
    image.resize(BLOCK_DISK, 0);
    fs::write(&disk, image).unwrap();
    let options = [
        "--headless",
        "--monitor",
        "white",
        "--max-cycles",
        "1000000",
        "--screenshot",
    ];
    plasmabox()
        .args(options)
        .args([&picture, &disk])
        .assert()
        .code(3);
    let picture = image::open(picture).unwrap().into_luma8();
    let cell = picture.width() / 40;
    // The video has fetched column 20 by the time that the switch is thrown.
    for y in (0..picture.height()).step_by(8) {
        let first_lit = (0..picture.width()).find(|&x| picture.get_pixel(x, y).0 != [0]);
        assert_eq!(first_lit, Some(21 * cell), "line {y}");
    }
}

#[test]
fn a_system_floppy_boots_and_is_the_only_plasma_volume() {
    let folder = TempDir::new().unwrap();
    let disk = folder.path().join("system.dsk");
    output(
        plasmabox()
            .args(["disk", "system", "--size", "140k"])
            .arg(&disk),
    );
    let options = [disk.to_str().unwrap(), "--max-cycles", "100000000"];
    let printed = transcript(&options, &["+HELLO", "V"]);
    assert_shows(&printed, &["Hello, world.", ":V\n/PLASMA\n/WORK\n"]);
}

#[test]
fn a_rom_without_autostart_is_told_to_boot() {
    const RESET_VECTOR: usize = 0x2FFC;
    let folder = TempDir::new().unwrap();
    output(plasmabox().args(["rom", "apple2", "-o"]).arg(folder.path()));
    let rom = folder.path().join("apple2.rom");
    let mut bytes = fs::read(&rom).unwrap();
    bytes[RESET_VECTOR..][..2].copy_from_slice(&0xFF59_u16.to_le_bytes());
    fs::write(&rom, bytes).unwrap();
    let printed = transcript(&["--rom", rom.to_str().unwrap()], &["+HELLO"]);
    assert_shows(&printed, &["*7", "HELLO, WORLD."]);
}
