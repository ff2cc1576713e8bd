//! The machine's speed against the host's clock.

use std::str::FromStr;

/// How fast to run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Speed {
    /// A multiple of the real machine's speed.
    Times(f64),
    Max,
}

impl FromStr for Speed {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.parse() {
            _ if text.eq_ignore_ascii_case("max") => Ok(Self::Max),
            Ok(times) if (0.001..=10_000.0).contains(&times) => Ok(Self::Times(times)),
            _ => Err("expected `max`, or a number from 0.001 to 10000"),
        }
    }
}
