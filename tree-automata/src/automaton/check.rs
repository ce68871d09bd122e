//! Says where and why a tree is rejected.

use std::fmt;

use super::run::{Marked, closure};
use super::{Automaton, RuleId};
use crate::support::wording::one_of;
use crate::typed::input::engine_tree;
use crate::{AnyTree, Position, Symbol};

/// Where a tree leaves a language, and what would have fitted there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    position: Position,
    found: Symbol,
    expected: Vec<Symbol>,
}

impl Rejection {
    /// The node that does not fit.
    pub fn position(&self) -> &Position {
        &self.position
    }

    /// The symbol of that node.
    pub fn found(&self) -> &Symbol {
        &self.found
    }

    /// The symbols that some accepted tree has there, given the nodes above and to the left.
    /// It is empty only if the language is.
    pub fn expected(&self) -> &[Symbol] {
        &self.expected
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = || self.expected.iter().chain([&self.found]);
        let name = |symbol: &Symbol| match all().any(|s| s.name() == symbol.name() && s != symbol) {
            true => symbol.to_string(),
            false => symbol.name().to_owned(),
        };
        write!(f, "{}: found `{}`, ", self.position.phrase(), name(&self.found))?;
        match self.expected.is_empty() {
            true => f.write_str("but the language is empty"),
            false => write!(f, "expected {}", one_of(self.expected.iter().map(name))),
        }
    }
}

impl std::error::Error for Rejection {}

impl Automaton {
    /// Like [`accepts`](Self::accepts), with a reason. It reads the tree in the order of its text,
    /// and names the first node at which no accepted tree begins that way.
    ///
    /// ```
    /// use tree_automata::{Automaton, Tree};
    ///
    /// let rules = "final list; nil -> list; cons(a, list) -> list;";
    /// let lists = Automaton::parse(&"cons/2, nil/0, a/0".parse()?, rules)?;
    /// let error = lists.check(&"cons(a, cons(a, a))".parse::<Tree>()?).unwrap_err();
    /// assert_eq!(error.to_string(), "at position 2.2: found `a`, expected `cons` or `nil`");
    /// # Ok::<(), tree_automata::ParseError>(())
    /// ```
    ///
    /// # Errors
    /// The tree is not accepted.
    pub fn check(&self, tree: &impl AnyTree) -> Result<(), Rejection> {
        if self.accepts(tree) { Ok(()) } else { Err(self.explain(tree, self.finals())) }
    }

    /// Why a tree reaches none of the `wanted` states.
    pub(crate) fn explain(&self, tree: &impl AnyTree, wanted: &[u32]) -> Rejection {
        let marked = Marked::new(self, &engine_tree(tree));
        let (by_target, epsilons) = (self.rules_by_target(), self.epsilons_into());
        let productive = self.productive();
        let (mut node, mut wanted, mut path) =
            (&marked.nodes[marked.root()], wanted.to_vec(), Vec::new());
        loop {
            let usable: Vec<RuleId> = closure(&epsilons, &wanted)
                .flat_map(|state| by_target[state].iter().copied())
                .filter(|&id| self.rule(id).0.iter().all(|&child| productive[child as usize]))
                .collect();
            let mut fitting: Vec<&[u32]> = usable
                .iter()
                .filter(|id| Some(id.symbol) == node.symbol)
                .map(|&id| self.rule(id).0)
                .collect();
            if fitting.is_empty() {
                let mut expected: Vec<u32> = usable.iter().map(|id| id.symbol).collect();
                expected.sort_unstable();
                expected.dedup();
                return Rejection {
                    position: path.into_iter().collect(),
                    found: node.tree.symbol().clone(),
                    expected: expected
                        .into_iter()
                        .map(|s| self.alphabet().symbol(s).clone())
                        .collect(),
                };
            }
            let blamed = node.children.iter().enumerate().position(|(index, &child)| {
                wanted = fitting.iter().map(|states| states[index]).collect();
                fitting.retain(|states| marked.states(child).contains(states[index]));
                fitting.is_empty()
            });
            let index =
                blamed.expect("a node that fits with all its children reaches a wanted state");
            path.push(index + 1);
            node = &marked.nodes[node.children[index]];
        }
    }
}
