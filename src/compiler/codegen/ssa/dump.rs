//! The text of each function after each pass, for those who ask.

use std::fmt::{Display, Write};

#[derive(Default)]
pub struct Dump {
    /// `None` wants nothing, and an empty list every pass.
    wanted: Option<Vec<String>>,
    text: String,
}

impl Dump {
    /// In the order in which they first run.
    pub const PASSES: [&str; 22] = [
        "build",
        "inline",
        "simplify",
        "thread",
        "narrow",
        "loads",
        "conditions",
        "hoist",
        "addressing",
        "exits",
        "strength",
        "pages",
        "expand",
        "sink",
        "rematerialise",
        "bytes",
        "schedule",
        "select",
        "peephole",
        "index",
        "zero-page",
        "layout",
    ];

    pub fn new(wanted: Option<Vec<String>>) -> Self {
        Self {
            wanted,
            text: String::new(),
        }
    }

    pub fn record(&mut self, pass: &str, function: &str, code: &dyn Display) {
        debug_assert!(Self::PASSES.contains(&pass));
        if self
            .wanted
            .as_ref()
            .is_some_and(|wanted| wanted.is_empty() || wanted.iter().any(|name| name == pass))
        {
            _ = writeln!(self.text, "== {function} after {pass}\n{code}");
        }
    }

    pub fn into_text(self) -> String {
        self.text
    }
}
