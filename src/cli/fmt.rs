//! `plasmabox fmt`.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::Failure;
use crate::host::sources::read_source;
use crate::host::workspace::files_below;
use crate::host::write::Output;
use crate::ide::format::format;
use crate::media::FileKind;
use crate::source::{MAX_SOURCE_BYTES, without_file_type};

#[derive(clap::Args)]
pub struct Args {
    /// Change nothing; name the files that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
    /// Sources, or folders of .pla and .plh files; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let mut status = ExitCode::SUCCESS;
    for path in args.files.iter().flat_map(|path| sources_at(path)) {
        let failure = match format_file(&path, args.check) {
            Ok(false) => continue,
            Ok(true) => Failure::Error.into(),
            Err(error) => super::report(Err(error)),
        };
        status = failure;
    }
    Ok(status)
}

fn sources_at(path: &Path) -> Vec<PathBuf> {
    if !path.is_dir() {
        return vec![path.to_owned()];
    }
    let files = files_below(path, usize::MAX).into_iter();
    files
        .filter(|path| has_extension(path, &["pla", "plh"]))
        .collect()
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let name = path.to_string_lossy();
    let own = Path::new(without_file_type(&name)).extension();
    own.is_some_and(|own| extensions.iter().any(|one| own.eq_ignore_ascii_case(one)))
}

/// Says whether it was left in need of formatting.
fn format_file(path: &Path, is_check: bool) -> anyhow::Result<bool> {
    let is_standard_input = path == Path::new("-");
    let mut old = Vec::new();
    if is_standard_input {
        io::stdin()
            .take(MAX_SOURCE_BYTES as u64 + 1)
            .read_to_end(&mut old)?;
    } else {
        old = read_source(path)?.bytes.into_owned();
        // Any other text would lose its indentation.
        anyhow::ensure!(
            has_extension(path, &["pla", "plh"]),
            "{} is not a .pla or .plh file; give other names on standard input, as `-`",
            path.display()
        );
    }
    let new = format(&path.to_string_lossy(), &old)?;
    if is_check && new != old {
        let is_same = |(old, new): &(&u8, &u8)| old == new;
        let same = old.iter().zip(&new).take_while(is_same).count();
        let line = crate::source::decode(&[&old[..same], b"x"].concat())
            .map_or(1, |text| text.lines().count());
        writeln!(io::stdout(), "{}:{line}: not formatted", path.display())?;
    } else if is_standard_input && !is_check {
        io::stdout().write_all(&new)?;
    } else if new != old {
        Output::new(path, FileKind::Source).updating().write(&new)?;
    }
    Ok(is_check && new != old)
}
