//! The 6502 back end. It takes over from [`ssa`](super::ssa), a function at a time and callees first.
//!
//! | Stage | Job |
//! | --- | --- |
//! | `lower` | words to [`bytes`], still in SSA form |
//! | `schedule` | an order that keeps values in the accumulator |
//! | `coalesce`, `saves` | virtual registers, and what calls must save |
//! | `select` | [`instruction`]s |
//! | `peephole`, `contents` | removes loads, stores and whatever else is not needed |
//! | `index`, `zero_page` | register allocation |
//! | `layout`, `encode` | bytes and fixups |
//! | `locations`, `describe` | debug information |

mod bytes;
mod cell;
mod coalesce;
mod contents;
mod describe;
mod encode;
mod function;
mod index;
mod instruction;
mod layout;
mod linkage;
mod listing;
mod locations;
mod lower;
mod peephole;
mod routines;
mod saves;
mod schedule;
mod select;
#[cfg(test)]
mod tests;
mod zero_page;

use self::function::{Compiled, Compiler};
use self::linkage::Interface;
pub use self::routines::library_code;
use super::ssa::call_graph::CallGraph;
use super::ssa::dump::Dump;
use super::ssa::pipeline;
use super::ssa::usage::Usage;
use crate::compiler::ir::{Function, Program};
use crate::compiler::object::{NativeCode, NativeTarget};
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
                .with_label("as native code it needs more than the 254 bytes of a frame")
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
/// One that is only ever inlined, or never called, has no bytes.
pub fn compile(
    program: &Program,
    wanted: &Native,
    optimises: bool,
    dump: &mut Dump,
) -> Result<Vec<Option<NativeCode>>, Diagnostic> {
    let functions = || program.functions.iter().chain(&program.main);
    if let Native::Only(names) = wanted {
        Native::check(names, functions().map(|function| function.name.as_str()))?;
    }
    let mut is_native: Vec<bool> = functions()
        .map(|function| wanted.includes(function))
        .collect();
    if !is_native.contains(&true) {
        return Ok(vec![None; is_native.len()]);
    }
    let usages: Vec<Usage> = functions()
        .map(|function| Usage::of(&function.body))
        .collect();
    loop {
        match module(
            &CallGraph::new(program, &usages, &is_native),
            optimises,
            dump,
        ) {
            Ok(codes) => return Ok(codes),
            // That changes how their callers call them.
            Err(too_large) => too_large
                .into_iter()
                .for_each(|index| is_native[index] = false),
        }
    }
}

/// Fails with the functions whose frames would be too large.
fn module(
    calls: &CallGraph,
    optimises: bool,
    dump: &mut Dump,
) -> Result<Vec<Option<NativeCode>>, Vec<usize>> {
    let pipeline::Module { functions, strings } = pipeline::run(calls, optimises, dump);
    let fixed = |(index, function): (usize, &Option<_>)| {
        function
            .as_ref()
            .map(|function| Interface::fixed(calls, index, function))
    };
    let mut interfaces: Vec<Interface> = functions
        .iter()
        .enumerate()
        .map(fixed)
        .map(Option::unwrap_or_default)
        .collect();
    let mut compiled: Vec<Option<Compiled>> = functions.iter().map(|_| None).collect();
    let mut too_large = Vec::new();
    for &index in calls.components.iter().flatten() {
        let Some(function) = &functions[index] else {
            continue;
        };
        compiled[index] = Compiler {
            calls,
            strings: &strings,
            interfaces: &interfaces,
            index,
            function,
        }
        .compile(dump);
        match &compiled[index] {
            Some(compiled) => interfaces[index] = compiled.interface.clone(),
            None => too_large.push(index),
        }
    }
    if !too_large.is_empty() {
        return Err(too_large);
    }

    let bodies: Vec<usize> = compiled
        .iter()
        .map(|compiled| compiled.as_ref().map_or(0, |compiled| compiled.body))
        .collect();
    // In the debug information, the native functions come first.
    let native: Vec<usize> = (0..bodies.len())
        .filter(|&index| calls.nodes[index].is_native)
        .collect();
    let finished = |Compiled { mut encoded, .. }| {
        for (fixup, callee) in encoded.calls {
            if let NativeTarget::Address(address) = &mut encoded.code.fixups[fixup].1 {
                address.offset = bodies[callee] as i16;
            }
        }
        for call in &mut encoded.code.debug.inlined {
            call.function = native.partition_point(|&index| index < call.function);
        }
        encoded.code
    };
    let code = |(compiled, node): (Option<_>, &super::ssa::call_graph::Node)| {
        node.is_native
            .then(|| compiled.map(finished).unwrap_or_default())
    };
    Ok(compiled.into_iter().zip(&calls.nodes).map(code).collect())
}
