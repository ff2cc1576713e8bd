//! `--native`, which every command that compiles takes.

use crate::compiler::Native;

#[derive(clap::Args)]
pub struct NativeArgs {
    /// Compile to 6502 code, not bytecode: everything, or only the functions named
    #[arg(long, value_name = "NAME,...", num_args = 0..=1, require_equals = true, value_delimiter = ',')]
    native: Option<Vec<String>>,
}

impl NativeArgs {
    pub fn choice(&self) -> Native {
        match &self.native {
            None => Native::None,
            Some(names) if names.is_empty() => Native::All,
            Some(names) => Native::Only(names.clone()),
        }
    }
}
