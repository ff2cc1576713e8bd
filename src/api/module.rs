//! Compiling.

use super::{Dialect, Error};
use crate::bytecode::module;
use crate::compiler;
#[cfg(not(target_family = "wasm"))]
use crate::host;

/// A PLASMA module, which runs on every model.
#[derive(Clone, Debug)]
pub struct Module {
    bytes: Vec<u8>,
    warnings: String,
}

/// Compiles PLASMA source to an optimised bytecode module.
///
/// Messages call the source `name`. Included files are looked for beside a file of that name, in
/// the working directory, and among the built-in headers.
///
/// # Errors
///
/// The error holds every diagnostic, each with its place and source line.
///
/// ```
/// let error = plasmabox::compile("oops.pla", "word count\ncuont = 1\ndone").unwrap_err();
/// assert!(error.to_string().contains("oops.pla:2:1"));
/// ```
pub fn compile(name: &str, source: impl AsRef<[u8]>) -> Result<Module, Error> {
    compile_with(name, source.as_ref(), None)
}

/// Like [`compile`], in this dialect. [`compile`] takes the one that the source states, or else 1.x.
///
/// # Errors
///
/// As for [`compile`].
pub fn compile_as(dialect: Dialect, name: &str, source: impl AsRef<[u8]>) -> Result<Module, Error> {
    compile_with(name, source.as_ref(), Some(dialect))
}

fn compile_with(name: &str, source: &[u8], dialect: Option<Dialect>) -> Result<Module, Error> {
    let options = compiler::Options {
        dialect: dialect.map(Dialect::inner),
        ..compiler::Options::default()
    };
    let compiled = compiler::compile(name, source, &includes(), &options).map_err(Error::new)?;
    Ok(Module {
        bytes: compiled.bytes,
        warnings: compiled.warnings.to_string(),
    })
}

#[cfg(not(target_family = "wasm"))]
fn includes() -> impl crate::source::FileProvider {
    host::install();
    host::sources::user_files(&[])
}

#[cfg(target_family = "wasm")]
fn includes() -> impl crate::source::FileProvider {
    crate::source::builtin::Headers
}

impl Module {
    /// Takes the contents of a module file.
    ///
    /// # Errors
    ///
    /// They are damaged, or not a PLASMA module.
    ///
    /// ```
    /// use plasmabox::{Module, compile};
    ///
    /// let file = compile("empty.pla", "done")?.bytes().to_vec();
    /// assert!(Module::from_bytes(&file[..3]).is_err());
    /// assert!(Module::from_bytes(file).is_ok());
    /// # Ok::<(), plasmabox::Error>(())
    /// ```
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self, Error> {
        let bytes = bytes.into();
        module::Module::parse(&bytes).map_err(Error::new)?;
        Ok(Self {
            bytes,
            warnings: String::new(),
        })
    }

    /// The contents of its file, which has ProDOS type $FE.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The compiler's warnings; empty if it had none.
    pub fn warnings(&self) -> &str {
        &self.warnings
    }
}
