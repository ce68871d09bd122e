//! Lists, and their encoding by symbols of fixed rank.
//!
//! A caller's tree holds a list as one node over its members. Automata and transducers need fixed
//! ranks, so they see a chain of [`Cell`]s instead: `[a, b]` is `Member(a, Member(b, End))`. A tree is
//! *encoded* on its way into the engine, and *decoded* on its way out.

use rustc_hash::FxHashMap;

use super::symbol::Kind;
use super::{Symbol, Tree};
use crate::LimitError;
use crate::limits::{Meter, unlimited};

/// A symbol of an encoded list. The same cells serve lists of all sorts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cell {
    /// The empty list.
    End,
    /// A node, and the rest of the list.
    Member,
    /// A member that is itself a list, and the rest. It counts toward the size of a tree, as
    /// otherwise `[]`, `[[]]`, `[[], []]` and so on would all have the same.
    Nested,
    /// One list and then another. Only the output of a transducer has it.
    Join,
}

impl Cell {
    /// The cell as a symbol.
    pub fn symbol(self) -> Symbol {
        let (name, rank) = match self {
            Self::End => ("[]", 0),
            Self::Member => ("[_, ..]", 2),
            Self::Nested => ("[[..], ..]", 2),
            Self::Join => ("[.., ..]", 2),
        };
        Symbol::of_kind(name, rank, Kind::Cell(self))
    }
}

/// In a decoded term, the label over a variable or a call that stands for several members.
const SPLICE: &str = "..";

/// A node that is being decoded, with what its decoded form has as children.
struct Decoding<'a> {
    node: &'a Tree,
    children: Vec<Child<'a>>,
    done: Vec<Tree>,
}

#[derive(Clone, Copy)]
struct Child<'a> {
    tree: &'a Tree,
    /// Whether it stands for several members.
    is_spliced: bool,
}

impl Tree {
    /// A list, as trees over a signature have them. It is no node: its members are its
    /// [children](Self::children), but it adds nothing to the [size](Self::size).
    ///
    /// ```
    /// use tree_automata::Tree;
    ///
    /// let call = Tree::new("call", [Tree::list([Tree::leaf("a"), Tree::leaf("b")])]);
    /// assert_eq!(call.to_string(), "call([a, b])");
    /// assert_eq!(call.size(), 3);
    /// ```
    pub fn list(members: impl IntoIterator<Item = Tree>) -> Self {
        let members: Box<[Tree]> = members.into_iter().collect();
        Self::from_parts(Symbol::of_kind("[]", members.len(), Kind::List), None, members)
    }

    /// The same tree with cells in place of lists.
    pub(crate) fn encoded(&self) -> Tree {
        if !self.has_lists() {
            return self.clone();
        }
        let end = Tree::from_parts(Cell::End.symbol(), None, Box::default());
        let splice = Symbol::new(SPLICE, 1);
        let join = Cell::Join.symbol();
        let plain = Cell::Member.symbol();
        let nested = Cell::Nested.symbol();
        self.fold(|node, children: &[Tree]| {
            if !node.symbol().is_list() {
                return node.over(children.into());
            }
            let (mut list, members) = match children {
                [members @ .., last] if last.symbol() == &splice => {
                    (last.children()[0].clone(), members)
                }
                _ => (end.clone(), children),
            };
            for member in members.iter().rev() {
                let (cell, member) = match member.symbol() {
                    symbol if *symbol == splice => (&join, &member.children()[0]),
                    symbol if symbol.is_list() => (&nested, member),
                    _ => (&plain, member),
                };
                list = Tree::from_parts(cell.clone(), None, [member.clone(), list].into());
            }
            list
        })
    }

    /// The same tree with lists in place of cells. It must have no [`Cell::Join`].
    pub(crate) fn decoded(&self) -> Tree {
        unlimited(|limits| self.decoded_within(&mut limits.meter("")))
    }

    /// Like `decoded`, where joins may make a list exponentially long.
    pub(crate) fn decoded_within(&self, meter: &mut Meter) -> Result<Tree, LimitError> {
        if !self.has_cells() {
            return Ok(self.clone());
        }
        let mut known: FxHashMap<usize, Tree> = FxHashMap::default();
        let mut above = Vec::new();
        let mut current = Decoding::new(self, meter)?;
        loop {
            if let Some(&Child { tree, .. }) = current.children.get(current.done.len()) {
                if !tree.has_cells() {
                    current.add(tree.clone());
                } else if let Some(decoded) = known.get(&tree.address()) {
                    current.add(decoded.clone());
                } else {
                    above.push(std::mem::replace(&mut current, Decoding::new(tree, meter)?));
                }
                continue;
            }
            let decoded = match current.node.symbol().cell() {
                Some(_) => Tree::list(current.done),
                None => current.node.over(current.done.into()),
            };
            known.insert(current.node.address(), decoded.clone());
            let Some(parent) = above.pop() else { return Ok(decoded) };
            current = parent;
            current.add(decoded);
        }
    }
}

impl<'a> Decoding<'a> {
    fn new(node: &'a Tree, meter: &mut Meter) -> Result<Self, LimitError> {
        let children = match node.symbol().cell() {
            Some(_) => members(node, meter)?,
            None => node.children().iter().map(|tree| Child { tree, is_spliced: false }).collect(),
        };
        Ok(Self { node, children, done: Vec::new() })
    }

    /// Takes the decoded form of the next child.
    fn add(&mut self, child: Tree) {
        let is_spliced = self.children[self.done.len()].is_spliced;
        self.done.push(if is_spliced { Tree::new(SPLICE, [child]) } else { child });
    }
}

/// The members of an encoded list.
fn members<'a>(list: &'a Tree, meter: &mut Meter) -> Result<Vec<Child<'a>>, LimitError> {
    let mut members = Vec::new();
    let mut pending = vec![list];
    while let Some(part) = pending.pop() {
        meter.step(4)?;
        meter.store(16)?;
        match (part.symbol().cell(), part.children()) {
            (Some(Cell::Join), [first, second]) => pending.extend([second, first]),
            (Some(_), [member, rest]) => {
                members.push(Child { tree: member, is_spliced: false });
                pending.push(rest);
            }
            (Some(_), _) => {}
            (None, _) => members.push(Child { tree: part, is_spliced: true }),
        }
    }
    Ok(members)
}
