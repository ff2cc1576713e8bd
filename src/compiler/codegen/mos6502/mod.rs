//! The 6502 back end.
//!
//! | Stage | Job |
//! | --- | --- |
//! | `usage` | what each function reads, writes and calls |
//! | `linkage` | which calls pass their values in registers |
//! | `allocate` | register allocation: which variables live in `registers` |
//! | `select` | instructions for each statement, a byte at a time |
//! | `peephole` | removes loads, stores and high bytes that are not needed |
//! | `frame` | saves what calls would destroy |
//! | `encode` | bytes and fixups |

mod allocate;
mod encode;
mod flow;
mod frame;
mod instruction;
mod linkage;
mod peephole;
mod registers;
mod routines;
mod select;
#[cfg(test)]
mod tests;
mod usage;

use self::allocate::Allocation;
use self::frame::FrameNeed;
use self::instruction::Instruction;
use self::linkage::{Convention, Linkage};
use self::registers::{Cell, Set};
pub use self::routines::library_code;
use self::usage::Usage;
use crate::compiler::ir::{Function, Program};
use crate::compiler::object::NativeCode;
use crate::source::Diagnostic;

/// Which functions become 6502 code.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Native {
    #[default]
    None,
    All,
    /// These; each must exist.
    Only(Vec<String>),
    /// Those of these that exist, for a list that is shared between modules.
    AnyOf(Vec<String>),
}

impl Native {
    fn includes(&self, function: &Function) -> bool {
        match self {
            Self::None => false,
            Self::All => true,
            Self::Only(names) | Self::AnyOf(names) => {
                names.iter().any(|name| is_called(&function.name, name))
            }
        }
    }

    /// Refuses a name in the list that is none of `functions`.
    pub fn check<'a>(
        names: &[String],
        functions: impl Iterator<Item = &'a str> + Clone,
    ) -> Result<(), Diagnostic> {
        match names
            .iter()
            .find(|name| !functions.clone().any(|function| is_called(function, name)))
        {
            Some(name) => Err(Diagnostic::general(format!(
                "--native names `{name}`, but there is no such function"
            ))
            .with_nearest(name, functions)),
            None => Ok(()),
        }
    }
}

/// A warning for each function that was wanted as native code and has none.
pub fn refusals(
    program: &Program,
    wanted: &Native,
    codes: &[Option<NativeCode>],
) -> Vec<Diagnostic> {
    let functions = program.functions.iter().chain(&program.main).zip(codes);
    functions
        .filter(|(function, code)| code.is_none() && wanted.includes(function))
        .map(|(function, _)| {
            Diagnostic::warning(function.span, format!("`{}` stays bytecode", function.name))
                .with_label("as native code it needs more than the 255 bytes of a frame")
                .with_help("make a local array global, or split the function")
        })
        .collect()
}

/// The main routine, `<main>`, also goes by `main`, which a shell needs no quotes for.
fn is_called(function: &str, name: &str) -> bool {
    [function, function.trim_matches(['<', '>'])]
        .iter()
        .any(|spelling| spelling.eq_ignore_ascii_case(name))
}

/// The code for each function and then the main routine; `None` for those that stay bytecode.
pub fn compile(program: &Program, wanted: &Native) -> Result<Vec<Option<NativeCode>>, Diagnostic> {
    let functions: Vec<&Function> = program.functions.iter().chain(&program.main).collect();
    if let Native::Only(names) = wanted {
        Native::check(
            names,
            functions.iter().map(|function| function.name.as_str()),
        )?;
    }
    let mut is_native: Vec<bool> = functions
        .iter()
        .map(|function| wanted.includes(function))
        .collect();
    if !is_native.contains(&true) {
        return Ok(vec![None; functions.len()]);
    }
    if program.dialect == crate::bytecode::opcode::Dialect::V2 {
        return Err(Diagnostic::general("--native takes only PLASMA 1.x"));
    }
    let usages: Vec<Usage> = functions
        .iter()
        .map(|function| Usage::of(&function.body))
        .collect();
    loop {
        let mut linkage = Linkage::new(program, &usages, &is_native);
        let mut compile = |index: usize| {
            let (code, clobbers) = function(index, functions[index], &usages[index], &linkage)?;
            linkage.clobbers[index] = clobbers;
            Some(code)
        };
        let codes: Vec<_> = (0..functions.len())
            .map(|index| is_native[index].then(|| compile(index)).flatten())
            .collect();
        // One that outgrows the registers or the frame stays bytecode, which changes its callers.
        let compiled: Vec<bool> = codes.iter().map(Option::is_some).collect();
        if compiled == is_native {
            return Ok(codes);
        }
        is_native = compiled;
    }
}

/// A function's code, and the cells that it may change.
fn function(
    index: usize,
    function: &Function,
    usage: &Usage,
    linkage: &Linkage,
) -> Option<(NativeCode, Set)> {
    let convention = linkage.conventions[index];
    let select = |allocation: &Allocation| {
        let (code, data) = select::function(function, convention, allocation, linkage)?;
        Some((peephole::optimise(code, allocation.cells()), data))
    };
    let mut allocation = Allocation::new(
        function,
        usage,
        convention,
        linkage.may_resume[index],
        linkage,
    );
    let (mut code, mut data) = select(&allocation).or_else(|| {
        allocation.spill_all();
        select(&allocation)
    })?;
    let saves = frame::saves(&code, allocation.cells());
    if allocation.frame_need() != FrameNeed::Nothing || !frame::can_push_all(&saves) {
        allocation.spill_unprofitable(&saves);
        (code, data) = select(&allocation)?;
    }
    let body = peephole::optimise(
        frame::complete(code, allocation.cells(), allocation.frame_need())?,
        allocation.cells(),
    );
    let code = select::adapted(function, convention, body);

    let (mut native, ends) = encode::encode(&code, &data);
    native.uses_registers = convention != Convention::Stack;
    native.location_list = allocation.location_list(&code, &ends);
    let changes = |instruction: &Instruction| match instruction {
        Instruction::Call(call) => call.clobbers,
        _ => instruction.effects().writes & Set::ALL_CELLS,
    };
    // A caller on the stack convention sets the stack's index again, and any other gets it back.
    let clobbers = code.iter().map(changes).collect::<Set>() | Cell::STACK;
    Some((native, clobbers))
}
