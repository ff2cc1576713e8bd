//! Makes ShrinkIt archives for the tests to read. The product itself never writes one.

use std::collections::HashMap;

const ESCAPE: u8 = 0xDB;
const CLEAR: usize = 0x100;

/// How a file is packed; the value is its thread's format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Stored = 0,
    Lzw1 = 2,
    Lzw2 = 3,
}

/// A name, the contents, and how to pack them. A name that starts with `/` is a disk's.
pub type Member<'a> = (&'a str, &'a [u8], Method);

fn crc(seed: u16, bytes: &[u8]) -> u16 {
    let mut crc = u32::from(seed);
    for &byte in bytes {
        crc ^= u32::from(byte) << 8;
        for _ in 0..8 {
            crc = if crc & 0x8000 == 0 {
                crc << 1
            } else {
                crc << 1 ^ 0x1_1021
            };
        }
    }
    crc as u16
}

fn pack_runs(chunk: &[u8]) -> Vec<u8> {
    let runs = chunk
        .chunk_by(|a, b| a == b)
        .flat_map(|run| run.chunks(256));
    let pack = |run: &[u8]| match run.len() > 3 || run[0] == ESCAPE {
        true => vec![ESCAPE, run[0], (run.len() - 1) as u8],
        false => run.to_vec(),
    };
    let packed: Vec<u8> = runs.flat_map(pack).collect();
    if packed.len() < chunk.len() {
        packed
    } else {
        chunk.to_vec()
    }
}

#[derive(Default)]
struct Packer {
    strings: HashMap<(usize, u8), usize>,
    /// Codes since the table was cleared.
    sent: usize,
}

impl Packer {
    fn pack(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut bits = Vec::new();
        let mut send = |code: usize, sent: usize| {
            bits.extend(
                (0..=(CLEAR + 1 + sent).ilog2().min(11)).map(|bit| (code >> bit & 1) as u8),
            );
        };
        let mut at = 0;
        while at < bytes.len() {
            if self.sent == 0xEFD {
                send(CLEAR, std::mem::take(self).sent);
            }
            let mut code = usize::from(bytes[at]);
            at += 1;
            while let Some(&longer) = bytes.get(at).and_then(|&it| self.strings.get(&(code, it))) {
                (code, at) = (longer, at + 1);
            }
            send(code, self.sent);
            self.sent += 1;
            self.strings
                .extend(bytes.get(at).map(|&next| ((code, next), CLEAR + self.sent)));
        }
        let byte = |bits: &[u8]| bits.iter().rfold(0, |byte, bit| byte << 1 | bit);
        bits.chunks(8).map(byte).collect()
    }
}

fn pack(data: &[u8], method: Method) -> Vec<u8> {
    let mut padded = data.to_vec();
    padded.resize(data.len().next_multiple_of(4096), 0);
    let mut stream = match method {
        Method::Stored => return data.to_vec(),
        Method::Lzw1 => [crc(0, &padded).to_le_bytes(), [254, ESCAPE]].concat(),
        Method::Lzw2 => vec![254, ESCAPE],
    };
    let mut packer = Packer::default();
    for runs in padded.chunks(4096).map(pack_runs) {
        let (length, codes) = (runs.len() as u16, packer.pack(&runs));
        let uses_lzw = codes.len() < runs.len();
        stream.extend(match method {
            Method::Lzw1 => [&length.to_le_bytes()[..], &[uses_lzw.into()]].concat(),
            _ if uses_lzw => [length | 0x8000, codes.len() as u16 + 4]
                .map(u16::to_le_bytes)
                .concat(),
            _ => length.to_le_bytes().to_vec(),
        });
        stream.extend(if uses_lzw { codes } else { runs });
        if method == Method::Lzw1 || !uses_lzw {
            packer = Packer::default();
        }
    }
    stream
}

fn record((name, data, method): Member) -> Vec<u8> {
    let (is_disk, name, packed) = (
        name.starts_with('/'),
        name.trim_start_matches('/'),
        pack(data, method),
    );
    let (storage, aux_type) = if is_disk {
        (512, data.len() / 512)
    } else {
        (1, 0x2000)
    };
    let words = |values: &[usize]| -> Vec<u8> {
        values
            .iter()
            .flat_map(|&it| (it as u16).to_le_bytes())
            .collect()
    };
    let (length, packed_len) = (data.len(), packed.len());
    let header = [
        // Its length, version 3, one thread, ProDOS, the separator, access, type and aux type.
        &words(&[
            60,
            3,
            1,
            0,
            1,
            b':'.into(),
            0xC3,
            0,
            6,
            0,
            aux_type,
            0,
            storage,
        ])[..],
        &[0; 26],
        &words(&[name.len()]),
        name.as_bytes(),
        &words(&[2, method as usize, is_disk.into(), crc(0xFFFF, data).into()]),
        &words(&[length, length >> 16, packed_len, packed_len >> 16]),
    ]
    .concat();
    [
        &b"N\xF5F\xD8"[..],
        &crc(0, &header).to_le_bytes(),
        &header,
        &packed,
    ]
    .concat()
}

pub fn archive(members: &[Member]) -> Vec<u8> {
    let records: Vec<u8> = members.iter().copied().flat_map(record).collect();
    let mut master = [0; 40];
    master[0] = members.len() as u8;
    master[20] = 2;
    master[30..34].copy_from_slice(&(48 + records.len() as u32).to_le_bytes());
    [
        &b"N\xF5F\xE9l\xE5"[..],
        &crc(0, &master).to_le_bytes(),
        &master,
        &records,
    ]
    .concat()
}
