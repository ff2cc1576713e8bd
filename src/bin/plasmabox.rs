//! The emulator and its tools.

fn main() -> std::process::ExitCode {
    plasmabox::cli::plasmabox()
}
