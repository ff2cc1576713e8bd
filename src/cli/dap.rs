//! `plasmabox dap`.

use std::ffi::OsString;
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow};
use clap::Parser;

use super::machine::MachineArgs;
use crate::frontend::dap::{self, LaunchArguments, Launched, NativeChoice};
use crate::host;

/// A launch is the command line that would run the same program.
#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct CommandLine {
    #[command(flatten)]
    machine: MachineArgs,
}

pub fn run() -> Result<ExitCode> {
    // This may start the process again, so no request may have been read.
    #[cfg(target_os = "linux")]
    crate::frontend::window::choose_input_method();
    dap::serve(&start)?;
    Ok(ExitCode::SUCCESS)
}

fn start(launch: &LaunchArguments) -> Result<Launched> {
    if let Some(folder) = &launch.cwd {
        std::env::set_current_dir(folder)
            .with_context(|| format!("cannot work in {}", folder.display()))?;
    }
    let mut options = launch.options.clone();
    options.extend(
        launch
            .machine
            .iter()
            .map(|name| format!("--machine={name}")),
    );
    options.extend(
        launch
            .plasma
            .iter()
            .map(|number| format!("--plasma={}", number.to_string().trim_matches('"'))),
    );
    options.extend(launch.headless.then(|| "--headless".to_owned()));
    options.extend(match &launch.native {
        Some(NativeChoice::All(true)) => Some("--native".to_owned()),
        Some(NativeChoice::Functions(names)) if !names.is_empty() => {
            Some(format!("--native={}", names.join(",")))
        }
        _ => None,
    });
    let words = options
        .into_iter()
        .map(OsString::from)
        .chain(["--".into(), launch.program.clone().into()]);
    let first_paragraph = |error: clap::Error| {
        anyhow!(
            "{}",
            error.to_string().split("\n\n").next().unwrap_or_default()
        )
    };
    let CommandLine { machine } = CommandLine::try_parse_from(words).map_err(first_paragraph)?;
    let session = machine.start(machine.launch()?)?;
    host::catch_signals()?;
    Ok(Launched {
        session,
        speed: machine.speed(),
        window: (!machine.headless).then_some(machine.monitor),
    })
}
