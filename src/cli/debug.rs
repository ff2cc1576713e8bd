//! `plasmabox debug`: runs a program or a disk image under the debugger.

use std::process::ExitCode;

use super::Failure;
use super::machine::MachineArgs;
use crate::debugger::Debugger;
use crate::frontend;
use crate::host;
use crate::session;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    machine: MachineArgs,
}

pub fn run(Args { machine }: Args) -> anyhow::Result<ExitCode> {
    host::catch_signals_and_breaks()?;
    let mut session = machine.start(machine.launch()?)?;
    let mut debugger = Debugger::new(&mut session, machine.lines.clone())?;
    let window = (!machine.headless).then_some(machine.monitor);
    let talked = frontend::debugger::run(&mut debugger, &mut session, machine.speed(), window);
    let closed = session.close();
    for notice in session.take_notices() {
        eprintln!("{notice}");
    }
    talked?;
    closed?;
    Ok(match debugger.has_crashed() {
        true => Failure::Guest.into(),
        false => super::run::status(&session, session::Outcome::Running),
    })
}
