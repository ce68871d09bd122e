//! Turns a way through an encoded tree into a position, and names it as a Rust programmer would.

use std::fmt::Write;
use std::sync::Arc;

use super::{ListKind, SortId, Sorts};
use crate::{Alphabet, Position, Symbol, Tree};

/// The way from the root of an encoded tree to a node, as it is taken.
#[derive(Clone)]
pub struct Descent {
    sorts: Option<Arc<Sorts>>,
    /// The sort here, unless the tree has left the signature.
    sort: Option<SortId>,
    path: Vec<usize>,
    name: String,
    /// The members of the current list that have been passed.
    passed: usize,
    /// Whether the name ends with the key of the entry that is here.
    is_at_key: bool,
}

impl Descent {
    /// The root of a tree over `alphabet`.
    pub fn new(alphabet: &Alphabet) -> Self {
        let sorts = alphabet.shared_sorts();
        let sort = sorts.as_ref().map(|_| alphabet.root());
        Self { sorts, sort, path: Vec::new(), name: String::new(), passed: 0, is_at_key: false }
    }

    /// The root of a tree of any sort, which its symbol tells.
    pub fn among_sorts(alphabet: &Alphabet, root: &Symbol) -> Self {
        let mut descent = Self::new(alphabet);
        descent.sort = alphabet.sorts().and_then(|sorts| {
            Some(sorts[sorts.ids().find_map(|sort| sorts.constructor(sort, root))?].sort)
        });
        descent
    }

    /// The position that an encoded tree has where its encoding has `position`.
    pub fn along(mut tree: &Tree, position: &Position) -> Position {
        let mut descent = Self::new(&Alphabet::default());
        for number in position.path() {
            descent.enter(tree, number - 1);
            tree = &tree.children()[number - 1];
        }
        descent.position()
    }

    /// Goes from `node` to its child at `index`, counted from 0.
    pub fn enter(&mut self, node: &Tree, index: usize) {
        self.enter_symbol(node.symbol(), index, node.children()[index].payload());
    }

    /// Like `enter`. `key` is the payload of the child, which names the entry of a map.
    pub fn enter_symbol(&mut self, symbol: &Symbol, index: usize, key: Option<&str>) {
        let known = self.sorts.as_deref().zip(self.sort);
        let constructor =
            known.and_then(|(sorts, sort)| Some(&sorts[sorts.constructor(sort, symbol)?]));
        let list = known.and_then(|(sorts, sort)| sorts.list(sort));
        self.sort = constructor.map(|constructor| constructor.children[index]);
        if symbol.cell().is_none() {
            self.path.push(index + 1);
            let mut label = constructor.map_or("", |constructor| &constructor.labels[index]);
            if std::mem::take(&mut self.is_at_key) {
                // The key has led to the value already, which is the part `1` of its entry.
                label = label.trim_start_matches('1').trim_start_matches('.');
            }
            if !label.is_empty() && !self.name.is_empty() {
                self.name.push('.');
            }
            self.name.push_str(label);
        } else if index == 1 {
            self.passed += 1;
        } else {
            let number = std::mem::take(&mut self.passed);
            self.path.push(number + 1);
            self.is_at_key = key.is_some() && matches!(list, Some((_, ListKind::Map)));
            let _ = match (list, key) {
                (_, Some(key)) if self.is_at_key && key.parse::<i128>().is_ok() => {
                    write!(self.name, "[{key}]")
                }
                (Some((_, ListKind::Optional)), _) => Ok(()),
                (Some((_, ListKind::Map)), Some(key)) => write!(self.name, "[{key:?}]"),
                _ => write!(self.name, "[{number}]"),
            };
        }
    }

    /// The position here. The rest of a list has that of the list.
    pub fn position(&self) -> Position {
        let position = Position::from_iter(self.path.iter().copied());
        match self.sort {
            Some(_) if !self.name.is_empty() => position.named(&self.name),
            _ => position,
        }
    }

    /// A mark for coming back here.
    pub fn mark(&self) -> Mark {
        Mark {
            sort: self.sort,
            path: self.path.len(),
            name: self.name.len(),
            passed: self.passed,
            is_at_key: self.is_at_key,
        }
    }

    /// Goes back up to a node on the way.
    pub fn return_to(&mut self, mark: Mark) {
        self.sort = mark.sort;
        self.path.truncate(mark.path);
        self.name.truncate(mark.name);
        self.passed = mark.passed;
        self.is_at_key = mark.is_at_key;
    }
}

/// A node on the way of a [`Descent`].
#[derive(Clone, Copy)]
pub struct Mark {
    sort: Option<SortId>,
    path: usize,
    name: usize,
    passed: usize,
    is_at_key: bool,
}
