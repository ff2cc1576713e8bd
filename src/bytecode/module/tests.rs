use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

/// `export def one; return 1; end` and a main routine of `puti(one)`.
fn sample() -> Module {
    Module {
        evidence: Evidence::Mark,
        dependencies: vec!["CMDSYS".into()],
        data: vec![0],
        bytecode: vec![0x2A, 1, 0x5C, 0x54, 0x12, 0x10, 0x54, 0, 0, 0x00, 0x5C],
        init: Some(0x1015),
        defs: vec![0x1012],
        fixups: vec![
            Fixup {
                site: 0x1016,
                kind: FixupKind::Internal,
            },
            Fixup {
                site: 0x1019,
                kind: FixupKind::External(0),
            },
        ],
        imports: vec![Import {
            name: "PUTI".into(),
            index: 0,
        }],
        exports: vec![Export {
            name: "ONE".into(),
            address: 0x1012,
        }],
        ..Module::default()
    }
}

#[test]
fn a_written_module_reads_back() {
    let file = sample().to_bytes();
    assert_eq!(
        file[..12],
        [0x1D, 0, 0x02, 0x65, 0, 0x20, 0x12, 0x10, 2, 0, 0x15, 0x10]
    );
    assert_eq!(Module::parse(&file), Ok(sample()));
}

#[test]
fn every_truncation_is_refused() {
    let file = sample().to_bytes();
    for length in 0..file.len() {
        assert!(Module::parse(&file[..length]).is_err(), "{length} bytes");
    }
}

#[test]
fn damaged_bytecode_is_refused() {
    for (offset, byte, cause) in [
        (0, 0x80, "not a 1.x opcode"),
        (2, 0x34, "never uses NOP"),
        (10, 0x2C, "past the end"),
        (2, 0x2A, "does not lead to an instruction"),
        (3, 0x2C, "not on an address operand"),
        (2, 0x02, "too few values"),
    ] {
        let mut module = sample();
        module.bytecode[offset] = byte;
        let message = Module::parse(&module.to_bytes()).unwrap_err().to_string();
        assert!(
            message.contains("damaged") && message.contains(cause),
            "{message}"
        );
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(6502), failure_persistence: None, ..Config::with_cases(2000) })]

    #[test]
    fn a_corrupted_file_is_refused_or_reads_consistently(changes in prop::collection::vec(any::<(usize, u8)>(), 1..4)) {
        let mut file = sample().to_bytes();
        for (index, byte) in changes {
            let index = index % file.len();
            file[index] = byte;
        }
        if let Ok(module) = Module::parse(&file) {
            prop_assert_eq!(Module::parse(&module.to_bytes()), Ok(module));
        }
    }
}
