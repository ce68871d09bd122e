//! Engine trees.

use std::cmp::Ordering;
use std::convert::Infallible;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::str::FromStr;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::print::Brackets;
use super::read::Label;
use super::{Position, Symbol, print, read};
use crate::{LimitError, Limits, ParseError};

/// An immutable tree whose symbols are known at run time. Subtrees are shared, so a clone is
/// free and a tree may be exponentially larger than its memory.
///
/// A tree is a *term* when it has [variables](Self::variable). A node may carry a payload as
/// text, which automata ignore. Nothing recurses on the depth, and only the methods that say so
/// visit a shared subtree more than once.
///
/// ```
/// use tree_automata::{Position, Tree};
///
/// let tree: Tree = "f[a, g(b)]".parse()?;
/// assert_eq!((tree.size(), tree.height()), (4, 3));
/// let changed = tree.replace(&Position::from([2, 1]), Tree::leaf("c")).unwrap();
/// assert_eq!(changed.to_string(), "f(a, g(c))");
/// # Ok::<(), tree_automata::ParseError>(())
/// ```
#[derive(Clone)]
pub struct Tree(Arc<Node>);

struct Node {
    symbol: Symbol,
    payload: Option<Arc<str>>,
    children: Box<[Tree]>,
    hash: u64,
    /// The nodes of the unfolded tree, variables included, and those that are no variables.
    nodes: u64,
    size: u64,
    height: usize,
    /// Whether a list occurs in it, and whether an encoded one does.
    has_lists: bool,
    has_cells: bool,
}

impl Tree {
    /// A node named `name`, whose rank is the number of `children`.
    pub fn new(name: &str, children: impl IntoIterator<Item = Tree>) -> Self {
        let children: Box<[Tree]> = children.into_iter().collect();
        Self::from_parts(Symbol::new(name, children.len()), None, children)
    }

    /// A node without children.
    pub fn leaf(name: &str) -> Self {
        Self::new(name, [])
    }

    pub(crate) fn from_parts(
        symbol: Symbol,
        payload: Option<Arc<str>>,
        children: Box<[Tree]>,
    ) -> Self {
        debug_assert_eq!(symbol.rank(), children.len());
        let mut has_cells = symbol.cell().is_some();
        let is_list = symbol.is_list() && !has_cells;
        let mut has_lists = is_list;
        let mut nodes = 1u64;
        let mut size = symbol.weight() as u64;
        let mut height = 0;
        let mut hash = FxBuildHasher.hash_one((&symbol, &payload));
        for child in &children {
            let is_nested = is_list && child.symbol().is_list();
            nodes = nodes.saturating_add(child.0.nodes);
            size = size.saturating_add(child.0.size).saturating_add(is_nested.into());
            height = height.max(child.0.height);
            hash = FxBuildHasher.hash_one((hash, child.0.hash));
            has_lists |= child.0.has_lists;
            has_cells |= child.0.has_cells;
        }
        height += usize::from(!symbol.is_variable() && !symbol.is_list());
        let node =
            Node { symbol, payload, children, hash, nodes, size, height, has_lists, has_cells };
        Self(Arc::new(node))
    }

    /// Builds nodes for the reader of the text form, which share their symbols.
    pub(crate) fn builder()
    -> impl FnMut(Label<'_>, std::vec::Drain<'_, Tree>) -> Result<Tree, String> {
        let mut symbols: FxHashMap<String, Symbol> = FxHashMap::default();
        move |label, children| {
            let Label::Symbol { name, payload } = label else { return Ok(Tree::list(children)) };
            let known = symbols.get(name).filter(|symbol| symbol.rank() == children.len());
            let symbol = known.cloned().unwrap_or_else(|| {
                let symbol = Symbol::new(name, children.len());
                symbols.insert(name.to_owned(), symbol.clone());
                symbol
            });
            Ok(Tree::from_parts(symbol, payload.map(Arc::from), children.collect()))
        }
    }

    /// This node's symbol and payload over other children.
    pub(crate) fn over(&self, children: Box<[Tree]>) -> Self {
        Self::from_parts(self.0.symbol.clone(), self.0.payload.clone(), children)
    }

    /// The same tree with `payload` at its root.
    #[must_use]
    pub fn with_payload(&self, payload: &str) -> Self {
        Self::from_parts(self.0.symbol.clone(), Some(payload.into()), self.0.children.clone())
    }

    /// The symbol at the root.
    pub fn symbol(&self) -> &Symbol {
        &self.0.symbol
    }

    /// The payload at the root.
    pub fn payload(&self) -> Option<&str> {
        self.0.payload.as_deref()
    }

    /// The direct subtrees.
    pub fn children(&self) -> &[Tree] {
        &self.0.children
    }

    /// The number of nodes that are not variables, up to `u64::MAX`. A list counts only if it is a
    /// member of a list. Constant time.
    pub fn size(&self) -> u64 {
        self.0.size
    }

    /// The nodes on a longest branch: 1 for a constant, 0 for a variable. Constant time.
    pub fn height(&self) -> usize {
        self.0.height
    }

    /// The subtree at `position`, if the tree has that position.
    pub fn subtree(&self, position: &Position) -> Option<&Tree> {
        position.path().iter().try_fold(self, |tree, &n| tree.children().get(n.checked_sub(1)?))
    }

    /// The tree with `subtree` at `position`, if it has that position.
    pub fn replace(&self, position: &Position, subtree: Tree) -> Option<Tree> {
        let (mut path, mut tree) = (Vec::new(), self);
        for &n in position.path() {
            path.push((tree, n.checked_sub(1)?));
            tree = tree.children().get(n - 1)?;
        }
        Some(path.into_iter().rev().fold(subtree, |below, (parent, index)| {
            let mut children = parent.0.children.clone();
            children[index] = below;
            parent.over(children)
        }))
    }

    /// Whether `other` occurs in this tree, at the root or below.
    pub fn contains(&self, other: &Tree) -> bool {
        self.fold(|node, below| below.contains(&true) || node == other)
    }

    /// Every position with its subtree, lazily, in pre-order. Shared subtrees come repeatedly.
    pub fn positions(&self) -> impl Iterator<Item = (Position, &Tree)> {
        let mut path = Vec::new();
        self.pre_order().map(move |(tree, depth, index)| {
            path.truncate(depth.saturating_sub(1));
            path.extend((depth > 0).then_some(index + 1));
            (path.iter().copied().collect(), tree)
        })
    }

    /// The yield: the leaves from left to right, lazily. Shared subtrees come repeatedly.
    pub fn leaves(&self) -> impl Iterator<Item = &Symbol> {
        let symbols = self.pre_order().map(|(tree, ..)| tree.symbol());
        symbols.filter(|symbol| symbol.rank() == 0 && !symbol.is_list())
    }

    /// The unfolded nodes, each with its depth and its index among its siblings.
    pub(crate) fn pre_order(&self) -> impl Iterator<Item = (&Tree, usize, usize)> {
        let mut pending = vec![(self, 0, 0)];
        std::iter::from_fn(move || {
            let next @ (tree, depth, _) = pending.pop()?;
            let children = tree.children().iter().enumerate().rev();
            pending.extend(children.map(|(index, child)| (child, depth + 1, index)));
            Some(next)
        })
    }

    /// Computes a value for each node from those of its children, and returns the root's.
    /// A shared subtree is computed once.
    pub fn fold<'a, V: Clone>(&'a self, mut combine: impl FnMut(&'a Tree, &[V]) -> V) -> V {
        let Ok(value) = self.try_fold::<V, Infallible>(|tree, below| Ok(combine(tree, below)));
        value
    }

    /// Like [`fold`](Self::fold), up to the first error.
    ///
    /// # Errors
    /// The first one of `combine`.
    pub fn try_fold<'a, V: Clone, E>(
        &'a self,
        mut combine: impl FnMut(&'a Tree, &[V]) -> Result<V, E>,
    ) -> Result<V, E> {
        let mut known: FxHashMap<usize, V> = FxHashMap::default();
        let (mut path, mut values) = (vec![(self, 0)], Vec::new());
        while let Some((tree, index)) = path.pop() {
            if let Some(child) = tree.children().get(index) {
                path.push((tree, index + 1));
                match child.is_shared().then(|| known.get(&child.address())).flatten() {
                    Some(value) => values.push(value.clone()),
                    None => path.push((child, 0)),
                }
                continue;
            }
            let first = values.len() - index;
            let value = combine(tree, &values[first..])?;
            if tree.is_shared() {
                known.insert(tree.address(), value.clone());
            }
            values.truncate(first);
            values.push(value);
        }
        Ok(values.swap_remove(0))
    }

    /// The text form. `Display` prints the same, within the default limits.
    ///
    /// # Errors
    /// The unfolded tree passes the limit on memory.
    pub fn to_text(&self, limits: &Limits) -> Result<String, LimitError> {
        self.check_unfolding("printing a tree", limits)?;
        let mut text = String::new();
        self.write(&mut text).expect("a string takes any text");
        Ok(text)
    }

    /// Refuses a tree that would not fit in memory with nothing shared.
    pub(crate) fn check_unfolding(
        &self,
        operation: &'static str,
        limits: &Limits,
    ) -> Result<(), LimitError> {
        super::check_unfolding(self.0.nodes, operation, limits)
    }

    fn write(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        print::tree(
            out,
            self,
            |tree, index| tree.children().get(index),
            |out, tree| match tree.symbol().is_list() {
                true => Ok(Brackets::Square),
                false => print::label(out, tree.symbol().name(), tree.payload()),
            },
        )
    }

    pub(crate) fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    pub(super) fn has_lists(&self) -> bool {
        self.0.has_lists
    }

    pub(super) fn has_cells(&self) -> bool {
        self.0.has_cells
    }

    pub(super) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.children).into_vec();
        while let Some(tree) = pending.pop() {
            if let Some(mut node) = Arc::into_inner(tree.0) {
                pending.extend(std::mem::take(&mut node.children));
            }
        }
    }
}

impl Ord for Tree {
    /// By the first node in pre-order whose symbol or payload differs.
    fn cmp(&self, other: &Self) -> Ordering {
        let (mut pending, mut seen) = (vec![(self, other)], FxHashSet::default());
        while let Some((a, b)) = pending.pop() {
            let shared = a.is_shared() || b.is_shared();
            if a.address() == b.address() || shared && !seen.insert((a.address(), b.address())) {
                continue;
            }
            match (a.symbol(), a.payload()).cmp(&(b.symbol(), b.payload())) {
                Ordering::Equal => pending.extend(a.children().iter().zip(b.children()).rev()),
                unequal => return unequal,
            }
        }
        Ordering::Equal
    }
}

impl PartialOrd for Tree {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        self.0.hash == other.0.hash && self.cmp(other).is_eq()
    }
}

impl Eq for Tree {}

impl Hash for Tree {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl FromStr for Tree {
    type Err = ParseError;

    /// Reads the text form. Each symbol gets the rank with which it is used.
    fn from_str(text: &str) -> Result<Self, ParseError> {
        read::read(text, Self::builder())
    }
}

impl fmt::Display for Tree {
    /// Prints the text form, or past the default limits a notice, which does not parse.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.check_unfolding("printing a tree", &Limits::default()).is_ok() {
            return self.write(f);
        }
        let more = if self.0.nodes == u64::MAX { " or more" } else { "" };
        write!(f, "<a tree of {}{more} nodes, too large to print>", self.0.nodes)
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
