//! The input of a run, with what look-ahead needs to know of each node.

use std::ops::Deref;

use super::Transducer;
use crate::Tree;
use crate::automaton::subsets::{EMPTY, Subsets};
use crate::support::NONE;
use crate::tree::store::Store;

/// An input whose labels are indices in the input alphabet, or `NONE`.
pub(crate) struct Subject {
    store: Store,
    /// The set of states that each node reaches in the look-ahead automaton, if there is one.
    reached: Option<(Subsets, Vec<u32>)>,
}

impl Subject {
    /// Runs the look-ahead, in linear time.
    pub fn new(transducer: &Transducer, store: Store) -> Self {
        let reached = transducer.program().extras.ahead.as_ref().map(|ahead| {
            let mut subsets = Subsets::new(&ahead.automaton);
            let mut sets: Vec<u32> = Vec::with_capacity(store.len());
            for node in 0..store.len() as u32 {
                let below: Vec<u32> =
                    store.children(node).iter().map(|&child| sets[child as usize]).collect();
                sets.push(match store.label(node) {
                    NONE => EMPTY,
                    symbol => subsets.successor(&ahead.automaton, symbol, &below),
                });
            }
            (subsets, sets)
        });
        Self { store, reached }
    }

    /// An encoded tree, and its root.
    pub fn of_tree(transducer: &Transducer, tree: &Tree) -> (Self, u32) {
        let mut store = Store::default();
        let root = store.add_tree(tree, transducer.input());
        (Self::new(transducer, store), root)
    }

    /// The numbers of the rules of `state` that apply to `node`, in order.
    #[inline]
    pub fn rules<'a>(
        &'a self,
        transducer: &'a Transducer,
        state: u32,
        node: u32,
    ) -> impl Iterator<Item = usize> + Clone {
        transducer.rules_for(state, self.label(node), move |test| {
            self.reached
                .as_ref()
                .is_some_and(|(subsets, sets)| subsets.set(sets[node as usize]).contains(test))
        })
    }

    /// The node that a call goes on with.
    pub fn target(&self, node: u32, child: Option<usize>) -> u32 {
        child.map_or(node, |child| self.children(node)[child])
    }
}

impl Deref for Subject {
    type Target = Store;

    #[inline]
    fn deref(&self) -> &Store {
        &self.store
    }
}
