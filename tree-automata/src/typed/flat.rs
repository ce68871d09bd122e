//! Trees as post-order arrays.

use std::fmt;
use std::sync::Arc;
use std::vec::Drain;

use super::convert;
use super::payload::ClonePayload;
use super::shape::{self, Shape, Stored};
use crate::{Alphabet, Error, Limits, Tree};

/// A tree as an array of symbols in post-order: four bytes a node, and the fastest to run on.
///
/// `Flat::from(&formula)` makes one of an enum whose payloads are `Clone`, and
/// `Formula::from(&flat)` goes back. [`Flat::unfold`] makes one of an engine tree.
///
/// ```
/// use tree_automata::{Automaton, Flat, Limits, Tree};
///
/// let even = Automaton::parse(&"s/1, z/0".parse()?, "final e; z -> e; s(s(e)) -> e;")?;
/// let flat = Flat::unfold(&"s(s(z))".parse::<Tree>()?, &Limits::default())?;
/// assert!(flat.size() == 3 && even.accepts(&flat));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Flat<T: Stored = Tree> {
    pub(crate) nodes: PostOrder,
    /// The payloads in post-order: for an enum those that exist, for an engine tree one a
    /// node, up to the last that has one.
    payloads: Vec<T::Payload>,
}

/// The symbols of a tree in post-order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PostOrder {
    pub(crate) alphabet: Alphabet,
    pub(crate) symbols: Vec<u32>,
    /// The most values that wait on a stack while the tree is evaluated.
    pub(crate) depth: usize,
}

impl PostOrder {
    fn new(alphabet: Alphabet, mut symbols: Vec<u32>) -> Self {
        let (mut height, mut depth) = (0, 0);
        for &symbol in &symbols {
            height = height + 1 - alphabet.rank(symbol);
            depth = depth.max(height);
        }
        symbols.shrink_to_fit();
        Self { alphabet, symbols, depth }
    }

    pub(crate) fn of<'a, T: Shape>(tree: &'a T, mut meet_backwards: impl FnMut(&'a T)) -> Self {
        let nodes = shape::backwards(tree).inspect(|(node, _)| meet_backwards(node));
        let mut symbols: Vec<u32> = nodes.map(|(_, symbol)| symbol).collect();
        symbols.reverse();
        Self::new(T::__alphabet().clone(), symbols)
    }

    pub(crate) fn fold<V>(&self, mut combine: impl FnMut(u32, Drain<'_, V>) -> V) -> V {
        let mut values = Vec::with_capacity(self.depth);
        for &symbol in &self.symbols {
            let value = combine(symbol, values.drain(values.len() - self.alphabet.rank(symbol)..));
            values.push(value);
        }
        values.swap_remove(0)
    }

    pub(crate) fn to_tree(&self, mut payload: impl FnMut() -> Option<Arc<str>>) -> Tree {
        self.fold(|symbol, children| {
            Tree::from_parts(self.alphabet.symbol(symbol).clone(), payload(), children.collect())
        })
    }
}

impl<T: Stored> Flat<T> {
    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.nodes.symbols.len()
    }

    /// The alphabet that the tree is over.
    pub fn alphabet(&self) -> &Alphabet {
        &self.nodes.alphabet
    }
}

impl Stored for Tree {
    type Payload = Option<Arc<str>>;
}

impl Flat<Tree> {
    /// Lays out an engine tree, over the alphabet of the symbols that it uses.
    ///
    /// # Errors
    /// The tree has a variable or a rank above [`Alphabet::MAX_RANK`], or passes the limit on memory.
    pub fn unfold(tree: &Tree, limits: &Limits) -> Result<Self, Error> {
        tree.check_unfolding("unfolding a tree", limits)?;
        let (mut alphabet, mut symbols, mut payloads) =
            (Alphabet::default(), Vec::new(), Vec::new());
        convert::unfold(tree, |node, _: Drain<'_, ()>| {
            if let Some(payload) = node.payload() {
                payloads.resize(symbols.len(), None);
                payloads.push(Some(payload.into()));
            }
            alphabet.insert(node.symbol()).map(|symbol| symbols.push(symbol))
        })?;
        Ok(Self { nodes: PostOrder::new(alphabet, symbols), payloads })
    }

    /// The engine tree again.
    pub fn to_tree(&self) -> Tree {
        let mut payloads = self.payloads.iter();
        self.nodes.to_tree(|| payloads.next().cloned().flatten())
    }
}

impl<T: ClonePayload> From<&T> for Flat<T> {
    fn from(tree: &T) -> Self {
        let mut payloads = Vec::new();
        let nodes = PostOrder::of(tree, |node| payloads.extend(node.__clone_payload()));
        payloads.reverse();
        Self { nodes, payloads }
    }
}

/// Computes a value for each node from its symbol, its payload and the values of its children.
pub fn fold_flat<'a, T: Shape, V>(
    flat: &'a Flat<T>,
    mut combine: impl FnMut(u32, Option<&'a T::Payload>, Drain<'_, V>) -> V,
) -> V {
    let mut payloads = flat.payloads.iter();
    flat.nodes.fold(|symbol, children| {
        combine(symbol, T::__has_payload(symbol).then(|| payloads.next()).flatten(), children)
    })
}

/// The enum that a flat tree stands for.
pub fn unflatten<T: ClonePayload>(flat: &Flat<T>) -> T {
    fold_flat(flat, |symbol, payload, children| {
        T::__assemble(symbol, payload.map(T::__copy_payload), children)
    })
}

impl<T: ClonePayload> Clone for Flat<T> {
    fn clone(&self) -> Self {
        Self {
            nodes: self.nodes.clone(),
            payloads: self.payloads.iter().map(T::__copy_payload).collect(),
        }
    }
}

impl Clone for Flat<Tree> {
    fn clone(&self) -> Self {
        Self { nodes: self.nodes.clone(), payloads: self.payloads.clone() }
    }
}

impl<T: Stored> fmt::Debug for Flat<T> {
    /// Prints the symbols, without payloads.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Flat({})", self.nodes.to_tree(|| None))
    }
}
