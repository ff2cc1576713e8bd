//! The PLASMA compiler, as a stand-in for upstream's.

fn main() -> std::process::ExitCode {
    plasmabox::cli::plasm()
}
