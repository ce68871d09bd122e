//! Applies an engine transducer, and says where it is stuck.

use std::fmt;

use super::demand::{self, Demand, Failure};
use super::{Outputs, Transducer};
use crate::limits::unlimited;
use crate::tree::store::Store;
use crate::typed::input::engine_tree;
use crate::{AnyTree, LimitError, Limits, Position, Symbol, Tree};

/// Why a transducer has no output for an input: a case for which it has no rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stuck {
    pub(super) state: String,
    pub(super) symbol: Symbol,
    pub(super) position: Position,
    pub(super) cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    NoRule,
}

impl Stuck {
    /// The state that has no rule.
    pub fn state(&self) -> &str {
        &self.state
    }

    /// The symbol at the position.
    pub fn symbol(&self) -> &Symbol {
        &self.symbol
    }

    /// The node of the input.
    pub fn position(&self) -> &Position {
        &self.position
    }
}

impl fmt::Display for Stuck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (place, state, symbol) = (self.position.phrase(), &self.state, self.symbol.name());
        match self.cause {
            Cause::NoRule => write!(f, "{place}: the state `{state}` has no rule for `{symbol}`"),
        }
    }
}

impl std::error::Error for Stuck {}

/// The failure of [`Transducer::apply`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ApplyError {
    /// There is no output.
    Stuck(Stuck),
    /// A limit was passed.
    Limit(LimitError),
}

impl fmt::Display for ApplyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stuck(error) => error.fmt(f),
            Self::Limit(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for ApplyError {}

impl Transducer {
    /// The distinct outputs for `tree`, lazily: the first of 2¹⁰⁰ comes at once.
    ///
    /// Outputs share their equal subtrees, so copying costs nothing. The limit on steps holds for
    /// each item anew, and an error is the last item.
    pub fn outputs(&self, tree: &impl AnyTree, limits: &Limits) -> Outputs {
        Outputs::new(self, &engine_tree(tree), limits)
    }

    /// The output for `tree`; of several, the first.
    ///
    /// # Errors
    /// There is none, or a limit is passed.
    pub fn apply(&self, tree: &impl AnyTree, limits: &Limits) -> Result<Tree, ApplyError> {
        let tree = engine_tree(tree);
        match self.outputs(&tree, limits).next() {
            Some(output) => output.map_err(ApplyError::Limit),
            None => Err(ApplyError::Stuck(self.find_stuck(&tree).expect("there is no output"))),
        }
    }

    /// Where a computation on `tree` is stuck. The answer is exact for a deterministic transducer;
    /// for another it is `Some` at least whenever there is no output.
    pub(super) fn find_stuck(&self, mut tree: &Tree) -> Option<Stuck> {
        let (mut input, mut demand, mut path) = (Store::default(), Demand::default(), Vec::new());
        let mut call = (self.program().starts[0], input.add_tree(tree, self.input()));
        loop {
            match unlimited(|limits| demand.get(self, &input, call, &mut limits.meter(""))).err()? {
                Failure::Call(state, child) => {
                    call = (state, demand::target(&input, call.1, child));
                    tree = child.map_or(tree, |child| &tree.children()[child]);
                    path.extend(child.map(|child| child + 1));
                }
                Failure::NoRule => {
                    let state = self.program().states[call.0 as usize].0.clone();
                    let position = path.into_iter().collect();
                    return Some(Stuck {
                        state,
                        symbol: tree.symbol().clone(),
                        position,
                        cause: Cause::NoRule,
                    });
                }
            }
        }
    }
}
