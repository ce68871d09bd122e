//! Payloads as numbers, so that a [`Store`] can hold the trees of an enum.

use hashbrown::HashTable;

use super::payload::ClonePayload;
use super::shape::{Shape, Stored};
use crate::tree::store::Store;

/// A hash and an equality for the payloads of a symbol.
pub type Comparison<T> = (
    fn(u32, &<T as Stored>::Payload) -> u64,
    fn(u32, &<T as Stored>::Payload, &<T as Stored>::Payload) -> bool,
);

/// Numbers payloads. Given a comparison, equal ones get the same number.
pub(crate) struct Tags<T: Shape> {
    /// Each with its symbol and hash.
    payloads: Vec<(u32, u64, T::Payload)>,
    table: HashTable<u32>,
    comparison: Option<Comparison<T>>,
}

/// The payloads that the left side of a rule matched.
pub struct Matched<'a, T: Shape>(&'a Tags<T>, &'a [u32]);

impl<'a, T: Shape> Matched<'a, T> {
    /// That of the node at `index` of the left side, which must have one.
    pub fn payload(&self, index: usize) -> &'a T::Payload {
        &self.0.payloads[self.1[index] as usize].2
    }
}

impl<T: ClonePayload> Tags<T> {
    pub fn new(comparison: Option<Comparison<T>>) -> Self {
        Self { payloads: Vec::new(), table: HashTable::new(), comparison }
    }

    pub fn add(&mut self, symbol: u32, payload: T::Payload) -> u32 {
        let (mut hash, tag) = (0, self.payloads.len() as u32);
        if let Some((hasher, equal)) = self.comparison {
            hash = hasher(symbol, &payload);
            let entry = |&tag: &u32| &self.payloads[tag as usize];
            if let Some(&known) = self
                .table
                .find(hash, |tag| entry(tag).0 == symbol && equal(symbol, &entry(tag).2, &payload))
            {
                return known;
            }
            self.table.insert_unique(hash, tag, |tag| entry(tag).1);
        }
        self.payloads.push((symbol, hash, payload));
        tag
    }

    pub fn matched<'a>(&'a self, tags: &'a [u32]) -> Matched<'a, T> {
        Matched(self, tags)
    }

    /// The enum for a node whose labels are its symbols.
    pub fn unfold(&self, store: &Store, root: u32) -> T {
        store.unfold(root, |node, children| {
            let payload = self
                .payloads
                .get(store.tag(node) as usize)
                .map(|entry| T::__copy_payload(&entry.2));
            T::__assemble(store.label(node), payload, children)
        })
    }
}
