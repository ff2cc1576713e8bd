//! The optimiser of native code: a control-flow graph in SSA form, and passes over it.
//!
//! | Part | Job |
//! | --- | --- |
//! | [`graph`], [`cfg`], [`cleanup`], [`liveness`] | graphs of any operations; `mos6502` uses them for bytes |
//! | [`op`] | the operations on words |
//! | `build` | the graph of a function's tree |
//! | [`call_graph`], [`ranges`], `linear`, `points_to` | analyses |
//! | [`passes`] | one rewrite each |
//! | [`pipeline`] | their order |
//!
//! Every store is made, and a read that may reach hardware keeps its place among the others.

mod build;
pub mod call_graph;
pub mod cfg;
pub mod cleanup;
mod congruence;
pub mod dump;
pub mod graph;
mod linear;
pub mod liveness;
pub mod op;
pub mod passes;
pub mod pipeline;
mod points_to;
pub mod range;
pub mod ranges;
pub mod usage;
