//! `plasmabox [run]`: starts a machine.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::process::ExitCode;

use super::Failure;
use super::machine::MachineArgs;
use crate::console::Wait;
use crate::frontend;
use crate::frontend::headless::{self, Input};
use crate::host::write::Output;
use crate::host::{self, HostSession, Launch};
use crate::media::FileKind;
use crate::session::Outcome;
use crate::trace::shell::Ending;
use crate::video::Frame;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    machine: MachineArgs,
    /// Run the program again whenever one of its files is saved
    #[arg(long, requires = "files")]
    watch: bool,
    /// Report the program's cycles by function and by line, on standard error
    #[arg(long)]
    profile: bool,
    /// Headless: print the final text screen in place of the transcript
    #[arg(long, requires = "headless")]
    screen: bool,
    /// Save the final picture
    #[arg(long, value_name = "FILE.png", value_parser = png_path)]
    screenshot: Option<PathBuf>,
    /// Headless: draw every frame, to measure what that costs
    #[arg(long, requires = "headless")]
    draw: bool,
    /// Write the cycles taken, in all and by each line, as JSON
    #[arg(long, value_name = "FILE")]
    stats: Option<PathBuf>,
    /// Record the sound
    #[arg(long, value_name = "FILE")]
    wav: Option<PathBuf>,
    /// Write a snapshot at the end
    #[arg(long, value_name = "FILE")]
    save_state: Option<PathBuf>,
    /// Let those four files replace files of another kind
    #[arg(long)]
    force: bool,
}

/// The files that a run is to leave.
struct Outputs {
    screenshot: Option<Output>,
    stats: Option<Output>,
    wav: Option<Output>,
    snapshot: Option<Output>,
}

impl Outputs {
    /// Fails if any could not be written, so that no run is wasted.
    fn checked(args: &Args) -> anyhow::Result<Self> {
        let output = |path: &Option<PathBuf>, kind| {
            Some(Output::new(path.as_ref()?, kind).force(args.force))
        };
        let outputs = Self {
            screenshot: output(&args.screenshot, FileKind::Picture),
            stats: output(&args.stats, FileKind::Statistics),
            wav: output(&args.wav, FileKind::Sound),
            // A run may carry on the snapshot that it started from.
            snapshot: output(&args.save_state, FileKind::Snapshot).map(Output::updating),
        };
        let all = [
            &outputs.screenshot,
            &outputs.stats,
            &outputs.wav,
            &outputs.snapshot,
        ];
        Output::check_all(all.into_iter().flatten())?;
        Ok(outputs)
    }
}

fn png_path(text: &str) -> Result<PathBuf, &'static str> {
    let path = PathBuf::from(text);
    let is_png = path
        .extension()
        .is_none_or(|extension| extension.eq_ignore_ascii_case("png"));
    is_png
        .then_some(path)
        .ok_or("pictures are saved as PNG, so end the name with .png")
}

pub fn run(args: Args) -> anyhow::Result<ExitCode> {
    let launch = Launch {
        watch: args.watch,
        ..args.machine.launch()?
    };
    let profiles_a_file = args.profile && args.machine.load_state.is_none();
    for (option, is_given) in [("--watch", args.watch), ("--profile", profiles_a_file)] {
        if is_given && launch.program.is_none() {
            return Err(host::Error::usage(format!(
                "{option} needs a program: a source or a module"
            ))
            .into());
        }
    }
    host::catch_signals()?;
    let mut session = args.machine.start(launch)?;
    if profiles_a_file && !args.watch && session.observer().target.map.modules.is_empty() {
        return Err(host::Error::usage("--profile is for PLASMA programs only").into());
    }
    if args.profile
        && args.machine.load_state.is_some()
        && session.observer().target.map.modules.is_empty()
    {
        return Err(host::Error::usage(
            "--profile needs a program, and this snapshot records none",
        )
        .into());
    }
    let outputs = Outputs::checked(&args)?;
    if let Some(output) = &outputs.wav {
        session.record_wav(output)?;
    }
    if args.profile {
        session.start_profile();
    }

    let outcome = drive(&args, &mut session);
    // Whatever went wrong, the user's files come first.
    let closed = session.close();
    for notice in session.take_notices() {
        eprintln!("{notice}");
    }
    let outcome = outcome?;
    write_results(&args, &outputs, &mut session)?;
    closed?;
    Ok(status(&session, outcome))
}

fn drive(args: &Args, session: &mut HostSession) -> anyhow::Result<Outcome> {
    let speed = args.machine.speed();
    if !args.machine.headless {
        let mut last = Outcome::Running;
        let mut generation = session.generation();
        frontend::window::run(
            session,
            speed,
            args.machine.monitor,
            &mut |session, outcome| {
                if std::mem::replace(&mut generation, session.generation()) != generation {
                    last = Outcome::Running;
                } else if let Outcome::Crashed(report) = outcome {
                    // The window has printed the backtrace.
                    last = Outcome::Crashed(report.lines().take(1).collect());
                }
                Ok(ControlFlow::Continue(()))
            },
        )?;
        return Ok(last);
    }
    let input = if args.machine.lines.is_empty() {
        Input::Stdin
    } else {
        Input::None
    };
    session
        .machine_mut()
        .follow_beam(args.draw || args.screenshot.is_some());
    let frame = args.draw.then(|| Frame::new(args.machine.monitor));
    if args.screen {
        return Ok(headless::run(
            session,
            speed,
            input,
            frame,
            &mut io::sink(),
        )?);
    }
    if input == Input::Stdin && io::stdin().is_terminal() {
        return Ok(frontend::terminal::run(session, speed)?);
    }
    let outcome = headless::run(session, speed, input, frame, &mut io::stdout())?;
    // The shell's prompt should not follow the guest's on the same line.
    if outcome == Outcome::Waiting && io::stdout().is_terminal() {
        println!();
    }
    Ok(outcome)
}

fn write_results(args: &Args, outputs: &Outputs, session: &mut HostSession) -> anyhow::Result<()> {
    use io::Write;
    if args.screen {
        writeln!(
            io::stdout(),
            "{}",
            session.machine().text_screen().join("\n")
        )?;
    }
    if let Some(report) = session.profile() {
        write!(io::stderr(), "\n{report}")?;
    }
    if let Some(output) = &outputs.snapshot {
        session.save_state(output)?;
    }
    if let Some(output) = &outputs.screenshot {
        let mut frame = Frame::new(args.machine.monitor);
        session.machine_mut().render(&mut frame);
        output.write(&frame.to_png())?;
    }
    if let Some(output) = &outputs.stats {
        output.write((serde_json::to_string_pretty(&session.stats())? + "\n").as_bytes())?;
    }
    Ok(())
}

/// What went wrong in the guest, if anything did.
pub(super) fn failure(session: &HostSession, outcome: &Outcome) -> Option<(Failure, String)> {
    Some(match outcome {
        Outcome::Finished(Ending::Returned(result)) if *result < 0 => {
            (Failure::Error, format!("the program returned {result}"))
        }
        Outcome::Finished(Ending::Refused(said)) => {
            (Failure::Error, format!("the program did not start: {said}"))
        }
        Outcome::Finished(Ending::Failed(said)) => {
            (Failure::Error, format!("the program stopped: {said}"))
        }
        Outcome::Crashed(cause) => (Failure::Guest, format!("the guest crashed: {cause}")),
        Outcome::Running if session.out_of_cycles() => (
            Failure::Guest,
            format!(
                "stopped by --max-cycles after {} cycles",
                session.cycles_run()
            ),
        ),
        Outcome::Waiting if session.wait() == Some(Wait::Doubtful) => (
            Failure::Guest,
            format!(
                "gave up after {} cycles: the guest only counts and polls the keyboard, so it may be \
                 waiting for a key or still at work. Give it a key with --type, or time with --max-cycles",
                session.cycles_run()
            ),
        ),
        _ => return None,
    })
}

/// Tells the user how the run ended, where that needs saying.
pub(super) fn status(session: &HostSession, outcome: Outcome) -> ExitCode {
    if let Some((failure, message)) = failure(session, &outcome) {
        eprintln!("error: {message}");
        return failure.into();
    }
    if outcome == Outcome::Waiting && session.wait() != Some(Wait::Certain) {
        eprintln!(
            "note: ended after {} cycles on a guess: the guest seems to be waiting for a key",
            session.cycles_run()
        );
    }
    ExitCode::SUCCESS
}
