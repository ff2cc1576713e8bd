//! A user's program: one source or module, and the modules that it imports from beside it.

use std::path::{Path, PathBuf};

use super::Error;
use crate::bytecode::module::Module;
use crate::bytecode::opcode::Dialect;
use crate::compiler::{self, Compiled, Native};
use crate::media::prodos::Volume;
use crate::source::{
    Diagnostics, File, FileError, FileProvider, is_plasma_source, without_file_type,
};

/// The folder of `/PLASMA` that holds the program being run.
pub(super) const FOLDER: &str = "RUN";
const LONGEST_NAME: usize = 15;
const DEEPEST_IMPORT: usize = 64;

/// A program, ready to load.
pub struct Program {
    /// What messages call its file.
    pub name: String,
    /// The one that was asked for, or else that its file shows.
    pub dialect: Dialect,
    /// Each module after those that it imports; the program's own is last.
    pub modules: Vec<ProgramModule>,
}

/// Where a program's other files are looked for.
#[derive(Clone, Copy)]
pub struct Search<'a> {
    /// The folder that the program is in.
    pub imports: &'a dyn FileProvider,
    pub includes: &'a dyn FileProvider,
}

/// One module of a [`Program`].
pub struct ProgramModule {
    /// Its name in the guest.
    pub name: String,
    pub bytes: Vec<u8>,
    /// What the compiler knows of it, if it came from source.
    pub compiled: Option<Compiled>,
}

impl Program {
    /// Takes or compiles `file` and its imports. An import that is not beside it is left for the
    /// guest's loader to find. Each file that is read goes into `files`, even after an error.
    pub fn load(
        file: File,
        search: Search,
        options: &compiler::Options,
        files: &mut Vec<PathBuf>,
    ) -> Result<Self, Error> {
        let name = file.name.clone();
        // A function that `--native` names may be in any of the modules.
        let names = if let Native::Only(names) = &options.native {
            names.clone()
        } else {
            Vec::new()
        };
        let native = if names.is_empty() {
            options.native.clone()
        } else {
            Native::AnyOf(names.clone())
        };
        let dialect = options.dialect.or_else(|| shown_dialect(&file, search));
        let options = &compiler::Options {
            native,
            dialect,
            ..options.clone()
        };
        let mut loader = Loader {
            search,
            options,
            files,
            open: Vec::new(),
            modules: Vec::new(),
        };
        loader.load(file, module_name(Path::new(&name)))?;
        let functions = loader
            .modules
            .iter()
            .flat_map(|module| &module.compiled)
            .flat_map(|compiled| &compiled.debug.functions);
        Native::check(&names, functions.map(|function| function.name.as_str()))
            .map_err(Diagnostics::from)?;
        Ok(Self {
            name,
            dialect: dialect.unwrap_or_default(),
            modules: loader.modules,
        })
    }

    /// The name of its own module.
    pub fn module_name(&self) -> &str {
        self.modules.last().map_or("", |module| &module.name)
    }

    /// The compiler's warnings, a module at a time.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let compiled = self
            .modules
            .iter()
            .filter_map(|module| module.compiled.as_ref());
        compiled
            .filter(|compiled| !compiled.warnings.is_empty())
            .map(|compiled| compiled.warnings.to_string())
    }

    /// Puts the modules on the system volume, and gives the program's path from its root.
    pub fn install(&self, volume: &mut Volume) -> Result<String, Error> {
        let mut path = String::new();
        for module in &self.modules {
            path = format!("{FOLDER}/{}", module.name);
            super::put_module(volume, &path, &module.bytes)?;
        }
        Ok(path)
    }
}

struct Loader<'a> {
    search: Search<'a>,
    options: &'a compiler::Options,
    files: &'a mut Vec<PathBuf>,
    /// The modules being loaded, outermost first.
    open: Vec<String>,
    modules: Vec<ProgramModule>,
}

impl Loader<'_> {
    fn load(&mut self, file: File, name: String) -> Result<(), Error> {
        let shown = || file.name.clone();
        if self.open.len() == DEEPEST_IMPORT {
            let cause = format!("imports nest more than {DEEPEST_IMPORT} deep");
            return Err(Error::Module {
                path: shown(),
                cause,
            });
        }
        self.files.push(PathBuf::from(&file.name));
        let (bytes, compiled) = if is_plasma_source(&file.name) {
            let compiled =
                compiler::compile(&file.name, &file.bytes, self.search.includes, self.options)?;
            self.files.extend(compiled.files.iter().cloned());
            (compiled.bytes.clone(), Some(compiled))
        } else {
            (file.bytes.to_vec(), None)
        };
        let dialect = self.options.dialect.unwrap_or_default();
        let module = Module::parse_for(&bytes, dialect).map_err(|cause| Error::Module {
            path: shown(),
            cause: cause.to_string(),
        })?;

        self.open.push(name.clone());
        for import in module.dependencies {
            self.import(import)?;
        }
        self.open.pop();
        self.modules.push(ProgramModule {
            name,
            bytes,
            compiled,
        });
        Ok(())
    }

    fn import(&mut self, name: String) -> Result<(), Error> {
        if name == "CMDSYS" || self.modules.iter().any(|module| module.name == name) {
            return Ok(());
        }
        if let Some(first) = self.open.iter().position(|open| *open == name) {
            return Err(Error::ImportCycle(format!(
                "{} -> {name}",
                self.open[first..].join(" -> ")
            )));
        }
        for candidate in [format!("{name}.pla"), name.clone()] {
            match self.search.imports.read(&candidate) {
                Err(FileError::NotFound(_)) => {}
                found => return self.load(found?, name),
            }
        }
        Ok(())
    }
}

fn shown_dialect(file: &File, search: Search) -> Option<Dialect> {
    if is_plasma_source(&file.name) {
        compiler::dialect_of(&file.name, &file.bytes, search.includes)
    } else {
        // Leaving 1.x unstated keeps the warnings for any sources that it imports.
        Module::detect(&file.bytes).filter(|&dialect| dialect != Dialect::default())
    }
}

/// The nearest ProDOS name to a host file's.
pub(super) fn module_name(path: &Path) -> String {
    let file = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_ascii_uppercase();
    let stem = without_file_type(&file).trim_end_matches(".PLA");
    let name: String = stem
        .chars()
        .map(|c| if c.is_ascii_alphanumeric() { c } else { '.' })
        .skip_while(|c| !c.is_ascii_alphabetic())
        .take(LONGEST_NAME)
        .collect();
    if name.is_empty() {
        "PROGRAM".to_owned()
    } else {
        name
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_host_name_becomes_a_prodos_name() {
        for (file, name) in [
            ("dir/hello.pla", "HELLO"),
            ("HELLO#FE1000", "HELLO"),
            ("HELLO.PLA#040000", "HELLO"),
            ("2nd try of my game.pla", "ND.TRY.OF.MY.GA"),
            ("42.pla", "PROGRAM"),
        ] {
            assert_eq!(module_name(Path::new(file)), name);
        }
    }
}
