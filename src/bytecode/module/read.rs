//! Reads a module's header and dictionaries, and checks that they agree with each other.

use super::{
    BASE, Evidence, Export, Fixup, FixupKind, Format, Import, MAGIC, MARKS, Module, ModuleError,
    tag,
};
use crate::bytecode::opcode::Dialect;

type Result<T> = std::result::Result<T, ModuleError>;

fn malformed<T>(cause: impl Into<String>) -> Result<T> {
    Err(ModuleError::Malformed(cause.into()))
}

/// The unread rest of one part of the file.
struct Reader<'a> {
    rest: &'a [u8],
    part: &'static str,
}

impl<'a> Reader<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        match self.rest.split_off(..count) {
            Some(bytes) => Ok(bytes),
            None => malformed(format!("its {} is cut short", self.part)),
        }
    }

    fn byte(&mut self) -> Result<u8> {
        Ok(self.take(1)?[0])
    }

    fn word(&mut self) -> Result<u16> {
        Ok(u16::from_le_bytes([self.byte()?, self.byte()?]))
    }

    /// The next name of a list, or `None` at the zero that ends the list.
    fn name(&mut self) -> Result<Option<String>> {
        let mut name = String::new();
        loop {
            let byte = self.byte()?;
            if byte == 0 && name.is_empty() {
                return Ok(None);
            }
            if !(byte & 0x7F).is_ascii_graphic() {
                return malformed(format!("a name in its {} is not text", self.part));
            }
            name.push(char::from(byte & 0x7F));
            if byte < 0x80 {
                return Ok(Some(name));
            }
        }
    }
}

pub fn module(file: &[u8]) -> Result<Module> {
    let mut file = Reader {
        rest: file,
        part: "code",
    };
    let length = file.word()?;
    if length == 0 || BASE.checked_add(length).is_none() {
        return malformed(format!("it gives its length as {length} bytes"));
    }
    let body = file.take(length.into())?;
    let mut module = match body.strip_prefix(&MAGIC.to_le_bytes()) {
        Some(rest) => with_header(rest)?,
        None => Module {
            format: Format::Edasm,
            data: body.to_vec(),
            ..Module::default()
        },
    };
    file.part = "relocation dictionary";
    relocations(&mut file, &mut module)?;
    file.part = "symbol dictionary";
    symbols(&mut file, &mut module)?;
    check_references(&module)?;
    Ok(module)
}

fn with_header(rest: &[u8]) -> Result<Module> {
    let mut body = Reader {
        rest,
        part: "header",
    };
    let mut module = Module {
        sysflags: body.word()?,
        ..Module::default()
    };
    let is_marked = |dialect: &Dialect| module.sysflags & MARKS == dialect.mark();
    if let Some(dialect) = Dialect::ALL.into_iter().find(is_marked) {
        (module.dialect, module.evidence) = (dialect, Evidence::Mark);
        module.sysflags &= !MARKS;
    }
    let bytecode_start = body.word()?;
    let _function_count = body.word()?;
    module.init = Some(body.word()?).filter(|&address| address != 0);
    while let Some(name) = body.name()? {
        module.dependencies.push(name);
    }
    let data_size = bytecode_start.checked_sub(module.data_start());
    let Some((data, bytecode)) = data_size.and_then(|size| body.rest.split_at_checked(size.into()))
    else {
        return malformed("its bytecode starts outside the file");
    };
    (module.data, module.bytecode) = (data.to_vec(), bytecode.to_vec());
    Ok(module)
}

fn relocations(file: &mut Reader, module: &mut Module) -> Result<()> {
    loop {
        let kind = file.byte()?;
        if kind == 0 {
            return Ok(());
        }
        let (word, index) = (file.word()?, file.byte()?);
        let site = word.saturating_add(BASE);
        match kind {
            tag::DEF => module.defs.push(word),
            tag::INTERNAL => module.fixups.push(Fixup {
                site,
                kind: FixupKind::Internal,
            }),
            tag::EXTERNAL => module.fixups.push(Fixup {
                site,
                kind: FixupKind::External(index),
            }),
            _ => {
                return malformed(format!(
                    "${kind:02X} is not a kind of relocation that PLASMA loads"
                ));
            }
        }
    }
}

fn symbols(file: &mut Reader, module: &mut Module) -> Result<()> {
    while let Some(name) = file.name()? {
        match (file.byte()?, file.word()?) {
            (tag::IMPORT, index) => module.imports.push(Import {
                name,
                index: index as u8,
            }),
            (tag::EXPORT, address) => module.exports.push(Export { name, address }),
            _ => return malformed(format!("{name} is neither an import nor an export")),
        }
    }
    Ok(())
}

fn check_references(module: &Module) -> Result<()> {
    let bytecode = module.bytecode_start()..=module.end();
    if let Some(entry) = module
        .defs
        .iter()
        .chain(&module.init)
        .find(|entry| !bytecode.contains(entry))
    {
        return malformed(format!(
            "the function at ${entry:04X} lies outside its bytecode"
        ));
    }
    for &Fixup { site, kind } in &module.fixups {
        if module.word_at(site).is_none() {
            return malformed(format!("the fixup at ${site:04X} lies outside its code"));
        }
        if matches!(kind, FixupKind::External(index) if module.import(index).is_none()) {
            return malformed(format!(
                "the fixup at ${site:04X} refers to an import that is not listed"
            ));
        }
    }
    match module
        .exports
        .iter()
        .find(|export| !(BASE..=module.end()).contains(&export.address))
    {
        Some(export) => malformed(format!("the export {} lies outside its code", export.name)),
        None => Ok(()),
    }
}
