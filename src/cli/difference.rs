//! How two texts differ, line by line.

use std::fmt::Write;

use imara_diff::{Algorithm, Diff, InternedInput};

const CONTEXT: usize = 2;
const MOST_LINES: usize = 60;

/// Each changed run of lines after its line number, with `-` before what is missing from `new` and
/// `+` before what is extra.
pub fn difference(old: &str, new: &str) -> String {
    let diff = Diff::compute(Algorithm::Histogram, &InternedInput::new(old, new));
    let (old, new): (Vec<_>, Vec<_>) = (old.lines().collect(), new.lines().collect());
    let hunks: Vec<_> = diff.hunks().collect();
    let mut shown = Vec::new();
    let mut shown_up_to = 0;
    let mut show = |mark: &str, lines: &[&str]| {
        // Blanks at the end of a line would otherwise not be seen.
        let end = |line: &str| {
            if line.ends_with([' ', '\t']) && mark != " " {
                "¶"
            } else {
                ""
            }
        };
        shown.extend(
            lines
                .iter()
                .map(|line| format!("{mark}{line}{}", end(line))),
        );
    };
    for (index, hunk) in hunks.iter().enumerate() {
        let (start, end) = (hunk.before.start as usize, hunk.before.end as usize);
        let first = start.saturating_sub(CONTEXT).max(shown_up_to);
        if index == 0 || first > shown_up_to {
            show("@@ ", &[&format!("line {}", first + 1)]);
        }
        show(" ", &old[first..start]);
        show("-", &old[start..end]);
        show(
            "+",
            &new[hunk.after.start as usize..hunk.after.end as usize],
        );
        let next = hunks
            .get(index + 1)
            .map_or(old.len(), |next| next.before.start as usize);
        shown_up_to = next.min(end + CONTEXT);
        show(" ", &old[end..shown_up_to]);
    }
    let mut text = shown[..shown.len().min(MOST_LINES)].join("\n");
    if shown.len() > MOST_LINES {
        _ = write!(text, "\n... and {} more lines", shown.len() - MOST_LINES);
    }
    text
}
