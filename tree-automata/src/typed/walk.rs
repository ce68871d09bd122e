//! Walks the encoding of a Rust value, at any depth.

use std::vec::Drain;

use rustc_hash::FxHashMap;

use super::family::{Family, Identity, Sink, Sort};
use super::stack::Stack;
use crate::Position;
use crate::tree::sorts::ConstructorId;

/// What comes next in pre-order.
pub(crate) enum Event<'t, S: Family + 't> {
    /// A value of a named sort, before its constructor.
    Node(S::AnyNode<'t>),
    Constructor(ConstructorId),
    /// A field of the last constructor.
    Field(S::AnyField<'t>),
}

impl<'t, S: Family + 't> Sink<'t, S> for Vec<Event<'t, S>> {
    #[inline]
    fn constructor(&mut self, constructor: u32) {
        self.push(Event::Constructor(ConstructorId(constructor)));
    }

    #[inline]
    fn field(&mut self, field: S::AnyField<'t>) {
        self.push(Event::Field(field));
    }

    #[inline]
    fn child(&mut self, node: S::AnyNode<'t>) {
        self.push(Event::Node(node));
    }
}

/// The events of a tree.
pub(crate) struct Walk<'t, S: Family + 't> {
    /// Last first.
    pending: Vec<Event<'t, S>>,
    /// The node of the last event, which is yet to be opened.
    closed: Option<S::AnyNode<'t>>,
}

impl<'t, S: Family + 't> Walk<'t, S> {
    pub fn new(tree: &'t impl Sort<S>) -> Self {
        Self { pending: vec![Event::Node(tree.__node())], closed: None }
    }

    /// Leaves out all that is in the node of the last event.
    pub fn skip_node(&mut self) {
        self.closed = None;
    }

    /// The fields of the constructor of the last event.
    fn fields(&mut self, constructor: ConstructorId) -> impl Iterator<Item = S::AnyField<'t>> {
        let first = self.pending.len() - S::__schema().slots(constructor).len();
        self.pending.drain(first..).rev().filter_map(|event| match event {
            Event::Field(field) => Some(field),
            _ => None,
        })
    }

    /// Passes over the subtree that comes next.
    fn skip_subtree(&mut self) {
        let mut open = 1;
        while let Some(event) = self.next() {
            self.skip_node();
            open = match event {
                Event::Node(_) => open - 1,
                Event::Constructor(constructor) => {
                    self.fields(constructor).count();
                    open - 1 + S::__schema().rank(constructor)
                }
                Event::Field(_) => open,
            };
            if open == 0 {
                return;
            }
        }
    }
}

impl<'t, S: Family + 't> Iterator for Walk<'t, S> {
    type Item = Event<'t, S>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if let Some(node) = self.closed.take() {
            let first = self.pending.len();
            S::__open(node, &mut self.pending);
            self.pending[first..].reverse();
        }
        let event = self.pending.pop()?;
        if let Event::Node(node) = event {
            self.closed = Some(node);
        }
        Some(event)
    }
}

/// A constructor whose children are being folded.
struct Frame {
    constructor: ConstructorId,
    /// Present if its value is to be remembered.
    identity: Option<Identity>,
    /// Where its fields and the values of its children begin.
    fields: usize,
    values: usize,
}

/// Whether a subtree that several nodes hold is folded once, or once for each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sharing {
    Kept,
    Unfolded,
}

/// Computes a value for each constructor from its fields and the values of its children.
pub(crate) fn fold<'t, S: Family + 't, V: Clone>(
    tree: &'t impl Sort<S>,
    sharing: Sharing,
    mut combine: impl FnMut(ConstructorId, &[S::AnyField<'t>], Drain<'_, V>) -> V,
) -> V {
    let schema = S::__schema();
    let mut walk = Walk::new(tree);
    let mut known: FxHashMap<Identity, V> = FxHashMap::default();
    let mut frames: Vec<Frame> = Vec::new();
    let mut fields = Vec::new();
    let mut values = Vec::new();
    let mut identity = None;
    while let Some(event) = walk.next() {
        match event {
            Event::Node(node) if schema.shares && sharing == Sharing::Kept => {
                identity = Some(S::__identity(node));
                if let Some(value) = identity.and_then(|identity| known.get(&identity)) {
                    values.push(value.clone());
                    identity = None;
                    walk.skip_node();
                }
            }
            Event::Constructor(constructor) => {
                let identity = identity.take();
                frames.push(Frame {
                    constructor,
                    identity,
                    fields: fields.len(),
                    values: values.len(),
                });
                fields.extend(walk.fields(constructor));
            }
            _ => {}
        }
        let is_done = |frame: &Frame, values: &[V]| {
            values.len() == frame.values + schema.rank(frame.constructor)
        };
        while let Some(frame) = frames.pop_if(|frame| is_done(frame, &values)) {
            let value =
                combine(frame.constructor, &fields[frame.fields..], values.drain(frame.values..));
            fields.truncate(frame.fields);
            known.extend(frame.identity.map(|identity| (identity, value.clone())));
            values.push(value);
        }
    }
    values.swap_remove(0)
}

/// Finds the greatest height among the nodes that it is told, and allocates nothing.
struct Gauge {
    height: usize,
    stack: Stack,
}

impl<'t, S: Family + 't> Sink<'t, S> for Gauge {
    fn constructor(&mut self, _: u32) {}

    fn field(&mut self, _: S::AnyField<'t>) {}

    fn child(&mut self, node: S::AnyNode<'t>) {
        let below = self.stack.ensure(|stack| {
            let mut children = Gauge { height: 0, stack };
            S::__open(node, &mut children);
            children.height
        });
        self.height = self.height.max(below + 1);
    }
}

/// The nodes on a longest branch, where tuples may or may not count.
pub fn height<S: Family, T: Sort<S>>(tree: &T) -> usize {
    if !S::__schema().shares {
        let mut gauge = Gauge { height: 0, stack: Stack::start() };
        Sink::<S>::child(&mut gauge, tree.__node());
        return gauge.height;
    }
    let labels = &S::__schema().labels;
    fold(tree, Sharing::Kept, |constructor, _, below: Drain<'_, usize>| {
        below.max().unwrap_or(0) + labels[constructor.0 as usize].weight()
    })
}

/// The node at `position`. For a list or a tuple, it is the node that holds it.
pub fn nearest_node<'t, S: Family + 't>(
    tree: &'t impl Sort<S>,
    position: &Position,
) -> Option<S::AnyNode<'t>> {
    let schema = S::__schema();
    let mut walk = Walk::new(tree);
    let mut numbers = position.path().iter();
    let mut nearest = None;
    // The members of the current list that are still to be passed over.
    let mut members = None;
    loop {
        let constructor = match walk.next()? {
            Event::Constructor(constructor) => constructor,
            Event::Node(node) => {
                nearest = Some(node);
                continue;
            }
            Event::Field(_) => continue,
        };
        walk.fields(constructor).count();
        let others = match members.take() {
            Some(others) => others,
            None => match numbers.next() {
                Some(number) => number.checked_sub(1)?,
                None => return nearest,
            },
        };
        let is_list = schema.signature[constructor].symbol.is_list();
        let child = if is_list { others.min(1) } else { others };
        if child >= schema.rank(constructor) {
            return None;
        }
        members = others.checked_sub(1).filter(|_| is_list);
        for _ in 0..child {
            walk.skip_subtree();
        }
    }
}
