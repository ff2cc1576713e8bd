//! `plasmabox debug`: runs a program or a disk image under the debugger.

use std::process::ExitCode;

use super::Failure;
use super::machine::MachineArgs;
use crate::frontend;
use crate::runner::debugger::Debugger;
use crate::runner::{self, Speed};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    machine: MachineArgs,
}

pub fn run(Args { machine }: Args) -> anyhow::Result<ExitCode> {
    runner::catch_signals_and_breaks()?;
    let mut session = machine.start(machine.setup()?)?;
    let mut debugger = Debugger::new(&mut session, machine.lines.clone())?;
    let (usual_speed, window) = match machine.headless {
        true => (Speed::Max, None),
        false => (Speed::Times(1.0), Some(machine.monitor)),
    };
    let talked = frontend::debugger::run(
        &mut debugger,
        &mut session,
        machine.speed.unwrap_or(usual_speed),
        window,
    );
    let closed = session.close();
    for notice in session.take_notices() {
        eprintln!("{notice}");
    }
    talked?;
    closed?;
    Ok(match debugger.has_crashed() {
        true => Failure::Guest.into(),
        false => super::run::status(&session, runner::Outcome::Running),
    })
}
