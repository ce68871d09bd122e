//! The bottom-up automaton, to which every recognizer lowers, and all that can be done with it.

mod builder;
mod check;
pub(crate) mod declared;
pub(crate) mod deterministic;
mod nfta;
pub(crate) mod patterns;
pub(crate) mod run;
pub(crate) mod subsets;
pub(crate) mod syntax;
pub(crate) mod top_down;
mod trim;

pub(crate) use builder::Draft;
pub use builder::AutomatonBuilder;
pub use check::Rejection;
pub use deterministic::DeterministicAutomaton;
pub(crate) use nfta::RuleId;
pub use nfta::{Automaton, Rule, State};
pub use top_down::TopDownAutomaton;
