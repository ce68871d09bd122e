//! Automata that walk on a tree and delete its edges (Yeh and Ng, 1974).

mod construct;
mod search;
pub(crate) mod syntax;
mod trace;

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use self::trace::Walk;
use crate::syntax::parse_text;
use crate::{Alphabet, ParseError};

/// What a rule does with the head and its arrow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Move {
    /// To the other end of the edge.
    Cross,
    Stay,
    /// To the next edge of the node.
    Turn,
}

#[derive(Clone, Debug)]
struct Rule {
    state: u32,
    /// `None` reads no label.
    label: Option<u32>,
    top: u32,
    next: u32,
    /// Top first.
    pushed: Vec<u32>,
    movement: Move,
    deletes: bool,
}

/// A walker's parts, by number. A finite walker has one stack symbol, which every rule puts back.
#[derive(Clone, Debug, Default)]
struct Parts {
    alphabet: Alphabet,
    states: Vec<String>,
    /// Empty for a finite walker.
    stack: Vec<String>,
    start: (u32, u32),
    /// `None` accepts by empty stack.
    finals: Option<Vec<u32>>,
    rules: Vec<Rule>,
}

/// A nondeterministic automaton whose head walks along the edges of a tree and deletes them, with a
/// stack or without. Cheap to clone. `Display` prints what [`parse`](Self::parse) reads.
///
/// The head's arrow is on one of its node's remaining edges: the children from left to right, then
/// the parent, in a ring. `cross` goes to the other end, `turn` takes the next edge, and `stay` does
/// nothing. `delete` removes the edge that the arrow was on, which then goes to the next one. A run
/// accepts when no edge is left, the head is on the root, and the stack is empty or the state final.
///
/// ```
/// use tree_automata::{Limits, Tree, Walker};
///
/// let rules = "start down; final up;
///              down, g -> inside, cross; inside, _ -> down, turn;
///              down, a -> up, stay; up, _ -> up, cross, delete;";
/// let chains = Walker::parse(&"g/1, a/0, b/0".parse()?, rules)?;
/// assert!(chains.accepts(&"g(g(a))".parse::<Tree>()?, &Limits::default())?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Walker(Arc<(Parts, Index)>);

/// The rules for each state, stack top and label or none.
type Index = FxHashMap<(u32, u32, Option<u32>), Vec<u32>>;

impl Walker {
    /// Reads directives and rules as `walker!` takes them.
    ///
    /// # Errors
    /// The same faults as the macro finds, with line and column.
    pub fn parse(alphabet: &Alphabet, rules: &str) -> Result<Self, ParseError> {
        parse_text(rules, |reader| syntax::read_walker(reader, alphabet))
    }

    fn new(parts: Parts) -> Self {
        let mut index = Index::default();
        parts.rules.iter().zip(0..).for_each(|(rule, id)| {
            index.entry((rule.state, rule.top, rule.label)).or_default().push(id)
        });
        Self(Arc::new((parts, index)))
    }

    fn parts(&self) -> &Parts {
        &self.0.0
    }

    fn rules_for(&self, state: u32, top: u32, label: u32) -> impl Iterator<Item = u32> {
        [Some(label), None]
            .into_iter()
            .filter_map(move |label| self.0.1.get(&(state, top, label)))
            .flatten()
            .copied()
    }

    /// The alphabet.
    pub fn alphabet(&self) -> &Alphabet {
        &self.parts().alphabet
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.parts().states.len()
    }

    /// Whether it has a stack.
    pub fn has_stack(&self) -> bool {
        !self.parts().stack.is_empty()
    }
}

impl fmt::Debug for Walker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Walker over {:?}:\n{self}", self.alphabet())
    }
}
