//! How each function of a module is called.

use super::registers::{Register, Set};
use super::usage::Usage;
use crate::compiler::ir::{Program, Symbol};

/// The routines of CMDSYS that run no other module's code, and so leave our zero page alone.
/// The loader takes the oldest of any name, which is CMDSYS's.
const NON_CLOBBERING: &str = "PUTC PUTS PUTLN PUTI PUTB PUTH GETC GETS TOUPPER SEXT DIVMOD ISUGT ISUGE ISULT ISULE \
    MEMSET MEMCPY STRCPY STRCAT HEAPMARK HEAPAVAIL HEAPALLOC HEAPALLOCALIGN HEAPRELEASE";
/// LONGJMP's routine that returns a second time, with only the frame as it was left.
const RETURNS_TWICE: &str = "EXCEPT";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Convention {
    /// PLASMA's own: arguments and results are on the evaluation stack.
    Stack,
    /// They are in [`Register::ARGUMENTS`]. Only this module's native code ever calls it.
    Registers,
    /// The same, behind an adapter that gives it PLASMA's convention at its address.
    Adapted,
}

pub struct Linkage<'a> {
    pub program: &'a Program,
    /// For each function, and then the main routine.
    pub conventions: Vec<Convention>,
    /// The cells that each may change. Until it is compiled, that is all of them.
    pub clobbers: Vec<Set>,
    /// Whether each makes a call that may return twice.
    pub may_resume: Vec<bool>,
}

impl<'a> Linkage<'a> {
    pub fn new(program: &'a Program, usages: &[Usage], is_native: &[bool]) -> Self {
        let count = usages.len();
        let (mut by_registers, mut by_stack) = (vec![false; count], vec![false; count]);
        let mut note = |symbol, can_use_registers: bool| {
            if let Symbol::Function(index) = symbol {
                let way = if can_use_registers && is_native[index] {
                    &mut by_registers
                } else {
                    &mut by_stack
                };
                way[index] = true;
            }
        };
        program
            .exports
            .iter()
            .for_each(|&(_, symbol)| note(symbol, false));
        program
            .data_addresses
            .iter()
            .for_each(|(_, address)| note(address.symbol, false));
        for (usage, &caller_is_native) in usages.iter().zip(is_native) {
            usage
                .escaping
                .iter()
                .for_each(|&symbol| note(symbol, false));
            for &(symbol, arguments, results) in &usage.calls {
                note(
                    symbol,
                    caller_is_native && fits_registers(program, symbol, arguments, results),
                );
            }
        }
        let convention = |ways| match ways {
            (true, false) => Convention::Registers,
            (true, true) => Convention::Adapted,
            (false, _) => Convention::Stack,
        };
        let conventions = by_registers
            .into_iter()
            .zip(by_stack)
            .map(convention)
            .collect();
        Self {
            program,
            conventions,
            clobbers: vec![Set::ALL_CELLS; count],
            may_resume: may_resume(program, usages),
        }
    }

    /// The function, if such a call to it goes by registers.
    pub fn by_registers(&self, symbol: Symbol, arguments: usize, results: u8) -> Option<usize> {
        let Symbol::Function(index) = symbol else {
            return None;
        };
        let fits = fits_registers(self.program, symbol, arguments, results);
        (fits && self.conventions[index] != Convention::Stack).then_some(index)
    }

    pub fn clobbers_of(&self, symbol: Symbol) -> Set {
        match symbol {
            Symbol::Function(index) => self.clobbers[index],
            _ if is_non_clobbering(self.program, symbol) => Set::EMPTY,
            _ => Set::ALL_CELLS,
        }
    }
}

fn is_non_clobbering(program: &Program, symbol: Symbol) -> bool {
    matches!(symbol, Symbol::Import(index)
        if NON_CLOBBERING.split_whitespace().any(|name| name == program.imports[index]))
}

/// In a module that knows of `except`, any call that leaves it may be to that, by a pointer or a wrapper.
fn may_resume(program: &Program, usages: &[Usage]) -> Vec<bool> {
    let mut resumes = vec![false; usages.len()];
    if !program.imports.iter().any(|name| name == RETURNS_TWICE) {
        return resumes;
    }
    loop {
        let reaches = |&(symbol, ..): &(Symbol, usize, u8)| match symbol {
            Symbol::Function(index) => resumes[index],
            _ => !is_non_clobbering(program, symbol),
        };
        let next: Vec<bool> = usages
            .iter()
            .map(|usage| usage.has_indirect_call || usage.calls.iter().any(reaches))
            .collect();
        if next == resumes {
            return resumes;
        }
        resumes = next;
    }
}

/// A call through a bare `predef` may disagree with the definition, and then means what it does on the stack.
fn fits_registers(program: &Program, symbol: Symbol, arguments: usize, results: u8) -> bool {
    let Symbol::Function(index) = symbol else {
        return false;
    };
    let function = &program.functions[index];
    (usize::from(function.parameters), function.results) == (arguments, results)
        && arguments.max(results.into()) <= Register::ARGUMENTS.len()
}
