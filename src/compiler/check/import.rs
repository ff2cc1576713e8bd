//! `import` blocks, and the little that the compiler knows about CMDSYS.

use super::scope::{Arity, Meaning, Usage};
use super::{Checker, link_name};
use crate::bytecode::module::{BASE, DEPENDENCY_WINDOW, data_start, unfit_module_name};
use crate::bytecode::opcode::Dialect;
use crate::compiler::ir::{Symbol, Width};
use crate::compiler::syntax::ast::{Block, Linkage, Name, Signature, StatementKind};
use crate::source::{Diagnostic, without_file_type};

pub const CMDSYS: &str = "CMDSYS";
/// Not in upstream's CMDSYS, so programs written for it may use these names themselves.
const ADDITIONS: [&str; 3] = ["HOME", "GOTOXY", "CLS"];

/// The result count of a CMDSYS function, for the manual's bare `predef putc, puts`.
fn cmdsys_results(name: &str) -> Option<u8> {
    Some(match link_name(name).as_str() {
        "PUTC" | "PUTS" | "PUTLN" | "PUTI" | "PUTB" | "PUTH" | "MEMSET" | "MEMCPY" | "HOME"
        | "GOTOXY" | "CLS" => 0,
        "GETC" | "GETS" | "STRCPY" | "STRCAT" | "HEAPALLOC" | "CALL" | "SYSCALL" => 1,
        "DIVMOD" => 2,
        _ => return None,
    })
}

/// Whether a name is one of CMDSYS's best-known.
pub fn is_in_cmdsys(name: &str) -> bool {
    cmdsys_results(name).is_some() || matches!(name, "TRUE" | "FALSE" | "NULL")
}

/// `FILEIO` for `libsrc/fileio.pla`.
pub fn module_name(file_name: &str) -> String {
    let stem = std::path::Path::new(without_file_type(file_name)).file_stem();
    stem.unwrap_or_default()
        .to_string_lossy()
        .to_ascii_uppercase()
}

impl<'a> Checker<'a, '_> {
    pub(super) fn import(&mut self, module: Name<'a>, body: &'a Block<'a>) {
        let name = link_name(module.text);
        if name == "STDLIB" {
            let error =
                Diagnostic::error(module.span, "the `stdlib` of early PLASMA is now `cmdsys`");
            self.report
                .add(error.with_help("replace this block with `include \"inc/cmdsys.plh\"`"));
        }
        // In 2.x a library may include its own header.
        let is_own =
            self.program.dialect == Dialect::V2 && module.text.eq_ignore_ascii_case(&self.own_name);
        if !is_own {
            self.depend_on(module);
            let symbol = self.imported(module);
            self.declare_fallback(module, Meaning::Global(symbol, Width::Word));
        }

        for statement in body {
            match &statement.kind {
                StatementKind::Const(name, value) => {
                    self.const_declaration(*name, value, Usage::Used)
                }
                StatementKind::Struc(name, fields) => self.struc(*name, fields),
                StatementKind::Predef(signatures) if is_own => {
                    for signature in signatures {
                        if self.definition(signature.name.text).is_some() {
                            self.predef(signature);
                        }
                    }
                }
                StatementKind::Variables(Linkage::Private, _) if is_own => {}
                StatementKind::Predef(signatures) => {
                    signatures
                        .iter()
                        .for_each(|signature| self.import_function(&name, signature));
                }
                StatementKind::Variables(Linkage::Private, variables) => {
                    for declarator in &variables.declarators {
                        self.refuse_values(declarator, "imported data");
                        if let (Ok(_), Some(name)) =
                            (self.reserved(variables, declarator), declarator.name)
                        {
                            let meaning = Meaning::Global(self.imported(name), variables.width);
                            self.declare_global(name, meaning, Usage::Used);
                        }
                    }
                }
                _ => {
                    let message = "an `import` holds only `const`, `struc`, `predef`, `byte` and `word` declarations";
                    let error = Diagnostic::error(statement.span, message);
                    return self.report.add(
                        error.with_related(module.span, "is the `end` of this import missing?"),
                    );
                }
            }
        }
    }

    fn depend_on(&mut self, module: Name) {
        let (name, dependencies) = (link_name(module.text), &mut self.program.dependencies);
        if dependencies.contains(&name) {
            return;
        }
        if let Some(cause) = unfit_module_name(&name) {
            let warning =
                Diagnostic::warning(module.span, format!("no Apple can load `{name}`: {cause}"));
            self.report.add(warning.with_help("rename the module"));
        }
        dependencies.push(name);
        if usize::from(data_start(dependencies) - BASE) + size_of::<u16>() > DEPENDENCY_WINDOW {
            dependencies.pop();
            let message = format!(
                "the names of the imported modules do not fit in the header's {DEPENDENCY_WINDOW} bytes"
            );
            self.report.add(Diagnostic::error(module.span, message));
        }
    }

    /// The loader has one flat table, so equal names are one import.
    fn imported(&mut self, name: Name) -> Symbol {
        let stored = self.stored_name(name.text);
        let imports = &mut self.program.imports;
        *self.imports.entry(link_name(name.text)).or_insert_with(|| {
            imports.push(stored);
            Symbol::Import(imports.len() - 1)
        })
    }

    fn import_function(&mut self, module: &str, signature: &'a Signature<'a>) {
        let name = signature.name;
        let mut arity = self.arity(signature);
        if signature.parameters.is_none() {
            let known = cmdsys_results(name.text)
                .filter(|_| module == CMDSYS && signature.results.is_none());
            arity = Arity {
                parameters: None,
                results: known.unwrap_or(arity.results),
            };
        }
        let meaning = Meaning::Function(self.imported(name), arity);
        if module == CMDSYS && ADDITIONS.contains(&link_name(name.text).as_str()) {
            self.declare_fallback(name, meaning);
        } else {
            self.declare_global(name, meaning, Usage::Used);
        }
    }
}
