//! The command lines of the three programs. Not part of the library's API.

#![allow(
    clippy::disallowed_macros,
    clippy::disallowed_methods,
    clippy::disallowed_types
)]

mod asm;
mod build;
mod dap;
mod debug;
mod dialect;
mod difference;
mod disk;
mod dump;
mod fmt;
mod lsp;
mod machine;
mod man;
mod native;
mod new;
mod plasm;
mod plasmabox;
mod plvm;
mod rom;
mod run;
mod ship;
mod test;
mod volume;

use std::io::{self, ErrorKind};
use std::process::ExitCode;

use crate::host;
use crate::host::write::Output;

/// The `plasmabox` program.
pub fn plasmabox() -> ExitCode {
    host::install();
    plasmabox::main()
}

/// The `plasm` program.
pub fn plasm() -> ExitCode {
    host::install();
    plasm::main()
}

/// The `plvm` program.
pub fn plvm() -> ExitCode {
    host::install();
    plvm::main()
}

/// The exit statuses beyond success.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Failure {
    /// A bad file, a compile or load error, or a program that returned a negative value.
    Error = 1,
    /// A wrong call.
    Usage = 2,
    /// The cycle limit was reached, or the guest crashed.
    Guest = 3,
}

impl From<Failure> for ExitCode {
    fn from(failure: Failure) -> Self {
        Self::from(failure as u8)
    }
}

/// Writes a file that may take the place of one that cannot be made again.
fn write_keeping_old(output: Output, bytes: &[u8]) -> anyhow::Result<()> {
    if let Some(kept) = output.keeping_old().write(bytes)? {
        eprintln!("note: the file that was replaced is now {}", kept.display());
    }
    Ok(())
}

/// Prints a command's error, if it ended in one, and gives the exit status.
fn report(result: anyhow::Result<ExitCode>) -> ExitCode {
    let error = match result {
        Ok(status) => return status,
        Err(error) => error,
    };
    // `| head` is no failure of ours.
    if error
        .downcast_ref::<io::Error>()
        .is_some_and(|cause| cause.kind() == ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    let text = format!("{error:#}");
    // Diagnostics bring their own heading.
    if text.starts_with("error: ") || text.starts_with("warning: ") {
        eprintln!("{text}");
    } else {
        eprintln!("error: {text}");
    }
    if error.downcast_ref().is_some_and(host::Error::is_usage) {
        Failure::Usage.into()
    } else {
        Failure::Error.into()
    }
}
