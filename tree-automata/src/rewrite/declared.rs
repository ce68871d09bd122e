//! What the code generated for a rewrite system calls.

use super::machine::Machine;
use super::{Order, RewriteSystem};
use crate::limits::unlimited;
use crate::support::NONE;
use crate::typed::payload::ClonePayload;
use crate::typed::shape;
use crate::typed::tags::{Comparison, Matched, Tags};
use crate::{LimitError, Limits};

type Payloads<T, P> = fn(rule: usize, index: usize, &Matched<'_, T>) -> Option<(u32, P)>;

/// A declared rewrite system over the enum `T`.
pub struct Rewriting<T: ClonePayload> {
    /// Its engine value.
    pub system: &'static RewriteSystem,
    /// Gives the symbol and the payload of the node at `index` of a rule's right side, if it has one.
    pub payloads: Payloads<T, T::Payload>,
    /// Present if a left side repeats a variable.
    pub comparison: Option<Comparison<T>>,
}

impl<T: ClonePayload> Rewriting<T> {
    fn load(&self, tree: &T) -> (Machine, Tags<T>, u32) {
        let (mut machine, mut tags) = (Machine::new(self.system), Tags::new(self.comparison));
        let root = shape::fold(tree, |node, symbol, children| {
            let tag = node.__clone_payload().map_or(NONE, |payload| tags.add(symbol, payload));
            machine.store.add(symbol, tag, children.as_slice())
        });
        (machine, tags, root)
    }

    fn tagger<'a>(&'a self, tags: &'a mut Tags<T>) -> impl FnMut(usize, usize, &[u32]) -> u32 + 'a {
        |rule, index, matched| {
            (self.payloads)(rule, index, &tags.matched(matched))
                .map_or(NONE, |(symbol, payload)| tags.add(symbol, payload))
        }
    }

    /// See [`RewriteSystem::step`].
    pub fn step(&self, tree: &T, order: Order) -> Option<T> {
        let (mut machine, mut tags, root) = self.load(tree);
        let result = unlimited(|limits| {
            machine.run(root, order, true, &mut limits.meter(""), &mut self.tagger(&mut tags))
        })?;
        Some(tags.unfold(&machine.store, result))
    }

    /// See [`RewriteSystem::successors`].
    pub fn successors(self, tree: &T) -> impl Iterator<Item = T> + use<T> {
        let (mut machine, mut tags, root) = self.load(tree);
        let mut search = machine.search(root);
        std::iter::from_fn(move || {
            let result = machine.successor(&mut search, &mut self.tagger(&mut tags))?;
            Some(tags.unfold(&machine.store, result))
        })
    }

    /// See [`RewriteSystem::normalize`].
    ///
    /// # Errors
    /// A limit is passed, also by unfolding the result.
    pub fn normalize(&self, tree: &T, order: Order, limits: &Limits) -> Result<T, LimitError> {
        let (mut machine, mut tags, root) = self.load(tree);
        let result = machine
            .run(root, order, false, &mut limits.meter("rewriting"), &mut self.tagger(&mut tags))?
            .unwrap_or(root);
        machine.store.check_unfolding(result, limits)?;
        Ok(tags.unfold(&machine.store, result))
    }
}
