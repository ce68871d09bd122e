//! Deterministic automata, whose transitions are decision diagrams.

pub(crate) mod explore;
mod layout;
mod minimize;
mod rules;
pub(crate) mod run;
mod subset;
pub(crate) mod tables;

use once_cell::sync::OnceCell;

use self::tables::OwnedTables;
use crate::tree::Signature;
use crate::typed::input::View;
use crate::{Alphabet, AnyTree};

/// A complete deterministic bottom-up automaton, all of whose states some tree reaches.
///
/// For each symbol and argument position, states that act alike there form one class, and the
/// transitions are a decision diagram over the classes. So rank 11 does not mean states¹¹ rules.
///
/// Two [minimized](Self::minimize) automata are equal exactly if their alphabets and languages are.
///
/// ```
/// use tree_automata::{Automaton, Limits, Tree};
///
/// let limits = Limits::default();
/// let has_g = Automaton::parse(&"g/1, h/1, a/0".parse()?, "final y; g(_) -> y; h(y) -> y;")?;
/// let minimal = has_g.determinize(&limits)?.minimize(&limits)?;
/// assert_eq!(minimal.state_count(), 2);
/// assert!(minimal.accepts(&"h(g(a))".parse::<Tree>()?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct DeterministicAutomaton {
    alphabet: Alphabet,
    pub(crate) finals: Vec<bool>,
    /// One for each symbol; none at all if there is no state.
    pub(crate) diagrams: Vec<Diagram>,
    tables: OnceCell<OwnedTables>,
}

/// The transitions of one symbol. Reading the children from left to right leads from node 0 of the
/// first level to a node of each later one, and from the last to a state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Diagram {
    /// For a constant its state, and otherwise 0.
    pub start: u32,
    pub levels: Vec<Level>,
}

/// The part of a [`Diagram`] that reads one child.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Level {
    /// The class of each state. It stops where only zeros would follow.
    class_of: Vec<u32>,
    pub classes: usize,
    /// A row for each node, with an entry for each class.
    pub next: Vec<u32>,
}

impl Level {
    #[inline]
    pub fn class(&self, state: u32) -> usize {
        self.class_of.get(state as usize).map_or(0, |&class| class as usize)
    }

    #[inline]
    pub fn row(&self, node: u32) -> &[u32] {
        &self.next[node as usize * self.classes..][..self.classes]
    }

    pub fn rows(&self) -> std::slice::ChunksExact<'_, u32> {
        self.next.chunks_exact(self.classes)
    }
}

impl DeterministicAutomaton {
    /// The alphabet.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The number of states, with the sink if some tree reaches one.
    pub fn state_count(&self) -> usize {
        self.finals.len()
    }

    /// Whether the tree is accepted: one table lookup a node, up to rank 2. A tree with a symbol
    /// that the alphabet lacks is not.
    pub fn accepts(&self, tree: &impl AnyTree) -> bool {
        if self.finals.is_empty() {
            return false;
        }
        let state = match tree.__view() {
            View::Array(nodes) => self
                .tables
                .get_or_init(|| OwnedTables::new(self, &Signature::without_sorts(&self.alphabet)))
                .run(&self.alphabet, &nodes),
            View::Shared(tree) => self.state_of(&tree.encoded()),
        };
        state.is_some_and(|state| self.finals[state as usize])
    }

    fn state_of(&self, tree: &crate::Tree) -> Option<u32> {
        let step = |node: &crate::Tree, states: &[u32]| {
            self.alphabet.index(node.symbol()).map(|symbol| self.step(symbol, states)).ok_or(())
        };
        tree.try_fold(step).ok()
    }

    pub(crate) fn step(&self, symbol: u32, states: &[u32]) -> u32 {
        let diagram = &self.diagrams[symbol as usize];
        let steps = diagram.levels.iter().zip(states);
        steps.fold(diagram.start, |node, (level, &state)| level.row(node)[level.class(state)])
    }

    pub(crate) fn state_ids(&self) -> std::ops::Range<u32> {
        0..self.finals.len() as u32
    }
}

impl PartialEq for DeterministicAutomaton {
    fn eq(&self, other: &Self) -> bool {
        self.alphabet.symbols() == other.alphabet.symbols()
            && self.finals == other.finals
            && self.diagrams == other.diagrams
    }
}

impl Eq for DeterministicAutomaton {}
