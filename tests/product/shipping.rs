//! `plasmabox ship`.

use std::fs;

use assert_cmd::Command;
use image::{Rgb, RgbImage};
use tempfile::TempDir;

use crate::support::{failure, folder, output, plasmabox};

const GAME: &str = r#"include "inc/safeio.plh"
include "inc/fileio.plh"
import rules
    predef score#1
end
byte text[9]
word file
file = fileio:open("NOTES.TXT"); text = fileio:read(file, @text + 1, 8); fileio:close(file)
puts(@text); puti(score); cmdsys:modexec("LEVEL")"#;

fn within(folder: &TempDir, words: &str) -> Command {
    let mut command = plasmabox();
    command.current_dir(folder).args(words.split(' '));
    command
}

fn project() -> TempDir {
    folder(&[
        ("game.pla", GAME),
        ("rules.pla", "export def score\n return 42\nend"),
        ("level.pla", "puts(\" LEVEL\\n\")"),
        ("notes.txt", "NOTE\n"),
    ])
}

#[test]
fn the_disk_boots_into_the_program_on_every_machine() {
    for (machine, image, dialect) in [
        ("apple2ee", "a.dsk", 1),
        ("apple2ee", "a.po", 2),
        ("apple2", "a.woz", 1),
        ("apple3", "a.dsk", 2),
        ("apple1", "a.po", 1),
    ] {
        let project = project();
        let ship = format!(
            "ship game.pla level.pla notes.txt -o {image} --machine {machine} --plasma {dialect}"
        );
        output(&mut within(&project, &ship));
        let printed = output(&mut within(
            &project,
            &format!("--headless {image} --machine {machine}"),
        ));
        assert!(printed.contains("NOTE\n42 LEVEL\n"), "{machine}: {printed}");
    }
}

#[test]
fn it_holds_only_the_modules_that_are_needed() {
    let project = project();
    output(&mut within(&project, "ship game.pla -o a.dsk"));
    let listing = output(&mut within(&project, "disk ls a.dsk"));
    for (name, is_needed) in [
        ("RULES", true),
        ("SAFEIO", true),
        ("FILEIO", true),
        ("CONIO", false),
        ("HELLO", false),
        ("LEVEL", false),
    ] {
        assert_eq!(listing.contains(name), is_needed, "{name} in {listing}");
    }
    output(&mut within(&project, "disk check a.dsk"));
    fs::remove_file(project.path().join("rules.pla")).unwrap();
    assert!(
        failure(&mut within(&project, "ship game.pla -o b.dsk"), 1).contains("GAME imports RULES")
    );
}

#[test]
fn a_disk_that_is_too_small_says_by_how_much() {
    let project = project();
    let ship = |blocks: usize| {
        fs::write(project.path().join("big"), vec![1; blocks * 512]).unwrap();
        within(&project, "ship game.pla big -o a.dsk")
    };
    let said = failure(&mut ship(250), 1);
    assert!(
        said.contains("The largest are:\n    126K  BIG\n")
            && !project.path().join("a.dsk").exists(),
        "{said}"
    );
    let over: usize = said
        .split(['(', ' '])
        .filter_map(|word| word.parse().ok())
        .next()
        .unwrap();
    assert!(failure(&mut ship(251 - over), 1).contains("(1 block"));
    output(&mut ship(250 - over));
}

#[test]
fn it_replaces_its_own_disk_unless_something_was_saved_there() {
    let project = project();
    output(&mut within(&project, "ship game.pla -o a.dsk"));
    output(&mut within(&project, "ship game.pla level.pla -o a.dsk"));
    output(&mut within(&project, "disk put a.dsk notes.txt"));
    assert!(failure(&mut within(&project, "ship game.pla -o a.dsk"), 1).contains("would be lost"));
    output(&mut within(&project, "ship game.pla -o a.dsk --force"));
    assert!(
        failure(
            &mut within(&project, "ship game.pla notes.txt notes.txt -o b.dsk"),
            1
        )
        .contains("NOTES.TXT")
    );
}

#[test]
fn a_picture_shows_in_its_own_colours() {
    const VIEWER: &str = r#"include "inc/fileio.plh"
sysflags reshgr1 | resxhgr1
word file
file = fileio:open("TITLE")
^$C050; ^$C052; ^$C057
if fileio:geteof(file) > $2000
    ^$C001 = 0; ^$C00D = 0; ^$C05E
    ^$C055; fileio:read(file, $2000, $2000); ^$C054
fin
fileio:read(file, $2000, $2000)
getc()"#;
    let bands = [
        [0, 0, 0],
        [235, 105, 20],
        [128, 128, 128],
        [30, 150, 240],
        [255, 255, 255],
    ];
    for width in [280, 560] {
        let project = folder(&[("view.pla", VIEWER)]);
        let picture = RgbImage::from_fn(width, 192, |x, _| Rgb(bands[(x * 5 / width) as usize]));
        picture.save(project.path().join("title.png")).unwrap();
        output(&mut within(&project, "ship view.pla title.png -o a.po"));
        output(&mut within(
            &project,
            "--headless a.po --memory 128 --screenshot shot.png",
        ));
        let shot = image::open(project.path().join("shot.png"))
            .unwrap()
            .into_rgb8();
        for (band, wanted) in (0..).zip(bands) {
            let dots =
                (0..48 * 48).map(|at| shot.get_pixel(band * 112 + 32 + at % 48, 100 + at / 48).0);
            let sum = dots.fold([0; 3], |sum, dot| {
                [0, 1, 2].map(|part| sum[part] + u32::from(dot[part]))
            });
            let seen = sum.map(|total| (total / (48 * 48)) as u8);
            assert!(
                (0..3).all(|part| seen[part].abs_diff(wanted[part]) < 30),
                "{width}: {seen:?} for {wanted:?}"
            );
        }
    }
    let project = folder(&[("view.pla", VIEWER)]);
    fs::write(
        project.path().join("title.png"),
        b"\x89PNG\r\n\x1A\nnot really",
    )
    .unwrap();
    assert!(
        failure(&mut within(&project, "ship view.pla title.png -o a.po"), 1)
            .contains("cannot ship title.png")
    );
}
