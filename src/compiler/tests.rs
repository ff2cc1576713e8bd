use proptest::prelude::*;

use super::*;
use crate::bytecode::opcode::Opcode;
use crate::source::builtin::Headers;

const PROGRAMS: [&str; 6] = [
    include_str!("../../tests/conformance/run/extras.pla"),
    include_str!("../../tests/conformance/run/lambda.pla"),
    include_str!("../../tests/conformance/run/multival.pla"),
    include_str!("../../tests/conformance/run/pointers.pla"),
    include_str!("../../tests/conformance/run/datainit.pla"),
    include_str!("../../tests/conformance/run/whencont.pla"),
];
const PIECE: &str =
    "[ -~\né]{0,2}| (end|def f|asm f|fin|next|is|drop|break|return|word|-1|32767|\\?\\?|#[0-3]) ";

fn build(source: &str) -> Result<Compiled, Diagnostics> {
    compile("test.pla", source.as_bytes(), &Headers, &Options::default())
}

#[test]
fn long_expressions_are_broken_up_for_upstreams_vms() {
    let source = format!("word g\ng = g{}\ndone\n", " ^ g * 77".repeat(100));
    let module = build(&source).unwrap().module;
    let breaks = module
        .instructions()
        .map(Result::unwrap)
        .filter(|instruction| matches!(instruction.opcode, Opcode::Brnch | Opcode::Saw));
    let mut start = module.bytecode_start();
    for instruction in breaks {
        assert!(instruction.address - start <= 120);
        start = instruction.address + 3;
    }
    assert!(start > module.bytecode_start() + 600);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: prop::test_runner::RngSeed::Fixed(6502),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn a_damaged_source_gives_a_sound_module_or_says_where_it_is_wrong(
        source in prop::sample::select(&PROGRAMS[..]),
        edits in prop::collection::vec((any::<prop::sample::Index>(), PIECE), 1..4),
        dialect in 1..=2,
    ) {
        let mut pieces: Vec<&str> = source.split_inclusive([' ', '\n', '(', ')']).collect();
        for (place, replacement) in &edits {
            *place.get_mut(&mut pieces) = replacement;
        }
        match build(&format!("// plasma {dialect}\n{}", pieces.concat())) {
            Ok(compiled) => prop_assert_eq!(Module::detect(&compiled.bytes), Some(compiled.module.dialect)),
            Err(errors) => prop_assert!(errors.to_string().contains("test.pla:")),
        }
    }
}
