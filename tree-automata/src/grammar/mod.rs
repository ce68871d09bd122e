//! Grammars, and the other notations for tree languages.

pub(crate) mod declared;
pub(crate) mod regular;

pub use regular::Grammar;
