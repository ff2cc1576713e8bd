//! The emulator's speed beside that of another build, such as the last release's.

use std::path::{Path, PathBuf};

use crate::emulator::{WORKLOADS, looping_scratch, mhz};
use crate::support::{OURS, geometric_mean};

pub const VARIABLE: &str = "PLASMABOX_BASELINE";
const ROUNDS: usize = 8;

/// The other build's `plasmabox`, if one is named.
pub fn program() -> Result<Option<PathBuf>, String> {
    let Some(path) = std::env::var_os(VARIABLE).filter(|path| !path.is_empty()) else {
        return Ok(None);
    };
    // It is run from another folder.
    match Path::new(&path).canonicalize() {
        Ok(program) if program.is_file() => Ok(Some(program)),
        Ok(_) => Err(format!("the baseline {} is not a file", path.display())),
        Err(error) => Err(format!("the baseline {}: {error}", path.display())),
    }
}

pub fn report(baseline: &Path) {
    let scratch = looping_scratch();
    let programs = [Path::new(OURS), baseline];
    println!("\nBeside {}", baseline.display());
    println!(
        "{:44}{:>6}{:>10}{:>8}",
        "Emulated MHz", "Ours", "Baseline", "Ratio"
    );
    let ratios = WORKLOADS.map(|(name, options)| {
        let mut best = [0.0f64; 2];
        for round in 0..ROUNDS {
            // Taking turns, and turns at going first, shares out any change in the host's load.
            for side in [round % 2, 1 - round % 2] {
                best[side] = best[side].max(mhz(&scratch, programs[side], options));
            }
        }
        let [ours, theirs] = best;
        let ratio = ours / theirs;
        println!("{name:44}{ours:6.0}{theirs:10.0}{ratio:8.3}");
        ratio
    });
    println!("{:60}{:8.3}", "geometric mean", geometric_mean(&ratios));
}
