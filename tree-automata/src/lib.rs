//! Tree automata, grammars and transducers.

mod algebra;
mod automaton;
mod error;
mod format;
mod generate;
mod grammar;
mod limits;
mod rewrite;
mod support;
mod syntax;
mod transducer;
mod tree;
mod typed;
mod unranked;
mod walker;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

pub use algebra::{Algebra, FnAlgebra, StringAlgebra, TermAlgebra, YieldAlgebra};
pub use automaton::{
    Automaton, AutomatonBuilder, DeterministicAutomaton, Rejection, Rule, State, TopDownAutomaton,
    Verdict,
};
pub use error::{Error, ParseError};
pub use format::{picture, timbuk, xml};
#[cfg(feature = "sampling")]
pub use generate::Sampler;
#[cfg(feature = "proptest")]
pub use generate::TreeStrategy;
pub use generate::Trees;
pub use grammar::{Equations, Grammar, TreeRegex, WordAutomaton, WordGrammar};
pub use limits::{Limit, LimitError, Limits, Progress};
#[cfg(feature = "counting")]
pub use num_bigint::BigUint;
pub use rewrite::{CriticalPair, Order, RewriteSystem};
pub use transducer::{
    ApplyError, ContextFreeGrammar, Homomorphism, Outputs, Pipeline, Strategy, Stuck, Transducer,
    TransducerKind, Violation,
};
pub use tree::{Alphabet, Context, Position, Symbol, Tree};
pub use typed::{AnyTree, Child, Flat, Input, Ranked};
pub use unranked::{Content, Hedge, HedgeAutomaton, Mismatch, Validator};
pub use walker::{Walk, Walker};
