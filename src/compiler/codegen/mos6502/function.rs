//! Takes one function from words to bytes of code.

use super::cell::{Cell, Cells};
use super::contents::Stage;
use super::describe::{Describer, register_place};
use super::encode::{self, Encoded};
use super::instruction::{Call, Code, Instruction, Op, Operand, Step, Target};
use super::linkage::{Interface, Returned};
use super::listing::Listing;
use super::locations::Tracker;
use super::lower::{self, Context, Pointers};
use super::select::{Selector, stack_byte};
use super::{bytes, coalesce, index, layout, peephole, saves, schedule, zero_page};
use crate::bytecode::debug::{BytePlace, Location};
use crate::bytecode::zero_page::{IFP, PP, Stack};
use crate::compiler::codegen::ssa::call_graph::CallGraph;
use crate::compiler::codegen::ssa::cfg::Cfg;
use crate::compiler::codegen::ssa::cleanup;
use crate::compiler::codegen::ssa::dump::Dump;
use crate::compiler::codegen::ssa::op::Function;
use crate::compiler::codegen::ssa::passes::conditions;
use crate::compiler::codegen::ssa::pipeline::result_ranges;
use crate::compiler::codegen::ssa::ranges::Ranges;

pub struct Compiled {
    pub encoded: Encoded,
    pub interface: Interface,
    /// The size of the adapter that comes before the body.
    pub body: usize,
}

enum Failure {
    FrameTooLarge,
    TooManyPointers,
}

pub struct Compiler<'a> {
    pub calls: &'a CallGraph<'a>,
    pub strings: &'a [Vec<u8>],
    pub interfaces: &'a [Interface],
    pub index: usize,
    pub function: &'a Function,
}

impl Compiler<'_> {
    /// `None` if its frame would be too large.
    pub fn compile(&self, dump: &mut Dump) -> Option<Compiled> {
        match self.attempt(Pointers::Lasting, dump) {
            Err(Failure::TooManyPointers) => self.attempt(Pointers::Brief, dump).ok(),
            outcome => outcome.ok(),
        }
    }

    fn attempt(&self, pointers: Pointers, dump: &mut Dump) -> Result<Compiled, Failure> {
        let Self {
            calls,
            index,
            function,
            ..
        } = *self;
        let (node, source) = (&calls.nodes[index], calls.functions[index]);
        let word_cfg = function.graph.cfg();
        let ranges = Ranges::new(function, &word_cfg);
        let mut interface = match node.is_recursive {
            true => self.interfaces[index].clone(),
            false => Interface::open(
                source.parameters,
                source.results,
                &result_ranges(&function.graph, &word_cfg.order, &ranges),
            ),
        };
        let is_direct = node.takes_direct_calls && node.sites > 0;
        let context = Context {
            calls,
            strings: self.strings,
            interfaces: self.interfaces,
            interface: is_direct.then_some(&interface),
            index,
            frame_pointer: if node.calls_by_stack { IFP } else { PP },
            pointers,
        };
        let frame_pointer = context.frame_pointer;
        let (mut code, cfg) = self.select(&word_cfg, &ranges, &context, dump)?;
        let mut record =
            |pass, code: &Code| dump.record(pass, &source.name, &Listing(code, &cfg.order));
        record("select", &code);
        peephole::run(&mut code, &cfg, Stage::Early);
        record("peephole", &code);
        index::run(&mut code, &cfg);
        peephole::preload(&mut code, &cfg);
        peephole::run(&mut code, &cfg, Stage::Late);
        record("index", &code);
        let colours = zero_page::run(&mut code, &cfg).ok_or(Failure::TooManyPointers)?;
        peephole::run(&mut code, &cfg, Stage::Late);
        record("zero-page", &code);
        let layout = layout::run(&code, &cfg);
        dump.record("layout", &source.name, &Listing(&code, &layout.order));

        interface
            .parameters
            .iter_mut()
            .for_each(|cell| *cell = cell.and_then(|cell| *colours.get(cell.index())?));
        if !node.is_recursive {
            interface.clobbers = clobbers(&code);
        }
        let stack = calls.program.dialect.stack();
        let adapter = if is_direct && node.has_stack_entry {
            adapter(index, &interface, stack)
        } else {
            Vec::new()
        };
        let mut encoded = encode::run(&code, &layout, &adapter);
        let tracker = Tracker {
            function,
            is_reentrant: node.is_reentrant,
        };
        Describer {
            tracker,
            code: &code,
            frame_pointer,
            span: source.span,
        }
        .describe(&cfg, &layout, &mut encoded);
        encoded.code.debug.inlined.clone_from(&function.inlined);
        if is_direct {
            (encoded.code.debug.results, encoded.code.debug.has_adapter) =
                (result_locations(&interface), node.has_stack_entry);
        }
        Ok(Compiled {
            encoded,
            interface,
            body: encode::prefix_size(&adapter),
        })
    }

    fn select(
        &self,
        word_cfg: &Cfg,
        ranges: &Ranges,
        context: &Context,
        dump: &mut Dump,
    ) -> Result<(Code, Cfg), Failure> {
        let source = self.calls.functions[self.index];
        let (mut graph, data) = lower::function(self.function, word_cfg, ranges, context);
        cleanup::run(&mut graph);
        lower::copy_constant_indexes(&mut graph);
        if context.pointers == Pointers::Lasting {
            lower::hoist_pointers(&mut graph);
        }
        conditions::sink(&mut graph, |op| {
            matches!(op, bytes::ByteOp::Load(_) | bytes::ByteOp::Logic(_))
        });
        dump.record("bytes", &source.name, &graph);
        schedule::run(&mut graph);
        dump.record("schedule", &source.name, &graph);

        let cfg = graph.cfg();
        let first = Cell(Cell::FIRST_VIRTUAL.0 + 2 * u32::from(source.parameters));
        let mut assignment = coalesce::run(
            &mut graph,
            &cfg,
            first,
            context.pointers == Pointers::Lasting,
        );
        let node = &self.calls.nodes[self.index];
        let saves = saves::plan(
            &graph,
            &cfg,
            &mut assignment,
            node,
            self.function.frame_size,
        )
        .ok_or(Failure::FrameTooLarge)?;
        let mut code = Code {
            blocks: Vec::new(),
            data,
            cells: assignment.count,
            first_own: first,
        };
        let selector = Selector {
            graph: &graph,
            cfg: &cfg,
            cells: &assignment.cells,
            saves: &saves,
            stack: self.calls.program.dialect.stack(),
            frame_pointer: context.frame_pointer,
        };
        selector.select(&mut code);
        let cfg = if code.blocks.len() == graph.blocks.len() {
            cfg
        } else {
            code.cfg()
        };
        Ok((code, cfg))
    }
}

fn clobbers(code: &Code) -> Cells {
    let changed = |instruction: &Instruction| match instruction {
        Instruction::Call(call) => call.clobbers,
        _ => instruction.effects().result.into_iter().collect(),
    };
    code.blocks
        .iter()
        .flat_map(|block| &block.code)
        .map(changed)
        .fold(Cells::NONE, |all, some| all | some)
        & Cells::VARIABLES
}

fn result_locations(interface: &Interface) -> Vec<Location> {
    let place = |result: Returned| match result {
        Returned::In(cell) => register_place(cell).expect("a result is in a register or zero page"),
        Returned::Always(byte) => BytePlace::Constant(byte),
    };
    interface
        .results
        .as_chunks()
        .0
        .iter()
        .map(|&word| Location::Bytes(word.map(place)))
        .collect()
}

/// Gives a function PLASMA's own convention at its address.
fn adapter(index: usize, interface: &Interface, stack: Stack) -> Vec<Instruction> {
    let (parameters, results) = (
        interface.parameters.len() as u8 / 2,
        interface.results.len() as u8 / 2,
    );
    let stack_index = Operand::Cell(Cell::STACK);
    let mut before = Vec::new();
    for (byte, cell) in interface.parameters.iter().enumerate() {
        before.extend(cell.iter().flat_map(|&cell| {
            [
                Step::new(Op::Lda, stack_byte(stack, parameters, byte)),
                Step::new(Op::Sta, Operand::Cell(cell)),
            ]
        }));
    }
    before.extend(
        (0..parameters)
            .map(|_| Step::implied(Op::Inx))
            .chain([Step::new(Op::Stx, stack_index)]),
    );

    // X is needed for the stack, so a byte that comes in it waits in zero page.
    let waiting = Operand::Vm(crate::bytecode::zero_page::TMP);
    let mut after: Vec<Step> = interface
        .results
        .contains(&Returned::In(Cell::X))
        .then(|| Step::new(Op::Stx, waiting))
        .into_iter()
        .collect();
    after.extend(
        [Step::new(Op::Ldx, stack_index)]
            .into_iter()
            .chain((0..results).map(|_| Step::implied(Op::Dex))),
    );
    let mut bytes: Vec<_> = interface.results.iter().enumerate().collect();
    bytes.sort_by_key(|&(_, &result)| result != Returned::In(Cell::A));
    for (byte, &result) in bytes {
        after.extend(match result {
            Returned::In(Cell::A) => None,
            Returned::In(Cell::X) => Some(Step::new(Op::Lda, waiting)),
            Returned::In(cell) => Some(Step::new(Op::Lda, Operand::Cell(cell))),
            Returned::Always(byte) => Some(Step::new(Op::Lda, Operand::Immediate(byte))),
        });
        after.push(Step::new(Op::Sta, stack_byte(stack, results, byte)));
    }
    let call = Call {
        target: Target::Body(index),
        reads: Cells::NONE,
        results: Cells::NONE,
        clobbers: interface.clobbers,
    };
    let steps = |steps: Vec<Step>| steps.into_iter().map(Instruction::Do);
    steps(before)
        .chain([Instruction::Call(Box::new(call))])
        .chain(steps(after))
        .collect()
}
