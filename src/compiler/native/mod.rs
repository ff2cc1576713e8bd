//! The 6502 back end.
//!
//! | Stage | Job |
//! | --- | --- |
//! | `linkage` | which calls pass their values in registers |
//! | `homes` | which variables live in `registers` |
//! | `select` | instructions for each statement, a byte at a time |
//! | `tidy` | removes loads, stores and high bytes that are not needed |
//! | `frame` | saves what calls would destroy |
//! | `encode` | bytes and fixups |

mod encode;
mod flow;
mod frame;
mod homes;
mod instruction;
mod linkage;
mod registers;
mod routines;
mod select;
mod survey;
#[cfg(test)]
mod tests;
mod tidy;

use self::frame::Need;
use self::homes::Homes;
use self::instruction::Instruction;
use self::linkage::{Convention, Linkage};
use self::registers::{Cell, Set};
pub use self::routines::Library;
use self::survey::Survey;
use super::code::NativeCode;
use super::ir::{Function, Program};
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
    let surveys: Vec<Survey> = functions
        .iter()
        .map(|function| Survey::of(&function.body))
        .collect();
    loop {
        let mut linkage = Linkage::new(program, &surveys, &is_native);
        let mut compile = |index: usize| {
            let (code, clobbers) = function(index, functions[index], &surveys[index], &linkage)?;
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
    survey: &Survey,
    linkage: &Linkage,
) -> Option<(NativeCode, Set)> {
    let convention = linkage.conventions[index];
    let select = |homes: &Homes| {
        let (code, data) = select::function(function, convention, homes, linkage)?;
        Some((tidy::tidy(code, homes.cells()), data))
    };
    let mut homes = Homes::new(function, survey, convention, linkage);
    let (mut code, mut data) = select(&homes).or_else(|| {
        homes.give_up_registers();
        select(&homes)
    })?;
    let saves = frame::saves(&code, homes.cells());
    if homes.frame_need() != Need::Nothing || !frame::can_push_all(&saves) {
        homes.weigh(&saves);
        (code, data) = select(&homes)?;
    }
    let body = tidy::tidy(
        frame::complete(code, homes.cells(), homes.frame_need())?,
        homes.cells(),
    );
    let code = select::adapted(function, convention, body);

    let (mut native, ends) = encode::encode(&code, &data);
    native.uses_registers = convention != Convention::Stack;
    native.location_list = homes.location_list(&code, &ends);
    let changes = |instruction: &Instruction| match instruction {
        Instruction::Call(call) => call.clobbers,
        _ => instruction.effects().writes & Set::ALL_CELLS,
    };
    // A caller on the stack convention sets the stack's index again, and any other gets it back.
    let clobbers = code.iter().map(changes).collect::<Set>() | Cell::STACK;
    Some((native, clobbers))
}
