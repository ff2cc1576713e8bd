#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| plasmabox_fuzz::volume(input));
