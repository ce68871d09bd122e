//! Decides acceptance by summaries, as in pushdown reachability (Reps, Horwitz and Sagiv, 1995).
//!
//! A *place* is all of a configuration but state and stack: what is left of the tree, the head and
//! the arrow. There are finitely many. A *call* is a state and a place with one symbol on top of an
//! unknown stack; its exits are where that symbol can be gone. Each call is explored once, so moves
//! that push forever do no harm.

use super::{Move, Rule, Walker};
use crate::limits::Meter;
use crate::support::NONE;
use crate::support::interner::Interner;
use crate::tree::store::Store;
use crate::typed::input::engine_tree;
use crate::{AnyTree, LimitError, Limits, Tree};

/// The remaining subtree at the head, what remains around it, and the index of the arrow's edge.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Place {
    node: u32,
    context: u32,
    pub arrow: u32,
}

/// Within `call`, a run gets to `state` and `place`, with `stack` above what the call left alone.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Item {
    call: u32,
    state: u32,
    pub place: Place,
    /// An index into `Search::lists`, or `NONE` for the empty one.
    stack: u32,
}

/// How an item was first reached.
#[derive(Clone, Copy)]
pub(super) enum Reason {
    /// It begins a call, which this item made, or for `NONE` the run.
    Entry(u32),
    /// By a rule from an item.
    Move(u32, u32),
    /// The first item made a call, which the second exits.
    Return(u32, u32),
}

#[derive(Default)]
struct Call {
    callers: Vec<u32>,
    exits: Vec<u32>,
}

pub(super) struct Search<'a> {
    walker: &'a Walker,
    /// Subtrees; and contexts, as a parent with `NONE` for one child, tagged with its own context.
    store: Store,
    /// Lists of stack symbols, as the first and the rest.
    lists: Interner<(u32, u32)>,
    entries: Interner<(u32, Place, u32)>,
    calls: Vec<Call>,
    pub items: Interner<Item>,
    pub reasons: Vec<Reason>,
    pending: Vec<u32>,
    pub meter: Meter,
}

impl Walker {
    /// Whether some run accepts. It is exact, however high the stack can grow.
    ///
    /// A walker that can delete edges in many orders has exponentially many configurations. On one
    /// from a grammar, time and memory are linear in the tree.
    ///
    /// # Errors
    /// The search passes a limit.
    pub fn accepts(&self, tree: &impl AnyTree, limits: &Limits) -> Result<bool, LimitError> {
        Ok(Search::run(self, &engine_tree(tree), limits)?.1.is_some())
    }
}

impl<'a> Search<'a> {
    /// The search, and its first accepting item.
    pub fn run(
        walker: &'a Walker,
        tree: &Tree,
        limits: &Limits,
    ) -> Result<(Self, Option<u32>), LimitError> {
        let (store, lists, entries, calls, items, reasons, pending) = Default::default();
        let mut search = Self {
            walker,
            store,
            lists,
            entries,
            calls,
            items,
            reasons,
            pending,
            meter: limits.meter("walking"),
        };
        let (parts, node) = (walker.parts(), search.store.add_tree(tree, walker.alphabet()));
        search.enter(parts.start.0, Place { node, context: NONE, arrow: 0 }, parts.start.1, NONE);
        while let Some(id) = search.pending.pop() {
            let Item { call, state, place, stack } = search.items[id];
            let may_accept = parts
                .finals
                .as_ref()
                .map_or(call == 0 && stack == NONE, |finals| finals.contains(&state));
            if may_accept && place.context == NONE && search.store.children(place.node).is_empty() {
                return Ok((search, Some(id)));
            }
            let work = search.expand(id);
            search.meter.step(64 * (1 + work))?;
            search.meter.holding(
                (search.store.bytes() + 64 * search.items.len() + 160 * search.calls.len()) as u64,
            )?;
        }
        Ok((search, None))
    }

    fn add(&mut self, item: Item, reason: Reason) {
        let id = self.items.intern(item);
        if id as usize == self.reasons.len() {
            self.reasons.push(reason);
            self.pending.push(id);
        }
    }

    fn enter(&mut self, state: u32, place: Place, top: u32, caller: u32) -> usize {
        let (call, stack) =
            (self.entries.intern((state, place, top)), self.lists.intern((top, NONE)));
        self.calls.resize_with(self.entries.len(), Call::default);
        self.add(Item { call, state, place, stack }, Reason::Entry(caller));
        call as usize
    }

    fn resume(&mut self, caller: u32, exit: u32) {
        let (before, after) = (self.items[caller], self.items[exit]);
        self.add(
            Item { call: before.call, stack: self.lists[before.stack].1, ..after },
            Reason::Return(caller, exit),
        );
    }

    /// Adds what follows from an item, and says how many items that was.
    fn expand(&mut self, id: u32) -> usize {
        let (item, walker) = (self.items[id], self.walker);
        let Some(&(top, rest)) = self.lists.values().get(item.stack as usize) else {
            self.calls[item.call as usize].exits.push(id);
            return self.calls[item.call as usize]
                .callers
                .clone()
                .into_iter()
                .map(|caller| self.resume(caller, id))
                .count();
        };
        if rest != NONE {
            let call = self.enter(item.state, item.place, top, id);
            self.calls[call].callers.push(id);
            return self.calls[call]
                .exits
                .clone()
                .into_iter()
                .map(|exit| self.resume(id, exit))
                .count();
        }
        // With one symbol left, a move stays in the same call: a tail call.
        let rules = walker.rules_for(item.state, top, self.store.label(item.place.node));
        let apply = |number: u32| {
            let rule = &walker.parts().rules[number as usize];
            let stack = rule
                .pushed
                .iter()
                .rev()
                .fold(NONE, |rest, &symbol| self.lists.intern((symbol, rest)));
            if let Some(place) = self.step(item.place, rule) {
                self.add(Item { state: rule.next, place, stack, ..item }, Reason::Move(id, number));
            }
            1 + rule.pushed.len() / 4
        };
        rules.map(apply).sum()
    }

    /// The place after a move. A move that cuts off an edge for good, or the head from the root,
    /// can never lead to acceptance, and gives `None` like one that cannot fire.
    fn step(&mut self, place: Place, rule: &Rule) -> Option<Place> {
        let (Place { node, context, arrow }, children) = (place, self.store.children(place.node));
        let (edges, child) = (
            children.len() as u32 + u32::from(context != NONE),
            children.get(arrow as usize).copied(),
        );
        match (rule.movement, rule.deletes, child) {
            (Move::Stay, false, _) => Some(place),
            (Move::Turn, false, _) => Some(Place { arrow: (arrow + 1) % edges.max(1), ..place }),
            (Move::Cross, false, Some(child)) => {
                let context = self.changed(node, context, arrow, Some(NONE));
                Some(Place { node: child, context, arrow: self.store.children(child).len() as u32 })
            }
            (Move::Cross, deletes, None)
                if context != NONE && (!deletes || children.is_empty()) =>
            {
                let (arrow, above) = (
                    self.store.children(context).iter().position(|&child| child == NONE)? as u32,
                    self.store.tag(context),
                );
                let parent = self.changed(context, NONE, arrow, (!deletes).then_some(node));
                Some(self.settled(parent, above, arrow))
            }
            (Move::Stay | Move::Turn, true, Some(child))
                if self.store.children(child).is_empty() =>
            {
                let node = self.changed(node, NONE, arrow, None);
                Some(self.settled(node, context, arrow))
            }
            _ => None,
        }
    }

    /// `node` with another tag, and one child replaced or removed.
    fn changed(&mut self, node: u32, tag: u32, index: u32, child: Option<u32>) -> u32 {
        let mut children = self.store.children(node).to_vec();
        children.splice(index as usize..=index as usize, child);
        self.store.add(self.store.label(node), tag, &children)
    }

    /// The place with the arrow wrapped around the ring.
    fn settled(&self, node: u32, context: u32, arrow: u32) -> Place {
        Place {
            node,
            context,
            arrow: arrow
                % (self.store.children(node).len() as u32 + u32::from(context != NONE)).max(1),
        }
    }
}
