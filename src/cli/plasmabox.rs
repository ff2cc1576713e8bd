//! `plasmabox` and its subcommands.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};

use crate::source::nearest_name;

/// Scripts that run a file of one of these names are older than the command.
const YIELDING_COMMANDS: [&str; 7] = ["new", "test", "fmt", "ship", "lsp", "dap", "man"];

const EXAMPLES: &str = "\
Examples:
  plasmabox                                 open a window at the PLASMA prompt
  plasmabox game.pla --watch                run a program again at every save
  plasmabox --work ~/plasma/                show a host folder as /WORK
  plasmabox --headless --type +HELLO        print what the machine prints
  plasmabox --machine apple3                the same prompt on an Apple ///
  plasmabox disk.woz --rom apple2e.rom      boot a disk with a genuine ROM
  plasmabox new game                        start a project
  plasmabox ship game.pla -o game.dsk       make a disk that boots into it
  plasmabox debug game.pla                  step through a program's source
  plasmabox build hello.pla                 compile to HELLO#FE1000
  plasmabox disk system boot.po --size 140k make a floppy for a real Apple";

/// An Apple 1, II, IIe and /// emulator with the PLASMA language preinstalled
#[derive(Parser)]
#[command(name = "plasmabox", version, after_help = EXAMPLES, args_conflicts_with_subcommands = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    run: super::run::Args,
}

#[derive(Subcommand)]
enum Command {
    /// Start a machine; this is what happens without a command
    Run(Box<super::run::Args>),
    /// Step through a program or a disk image; commands come from standard input
    Debug(Box<super::debug::Args>),
    /// Compile a PLASMA source to a module
    Build(super::build::Args),
    /// Start a project: a folder with a program and a test
    New(super::new::Args),
    /// Run each NAME.pla that has a NAME.out, and compare what it prints
    Test(super::test::Args),
    /// Make a disk that boots straight into a program
    Ship(super::ship::Args),
    /// Lay PLASMA sources out in the one style
    Fmt(super::fmt::Args),
    /// Serve an editor: the Language Server Protocol on standard input and output
    Lsp(super::lsp::Args),
    /// Serve an editor: the Debug Adapter Protocol on standard input and output
    Dap,
    /// Show a module's header, imports, exports and code
    Dump(super::dump::Args),
    /// Assemble a 6502 source
    Asm(super::asm::Args),
    /// Make, list, check and change disk images
    Disk(super::disk::Args),
    /// Write our ROM images for a machine as files
    Rom(super::rom::Args),
    /// Write the manual pages of plasmabox, plasm and plvm
    Man(super::man::Args),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

/// Runs `plasmabox` with the process's arguments.
pub fn main() -> ExitCode {
    refuse_misspelt_command();
    let cli = Cli::parse_from(arguments());
    super::report(match cli.command {
        None => super::run::run(cli.run),
        Some(Command::Run(args)) => super::run::run(*args),
        Some(Command::Debug(args)) => super::debug::run(*args),
        Some(Command::Rom(args)) => super::rom::run(args),
        Some(Command::Build(args)) => super::build::run(args),
        Some(Command::New(args)) => super::new::run(args),
        Some(Command::Test(args)) => super::test::run(args),
        Some(Command::Ship(args)) => super::ship::run(args),
        Some(Command::Fmt(args)) => super::fmt::run(args),
        Some(Command::Lsp(args)) => super::lsp::run(args),
        Some(Command::Dap) => super::dap::run(),
        Some(Command::Dump(args)) => super::dump::run(args),
        Some(Command::Asm(args)) => super::asm::run(args),
        Some(Command::Disk(args)) => super::disk::run(args),
        Some(Command::Man(args)) => super::man::run(args, programs()),
        Some(Command::Completions { shell }) => completions(shell),
    })
}

/// The command line, with `run` put before a file that is named like one of [`YIELDING_COMMANDS`].
fn arguments() -> Vec<OsString> {
    let mut arguments: Vec<_> = std::env::args_os().collect();
    let is_file = |word: &OsString| {
        YIELDING_COMMANDS.iter().any(|name| word == name) && Path::new(word).is_file()
    };
    if arguments.get(1).is_some_and(is_file) {
        arguments.insert(1, "run".into());
    }
    arguments
}

/// A first word that names no file, and nearly names a command, would otherwise be taken for a FILE.
fn refuse_misspelt_command() {
    let Some(word) = std::env::args_os()
        .nth(1)
        .and_then(|word| word.into_string().ok())
    else {
        return;
    };
    let mut cli = Cli::command();
    let is_word =
        word.bytes().all(|letter| letter.is_ascii_alphabetic()) && !Path::new(&word).exists();
    let nearest =
        nearest_name(&word, cli.get_subcommands().map(clap::Command::get_name)).map(str::to_owned);
    if let Some(nearest) =
        nearest.filter(|_| is_word && word != "help" && cli.find_subcommand(&word).is_none())
    {
        cli.error(
            ErrorKind::InvalidSubcommand,
            format!("there is no command or file '{word}'; did you mean '{nearest}'?"),
        )
        .exit();
    }
}

fn programs() -> [clap::Command; 3] {
    [
        Cli::command(),
        super::plasm::Args::command(),
        super::plvm::Args::command(),
    ]
}

fn completions(shell: clap_complete::Shell) -> anyhow::Result<ExitCode> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "plasmabox", &mut script);
    io::stdout().write_all(&script)?;
    Ok(ExitCode::SUCCESS)
}
