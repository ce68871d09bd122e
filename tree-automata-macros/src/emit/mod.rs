//! Generates code. It uses absolute paths and private locals, and needs no `allow`.

mod algebra;
mod alphabet;
mod derive;
mod diagnostics;
mod family;
mod hedge;
mod hidden;
mod language;
mod names;
mod nonterminals;
mod recognizer;
mod rewrite;
mod rules;
mod searcher;
mod signature;
mod tables;
mod transducer;
mod tree;
mod values;

pub use algebra::algebra;
pub use alphabet::alphabet;
pub use derive::derive;
pub use diagnostics::{Checked, errors, warning};
pub use hedge::hedge;
pub use language::language;
pub use names::{local, located, member, quiet};
pub use recognizer::{Notation, recognizer};
pub use rewrite::rewrite_system;
pub use rules::Effects;
pub use searcher::searcher;
pub use signature::signature;
pub use transducer::transducer;
pub use tree::tree;
