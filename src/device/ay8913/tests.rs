use super::generators::envelope;
use super::*;

const TONE_A_ONLY: (u8, u8) = (7, 0x3E);
const NOISE_A_ONLY: (u8, u8) = (7, 0x37);
const STEADY: (u8, u8) = (7, 0x3F);

fn programmed(writes: &[(u8, u8)]) -> Ay8913 {
    let mut chip = Ay8913::default();
    for &(register, value) in writes {
        chip.select(register);
        chip.write(value, 0);
    }
    chip
}

fn heard(mut chip: Ay8913, from: u64, to: u64) -> Vec<(u64, i16)> {
    chip.record(true, from);
    chip.take_sound(to).steps().to_vec()
}

#[test]
fn a_tone_lasts_sixteen_cycles_for_each_count() {
    let chip = programmed(&[TONE_A_ONLY, (0, 0x2C), (1, 1), (8, 15)]);
    assert_eq!(
        heard(chip, 0, 8000),
        [(2400, 5000), (4800, 0), (7200, 5000)]
    );
}

#[test]
fn noise_is_high_about_half_of_the_time_and_changes_on_its_period() {
    let steps = heard(programmed(&[NOISE_A_ONLY, (6, 2), (8, 15)]), 0, 4_000_000);
    assert!(steps.iter().all(|(cycle, _)| cycle % 32 == 0));
    let highs = steps.windows(2).filter(|pair| pair[0].1 != 0);
    let high: u64 = highs.map(|pair| pair[1].0 - pair[0].0).sum();
    assert!(high.abs_diff(2_000_000) < 20_000, "{high}");
}

#[test]
fn the_envelopes_have_the_data_sheets_shapes() {
    let outline = |shape| [0, 15, 16, 31, 32].map(|steps| envelope(shape, steps));
    for shape in [0, 1, 2, 3, 9] {
        assert_eq!(outline(shape), [15, 0, 0, 0, 0]);
    }
    for shape in [4, 5, 6, 7, 15] {
        assert_eq!(outline(shape), [0, 15, 0, 0, 0]);
    }
    assert_eq!(outline(8), [15, 0, 15, 0, 15]);
    assert_eq!(outline(10), [15, 0, 0, 15, 15]);
    assert_eq!(outline(11), [15, 0, 15, 15, 15]);
    assert_eq!(outline(12), [0, 15, 0, 15, 0]);
    assert_eq!(outline(13), [0, 15, 15, 15, 15]);
    assert_eq!(outline(14), [0, 15, 15, 0, 0]);
}

#[test]
fn a_late_listener_hears_only_the_rest_of_a_decay() {
    let chip = programmed(&[STEADY, (8, 0x10), (11, 100), (13, 0)]);
    let whole = heard(chip.clone(), 0, 100_000);
    assert_eq!(whole.last(), Some(&(15 * 1600, 0)));
    assert_eq!(heard(chip.clone(), 16_000, 100_000), whole[10..]);
    assert_eq!(heard(chip, 30_000, 100_000), []);
}

#[test]
fn registers_keep_only_their_own_bits() {
    let mut chip = programmed(&[(1, 0xFF)]);
    assert_eq!(chip.read(), Some(0x0F));
    chip.select(0x11);
    assert_eq!(chip.read(), None);
}
