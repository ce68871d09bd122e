//! Looks for a language among the subtrees of a tree.

use super::run::Marked;
use super::{Automaton, Draft};
use crate::support::interner::Interner;
use crate::tree::sorts::{Descent, Mark};
use crate::typed::input::engine_tree;
use crate::{Alphabet, AnyTree, Position};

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
        // For each node: whether it is accepted, and the children that lead to a match.
        let mut nodes: Vec<(bool, Vec<usize>)> = Vec::new();
        for (index, node) in marked.nodes.iter().enumerate() {
            let is_accepted = self.finals().iter().any(|&q| marked.states(index).contains(q));
            let leads = |&child: &usize| {
                let (is_accepted, leads) = &nodes[node.children[child]];
                *is_accepted || !leads.is_empty()
            };
            nodes.push((is_accepted, (0..node.children.len()).filter(leads).collect()));
        }
        let mut descent =
            Descent::among_sorts(self.alphabet(), marked.nodes[marked.root()].tree.symbol());
        let mut pending = vec![(marked.root(), None::<(Mark, usize, usize)>)];
        std::iter::from_fn(move || {
            loop {
                let (node, edge) = pending.pop()?;
                if let Some((mark, parent, index)) = edge {
                    descent.return_to(mark);
                    descent.enter(&marked.nodes[parent].tree, index);
                }
                let (is_accepted, leads) = &nodes[node];
                for &index in leads.iter().rev() {
                    pending.push((
                        marked.nodes[node].children[index],
                        Some((descent.mark(), node, index)),
                    ));
                }
                if *is_accepted {
                    return Some(descent.position());
                }
            }
        })
    }

    /// The trees over its alphabet that have an accepted subtree, which may be the whole tree. It adds
    /// two states, and a rule for each symbol and argument position.
    #[must_use]
    pub fn containing(&self) -> Automaton {
        self.contained_in(self.alphabet())
    }

    /// Like `containing`, for trees over `alphabet`, which may be of another sort of the signature.
    #[doc(hidden)]
    #[must_use]
    pub fn contained_in(&self, alphabet: &Alphabet) -> Automaton {
        let mut draft = Draft::new(alphabet, 0);
        let mut names = Interner::default();
        draft.include(self);
        self.names().iter().for_each(|name| _ = names.intern_str(name));
        let [any, found] = ["any", "found"].map(|name| names.fresh(name, |_| false));
        draft.accept_all(any);
        for symbol in alphabet.indices() {
            let rank = alphabet.rank(symbol);
            for place in 0..rank {
                draft.rule(symbol, (0..rank).map(|n| if n == place { found } else { any }), found);
            }
        }
        draft.epsilons.extend(self.finals().iter().map(|&state| (state, found)));
        draft.finals = vec![found];
        draft.named(names.into_values()).finish().well_sorted()
    }
}
