//! `--wav`: the speaker, from the guest's loop to the file.

use std::fs;

use tempfile::TempDir;

use crate::support;

/// Toggles the speaker every 1,160 cycles, 256 times: a third of a second of 440 Hz.
const TONE: &str = "include \"inc/cmdsys.plh\"
byte tone[] = $A9, $00           // LDA #0
byte = $2C, $30, $C0             // click: BIT $C030    4
byte = $A0, $E5                  // LDY #229            2
byte = $88, $D0, $FD             // DEY, BNE            1144
byte = $24, $00                  // BIT 0               3
byte = $38, $E9, $01             // SEC, SBC #1         4
byte = $D0, $F1                  // BNE click           3
byte = $60                       // RTS
call(@tone, 0, 0, 0, $04)
done
";

const HEADER: usize = 44;
const RATE: f64 = 44_100.0;

#[test]
fn a_tone_is_recorded_at_its_pitch() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("tone.pla"), TONE).unwrap();
    let mut command = support::headless(&["tone.pla", "--wav", "tone.wav"], &[]);
    support::output(command.current_dir(folder.path()));

    let file = fs::read(folder.path().join("tone.wav")).unwrap();
    assert_eq!((&file[..4], &file[8..12]), (&b"RIFF"[..], &b"WAVE"[..]));
    assert_eq!(
        file[HEADER - 4..HEADER],
        ((file.len() - HEADER) as u32).to_le_bytes()
    );
    let (pairs, _) = file[HEADER..].as_chunks();
    let samples: Vec<i16> = pairs.iter().map(|&pair| i16::from_le_bytes(pair)).collect();

    // The firmware's own beep comes earlier, so only the last hundred periods count.
    let rises: Vec<usize> = (1..samples.len())
        .filter(|&at| samples[at - 1] < 1000 && samples[at] >= 1000)
        .collect();
    let last = &rises[rises.len() - 101..];
    let pitch = 100.0 * RATE / (last[100] - last[0]) as f64;
    assert!((439.0..441.0).contains(&pitch), "{pitch} Hz");
}
