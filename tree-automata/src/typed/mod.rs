//! Rust values as trees: what `signature!`, `alphabet!` and `#[derive(Ranked)]` stand on.
//!
//! Generated code gives each [family](family::Family) of types three things: a way to open a node
//! into its constructor, fields and children; a way to build a value from those; and a run of an
//! automaton's tables. All else here is written once, on top of the first two.

pub(crate) mod build;
mod child;
pub(crate) mod convert;
pub(crate) mod family;
pub(crate) mod flat;
pub(crate) mod holds;
pub(crate) mod input;
pub(crate) mod payload;
pub(crate) mod ranked;
pub(crate) mod stack;
pub(crate) mod structure;
pub(crate) mod tags;
pub(crate) mod walk;

pub use child::Child;
pub use flat::Flat;
pub use input::{AnyTree, Input};
pub use ranked::Ranked;
