//! The upward search for a tree that one automaton accepts and another rejects.
//!
//! An *item* says that some tree reaches a state on the left and exactly a set of states on the
//! right. Of two items for one state, the one with the smaller set is the better start for a
//! counterexample, so only the minimal ones are kept. Taking small sets first keeps those few.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::simulation::Pair;
use super::subsets::EMPTY;
use super::{RuleId, Verdict};
use crate::support::{NONE, tuples};
use crate::{LimitError, Tree};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Queued,
    Active,
    Subsumed,
}

struct Item {
    state: u32,
    set: u32,
    /// The root of its tree, and where the items of the children begin in `Search::parts`.
    symbol: u32,
    parts: usize,
    status: Status,
    /// The next minimal item of the same state, or `NONE`.
    next: u32,
}

enum Halt {
    Found(u32),
    Limit(LimitError),
}

impl From<LimitError> for Halt {
    fn from(error: LimitError) -> Self {
        Self::Limit(error)
    }
}

pub struct Search {
    items: Vec<Item>,
    parts: Vec<u32>,
    /// For each state, its first minimal item or `NONE`, and how many of them are active.
    first: Vec<u32>,
    active: Vec<u32>,
    queue: BinaryHeap<Reverse<(u32, u32)>>,
    /// The items to choose from for each child of the current rule, and the choice made.
    choices: Vec<Vec<u32>>,
    digits: Vec<usize>,
    chosen: Vec<u32>,
    sets: Vec<u32>,
    /// The rules applied so far, and the steps not yet accounted for.
    applied: usize,
    steps: usize,
}

/// Up to this many ways to choose the children of a rule are simply tried.
const FEW: usize = 8;

impl Search {
    pub fn new(pair: &Pair<'_>) -> Self {
        let (items, parts, queue, choices, digits, chosen, sets) = Default::default();
        let (first, active) =
            (vec![NONE; pair.left.state_count()], vec![0; pair.left.state_count()]);
        Self {
            items,
            parts,
            first,
            active,
            queue,
            choices,
            digits,
            chosen,
            sets,
            applied: 0,
            steps: 0,
        }
    }

    /// Searches on, and gives up once `budget` rules have been applied in all.
    pub fn run(
        &mut self,
        pair: &mut Pair<'_>,
        budget: usize,
    ) -> Result<Option<Verdict>, LimitError> {
        match self.saturate(pair, budget) {
            Ok(()) => Ok(self.queue.is_empty().then_some(Verdict::Holds)),
            Err(Halt::Found(item)) => Ok(Some(Verdict::Fails(self.tree(pair, item)))),
            Err(Halt::Limit(error)) => Err(error),
        }
    }

    fn saturate(&mut self, pair: &mut Pair<'_>, budget: usize) -> Result<(), Halt> {
        let left = pair.left;
        if self.items.is_empty() {
            for id in left.constant_rules() {
                let set = pair.successor(id.symbol, &[]);
                self.add(pair, id, set)?;
            }
        }
        while let Some(Reverse((_, item))) =
            (self.applied < budget).then(|| self.queue.pop()).flatten()
        {
            let Item { state, status, .. } = &mut self.items[item as usize];
            if *status == Status::Subsumed {
                continue;
            }
            let (state, mut previous) = (*state, None);
            *status = Status::Active;
            self.active[state as usize] += 1;
            for index in 0..pair.by_child[state].len() {
                let id = pair.by_child[state][index];
                let children = left.rule(id).0;
                if previous.replace(id) != Some(id)
                    && children.iter().all(|&child| self.active[child as usize] > 0)
                {
                    self.apply(pair, id, item)?;
                }
            }
            self.account(pair, pair.by_child[state].len())?;
        }
        Ok(())
    }

    fn account(&mut self, pair: &mut Pair<'_>, steps: usize) -> Result<(), LimitError> {
        pair.meter.subsets(pair.subsets.len())?;
        pair.account(
            steps + std::mem::take(&mut self.steps),
            40 * self.items.len() + 4 * self.parts.len(),
        )
    }

    fn minimal(items: &[Item], first: u32) -> impl Iterator<Item = u32> {
        let present = |item: u32| (item != NONE).then_some(item);
        std::iter::successors(present(first), move |&item| present(items[item as usize].next))
    }

    /// Applies a rule to the active items, of which `item` is new.
    fn apply(&mut self, pair: &mut Pair<'_>, id: RuleId, item: u32) -> Result<(), Halt> {
        let (children, state) = (pair.left.rule(id).0, self.items[item as usize].state);
        let mut positions = (0..children.len()).filter(|&position| children[position] == state);
        let ways =
            |ways: usize, &child: &u32| ways.saturating_mul(self.active[child as usize] as usize);
        if children.len() > 2
            && children.iter().fold(1, ways) > FEW * self.active[state as usize] as usize
        {
            let alone = positions.next().filter(|_| positions.next().is_none());
            self.choose(children, item, alone);
            return self.apply_by_classes(pair, id);
        }
        positions.try_for_each(|position| {
            self.choose(children, item, Some(position));
            self.apply_to_each(pair, id)
        })
    }

    /// Lists the active items of each child. Given a position, `item` is there and nowhere before it.
    fn choose(&mut self, children: &[u32], item: u32, position: Option<usize>) {
        self.choices.resize(self.choices.len().max(children.len()), Vec::new());
        for (index, (&child, choices)) in children.iter().zip(&mut self.choices).enumerate() {
            choices.clear();
            if Some(index) == position {
                choices.push(item);
            } else {
                let is_choice = |&other: &u32| {
                    self.items[other as usize].status == Status::Active
                        && (Some(index) > position || other != item)
                };
                choices.extend(
                    Self::minimal(&self.items, self.first[child as usize]).filter(is_choice),
                );
            }
        }
    }

    fn apply_to_each(&mut self, pair: &mut Pair<'_>, id: RuleId) -> Result<(), Halt> {
        let rank = pair.left.alphabet().rank(id.symbol);
        let ways: usize = self.choices[..rank].iter().map(Vec::len).product();
        self.digits.clear();
        self.digits.resize(rank, 0);
        for _ in 0..ways {
            self.chosen.clear();
            self.chosen.extend(
                self.choices.iter().zip(&self.digits).map(|(choices, &digit)| choices[digit]),
            );
            self.sets.clear();
            self.sets.extend(self.chosen.iter().map(|&item| self.items[item as usize].set));
            let set = pair.successor(id.symbol, &self.sets);
            self.add(pair, id, set)?;
            tuples::advance(&mut self.digits, |index| self.choices[index].len());
        }
        if ways > FEW {
            self.account(pair, 0)?;
        }
        Ok(())
    }

    /// Chooses one child at a time, and goes on with only one choice for each class of rules that
    /// are left on the right. That keeps a high rank from multiplying the choices.
    fn apply_by_classes(&mut self, pair: &mut Pair<'_>, id: RuleId) -> Result<(), Halt> {
        let choices = &self.choices[..pair.left.alphabet().rank(id.symbol)];
        let Some(symbol) = pair.symbols[id.symbol as usize] else {
            self.chosen = choices.iter().map(|choices| choices[0]).collect();
            return self.add(pair, id, EMPTY);
        };
        let mut partial = vec![(pair.subsets.all_rules(pair.right, symbol), Vec::new())];
        for (position, choices) in choices.iter().enumerate() {
            let (mut longer, mut seen) = (Vec::<(u32, Vec<u32>)>::new(), FxHashSet::default());
            for (&item, (alive, chosen)) in
                choices.iter().flat_map(|item| partial.iter().map(move |start| (item, start)))
            {
                let class =
                    pair.subsets.class(pair.right, symbol, position, self.items[item as usize].set);
                let alive = pair.subsets.narrow(pair.right, symbol, position, *alive, class);
                let is_weaker =
                    |other: &(u32, Vec<u32>)| pair.subsets.is_within(symbol, other.0, alive);
                if seen.insert(alive) && !longer.iter().take(FEW).any(is_weaker) {
                    longer.push((alive, [chosen, &[item][..]].concat()));
                }
                pair.account(8, (64 + 4 * position) * longer.len())?;
            }
            partial = longer;
        }
        for (alive, chosen) in partial {
            self.chosen = chosen;
            let set = pair.subsets.targets(symbol, [alive, alive], &[]);
            self.add(pair, id, set)?;
        }
        Ok(self.account(pair, 0)?)
    }

    /// Adds the item of a rule over `self.chosen`, unless one with a subset of `set` is known.
    fn add(&mut self, pair: &mut Pair<'_>, id: RuleId, set: u32) -> Result<(), Halt> {
        let (state, members) = (pair.left.rule(id).1, pair.subsets.set(set));
        let known = Self::minimal(&self.items, self.first[state as usize])
            .map(|item| self.items[item as usize].set);
        self.applied += 1;
        if known
            .inspect(|_| self.steps += 3)
            .any(|other| other == set || pair.subsets.set(other).is_subset(members))
        {
            return Ok(());
        }
        let (mut next, mut item) = (NONE, self.first[state as usize]);
        while let Some(old) = self.items.get_mut(item as usize) {
            let following = old.next;
            if members.is_subset(pair.subsets.set(old.set)) {
                self.active[state as usize] -= u32::from(old.status == Status::Active);
                old.status = Status::Subsumed;
            } else {
                old.next = std::mem::replace(&mut next, item);
            }
            item = following;
        }
        let item = self.items.len() as u32;
        self.first[state as usize] = item;
        self.items.push(Item {
            state,
            set,
            symbol: id.symbol,
            parts: self.parts.len(),
            status: Status::Queued,
            next,
        });
        self.parts.extend(&self.chosen);
        self.queue.push(Reverse((members.len() as u32, item)));
        if pair.left.is_final(state) && !pair.subsets.is_accepting(set) {
            Err(Halt::Found(item))
        } else {
            Ok(())
        }
    }

    fn tree(&self, pair: &Pair<'_>, root: u32) -> Tree {
        let parts =
            |item: &Item| &self.parts[item.parts..][..pair.left.alphabet().rank(item.symbol)];
        let mut needed = vec![false; root as usize + 1];
        needed[root as usize] = true;
        for item in (0..needed.len()).rev() {
            if needed[item] {
                parts(&self.items[item]).iter().for_each(|&part| needed[part as usize] = true);
            }
        }
        let mut trees: Vec<Option<Tree>> = Vec::with_capacity(needed.len());
        for (item, needed) in self.items.iter().zip(needed) {
            let children = parts(item).iter().filter_map(|&part| trees[part as usize].clone());
            trees.push(needed.then(|| pair.left.node(item.symbol, children)));
        }
        trees.pop().flatten().expect("the root is needed").decoded()
    }
}
