//! `plasmabox lsp`.

use std::process::ExitCode;

use super::Failure;
use crate::frontend::lsp;
use crate::ide::State;

#[derive(clap::Args)]
pub struct Args {
    /// Accepted because some editors pass it; there is no other transport
    #[arg(long)]
    stdio: bool,
}

pub fn run(_: Args) -> anyhow::Result<ExitCode> {
    Ok(match lsp::serve()? {
        State::Abandoned => Failure::Error.into(),
        _ => ExitCode::SUCCESS,
    })
}
