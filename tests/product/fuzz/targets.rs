//! What the fuzz targets do with their input. This file is also the library of the crate in `fuzz/`.
//!
//! Images and snapshots are too big, and too well checked, for random bytes to get far. Their
//! input is instead a choice of sample and a list of changes to it: see [`damaged`].

#[path = "samples.rs"]
pub mod samples;
#[path = "shrinkit.rs"]
pub mod shrinkit;

use std::io::Cursor;
use std::path::Path;
use std::sync::LazyLock;

use plasmabox::testing::bytecode::module::{Listing, Module};
use plasmabox::testing::compiler::{self, Native, Product, Syntax};
use plasmabox::testing::machine::{DriveKind, Machine, Model};
use plasmabox::testing::media::apple_single::AppleSingle;
use plasmabox::testing::media::prodos::{Attributes, FileType, Volume};
use plasmabox::testing::media::{Blocks, FLOPPY_BLOCKS, Floppy, Image, Medium};
use plasmabox::testing::media::{FileKind, FileSystem, dos33, nufx, pascal};
use plasmabox::testing::session::{NoDisks, Setup, power_on};
use plasmabox::testing::snapshot::State;
use plasmabox::testing::source::FileProvider;
use plasmabox::testing::source::builtin::{Repository, guest_files};
use plasmabox::testing::video::{Frame, Monitor};
use plasmabox::testing::{asm, basic};

use self::shrinkit::Method;

const IMAGE_NAMES: [&str; 6] = ["a.po", "a.dsk", "a.2mg", "a.nib", "a.woz", "a.hdv"];
const BINARY: Attributes = Attributes::new(FileType::BINARY, 0);

/// The sample that the first byte of `input` picks, changed as the rest says. A change is five
/// bytes: what to do, a three-byte position, and a value.
fn damaged(samples: &[Vec<u8>], input: &[u8]) -> (usize, Vec<u8>) {
    let (&choice, changes) = input.split_first().unwrap_or((&0, &[]));
    let choice = usize::from(choice) % samples.len();
    let mut bytes = samples[choice].clone();
    for &[how, low, middle, high, value] in changes.as_chunks().0 {
        // Headers and trailers matter most, so small distances from either end are favoured.
        let distance = u32::from_le_bytes([low, middle, high, 0]) >> (3 * (how & 7));
        let Some(distance) = (distance as usize).checked_rem(bytes.len()) else {
            break;
        };
        let at = if how & 8 == 0 {
            distance
        } else {
            bytes.len() - 1 - distance
        };
        match how >> 4 {
            0 if value == 0 => bytes.truncate(at),
            1 => bytes.insert(at, value),
            // The longest numbers that a snapshot can hold.
            2 => drop(bytes.splice(at..at, vec![0xFF; usize::from(value % 10)])),
            _ => bytes[at] = value,
        }
    }
    (choice, bytes)
}

fn image_bytes(image: &Image) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    image.write_to(&mut file).expect("memory takes any write");
    file.into_inner()
}

fn sample_image(name: &str) -> Vec<u8> {
    let blocks = if name.ends_with("hdv") {
        64
    } else {
        FLOPPY_BLOCKS
    };
    let mut volume = Volume::format("SAMPLE", blocks).expect("a valid volume");
    let tree = [vec![0; 0x2_0000], vec![1]].concat();
    for (path, data) in [
        ("DIR/SEEDLING", &[1][..]),
        ("SAPLING", &[2; 600]),
        ("TREE", &tree),
    ] {
        volume
            .put(path, data, BINARY)
            .expect("room for the samples");
    }
    image_bytes(&Image::create(Path::new(name), volume.into_blocks()).expect("a known format"))
}

/// Opens a disk image, reads its files, changes it and writes it back.
pub fn image(input: &[u8]) {
    static SAMPLES: LazyLock<[Vec<u8>; 6]> = LazyLock::new(|| IMAGE_NAMES.map(sample_image));
    // The input by itself tries the headers.
    Image::parse(input, Path::new("a.po")).ok();
    let (choice, bytes) = damaged(&*SAMPLES, input);
    let Ok(mut image) = Image::parse(&bytes[..], Path::new(IMAGE_NAMES[choice])) else {
        return;
    };
    if let Ok(mut volume) = image.volume() {
        for found in volume.scan().found.iter().take(8) {
            volume.contents(&found.entry).ok();
        }
        volume.put("DIR/NEW", &[3; 600], BINARY).ok();
        volume.remove("SAPLING").ok();
        image.set_blocks(volume.blocks());
    } else {
        image.medium();
    }
    image_bytes(&image);
}

/// Reads and changes a DOS 3.3 or Pascal volume. The damage falls on the sectors that describe it.
pub fn volume(input: &[u8]) {
    static DISKS: LazyLock<[Vec<u8>; 2]> = LazyLock::new(|| {
        let mut dos = dos33::Volume::format().expect("a valid volume");
        for (name, file_type) in [("A", 0x04), ("B", 0x06), ("C", 0xFC)] {
            let attributes = Attributes::new(FileType(file_type), 0);
            dos.put(name, &[1; 300], attributes)
                .expect("room for the samples");
        }
        let pascal = samples::pascal_volume(&[("A.TEXT", &[0x10; 2048]), ("B", &[1])]);
        [dos.blocks().to_bytes(), pascal]
    });
    // In block order: the table of contents, the catalog's first sector, and the first lists.
    const PLACES: [&[usize]; 2] = [&[0x11000, 0x11F00, 0x12F00, 0x12100, 0x12300], &[1024]];
    let (&choice, changes) = input.split_first().unwrap_or((&0, &[]));
    let choice = usize::from(choice % 4 == 0);
    let mut bytes = DISKS[choice].clone();
    for &[place, offset, value] in changes.as_chunks().0 {
        let start = PLACES[choice][usize::from(place) % PLACES[choice].len()];
        let is_small = place >= 128;
        bytes[start + usize::from(offset >> (2 * u8::from(is_small)))] =
            if is_small { value % 20 } else { value };
    }
    match FileSystem::open(Blocks::from_bytes(&bytes), Vec::new()) {
        Ok(FileSystem::Dos33(mut volume)) => {
            for file in volume.scan().files {
                volume.contents(&file).ok();
            }
            volume.put("NEW", &[3; 600], BINARY).ok();
            volume.remove("B").ok();
            volume.repair().ok();
        }
        Ok(FileSystem::Pascal(volume)) => {
            for file in volume.files().unwrap_or_default() {
                volume
                    .contents(&file)
                    .map(|text| pascal::plain_text(&text))
                    .ok();
            }
        }
        _ => {}
    }
}

/// Opens a wrapper of any kind: an archive, AppleSingle, DiskCopy, or a WOZ file of flux or 3.5-inch tracks.
pub fn archive(input: &[u8]) {
    static SAMPLES: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
        let (disk, text) = (sample_image("a.hdv"), "to be or not to be, ".repeat(300));
        let files =
            [Method::Stored, Method::Lzw1, Method::Lzw2].map(|it| ("A:B", text.as_bytes(), it));
        let mut three_inch = image_bytes(&Image::of_three_inch_disk());
        // Without its checksum, and with only the first four tracks.
        three_inch[8..12].fill(0);
        three_inch[92..248].fill(0xFF);
        vec![
            shrinkit::archive(&files[..2]),
            shrinkit::archive(&files[2..]),
            shrinkit::archive(&[("/DISK", &disk, Method::Lzw2)]),
            samples::zip(&[("a.hdv", &disk)]),
            samples::apple_single(b"code"),
            samples::disk_copy(&sample_image("a.po")),
            samples::with_flux_track(&sample_image("a.woz")),
            three_inch,
        ]
    });
    for bytes in [input.to_vec(), damaged(&SAMPLES, input).1] {
        FileKind::of(Path::new("a"), &bytes);
        AppleSingle::parse(&bytes).ok();
        if let Ok(mut image) = Image::parse(&bytes[..], Path::new("a")) {
            if let Ok(mut volume) = image.volume() {
                volume.repair().ok();
                volume.put("NEW", &[3; 600], BINARY).ok();
                image.set_blocks(volume.blocks());
            }
            image_bytes(&image);
        }
        if let Ok(archive) = nufx::Archive::parse(bytes) {
            for record in archive.records() {
                archive.contents(record).ok();
            }
        }
    }
}

/// Takes the input as a program in each BASIC, and as a listing.
pub fn basic(input: &[u8]) {
    basic::list(input).ok();
    basic::list_integer(input).ok();
    if let Ok(program) = basic::tokenise(&[b"1 ", input].concat(), basic::ADDRESS) {
        basic::list(&program).expect("what was tokenised can be listed");
    }
}

/// The sources in one of the repository's folders.
pub fn sources(folder: &str) -> Vec<Vec<u8>> {
    let read = |path: &String| Repository.read(path).expect("a listed file").bytes.to_vec();
    Repository.list(folder).iter().map(read).collect()
}

/// Parses, lists and rewrites a module: the input itself, and a sample that it damages.
pub fn module(input: &[u8]) {
    static SAMPLES: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
        let compile = |source: Vec<u8>| {
            compiler::compile("sample.pla", &source, &guest_files(), &Default::default()).ok()
        };
        sources("disks/samples")
            .into_iter()
            .filter_map(compile)
            .map(|compiled| compiled.bytes)
            .collect()
    });
    for bytes in [input, &damaged(&SAMPLES, input).1] {
        if let Ok(module) = Module::parse_container(bytes) {
            drop(Listing::new(&module).with_data_as_code().to_string());
        }
        if let Ok(module) = Module::parse(bytes) {
            drop((Listing::new(&module).to_string(), module.to_bytes()));
        }
    }
}

/// A machine part of the way through starting, with a small disk in each drive.
pub fn started(model: Model) -> State {
    let setup = Setup {
        model: Some(model),
        ..Setup::default()
    };
    let mut state = power_on(&setup, &mut NoDisks)
        .expect("every model starts")
        .state;
    let machine = &mut state.machine;
    machine.run(50_000);
    for drive in machine.drives() {
        let medium = match drive.kind {
            DriveKind::Block => Medium::Blocks(Blocks::from_bytes(&[1; 600])),
            DriveKind::Floppy => Medium::Floppy(Floppy::blank()),
        };
        machine
            .insert(drive.id, medium, false)
            .expect("the drive's own kind of disk");
    }
    state
}

/// Does what a front end does with a machine.
pub fn exercise(machine: &mut Machine) {
    machine.press_key(b'A');
    machine.step_cycle();
    machine.run(3000);
    machine.render(&mut Frame::new(Monitor::Rgb));
    drop((machine.text_screen(), machine.drives(), machine.switches()));
}

/// Restores a snapshot, and runs it.
pub fn snapshot(input: &[u8]) {
    static SAMPLES: LazyLock<[Vec<u8>; 6]> = LazyLock::new(|| {
        Model::ALL.map(|model| started(model).to_body().expect("a state can be saved"))
    });
    State::decode(input).ok();
    if let Ok(mut state) = State::from_body(&damaged(&*SAMPLES, input).1) {
        exercise(&mut state.machine);
        state.machine.reset();
        state.machine.run(100);
    }
}

/// Assembles the input, and prints its messages.
pub fn assembler(input: &[u8]) {
    let options = asm::Options {
        setpc: Some(0x0800),
        ..Default::default()
    };
    let assembly = asm::assemble("input.s", input, &guest_files(), &options);
    drop(
        assembly
            .map_or_else(|errors| errors, |assembly| assembly.warnings)
            .to_string(),
    );
}

/// Compiles the input, and prints its messages. What compiles must be a valid module.
pub fn plasma(input: &[u8]) {
    let files = guest_files();
    // Any change to the input may switch the back end.
    let native = if input.len().is_multiple_of(2) {
        Native::All
    } else {
        Native::None
    };
    let options = compiler::Options {
        native,
        ..Default::default()
    };
    match compiler::compile("input.pla", input, &files, &options) {
        Ok(compiled) => {
            drop(compiled.warnings.to_string());
            Module::parse_container(&compiled.bytes).expect("the compiler's module can be read");
            compiler::translate(
                "input.pla",
                input,
                &files,
                &options,
                Syntax::Acme,
                Product::Module,
            )
            .ok();
        }
        Err(errors) => drop(errors.to_string()),
    }
}
