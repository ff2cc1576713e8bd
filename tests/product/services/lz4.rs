//! Blocks and frames are made up here together with what they stand for.

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::{PLVM, System, every_system, run};

const HEADER: [u8; 7] = [0x04, 0x22, 0x4D, 0x18, 0x40, 0x40, 0];

fn random() -> TestRng {
    TestRng::deterministic_rng(RngAlgorithm::ChaCha)
}

fn push_length(block: &mut Vec<u8>, length: usize) {
    if let Some(rest) = length.checked_sub(15) {
        block.extend(std::iter::repeat_n(255, rest / 255));
        block.push((rest % 255) as u8);
    }
}

/// A block that continues `plain`, and whose matches reach back into it.
fn block(random: &mut TestRng, plain: &mut Vec<u8>) -> Vec<u8> {
    const LENGTHS: [usize; 10] = [0, 1, 2, 14, 15, 16, 252, 256, 270, 300];
    let mut block = Vec::new();
    for left in (0..10).rev() {
        let [literals, extra] = [(); 2].map(|()| LENGTHS[random.random_range(0..LENGTHS.len())]);
        let literals = literals.max(usize::from(plain.is_empty()));
        block.push((literals.min(15) << 4 | extra.min(15)) as u8);
        push_length(&mut block, literals);
        let bytes: Vec<u8> = (0..literals).map(|_| random.random()).collect();
        block.extend(&bytes);
        plain.extend(&bytes);
        if left > 0 {
            let reach = plain.len().min([3, 5000][left % 2]);
            let offset = random.random_range(1..=reach);
            block.extend((offset as u16).to_le_bytes());
            push_length(&mut block, extra);
            for _ in 0..extra + 4 {
                plain.push(plain[plain.len() - offset]);
            }
        }
    }
    block
}

fn checksum(bytes: &[u8]) -> String {
    let add = |sum: u16, &byte| sum.wrapping_mul(3).wrapping_add(u16::from(byte));
    format!("{:04X}", bytes.iter().fold(0, add))
}

/// Runs `body` with `SIZE` bytes at `packed`, and 12,000 at `target`.
fn run_with(system: System, packed: &[u8], body: &str) -> String {
    let data: String = (packed.iter())
        .map(|byte| format!("byte = {byte}\n"))
        .collect();
    let size = packed.len();
    let source = format!(
        r#"include "inc/cmdsys.plh"
        include "inc/fileio.plh"
        include "inc/lz4.plh"
        const SIZE = {size}
        word target, n, old, length
        byte[] packed
        {data}
        def show(value)#0
            puti(value); putc(' ')
        end
        def checksum(count)#0
            word at, sum
            sum = 0
            for at = 0 to count - 1; sum = sum * 3 + target->[at]; next
            puth(sum); putc(' ')
        end
        def try(count, room)#0
            byte ref
            fileio:destroy("F"); fileio:create("F", 6, 0)
            ref = fileio:open("F"); fileio:write(ref, @packed, count); fileio:close(ref)
            show(lz4Read("F", target, target + room, target + 9000, target + 12000))
        end
        target = heapalloc(12000)
        {body}
        putln
        done"#
    );
    run(system, &source).trim_end().to_owned()
}

#[test]
fn a_block_expands_only_where_it_fits() {
    let mut random = random();
    for system in every_system() {
        let mut plain = Vec::new();
        let packed = block(&mut random, &mut plain);
        let size = plain.len();
        let body = format!(
            "show(lz4Unpack(@packed, @packed + SIZE, target, target + {size} - 1))
            show(lz4Unpack(@packed, @packed + SIZE, target, target + {size})); checksum({size})"
        );
        let expected = format!("0 {size} {}", checksum(&plain));
        assert_eq!(run_with(system, &packed, &body), expected, "{system:?}");
    }
}

#[test]
fn a_damaged_block_writes_nothing_past_its_target() {
    let packed = block(&mut random(), &mut Vec::new());
    let body = "memset(target + 4000, 0, 8000)
        for n = 0 to SIZE - 1
            old = packed[n]
            packed[n] = n & 1 ?? $FF :: n * 7
            length = lz4Unpack(@packed, @packed + SIZE, target, target + 4000)
            if isugt(length, 4000); show(n); fin
            packed[n] = old
            if isugt(lz4Unpack(@packed, @packed + n, target, target + 4000), 4000); show(n); fin
        next
        target = target + 4000; checksum(8000)";
    assert_eq!(run_with(PLVM, &packed, body), "0000");
}

#[test]
fn a_frame_may_link_its_blocks_and_store_some() {
    let mut random = random();
    let mut plain = b"stored".to_vec();
    let mut frame = [&HEADER[..], &[6, 0, 0, 0x80], &plain].concat();
    for _ in 0..2 {
        let packed = block(&mut random, &mut plain);
        frame.extend((packed.len() as u32).to_le_bytes());
        frame.extend(packed);
    }
    frame.extend([0; 4]);
    let size = plain.len();
    let body = format!(
        "try(SIZE, {size}); checksum({size}); try(SIZE, {size} - 1); try(SIZE - 9, {size})
        packed[5] = $70; try(SIZE, {size})
        packed[4] = $80; try(SIZE, {size})
        packed[0] = 0; try(SIZE, {size})"
    );
    let expected = format!("0 {} -1 -1 -3 -2 -1", checksum(&plain));
    for system in every_system() {
        assert_eq!(run_with(system, &frame, &body), expected, "{system:?}");
    }
}
