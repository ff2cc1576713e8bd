//! `plasmabox test`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, bail, ensure};

use super::Failure;
use super::dialect::DialectArgs;
use super::difference::difference;
use super::native::NativeArgs;
use crate::compiler;
use crate::console::Line;
use crate::frontend::headless::{self, Input};
use crate::host::sources::read_source;
use crate::host::workspace::files_below;
use crate::host::write::Output;
use crate::host::{self, HostSession, Launch, Speed};
use crate::machine::Model;
use crate::media::FileKind;
use crate::source::{decode, is_plasma_source};

#[derive(clap::Args)]
pub struct Args {
    /// Sources, or folders to search for those that have a .out file [default: the working folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// A model to run on; repeatable
    #[arg(long = "machine", value_name = "NAME", default_value = "apple2ee", value_parser = super::machine::model_parser())]
    machines: Vec<Model>,
    /// Write what each program prints as its .out file
    #[arg(long)]
    record: bool,
    /// Fail a program that runs for longer
    #[arg(long, value_name = "N", default_value_t = 1_000_000_000)]
    max_cycles: u64,
    #[command(flatten)]
    native: NativeArgs,
    #[command(flatten)]
    plasma: DialectArgs,
}

pub fn run(args: Args) -> Result<ExitCode> {
    if args.record && args.machines.len() > 1 {
        return Err(host::Error::usage("--record takes one --machine").into());
    }
    let tests = find_tests(&args)?;
    host::catch_signals()?;
    let mut out = io::stdout();
    let (mut passed, mut failed) = (0, 0);
    for (source, &model) in tests
        .iter()
        .flat_map(|source| args.machines.iter().map(move |model| (source, model)))
    {
        let shown = source.strip_prefix(".").unwrap_or(source);
        let outcome = run_test(shown, model, &args);
        ensure!(!host::interrupted(), "interrupted");
        let name = match args.machines.len() {
            1 => shown.display().to_string(),
            _ => format!("{} on {}", shown.display(), model.name()),
        };
        match outcome {
            Ok(()) => {
                passed += 1;
                writeln!(
                    out,
                    "{} {name}",
                    if args.record { "recorded" } else { "ok  " }
                )?;
            }
            Err(error) => {
                failed += 1;
                writeln!(out, "FAIL {name}\n{error:#}\n")?;
            }
        }
    }
    writeln!(
        out,
        "{passed} {}, {failed} failed",
        if args.record { "recorded" } else { "passed" }
    )?;
    Ok(if failed == 0 {
        ExitCode::SUCCESS
    } else {
        Failure::Error.into()
    })
}

fn find_tests(args: &Args) -> Result<Vec<PathBuf>> {
    let is_source = |path: &Path| is_plasma_source(&path.to_string_lossy());
    let here = [PathBuf::from(".")];
    let mut tests = Vec::new();
    for path in if args.paths.is_empty() {
        &here[..]
    } else {
        &args.paths
    } {
        if path.is_dir() {
            let files = files_below(path, usize::MAX).into_iter();
            tests.extend(files.filter(|file| is_source(file) && companion(file, "out").exists()));
            continue;
        }
        ensure!(path.exists(), "cannot find {}", path.display());
        ensure!(
            is_source(path),
            "{} is not a .pla file or a folder",
            path.display()
        );
        let expected = companion(path, "out");
        ensure!(
            args.record || expected.exists(),
            "there is no {}; --record makes it",
            expected.display()
        );
        tests.push(path.clone());
    }
    ensure!(
        !tests.is_empty(),
        "no tests: a test is a NAME.pla with a NAME.out beside it, which `plasmabox test --record NAME.pla` makes"
    );
    Ok(tests)
}

/// The file beside `source` with this extension, which is in capitals if the source's is.
fn companion(source: &Path, extension: &str) -> PathBuf {
    let capitals = source.with_extension(extension.to_ascii_uppercase());
    let plain = source.with_extension(extension);
    if capitals.exists() && !plain.exists() {
        capitals
    } else {
        plain
    }
}

fn read_text(path: &Path) -> Result<String> {
    let bytes = read_source(path)?.bytes;
    match decode(&bytes) {
        _ if bytes.is_empty() => Ok(String::new()),
        Ok(text) => Ok(text.into_owned()),
        Err(cause) => bail!("{}: {cause}", path.display()),
    }
}

fn run_test(source: &Path, model: Model, args: &Args) -> Result<()> {
    let mut printed = printed_by(source, model, args)?;
    let path = companion(source, "out");
    if args.record {
        Output::new(path, FileKind::Text).write(printed.as_bytes())?;
        return Ok(());
    }
    let mut expected = read_text(&path)?;
    // Editors add a last line end, so it cannot count.
    if !printed.is_empty() && !printed.ends_with('\n') {
        printed.push('\n');
    }
    if !model.has_lower_case() {
        expected.make_ascii_uppercase();
        printed.make_ascii_uppercase();
    }
    ensure!(
        printed == expected,
        "--- {}\n+++ printed\n{}",
        path.display(),
        difference(&expected, &printed)
    );
    Ok(())
}

fn printed_by(source: &Path, model: Model, args: &Args) -> Result<String> {
    let launch = Launch {
        model: Some(model),
        program: Some(source.to_owned()),
        compiler: compiler::Options {
            native: args.native.choice(),
            dialect: args.plasma.dialect,
            ..compiler::Options::default()
        },
        ..Launch::default()
    };
    let mut session = HostSession::start(launch, None)?;
    session.limit_cycles(Some(args.max_cycles));
    let keys = companion(source, "in");
    if keys.exists() {
        for line in read_text(&keys)?.lines() {
            session.type_line(&Line::plain(line));
        }
    }
    let mut printed = Vec::new();
    let outcome = headless::run(&mut session, Speed::Max, Input::None, None, &mut printed)?;
    let printed = String::from_utf8_lossy(&printed).into_owned();
    if let Some((_, cause)) = super::run::failure(&session, &outcome) {
        let lines: Vec<_> = printed.lines().collect();
        let last: String = lines[lines.len().saturating_sub(5)..]
            .iter()
            .map(|line| format!("\n  {line}"))
            .collect();
        bail!(
            "{cause}{}{last}",
            if last.is_empty() {
                ""
            } else {
                "\nIts last lines were:"
            }
        );
    }
    Ok(printed)
}
