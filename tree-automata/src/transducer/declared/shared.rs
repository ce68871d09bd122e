//! Outputs as numbers, for a transducer that copies what it may later delete.
//!
//! Under `io`, and from the leaves up, a value is computed whether or not it is used. Copying it as
//! Rust values could then take exponential time for an output that is small. Here a copy is only a
//! number, and what is left in the end is unfolded once.

use crate::support::NONE;
use crate::tree::lists::Cell;
use crate::tree::sorts::ConstructorId;
use crate::tree::store::Store;
use crate::typed::family::Sort;
use crate::typed::payload::ClonePayload;
use crate::typed::stack::Held;
use crate::typed::tags::Tags;
use crate::typed::walk::{Sharing, fold, height};

/// The trees of the family `S` that a run has built.
pub struct Shared<S: ClonePayload> {
    store: Store,
    tags: Tags<S>,
}

impl<S: ClonePayload> Shared<S> {
    /// One that has no tree yet.
    pub fn empty() -> Self {
        Self { store: Store::unshared(), tags: Tags::new(None) }
    }

    /// A node, from its fields and its children.
    pub fn node<const N: usize>(
        &mut self,
        constructor: u32,
        fields: [S::Payload; N],
        children: &[u32],
    ) -> u32 {
        let constructor = ConstructorId(constructor);
        let tag = self.tags.add(constructor, &mut fields.into_iter());
        self.store.add(S::__schema().signature.symbol(constructor), tag, children)
    }

    /// An empty list.
    pub fn list(&mut self) -> u32 {
        self.cell(Cell::End, &[])
    }

    /// Makes `list` one that has another member at its end.
    pub fn add(&mut self, list: &mut u32, member: u32) {
        let labels = S::__schema().alphabet().symbols();
        let is_nested =
            labels.get(self.store.label(member) as usize).is_none_or(|label| label.is_list());
        let end = self.list();
        let single = self.cell(if is_nested { Cell::Nested } else { Cell::Member }, &[member, end]);
        self.add_all(list, single);
    }

    /// Makes `list` one that goes on with `members`.
    pub fn add_all(&mut self, list: &mut u32, members: u32) {
        let is_empty = |list: u32| self.store.children(list).is_empty();
        *list = match (is_empty(*list), is_empty(members)) {
            (true, _) => members,
            (_, true) => *list,
            _ => self.store.add(NONE, NONE, &[*list, members]),
        };
    }

    fn cell(&mut self, cell: Cell, children: &[u32]) -> u32 {
        let symbol = S::__schema().alphabet().index(&cell.symbol());
        // A list that has no cell in the signature can only be deleted, or spliced into one that has.
        self.store.add(symbol.unwrap_or(0), NONE, children)
    }

    /// A tree that Rust code has built.
    pub fn value<T: Sort<S>>(&mut self, tree: T) -> u32 {
        fold(&*Held::new(tree, height::<S, T>), Sharing::Kept, |constructor, fields, children| {
            let tag =
                self.tags.add(constructor, &mut fields.iter().map(|&field| S::__clone(field)));
            self.store.add(S::__schema().signature.symbol(constructor), tag, children.as_slice())
        })
    }

    /// The value of a tree of the sort `T`.
    pub fn unfold<T: Sort<S>>(&self, root: u32) -> T {
        self.tags.unfold(&self.store, root)
    }
}
