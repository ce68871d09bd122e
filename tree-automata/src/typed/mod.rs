//! Rust enums as trees: what `alphabet!` and `#[derive(Ranked)]` stand on.

mod child;
pub(crate) mod convert;
pub(crate) mod flat;
pub(crate) mod holds;
pub(crate) mod input;
pub(crate) mod payload;
pub(crate) mod shape;
pub(crate) mod structure;
pub(crate) mod tags;

pub use child::Child;
pub use flat::Flat;
pub use input::{AnyTree, Input};
pub use shape::Ranked;
