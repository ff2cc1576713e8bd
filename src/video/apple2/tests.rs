use super::*;
use crate::video::beam::{BLANK_CYCLES, CYCLES_PER_FRAME, CYCLES_PER_LINE};
use crate::video::{Colour, FRAME_WIDTH, Frame, MARGIN, Monitor, WIDTH};

const LORES: Mode = Mode {
    text: false,
    mixed: false,
    page2: false,
    hires: false,
    store80: false,
    col80: false,
    alt_charset: false,
    an3: true,
};
const TEXT: Mode = Mode {
    text: true,
    ..LORES
};
const HIRES: Mode = Mode {
    hires: true,
    ..LORES
};
const COLOUR_MONITORS: [Monitor; 2] = [Monitor::Ntsc, Monitor::Rgb];

struct Ram {
    main: Vec<u8>,
    aux: Vec<u8>,
}

impl Ram {
    fn filled(byte: u8) -> Self {
        Self {
            main: vec![byte; 0x6000],
            aux: vec![byte; 0x6000],
        }
    }

    fn view(&self, mode: Mode) -> View<'_> {
        View {
            generation: Generation::Enhanced,
            mode,
            main: &self.main,
            aux: &self.aux,
        }
    }

    fn picture(&self, mode: Mode, monitor: Monitor) -> Frame {
        let mut frame = Frame::new(monitor);
        Scanner::default().draw(0, &self.view(mode), &mut frame);
        frame
    }
}

fn line(frame: &Frame, y: usize) -> &[u32] {
    &frame.pixels()[y * FRAME_WIDTH..][frame.used_columns()]
}

fn lit(frame: &Frame, y: usize) -> Vec<usize> {
    (0..WIDTH).filter(|&x| line(frame, y)[x] != 0).collect()
}

#[track_caller]
fn assert_flat(frame: &Frame, y: usize, nibble: u8) {
    let wanted = Colour::from_nibble(nibble).rgb().to_be_bytes();
    for pixel in &line(frame, y)[4..WIDTH - MARGIN - 4] {
        let close = pixel
            .to_be_bytes()
            .iter()
            .zip(wanted)
            .all(|(a, b)| a.abs_diff(b) <= 1);
        assert!(
            close,
            "{pixel:06X} is not colour {nibble} on {}",
            frame.monitor()
        );
    }
}

fn cycle_of(y: usize, cell: usize) -> u64 {
    y as u64 * CYCLES_PER_LINE + (BLANK_CYCLES + cell) as u64
}

#[test]
fn lores_and_double_lores_show_sixteen_colours() {
    for monitor in COLOUR_MONITORS {
        for colour in 0..16 {
            let mut ram = Ram::filled(colour | (15 - colour) << 4);
            let frame = ram.picture(LORES, monitor);
            assert_flat(&frame, 3, colour);
            assert_flat(&frame, 4, 15 - colour);

            // The auxiliary bank's colours are stored rotated right.
            ram.aux.fill(colour >> 1 | (colour & 1) << 3);
            let double = Mode {
                col80: true,
                an3: false,
                ..LORES
            };
            assert_flat(&ram.picture(double, monitor), 0, colour);
        }
    }
}

#[test]
fn hires_shows_violet_green_blue_orange_and_white() {
    let patterns = [
        ([0x55, 0x2A], 3),
        ([0x2A, 0x55], 12),
        ([0xD5, 0xAA], 6),
        ([0xAA, 0xD5], 9),
        ([0xFF; 2], 15),
    ];
    for monitor in COLOUR_MONITORS {
        for (bytes, colour) in patterns {
            let ram = Ram {
                main: bytes.repeat(0x3000),
                aux: Vec::new(),
            };
            assert_flat(&ram.picture(HIRES, monitor), 100, colour);
        }
    }
}

#[test]
fn double_hires_shows_magenta_and_dark_blue() {
    for monitor in COLOUR_MONITORS {
        for ([a, b, c, d], colour) in [([0x08, 0x11, 0x22, 0x44], 1), ([0x11, 0x22, 0x44, 0x08], 2)]
        {
            let ram = Ram {
                aux: [a, c].repeat(0x3000),
                main: [b, d].repeat(0x3000),
            };
            let mode = Mode {
                col80: true,
                an3: false,
                ..HIRES
            };
            assert_flat(&ram.picture(mode, monitor), 0, colour);
        }
    }
}

#[test]
fn the_80_column_modes_start_half_a_character_early() {
    let double = Mode {
        col80: true,
        an3: false,
        ..HIRES
    };
    let mut ram = Ram::filled(0);
    ram.aux.fill(0);
    (ram.main[0x2000], ram.main[0x2027]) = (0x01, 0x40);
    let single = ram.picture(HIRES, Monitor::Ntsc);
    (ram.main[0x2000], ram.main[0x2027]) = (0x03, 0);
    let early = ram.picture(double, Monitor::Ntsc);
    assert_eq!(line(&early, 0)[..20], line(&single, 0)[..20]);

    // A picture takes in the margin only when it would otherwise lose a dot.
    ram.aux[0x2000] = 0x01;
    assert_eq!(lit(&ram.picture(double, Monitor::White), 0), [0, 7, 8]);
}

#[test]
fn bit_7_delays_a_byte_and_stretches_the_dot_before_it() {
    let mut ram = Ram::filled(0);
    ram.main[0x2000..0x2003].copy_from_slice(&[0x81, 0x40, 0x80]);
    assert_eq!(
        lit(&ram.picture(HIRES, Monitor::White), 0),
        [1, 2, 26, 27, 28]
    );
    let undelayed = Mode {
        an3: false,
        ..HIRES
    };
    assert_eq!(
        lit(&ram.picture(undelayed, Monitor::White), 0),
        [0, 1, 26, 27]
    );
}

#[test]
fn mixed_mode_and_page_2_pick_their_memory() {
    let mut ram = Ram::filled(0);
    ram.main[0x4000..].fill(0x7F);
    ram.main[0x800..0xC00].fill(b' ' | 0x80);
    let mode = Mode {
        mixed: true,
        page2: true,
        ..HIRES
    };
    let frame = ram.picture(mode, Monitor::Ntsc);
    assert_flat(&frame, 159, 15);
    assert_flat(&frame, 160, 0);
    assert_flat(
        &ram.picture(
            Mode {
                store80: true,
                ..mode
            },
            Monitor::Ntsc,
        ),
        159,
        0,
    );
    assert!(mode.shows(0x4000) && mode.shows(0xBFF) && !mode.shows(0x2000) && !mode.shows(0x400));
}

#[test]
fn text_depends_on_the_generation_and_the_columns() {
    let mut ram = Ram::filled(0xA0);
    ram.main[0x480..0x484].copy_from_slice(&[0x01, 0x55, 0xC3, 0xE4]);
    ram.aux[0x480] = 0xDA;
    let second_row = |generation, mode| {
        View {
            generation,
            ..ram.view(mode)
        }
        .text()
        .lines()
        .nth(1)
        .map(str::to_owned)
        .unwrap()
    };
    let alternate = Mode {
        alt_charset: true,
        ..TEXT
    };
    assert_eq!(second_row(Generation::Original, TEXT), "AUC$");
    assert_eq!(second_row(Generation::IIe, alternate), "AUCd");
    assert_eq!(second_row(Generation::Enhanced, alternate), "A>Cd");
    assert_eq!(
        second_row(
            Generation::IIe,
            Mode {
                col80: true,
                ..TEXT
            }
        ),
        "ZA U C d"
    );
    assert_eq!(ram.view(LORES).text(), "\n".repeat(24));
}

#[test]
fn only_flashing_changes_a_still_screen() {
    let ram = Ram::filled(0x60);
    let mut frame = ram.picture(TEXT, Monitor::Ntsc);
    assert!(frame.take_changed() && lit(&frame, 0).is_empty());
    Scanner::default().draw(15 * CYCLES_PER_FRAME, &ram.view(TEXT), &mut frame);
    assert!(!frame.take_changed());
    Scanner::default().draw(16 * CYCLES_PER_FRAME, &ram.view(TEXT), &mut frame);
    assert!(frame.take_changed());
    assert_flat(&frame, 0, 15);
}

#[test]
fn changes_show_from_where_the_beam_was() {
    let mut ram = Ram::filled(0);
    ram.main[0x2000..0x4000].fill(0x7F);
    let start = 1000 * CYCLES_PER_FRAME;
    let mut scanner = Scanner::default();
    scanner.set_tracking(true);
    scanner.catch_up(start + cycle_of(50, 19), &ram.view(LORES));
    scanner.catch_up(start + cycle_of(100, 9), &ram.view(HIRES));
    ram.main.fill(0);

    let mut frame = Frame::new(Monitor::White);
    scanner.draw(
        start + CYCLES_PER_FRAME + cycle_of(120, 0),
        &ram.view(HIRES),
        &mut frame,
    );
    assert!(lit(&frame, 49).is_empty() && lit(&frame, 101).is_empty());
    assert_eq!(lit(&frame, 50), Vec::from_iter(280..WIDTH));
    assert_eq!(lit(&frame, 100), Vec::from_iter(0..140));
}

#[test]
fn the_scanner_reads_what_is_shown() {
    for mode in [
        TEXT,
        HIRES,
        Mode {
            mixed: true,
            page2: true,
            ..HIRES
        },
    ] {
        for (y, cell) in (0..HEIGHT).flat_map(|y| (0..CELLS).map(move |cell| (y, cell))) {
            let address = scanner_address(Generation::Original, mode, cycle_of(y, cell));
            assert_eq!(usize::from(address), mode.line_address(y) + cell);
        }
    }
}

#[test]
fn the_scanner_keeps_reading_during_blanking() {
    let iie = |mode, cycle| scanner_address(Generation::IIe, mode, cycle);
    assert_eq!(
        [0, 1, 2, 24].map(|cycle| iie(TEXT, cycle)),
        [0x468, 0x468, 0x469, 0x47F]
    );
    assert_eq!(scanner_address(Generation::Original, TEXT, 0), 0x1468);
    assert_eq!(iie(HIRES, cycle_of(192, 0)), 0x2078);
    assert_eq!(iie(HIRES, cycle_of(256, 0)), 0x2BF8);
    assert!(!beam::in_vertical_blank(cycle_of(191, 39)));
    assert!(beam::in_vertical_blank(cycle_of(191, 39) + 1));
}
