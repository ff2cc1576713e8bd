//! Pitch and length, measured in a recording.

use std::fs;

use super::run_in;
use crate::support::folder;

const WAV_HEADER: usize = 44;

/// Checks that the program makes one sound, of this many hertz and seconds.
fn expect_sound(body: &str, options: &[&str], hertz: f64, seconds: f64) -> String {
    let source = format!("include \"inc/cmdsys.plh\"\ninclude \"inc/sndseq.plh\"\n{body}\ndone\n");
    let folder = folder(&[("t.pla", &source)]);
    let options = [options, &["--wav", "t.wav"]].concat();
    let printed = run_in(&folder, (Some("apple2ee"), "2"), &options);
    let wav = fs::read(folder.path().join("t.wav")).unwrap();
    let rate = f64::from(u32::from_le_bytes(wav[24..28].try_into().unwrap()));
    let samples: Vec<_> = (wav[WAV_HEADER..].chunks(2))
        .map(|pair| i32::from(i16::from_le_bytes([pair[0], pair[1]])))
        .collect();

    // A wave begins with a steep rise.
    let rises: Vec<_> = samples
        .windows(3)
        .map(|three| three[2] - three[0])
        .collect();
    let steep = rises.iter().max().unwrap() / 2;
    let starts: Vec<_> = (1..rises.len())
        .filter(|&at| rises[at] > steep && rises[at - 1] <= steep)
        .collect();
    let length = (starts[starts.len() - 1] - starts[0]) as f64 / rate;
    // The speaker pauses between ticks, so only whole waves count.
    let mut waves: Vec<_> = starts.windows(6).map(|six| six[5] - six[0]).collect();
    waves.sort_unstable();
    let pitch = 5.0 * rate / waves[waves.len() / 2] as f64;
    assert!((pitch / hertz - 1.0).abs() < 0.01, "{pitch} Hz");
    assert!((length / seconds - 1.0).abs() < 0.06, "{length} s");
    printed
}

const TRACK: &str = "byte[] track = 0, $C9, 15, 16, $C9, 0, 0, 0, 0
    def dot#0; putc('.'); end
    musicPlay(@track, FALSE)
    puti(musicGetKey(4, @dot)); putln";

#[test]
fn a_track_plays_on_the_mockingboard_or_else_the_speaker() {
    for card in ["4=mockingboard", "5=mockingboard", "4=empty"] {
        let printed = expect_sound(TRACK, &["--card", card], 440.0, 1.0);
        assert_eq!(printed, "....0\n", "{card}");
    }
}

#[test]
fn a_tone_has_its_pitch_and_length() {
    expect_sound("tonePlay(32, 50)#0", &[], 498.0, 0.4);
}
