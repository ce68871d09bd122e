//! Generates code. It uses absolute paths and private locals, and needs no `allow`.

mod algebra;
mod alphabet;
mod derive;
mod diagnostics;
mod hedge;
mod language;
mod names;
mod nonterminals;
mod payloads;
mod ranked;
mod recognizer;
mod rewrite;
mod searcher;
mod tables;
mod transducer;
mod tree;

pub use algebra::algebra;
pub use alphabet::alphabet;
pub use derive::derive;
pub use diagnostics::{Checked, errors};
pub use hedge::hedge;
pub use language::language;
pub use names::quiet;
pub use recognizer::{Notation, recognizer};
pub use rewrite::rewrite_system;
pub use searcher::{context_free_grammar, walker};
pub use transducer::transducer;
pub use tree::tree;
