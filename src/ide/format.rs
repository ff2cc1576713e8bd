//! The formatter. It changes only the blanks at the two ends of a line, so it cannot change a module.

use super::text::Lines;
use crate::compiler;
use crate::compiler::token::{Keyword, Kind, Token};
use crate::source::{Diagnostic, Diagnostics, Encoding, Sources, Span};

const INDENT: usize = 4;
const TAB: usize = 8;
const BLANKS: [char; 2] = [' ', '\t'];

/// What becomes of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// It belongs to an `asm` function, or follows `done`.
    Verbatim,
    /// It gets so many spaces in front, and none behind.
    Indented(usize),
}

impl Layout {
    pub fn apply(self, line: &str) -> String {
        match (self, line.trim_matches(BLANKS)) {
            (Self::Verbatim, _) => line.to_owned(),
            (_, "") => String::new(),
            (Self::Indented(width), content) => format!("{:width$}{content}", ""),
        }
    }
}

/// Lays a saved file out, keeping its encoding and its line ends.
pub fn format(name: &str, bytes: &[u8]) -> Result<Vec<u8>, Diagnostics> {
    let mut sources = Sources::new();
    let source = sources.add(name, bytes)?;
    let (layouts, faults) = lay_out(sources.text(source));
    if !faults.is_empty() {
        return Err(Diagnostics::new(sources, faults));
    }
    let encoding = Encoding::of(bytes);
    let (mark, body) = bytes.split_at(encoding.mark_length(bytes));
    let mut units = body.chunks(encoding.unit_length()).peekable();
    let is = |unit: &[u8], wanted: &[u8]| {
        encoding
            .ascii(unit)
            .is_some_and(|ascii| wanted.contains(&ascii))
    };
    let mut formatted = mark.to_vec();
    for layout in layouts {
        let line: Vec<_> =
            std::iter::from_fn(|| units.next_if(|unit| !is(unit, b"\r\n"))).collect();
        let mut content = &line[..];
        if let Layout::Indented(width) = layout {
            let is_content = |unit: &&[u8]| !is(unit, b" \t");
            let end = line.iter().rposition(is_content).map_or(0, |last| last + 1);
            content = &line[line.iter().position(is_content).unwrap_or(0)..end];
            if !content.is_empty() {
                formatted.extend(encoding.unit(b' ').repeat(width));
            }
        }
        formatted.extend(content.concat());
        for line_end in [b"\r", b"\n"] {
            formatted.extend(units.next_if(|unit| is(unit, line_end)).unwrap_or_default());
        }
    }
    formatted.extend(units.flatten());
    Ok(formatted)
}

/// What to do with each line of a text with LF line ends, and any reasons to doubt it.
pub fn lay_out(text: &str) -> (Vec<Layout>, Vec<Diagnostic>) {
    let (tokens, mut faults) = compiler::tokens(text);
    let lines = Lines::new(text);
    let line_count = text.lines().count();
    let mut roles = vec![Role::Blank; line_count];
    let mut blocks = Blocks::default();
    let mut statement_line = None;
    for token in tokens {
        let number = lines.line_of(token.span.range().start);
        match token.kind {
            Kind::Assembly => {}
            Kind::Separator => {
                statement_line = statement_line.filter(|_| &text[token.span.range()] == ";")
            }
            _ => {
                let (body, own) = (blocks.depth(), blocks.follow(token));
                if roles[number] == Role::Blank {
                    roles[number] = match statement_line {
                        Some(first) => Role::Continues(first),
                        None => Role::Starts {
                            own,
                            body,
                            kind: token.kind,
                        },
                    };
                }
                statement_line.get_or_insert(number);
            }
        }
    }
    faults.extend(blocks.finish());
    let line = |number| lines.line(number).map_or("", |(_, line)| line);
    let mut layouts: Vec<Layout> = Vec::with_capacity(line_count);
    let mut is_verbatim = false;
    for (number, &role) in roles.iter().enumerate() {
        let moved_with = |other: usize, offset: usize| match layouts[other] {
            Layout::Indented(width) => Layout::Indented(width + offset),
            Layout::Verbatim => Layout::Verbatim,
        };
        let column = indentation(line(number));
        layouts.push(match role {
            Role::Starts { own, kind, .. } => {
                is_verbatim = kind == Keyword::Done.into() || starts_assembly(line(number));
                Layout::Indented(own * INDENT)
            }
            Role::Continues(first) => {
                let offset = column.saturating_sub(indentation(line(first)));
                moved_with(first, if offset == 0 { INDENT } else { offset })
            }
            Role::Blank if is_verbatim => Layout::Verbatim,
            Role::Blank => match aligned_comment(&roles, number, column, line) {
                Some(above) => moved_with(above, column - indentation(line(above))),
                None => Layout::Indented(comment_depth(&roles, number, line) * INDENT),
            },
        });
    }
    (layouts, faults)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// It has no token: perhaps a comment.
    Blank,
    /// A statement starts it at depth `own`; the lines above it are at depth `body`.
    Starts { own: usize, body: usize, kind: Kind },
    /// It goes on with the statement that starts on that line.
    Continues(usize),
}

fn width(text: &str) -> usize {
    let advance = |column: usize, c| {
        if c == '\t' {
            (column + 1).next_multiple_of(TAB)
        } else {
            column + 1
        }
    };
    text.chars().fold(0, advance)
}

fn indentation(line: &str) -> usize {
    width(&line[..line.len() - line.trim_start_matches(BLANKS).len()])
}

fn starts_assembly(line: &str) -> bool {
    compiler::tokens(line)
        .0
        .iter()
        .any(|token| token.kind == Keyword::Asm.into())
}

/// The line above whose own comment this one lines up with, and so continues.
fn aligned_comment<'t>(
    roles: &[Role],
    number: usize,
    column: usize,
    line: impl Fn(usize) -> &'t str,
) -> Option<usize> {
    let is_aligned = |other: usize| {
        roles[other] == Role::Blank
            && line(other).contains("//")
            && indentation(line(other)) == column
    };
    let above = (0..=number)
        .rev()
        .find(|&other| !is_aligned(other))
        .filter(|&above| above < number)?;
    let text = line(above);
    let is_at_column = |(at, _)| width(&text[..at]) == column;
    // Tabs within the line would not move with it.
    let can_move = roles[above] != Role::Blank && !text.trim_start().contains('\t');
    (can_move && text.match_indices("//").any(is_at_column)).then_some(above)
}

/// A comment goes with the statement below it. Above `else` and the like it may instead end the body.
fn comment_depth<'t>(roles: &[Role], number: usize, line: impl Fn(usize) -> &'t str) -> usize {
    let below = roles
        .iter()
        .enumerate()
        .skip(number)
        .find_map(|(below, role)| match *role {
            Role::Starts { own, body, kind } => Some((below, own, body, kind)),
            _ => None,
        });
    match below {
        None => 0,
        Some((
            below,
            own,
            _,
            Kind::Keyword(Keyword::Else | Keyword::Elsif | Keyword::Is | Keyword::Otherwise),
        )) if indentation(line(number)) <= indentation(line(below)) => own,
        Some((_, _, body, _)) => body,
    }
}

/// The keywords of the blocks that are open.
#[derive(Default)]
struct Blocks {
    open: Vec<(Keyword, Span)>,
    faults: Vec<Diagnostic>,
}

impl Blocks {
    fn depth(&self) -> usize {
        self.open.len()
    }

    /// Takes a token, and gives the depth of a line that starts with it.
    fn follow(&mut self, token: Token) -> usize {
        use Keyword::*;
        let Kind::Keyword(keyword) = token.kind else {
            return self.depth();
        };
        let (openers, stays_open): (&[Keyword], _) = match keyword {
            Def | Asm | Done => {
                self.close_to(0);
                (&[], false)
            }
            Else | Elsif => (&[If], true),
            Is | Otherwise => (&[When], true),
            Fin => (&[If], false),
            Wend => (&[When], false),
            Next => (&[For], false),
            Loop => (&[While], false),
            Until => (&[Repeat], false),
            End => (&[Def, Asm, Import, Struc], false),
            _ => (&[], false),
        };
        let mut depth = self.depth();
        match self
            .open
            .iter()
            .rposition(|(open, _)| openers.contains(open))
        {
            Some(opener) => {
                self.close_to(opener + 1);
                depth = opener + usize::from(matches!(keyword, Is | Otherwise));
                self.open.truncate(opener + usize::from(stays_open));
            }
            None if openers.is_empty() => {}
            None => self.faults.push(Diagnostic::error(
                token.span,
                format!("this `{keyword}` belongs to no block"),
            )),
        }
        if matches!(
            keyword,
            Def | Asm | Import | Struc | If | When | Is | Otherwise | For | While | Repeat
        ) {
            self.open.push((keyword, token.span));
        }
        depth
    }

    /// A case needs no closing keyword; any other block that this closes lacks its own.
    fn close_to(&mut self, depth: usize) {
        for (keyword, span) in self.open.drain(depth..) {
            if !matches!(keyword, Keyword::Is | Keyword::Otherwise) {
                self.faults.push(Diagnostic::error(
                    span,
                    format!("this `{keyword}` is not closed"),
                ));
            }
        }
    }

    fn finish(mut self) -> Vec<Diagnostic> {
        self.close_to(0);
        self.faults
    }
}
