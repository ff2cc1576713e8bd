//! The passes over a function's words. Each leaves dead code for `cleanup`.

pub mod addressing;
pub mod conditions;
pub mod expand;
pub mod hoist;
pub mod induction;
pub mod inline;
pub mod loads;
pub mod narrow;
pub mod simplify;
#[cfg(test)]
mod tests;
