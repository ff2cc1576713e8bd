//! Files in formats that the product reads but does not make.

use std::io::{Cursor, Write};

/// A 140K Pascal volume in block order, with these files. Each is text if its name says so.
pub fn pascal_volume(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut disk = vec![0; 143_360];
    let mut entry = |number: usize, words: [usize; 3], name: &str, at: usize, more: [usize; 2]| {
        let entry = &mut disk[1024 + 26 * number..];
        for (place, word) in [0, 2, 4, at, at + 2]
            .into_iter()
            .zip(words.into_iter().chain(more))
        {
            entry[place..place + 2].copy_from_slice(&(word as u16).to_le_bytes());
        }
        entry[6] = name.len() as u8;
        entry[7..][..name.len()].copy_from_slice(name.as_bytes());
    };
    entry(0, [0, 6, 0], "SAMPLE", 14, [280, files.len()]);
    let (mut first, mut starts) = (6, Vec::new());
    for (number, (name, data)) in (1..).zip(files) {
        let (end, kind) = (
            first + data.len().div_ceil(512),
            if name.ends_with(".TEXT") { 3 } else { 5 },
        );
        let date = 84 << 9 | 24 << 4 | 1;
        entry(
            number,
            [first, end, kind],
            name,
            22,
            [(data.len() - 1) % 512 + 1, date],
        );
        starts.push(std::mem::replace(&mut first, end));
    }
    for (start, (_, data)) in starts.into_iter().zip(files) {
        disk[start * 512..][..data.len()].copy_from_slice(data);
    }
    disk
}

pub fn disk_copy(blocks: &[u8]) -> Vec<u8> {
    let add = |sum: u32, word: &[u8]| {
        let word = u32::from(word[0]) << 8 | u32::from(word[1]);
        sum.wrapping_add(word).rotate_right(1)
    };
    let tags = vec![0; blocks.len() / 512 * 12];
    let fields = [
        blocks.len() as u32,
        tags.len() as u32,
        blocks.chunks(2).fold(0, add),
        0,
    ];
    [
        &[0; 64][..],
        &fields.map(u32::to_be_bytes).concat(),
        &[1, 0x24, 1, 0],
        blocks,
        &tags,
    ]
    .concat()
}

/// As cc65 wraps a binary file for $0803.
pub fn apple_single(data: &[u8]) -> Vec<u8> {
    let entries = [1, 58, data.len() as u32, 11, 50, 8]
        .map(u32::to_be_bytes)
        .concat();
    let info = [0, 0xC3, 0, 6, 0, 0, 8, 3];
    [
        &[0, 5, 0x16, 0, 0, 2, 0, 0][..],
        &[0; 16],
        &[0, 2],
        &entries,
        &info,
        data,
    ]
    .concat()
}

pub fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, data) in files {
        let options = zip::write::SimpleFileOptions::default();
        zip.start_file(name, options).expect("a new name");
        zip.write_all(data).expect("memory takes any write");
    }
    zip.finish().expect("memory takes any write").into_inner()
}

/// A WOZ 2 image of ours, with track 0 turned into flux timings that wander a little, and no checksum.
pub fn with_flux_track(woz: &[u8]) -> Vec<u8> {
    const MAP: std::ops::Range<usize> = 88..248;
    const TABLE: usize = 256;
    let mut woz = woz.to_vec();
    let count = u32::from_le_bytes([woz[TABLE + 4], woz[TABLE + 5], 0, 0]) as usize;
    let ones: Vec<usize> = (0..count)
        .filter(|at| woz[1536 + at / 8] << (at % 8) & 0x80 != 0)
        .collect();
    let gaps = ones.windows(2).map(|pair| pair[1] - pair[0]);
    let gaps = [count + ones[0] - ones[ones.len() - 1]]
        .into_iter()
        .chain(gaps);
    let mut flux: Vec<u8> = gaps
        .enumerate()
        .map(|(n, gap)| (32 * gap + n % 11 - 5) as u8)
        .collect();
    let entry = [woz.len() / 512, flux.len().div_ceil(512), flux.len(), 0];
    woz[TABLE..][..8].copy_from_slice(&entry.map(|it| (it as u16).to_le_bytes()).concat());
    flux.resize(flux.len().next_multiple_of(512), 0);
    woz.extend(flux);
    let length = (woz.len() - TABLE) as u32;
    woz[TABLE - 4..TABLE].copy_from_slice(&length.to_le_bytes());
    let flux_map: Vec<u8> = woz[MAP]
        .iter()
        .map(|&it| if it == 0 { 0 } else { 0xFF })
        .collect();
    woz[MAP]
        .iter_mut()
        .filter(|it| **it == 0)
        .for_each(|it| *it = 0xFF);
    woz[8..12].fill(0);
    woz[20] = 3;
    [&woz[..], b"FLUX\xA0\0\0\0", &flux_map].concat()
}
