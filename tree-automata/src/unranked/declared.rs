//! The static table of a declared hedge automaton.

use super::automaton::{APPLY_SYMBOL, TEXT_SYMBOL, label_symbol};
use crate::automaton::deterministic::tables::Tables;
use crate::typed::input::View;
use crate::{AnyTree, Symbol, Tree};

/// A deterministic stepwise automaton, as generated code holds it.
#[derive(Clone, Copy, Debug)]
pub struct Stepwise<'a> {
    /// The labels in order, each with its constant.
    pub labels: &'a [(&'a str, u32)],
    /// The tables for curried trees.
    pub tables: Tables<'a>,
}

impl Stepwise<'_> {
    fn symbol(&self, label: &str) -> u32 {
        label_symbol(label, |name| {
            self.labels
                .binary_search_by_key(&name, |entry| entry.0)
                .ok()
                .map(|index| self.labels[index].1)
        })
    }

    /// `None` is the state of a tree in which text has children.
    fn node(&self, symbol: u32, children: &[Option<u32>]) -> Option<u32> {
        let first = (symbol != TEXT_SYMBOL || children.is_empty())
            .then(|| self.tables.step(symbol, std::iter::empty()))?;
        children.iter().try_fold(first, |state, &child| {
            Some(self.tables.step(APPLY_SYMBOL, [state, child?].into_iter()))
        })
    }

    fn state_of(&self, tree: &Tree) -> Option<u32> {
        tree.fold(|node, children| self.node(self.symbol(node.symbol().name()), children))
    }

    /// Whether the tree is accepted.
    pub fn accepts(&self, tree: &impl AnyTree) -> bool {
        let state = match tree.__view() {
            View::Shared(tree) => self.state_of(tree),
            View::Array(nodes) if nodes.labels.iter().any(Symbol::is_list) => {
                self.state_of(&nodes.to_tree(|| None).decoded())
            }
            View::Array(nodes) => {
                let symbols: Vec<u32> =
                    nodes.labels.iter().map(|symbol| self.symbol(symbol.name())).collect();
                nodes.fold(|symbol, children| {
                    self.node(symbols[symbol as usize], children.as_slice())
                })
            }
        };
        state.is_some_and(|state| self.tables.finals[state as usize])
    }
}
