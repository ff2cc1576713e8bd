//! How the functions of a module pass values to each other.

use super::bytes::Passing;
use super::cell::{Cell, Cells};
use crate::compiler::codegen::ssa::call_graph::CallGraph;
use crate::compiler::codegen::ssa::op::Function;
use crate::compiler::codegen::ssa::pipeline;
use crate::compiler::codegen::ssa::range::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Returned {
    In(Cell),
    Always(u8),
}

/// How native code calls a function directly. Each list has a low and a high byte for each word.
#[derive(Clone, Debug, Default)]
pub struct Interface {
    /// `None` for a byte that the function does not need.
    pub parameters: Vec<Option<Cell>>,
    pub results: Vec<Returned>,
    pub clobbers: Cells,
}

impl Interface {
    /// One whose parameters go wherever its own allocation puts them. `results` may be empty if nothing is known.
    pub fn open(parameters: u8, result_count: u8, results: &[Range]) -> Self {
        let high = |index: usize| results.get(index).and_then(|range| range.high_byte());
        let results = match (result_count, high(0)) {
            (1, Some(high)) => vec![Returned::In(Cell::A), Returned::Always(high)],
            (1, None) => vec![Returned::In(Cell::X), Returned::In(Cell::A)],
            _ => (0..2 * u32::from(result_count))
                .map(|byte| Returned::In(Cell(byte)))
                .collect(),
        };
        Self {
            parameters: (0..2 * u32::from(parameters))
                .map(|byte| Some(Cell(Cell::FIRST_VIRTUAL.0 + byte)))
                .collect(),
            results,
            clobbers: Cells::VARIABLES,
        }
    }

    /// One that is settled before the function is compiled, as recursion needs.
    pub fn fixed(calls: &CallGraph, index: usize, function: &Function) -> Self {
        let source = calls.functions[index];
        let mut interface = Self::open(source.parameters, source.results, &[]);
        interface.parameters.fill(None);
        for (number, value) in pipeline::parameters(&function.graph) {
            let has_high_byte = function
                .known
                .get(&value)
                .is_none_or(|range| range.high_byte().is_none());
            for byte in (2 * number..).take(1 + usize::from(has_high_byte)) {
                interface.parameters[byte] = Some(Cell(byte as u32));
            }
        }
        interface
    }

    pub fn argument_passing(&self) -> Passing {
        Passing::Cells(self.parameters.iter().flatten().copied().collect())
    }

    pub fn result_passing(&self) -> Passing {
        Passing::Cells(
            self.results
                .iter()
                .filter_map(|result| result.cell())
                .collect(),
        )
    }
}

impl Returned {
    pub fn cell(self) -> Option<Cell> {
        match self {
            Self::In(cell) => Some(cell),
            Self::Always(_) => None,
        }
    }
}
