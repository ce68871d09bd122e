//! Looks for a language among the subtrees of a tree.

use super::run::Marked;
use super::{Automaton, Draft};
use crate::support::interner::Interner;
use crate::typed::input::engine_tree;
use crate::{AnyTree, Position};

impl Automaton {
    /// The positions of the accepted subtrees, lazily and in pre-order. It takes time linear in the
    /// tree's distinct nodes, and then for each position linear in its length.
    ///
    /// ```
    /// use tree_automata::{Automaton, Tree};
    ///
    /// let twice = Automaton::parse(&"f/2, g/1, a/0".parse()?, "final q; g(g(_)) -> q;")?;
    /// let found = twice.matches(&"f(g(a), g(g(g(a))))".parse::<Tree>()?);
    /// assert_eq!(Vec::from_iter(found.map(|position| position.to_string())), ["2", "2.1"]);
    /// # Ok::<(), tree_automata::ParseError>(())
    /// ```
    pub fn matches<T: AnyTree>(&self, tree: &T) -> impl Iterator<Item = Position> + use<T> {
        let marked = Marked::new(self, &engine_tree(tree));
        // For each node: whether it is accepted, and the children that lead to a match, by number.
        let mut nodes: Vec<(bool, Vec<(usize, usize)>)> = Vec::new();
        for (index, node) in marked.nodes.iter().enumerate() {
            let is_accepted = self.finals().iter().any(|&q| marked.states(index).contains(q));
            let children = (1..).zip(node.children.iter().copied());
            let leads = children.filter(|&(_, child)| nodes[child].0 || !nodes[child].1.is_empty());
            nodes.push((is_accepted, leads.collect()));
        }
        let (mut path, mut pending) = (Vec::new(), vec![(0, None, marked.root())]);
        std::iter::from_fn(move || {
            loop {
                let (depth, number, node) = pending.pop()?;
                path.truncate(depth);
                path.extend(number);
                let (is_accepted, leads) = &nodes[node];
                pending.extend(leads.iter().rev().map(|&(n, child)| (path.len(), Some(n), child)));
                if *is_accepted {
                    return Some(path.iter().copied().collect());
                }
            }
        })
    }

    /// The trees over its alphabet that have an accepted subtree, which may be the whole tree. It adds
    /// two states, and a rule for each symbol and argument position.
    #[must_use]
    pub fn containing(&self) -> Automaton {
        let (mut draft, mut names) = (Draft::new(self.alphabet(), 0), Interner::default());
        draft.include(self);
        self.names().iter().for_each(|name| _ = names.intern_str(name));
        let [any, found] = ["any", "found"].map(|name| names.fresh(name, |_| false));
        draft.accept_all(any);
        for symbol in self.alphabet().indices() {
            let rank = self.alphabet().rank(symbol);
            for place in 0..rank {
                draft.rule(symbol, (0..rank).map(|n| if n == place { found } else { any }), found);
            }
        }
        draft.epsilons.extend(self.finals().iter().map(|&state| (state, found)));
        draft.finals = vec![found];
        draft.named(names.into_values()).finish()
    }
}
