//! The 6502 VM and CMDSYS.

use std::fs;

use plasmabox::{Builder, Emulator, Model, compile};

use crate::shell::{MODELS, Shell};
use crate::support::{conformance_programs, repository};

fn conforms(mut builder: Builder) {
    for entry in fs::read_dir(repository("tests/conformance/run")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "pla") {
            let name = path.file_stem().unwrap().to_str().unwrap();
            let module = compile(name, fs::read_to_string(&path).unwrap()).unwrap();
            builder = builder.module(&name.to_uppercase(), &module);
        }
    }
    let mut shell = Shell::start(builder);
    for (path, expected) in conformance_programs() {
        let line = format!("+{}", path.file_stem().unwrap().display());
        assert_eq!(shell.answer(&line) + "\n", expected, "{line}");
    }
}

#[test]
fn conformance_programs_pass_with_128k() {
    conforms(Emulator::builder(Model::Apple2eEnhanced));
}

#[test]
fn conformance_programs_pass_with_64k() {
    conforms(Emulator::builder(Model::Apple2Plus));
}

#[test]
fn conformance_programs_pass_on_the_apple_1() {
    conforms(Emulator::builder(Model::Apple1));
}

#[test]
fn blocks_are_filled_and_copied_across_pages_in_both_directions() {
    let source = r#"
        word base, size, i, was, wrong
        byte n
        word sizes[] = 0, 1, 255, 256, 257, 512, 700
        def try(from, onto)#0
            for i = 0 to 799; ^(base + i) = i * 7 + (i >> 8); next
            memcpy(base + onto, base + from, size)
            for i = 0 to 799
                was = i >= onto and i < onto + size ?? i - onto + from :: i
                if ^(base + i) <> ((was * 7 + (was >> 8)) & 255); wrong++; fin
            next
        end
        base = heapalloc(800)
        for n = 0 to 6
            size = sizes[n]
            try(1, 4); try(4, 1)
            memset(base, 0, 800); memset(base, $0201, size)
            for i = 0 to 799
                if ^(base + i) <> (i < size ?? 1 + (i & 1) :: 0); wrong++; fin
            next
        next
        puti(wrong)"#;
    assert_eq!(
        Shell::with(Model::Apple2eEnhanced, &[("BLOCKS", source)]).answer("+BLOCKS"),
        "0"
    );
}

#[test]
fn call_passes_registers_both_ways() {
    // INX, DEY, ASL and RTS.
    let source = "byte code = $E8, $88, $0A, $60\nword r\nr = call(@code, $81, 2, 9, 4)\n\
        putb(r->0); putb(r->1); putb(r->2); putb(r->3 & 1)";
    for model in MODELS {
        assert_eq!(
            Shell::with(model, &[("REGISTERS", source)]).answer("+REGISTERS"),
            "02030801"
        );
    }
}

#[test]
fn a_string_in_a_loop_or_a_recursion_is_pooled_once_for_each_frame() {
    let source = r#"
        def note#0
            puts("")
        end
        def down(n)
            word text, i, free
            text = "AB"
            note
            free = heapavail
            for i = 1 to 300; note; next
            return (n ?? down(n - 1) :: 0) + text->2 - 'A' + free - heapavail
        end
        puti(down(40))"#;
    for model in MODELS {
        assert_eq!(
            Shell::with(model, &[("POOL", source)]).answer("+POOL"),
            "41"
        );
    }
}

#[test]
fn fused_sequences_agree_with_plain_ones_across_pages() {
    // Long enough that the bytecode's index would wrap if these loads never refreshed it.
    let terms = [
        "bytes[g]", "bytes[w]", "bytes[b]", "words[g]", "words[w]", "words[b]",
    ];
    let long = terms
        .map(|term| [term; 40].join(" + "))
        .map(|sum| format!("sum = sum + {sum}\n"));
    let source = format!(
        "byte[300] below
        byte bytes[300]
        word[300] under
        word words[300], g, other, sum
        def probe(w, p)#0
            byte b
            word copy
            b = w; g = w
            {}
            other = g + 1; g = g + 1; copy = sum + w
            if w; sum = sum + (w - 1) + other + g; fin
            if not w; sum++; fin
            if w > 256; sum = sum ^ copy; fin
            sum = (sum << 1) + (sum >> 1) + p=>200
        end
        def main#0
            word w
            byte b
            for w = -300 to 299; bytes[w] = w * 7; words[w] = w * 301; next
            for b = 0 to 254; sum = sum + b; next
            for w = -2 to 200; sum = sum + w; next
            for w = -290 to 290 step 17; probe(w, @words + w); next
            for w = -1 to 1; probe(w, @words); probe(w + 256, @under); next
        end
        main
        puti(sum)",
        long.concat()
    );
    let answer = |model| Shell::with(model, &[("FUSED", &source)]).answer("+FUSED");
    let plain = answer(Model::Apple1);
    assert!(plain.parse::<i16>().is_ok(), "{plain}");
    for model in [Model::Apple2eEnhanced, Model::Apple2Plus, Model::Apple3] {
        assert_eq!(answer(model), plain, "{model:?}");
    }
}
