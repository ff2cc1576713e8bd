//! The portable PLASMA VM, as a stand-in for upstream's.

fn main() -> std::process::ExitCode {
    plasmabox::cli::plvm()
}
