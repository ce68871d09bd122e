//! What the code generated for a rewrite system calls.

use super::machine::{Machine, Payloads};
use super::{Order, RewriteSystem};
use crate::limits::unlimited;
use crate::support::NONE;
use crate::transducer::declared::Fire;
use crate::typed::family::Sort;
use crate::typed::payload::ClonePayload;
use crate::typed::tags::{Comparison, Matched, Tags};
use crate::typed::walk::{Sharing, fold};
use crate::{LimitError, Limits};

/// A declared rewrite system over the family `S`.
pub struct Rewriting<S: ClonePayload> {
    system: &'static RewriteSystem,
    fire: Fire<S, S>,
    tags: Tags<S>,
    fields: Vec<S::Payload>,
}

impl<S: ClonePayload> Payloads for Rewriting<S> {
    fn fire(&mut self, rule: usize, matched: &[u32], tags: &mut Vec<u32>) -> bool {
        let field =
            |node: usize, field: usize| S::__borrow(&self.tags.fields(matched[node])[field]);
        let count = |node: usize| self.tags.fields(matched[node]).len();
        if !(self.fire)([0, rule], &Matched { field: &field, count: &count }, &mut self.fields) {
            return false;
        }
        let mut fields = self.fields.drain(..);
        for built in &self.system.rules()[rule].constructors {
            tags.push(built.map_or(NONE, |constructor| self.tags.add(constructor, &mut fields)));
        }
        true
    }

    fn classes(&self) -> Option<impl Fn(u32) -> u32> {
        S::__schema().has_annotations().then_some(|tag| self.tags.class(tag))
    }
}

impl<S: ClonePayload> Rewriting<S> {
    /// `comparison` is needed if a left side repeats a variable.
    pub fn new(
        system: &'static RewriteSystem,
        fire: Fire<S, S>,
        comparison: Option<Comparison<S>>,
    ) -> Self {
        Self { system, fire, tags: Tags::new(comparison), fields: Vec::new() }
    }

    fn load(&mut self, tree: &impl Sort<S>) -> (Machine, u32) {
        let mut machine = Machine::new(self.system);
        let root = fold(tree, Sharing::Kept, |constructor, fields, children| {
            let tag =
                self.tags.add(constructor, &mut fields.iter().map(|&field| S::__clone(field)));
            machine.store.add(S::__schema().signature.symbol(constructor), tag, children.as_slice())
        });
        (machine, root)
    }

    /// See [`RewriteSystem::step`].
    pub fn step<T: Sort<S>>(mut self, tree: &T, order: Order) -> Option<T> {
        let (mut machine, root) = self.load(tree);
        let result =
            unlimited(|limits| machine.run(root, order, true, &mut limits.meter(""), &mut self))?;
        Some(self.tags.unfold(&machine.store, result))
    }

    /// See [`RewriteSystem::successors`].
    pub fn successors<T: Sort<S>>(mut self, tree: &T) -> impl Iterator<Item = T> + use<S, T> {
        let (mut machine, root) = self.load(tree);
        let mut search = machine.search(root, &self);
        std::iter::from_fn(move || {
            let result = machine.successor(&mut search, &mut self)?;
            Some(self.tags.unfold(&machine.store, result))
        })
    }

    /// See [`RewriteSystem::normalize`].
    ///
    /// # Errors
    /// A limit is passed, also by unfolding the result.
    pub fn normalize<T: Sort<S>>(
        mut self,
        tree: &T,
        order: Order,
        limits: &Limits,
    ) -> Result<T, LimitError> {
        let (mut machine, root) = self.load(tree);
        let result = machine.run(root, order, false, &mut limits.meter("rewriting"), &mut self)?;
        let result = result.unwrap_or(root);
        machine.store.check_unfolding(result, limits)?;
        Ok(self.tags.unfold(&machine.store, result))
    }
}
