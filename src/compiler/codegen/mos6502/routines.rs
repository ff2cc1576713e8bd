//! The routines that are assembled from `sysfiles/native` and copied into a module.

use std::sync::OnceLock;

use super::cell::Cell;
use crate::asm::{self, Assembly};
use crate::bytecode::zero_page;
use crate::compiler::object::{Library, NativeCode, NativeTarget};
use crate::source::{FileProvider, builtin};

/// An entry to a [`Library`]. The sources have the contracts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Routine {
    Multiply,
    Divide,
    DivideMagnitudes,
    DivideByByte,
    ShiftLeft,
    ShiftRight,
    Enter,
    Leave,
}

const ORIGIN: u16 = 0x1000;
const OTHER_ORIGIN: u16 = 0x2000;

struct Built {
    assembly: Assembly,
    code: NativeCode,
}

pub fn library_code(library: Library) -> &'static NativeCode {
    &library.built().code
}

impl Library {
    fn built(self) -> &'static Built {
        static BUILT: [OnceLock<Built>; Library::ALL.len()] =
            [const { OnceLock::new() }; Library::ALL.len()];
        BUILT[self as usize].get_or_init(|| self.build())
    }

    /// The bytes that change with the origin are the high bytes of the words to fix up.
    fn build(self) -> Built {
        let (assembly, moved) = (self.assemble(ORIGIN), self.assemble(OTHER_ORIGIN));
        let bytes = assembly.bytes.clone();
        let sites = (1..bytes.len())
            .filter(|&high| bytes[high] != moved.bytes[high])
            .map(|high| high - 1);
        let own =
            |site: usize| usize::from(u16::from_le_bytes([bytes[site], bytes[site + 1]]) - ORIGIN);
        let fixups = sites
            .map(|site| (site, NativeTarget::Own(own(site))))
            .collect();
        Built {
            assembly,
            code: NativeCode {
                bytes,
                fixups,
                ..NativeCode::default()
            },
        }
    }

    fn assemble(self, origin: u16) -> Assembly {
        let [left, right, rest] =
            [Cell::LEFT, Cell::RIGHT, Cell::REST].map(|word| word[0].address().unwrap_or_default());
        let words = [
            ("LEFT", left),
            ("RIGHT", right),
            ("REST", rest),
            ("IFP", zero_page::IFP),
            ("PP", zero_page::PP),
        ];
        let defines = words
            .map(|(name, address)| (name.to_owned(), address.into()))
            .into();
        let files = builtin::guest_files();
        let source = files
            .read(&format!("sysfiles/native/{}.s", self.name()))
            .expect("the source is built in");
        asm::assemble(
            &source.name,
            &source.bytes,
            &files,
            &asm::Options {
                setpc: Some(origin),
                defines,
            },
        )
        .unwrap_or_else(|errors| panic!("a built-in source does not assemble:\n{errors}"))
    }
}

impl Routine {
    pub fn target(self) -> NativeTarget {
        let (library, label) = match self {
            Self::Multiply => (Library::Multiply, "multiply"),
            Self::Divide => (Library::Divide, "divide"),
            Self::DivideMagnitudes => (Library::Divide, "divide_magnitudes"),
            Self::DivideByByte => (Library::Divide, "divide_by_byte"),
            Self::ShiftLeft => (Library::Shift, "shift_left"),
            Self::ShiftRight => (Library::Shift, "shift_right"),
            Self::Enter => (Library::Frame, "enter"),
            Self::Leave => (Library::Frame, "leave"),
        };
        let address = library
            .built()
            .assembly
            .address(label)
            .expect("the source has this label");
        NativeTarget::Library(library, usize::from(address - ORIGIN))
    }
}
