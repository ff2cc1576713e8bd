//! `--plasma`, which every command that compiles or runs PLASMA takes.

use crate::bytecode::opcode::Dialect;

#[derive(clap::Args)]
pub struct DialectArgs {
    /// The PLASMA dialect [default: the one that the file shows, or else 1]
    #[arg(long = "plasma", value_name = "1|2")]
    pub dialect: Option<Dialect>,
}
