//! `make bench`: our figures beside upstream PLASMA's, other emulators' and another build's.
//!
//! Name sections to run only those: `cargo bench --bench speed -- guest tools`.
//! docs/reference/performance.md has the method.

mod arithmetic;
mod baseline;
mod basic;
mod editing;
mod emulator;
mod graphics;
mod guest;
mod support;
mod tools;
mod versus_c;

use std::process::ExitCode;

const SECTIONS: [&str; 8] = [
    "guest",
    "c",
    "arithmetic",
    "basic",
    "graphics",
    "emulator",
    "baseline",
    "tools",
];

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<(), String> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let named: Vec<&str> = arguments
        .iter()
        .map(String::as_str)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    if let Some(unknown) = named.iter().find(|name| !SECTIONS.contains(name)) {
        let known = SECTIONS.join(", ");
        return Err(format!("no section is called {unknown}; there are {known}"));
    }
    let other_build = baseline::program()?;
    if other_build.is_none() && named.contains(&"baseline") {
        return Err(format!(
            "give make BASELINE=path/to/plasmabox, or set {}",
            baseline::VARIABLE
        ));
    }

    let wanted = |section| named.is_empty() || named.contains(&section);
    if wanted("guest") {
        guest::report();
    }
    if wanted("arithmetic") {
        arithmetic::report();
    }
    if wanted("c") {
        versus_c::report();
    }
    if wanted("basic") {
        basic::report();
    }
    if wanted("graphics") {
        graphics::report();
    }
    if wanted("emulator") {
        emulator::report();
    }
    if let Some(program) = other_build.filter(|_| wanted("baseline")) {
        baseline::report(&program);
    }
    if wanted("tools") {
        tools::report();
    }
    Ok(())
}
