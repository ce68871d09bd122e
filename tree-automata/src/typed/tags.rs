//! Payloads as numbers, so that a [`Store`] can hold the trees of a family.

use std::ops::Range;

use hashbrown::HashTable;

use super::build::Encoding;
use super::family::{Family, Sort, impossible};
use super::payload::ClonePayload;
use crate::support::NONE;
use crate::tree::sorts::{ConstructorId, SortId};
use crate::tree::store::Store;

/// A hash and an equality for the fields of payloads.
pub struct Comparison<S: Family> {
    /// Hashes a field of a slot.
    pub hash: fn(u32, &S::Payload) -> u64,
    /// Compares two fields of a slot.
    pub equal: fn(u32, &S::Payload, &S::Payload) -> bool,
}

/// The fields of the nodes that the left side of a rule matched.
pub struct Matched<'m, 't, S: Family + 't> {
    /// Given a node of the left side, one of its fields: those of its payload, then its annotations.
    pub(crate) field: &'m dyn Fn(usize, usize) -> S::AnyField<'t>,
    /// Given a node of the left side, the number of its fields.
    pub(crate) count: &'m dyn Fn(usize) -> usize,
}

impl<'t, S: Family + 't> Matched<'_, 't, S> {
    /// A field of the node at `index` of the left side.
    pub fn field(&self, index: usize, field: usize) -> S::AnyField<'t> {
        (self.field)(index, field)
    }

    /// The field that so many others follow. It finds an annotation whatever the symbol is.
    pub fn field_from_end(&self, index: usize, following: usize) -> S::AnyField<'t> {
        self.field(index, (self.count)(index) - 1 - following)
    }
}

/// The fields of one node.
struct Entry {
    fields: Range<usize>,
    /// The slots of those that are its payload.
    slots: &'static [u32],
    hash: u64,
    /// The first entry with an equal payload.
    class: u32,
}

/// Numbers the fields of nodes. Given a comparison, equal ones get the same number, and those that
/// differ only in annotations the same class.
pub(crate) struct Tags<S: Family> {
    fields: Vec<S::Payload>,
    entries: Vec<Entry>,
    table: HashTable<u32>,
    comparison: Option<Comparison<S>>,
}

impl<S: ClonePayload> Tags<S> {
    pub fn new(comparison: Option<Comparison<S>>) -> Self {
        Self { fields: Vec::new(), entries: Vec::new(), table: HashTable::new(), comparison }
    }

    /// The tag of a node, whose fields are the next of `fields`. It is `NONE` if it has none.
    pub fn add(
        &mut self,
        constructor: ConstructorId,
        fields: &mut impl Iterator<Item = S::Payload>,
    ) -> u32 {
        let schema = S::__schema();
        let first = self.fields.len();
        self.fields.extend(fields.take(schema.slots(constructor).len()));
        if first == self.fields.len() {
            return NONE;
        }
        let tag = self.entries.len() as u32;
        let slots = &schema.slots(constructor)[..schema.payloads(constructor)];
        let mut entry = Entry { fields: first..self.fields.len(), slots, hash: 0, class: tag };
        if let Some(Comparison { hash, equal }) = self.comparison {
            let own = self.payload(&entry);
            entry.hash = slots.iter().zip(own).fold(0, |sum: u64, (&slot, field)| {
                sum.rotate_left(7).wrapping_add(hash(slot, field))
            });
            let is_same = |&other: &u32| {
                let other = &self.entries[other as usize];
                let mut pairs = slots.iter().zip(own).zip(self.payload(other));
                other.fields.len() == entry.fields.len()
                    && other.slots == slots
                    && pairs.all(|((&slot, a), b)| equal(slot, a, b))
            };
            match self.table.find(entry.hash, is_same).copied() {
                Some(known) if slots.len() == entry.fields.len() => {
                    self.fields.truncate(first);
                    return known;
                }
                Some(known) => entry.class = known,
                None => {
                    _ = self
                        .table
                        .insert_unique(entry.hash, tag, |&tag| self.entries[tag as usize].hash)
                }
            }
        }
        self.entries.push(entry);
        tag
    }

    fn payload(&self, entry: &Entry) -> &[S::Payload] {
        &self.fields[entry.fields.start..][..entry.slots.len()]
    }

    pub fn fields(&self, tag: u32) -> &[S::Payload] {
        self.entries.get(tag as usize).map_or(&[], |entry| &self.fields[entry.fields.clone()])
    }

    /// A number that two tags share if their payloads are equal.
    pub fn class(&self, tag: u32) -> u32 {
        self.entries.get(tag as usize).map_or(NONE, |entry| entry.class)
    }

    /// The constructors of a tree of `sort` in pre-order, each with its tag. The labels of `store` are
    /// indices in the alphabet, and any other joins two lists.
    pub fn pre_order(
        store: &Store,
        root: u32,
        sort: SortId,
    ) -> impl Iterator<Item = (ConstructorId, u32)> {
        let schema = S::__schema();
        let symbols = schema.alphabet().len() as u32;
        // Each entry is a node and its sort, and for a list the lists that follow it, last first.
        let mut pending = vec![(root, sort, Vec::new())];
        std::iter::from_fn(move || {
            let (mut node, sort, mut following) = pending.pop()?;
            loop {
                node = match *store.children(node) {
                    [first, second] if store.label(node) >= symbols => {
                        following.push(second);
                        first
                    }
                    [] if !following.is_empty() => following.pop().unwrap_or_else(|| impossible()),
                    _ => break,
                };
            }
            let constructor = schema.constructor(sort, store.label(node));
            for (&child, &sort) in
                store.children(node).iter().zip(&schema.signature[constructor].children).rev()
            {
                pending.push((child, sort, std::mem::take(&mut following)));
            }
            Some((constructor, store.tag(node)))
        })
    }

    /// The value for a node of `store`, as in [`Self::pre_order`].
    pub fn unfold<T: Sort<S>>(&self, store: &Store, root: u32) -> T {
        let mut encoding = Encoding::<S>::new();
        for (constructor, tag) in Self::pre_order(store, root, SortId(T::__SORT)) {
            encoding.constructors.push(constructor.0);
            encoding
                .fields
                .extend(self.fields(tag).iter().map(|field| S::__clone(S::__borrow(field))));
        }
        encoding.build()
    }
}
