//! Numbering of distinct values in order of first appearance, which keeps hash order unobservable.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};
use std::ops::Index;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// Numbers distinct values.
#[derive(Clone, Debug)]
pub struct Interner<T> {
    values: Vec<T>,
    table: HashTable<u32>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self { values: Vec::new(), table: HashTable::new() }
    }
}

impl<T: Hash + Eq> Interner<T> {
    pub fn get<K: Hash + Eq + ?Sized>(&self, key: &K) -> Option<u32>
    where
        T: Borrow<K>,
    {
        let same = |&id: &u32| self.values[id as usize].borrow() == key;
        self.table.find(FxBuildHasher.hash_one(key), same).copied()
    }

    pub fn intern(&mut self, value: T) -> u32 {
        self.get(&value).unwrap_or_else(|| {
            let (id, hash) = (self.values.len() as u32, FxBuildHasher.hash_one(&value));
            self.values.push(value);
            let values = &self.values;
            self.table.insert_unique(hash, id, |&id| FxBuildHasher.hash_one(&values[id as usize]));
            id
        })
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn values(&self) -> &[T] {
        &self.values
    }

    pub fn into_values(self) -> Vec<T> {
        self.values
    }
}

impl Interner<String> {
    pub fn intern_str(&mut self, name: &str) -> u32 {
        self.get(name).unwrap_or_else(|| self.intern(name.to_owned()))
    }

    /// Numbers a new name: `base`, with a suffix if that is taken or `reserved`.
    pub fn fresh(&mut self, base: &str, reserved: impl Fn(&str) -> bool) -> u32 {
        let (mut name, mut suffix) = (base.to_owned(), self.len());
        while self.get(name.as_str()).is_some() || reserved(&name) {
            name = format!("{base}_{suffix}");
            suffix += 1;
        }
        self.intern(name)
    }
}

impl<T> Index<u32> for Interner<T> {
    type Output = T;

    fn index(&self, id: u32) -> &T {
        &self.values[id as usize]
    }
}

/// Numbers distinct slices, and keeps them in one allocation.
#[derive(Clone, Debug)]
pub struct SliceInterner<T> {
    items: Vec<T>,
    bounds: Vec<usize>,
    /// Each id with its hash, so that growing the table need not read the slices.
    table: HashTable<(u32, u32)>,
}

impl<T> Default for SliceInterner<T> {
    fn default() -> Self {
        Self { items: Vec::new(), bounds: vec![0], table: HashTable::new() }
    }
}

fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x1_0000_0001)
}

impl<T: Hash + Eq + Copy> SliceInterner<T> {
    #[inline]
    pub fn intern(&mut self, slice: &[T]) -> u32 {
        let hash = FxBuildHasher.hash_one(slice) as u32;
        let same = |&(id, other): &(u32, u32)| other == hash && self[id] == *slice;
        if let Some(&(id, _)) = self.table.find(spread(hash), same) {
            return id;
        }
        let id = self.push(slice);
        self.table.insert_unique(spread(hash), (id, hash), |&(_, hash)| spread(hash));
        id
    }

    /// Numbers a slice without looking for an equal one, and hides it from `intern`.
    #[inline]
    pub fn push(&mut self, slice: &[T]) -> u32 {
        self.items.extend_from_slice(slice);
        self.bounds.push(self.items.len());
        self.len() as u32 - 1
    }

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Where a slice begins in `into_items`.
    pub fn offset(&self, id: u32) -> usize {
        self.bounds[id as usize]
    }

    pub fn into_items(self) -> Vec<T> {
        self.items
    }

    /// An estimate of the bytes held.
    pub fn bytes(&self) -> usize {
        self.items.len() * size_of::<T>() + 8 * self.len() + 16 * self.table.len()
    }
}

impl<T> Index<u32> for SliceInterner<T> {
    type Output = [T];

    #[inline]
    fn index(&self, id: u32) -> &[T] {
        &self.items[self.bounds[id as usize]..self.bounds[id as usize + 1]]
    }
}

/// For each index, the first with the same value.
pub fn first_alike<T: Hash + Eq>(values: impl IntoIterator<Item = T>) -> Vec<u32> {
    let mut firsts = rustc_hash::FxHashMap::default();
    values
        .into_iter()
        .zip(0..)
        .map(|(value, index)| *firsts.entry(value).or_insert(index))
        .collect()
}
