//! Lists a language, smallest tree first.
//!
//! Each state has a lazy stream of its distinct trees by size, as in the lazy k-best algorithm of
//! Huang and Chiang (2005). A candidate is a rule with an index into the stream of each child. Equal
//! trees have equal numbers, so ambiguity costs at most one repeat for each rule of a state.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fmt;

use rustc_hash::FxHashSet;

use crate::automaton::witness::Via;
use crate::automaton::{Draft, RuleId};
use crate::limits::unlimited;
use crate::support::NONE;
use crate::tree::store::{Memo, Store};
use crate::{Automaton, Tree};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    size: u128,
    /// Where its indices begin in `Trees::indices`. Older candidates come first.
    indices: usize,
    rule: RuleId,
}

#[derive(Default)]
struct Stream {
    /// The trees so far, with their sizes.
    found: Vec<(u32, u128)>,
    queue: BinaryHeap<Reverse<Candidate>>,
    /// The last candidate taken, until its successors are queued.
    last: Option<Candidate>,
}

impl Stream {
    fn is_exhausted(&self) -> bool {
        self.last.is_none() && self.queue.is_empty()
    }
}

/// The trees of a language, smallest first. See [`Automaton::trees`].
pub struct Trees {
    /// It has no epsilon rules, and its only final state is its last.
    automaton: Automaton,
    streams: Vec<Stream>,
    indices: Vec<u32>,
    store: Store,
    seen: FxHashSet<(u32, u32)>,
    trees: Memo<Tree>,
    taken: usize,
}

impl Automaton {
    /// The accepted trees, lazily and smallest first, each once however many runs it has. It ends
    /// when the language does, or with the trees of 2¹²⁸ nodes.
    ///
    /// It does not determinize. Each tree costs a logarithmic factor and stays in memory, with its
    /// subtrees shared.
    ///
    /// ```
    /// use tree_automata::Automaton;
    ///
    /// let even = Automaton::parse(&"s/1, z/0".parse()?, "final q; z -> q; s(s(q)) -> q;")?;
    /// assert_eq!(format!("{:?}", even.trees().take(2).collect::<Vec<_>>()), "[z, s(s(z))]");
    /// # Ok::<(), tree_automata::ParseError>(())
    /// ```
    pub fn trees(&self) -> Trees {
        let mut draft = Draft::new(self.alphabet(), 0);
        let sorted = self.well_sorted();
        draft.include(&sorted);
        let root = draft.state();
        draft.epsilons.extend(sorted.finals().iter().map(|&state| (state, root)));
        draft.finals.push(root);
        let automaton =
            unlimited(|limits| draft.finish_distinct().trim().remove_epsilons(limits)).trim();
        let (streams, (store, seen, trees)) =
            (automaton.state_ids().map(|_| Stream::default()).collect(), Default::default());
        let indices = vec![
            0;
            automaton
                .alphabet()
                .symbols()
                .iter()
                .map(|symbol| symbol.rank())
                .max()
                .unwrap_or(0)
        ];
        let mut list =
            Trees { automaton: automaton.clone(), streams, indices, store, seen, trees, taken: 0 };
        for (_, via, size) in automaton.by_smallest_tree() {
            let Via::Rule(rule) = via else { continue };
            list.realize(Candidate { size, indices: 0, rule });
        }
        automaton.rule_ids().for_each(|rule| list.enqueue(rule, 0));
        list
    }
}

impl Trees {
    fn children(&self, rule: RuleId, indices: usize) -> impl Iterator<Item = (u32, u128)> {
        let states = self.automaton.rule(rule).0.iter().zip(&self.indices[indices..]);
        states.map(|(&state, &index)| self.streams[state as usize].found[index as usize])
    }

    fn enqueue(&mut self, rule: RuleId, indices: usize) {
        let weight = self.automaton.alphabet().symbol(rule.symbol).weight() as u128;
        let size =
            self.children(rule, indices).fold(weight, |sum, child| sum.saturating_add(child.1));
        if size < u128::MAX {
            self.streams[self.automaton.rule(rule).1 as usize].queue.push(Reverse(Candidate {
                size,
                indices,
                rule,
            }));
        }
    }

    /// Adds a candidate's tree to its stream, and says whether it was new there.
    fn realize(&mut self, Candidate { size, indices, rule }: Candidate) -> bool {
        let children: Vec<u32> = self.children(rule, indices).map(|child| child.0).collect();
        let (state, tree) =
            (self.automaton.rule(rule).1, self.store.add(rule.symbol, NONE, &children));
        let is_new = self.seen.insert((state, tree));
        self.streams[state as usize].found.extend(is_new.then_some((tree, size)));
        is_new
    }

    /// Queues the candidates that follow `last`, or names the stream that must grow first. That one's
    /// last tree is smaller than `last`, so streams never wait for each other in a cycle.
    fn follow(&mut self, last: Candidate) -> Result<(), u32> {
        let automaton = self.automaton.clone();
        let states = automaton.rule(last.rule).0;
        let own = last.indices..last.indices + states.len();
        // Raising only the last index that is not 0, or later ones, reaches each tuple once.
        let positions = self.indices[own.clone()].iter().rposition(|&index| index > 0).unwrap_or(0)
            ..states.len();
        let lacks = |this: &Self, position: usize| {
            this.streams[states[position] as usize].found.len()
                <= this.indices[own.start + position] as usize + 1
        };
        if let Some(position) = positions
            .clone()
            .find(|&p| lacks(self, p) && !self.streams[states[p] as usize].is_exhausted())
        {
            return Err(states[position]);
        }
        for position in positions {
            if !lacks(self, position) {
                let indices = self.indices.len();
                self.indices.extend_from_within(own.clone());
                self.indices[indices + position] += 1;
                self.enqueue(last.rule, indices);
            }
        }
        Ok(())
    }

    /// Adds one tree to a stream, or exhausts it.
    fn grow(&mut self, state: u32) {
        let mut waiting = vec![state];
        while let Some(&state) = waiting.last() {
            if let Some(Err(child)) =
                self.streams[state as usize].last.map(|last| self.follow(last))
            {
                waiting.push(child);
                continue;
            }
            let stream = &mut self.streams[state as usize];
            stream.last = stream.queue.pop().map(|Reverse(candidate)| candidate);
            if stream.last.is_none_or(|candidate| self.realize(candidate)) {
                waiting.pop();
            }
        }
    }
}

impl Iterator for Trees {
    type Item = Tree;

    fn next(&mut self) -> Option<Tree> {
        let root = *self.automaton.finals().first()?;
        if self.streams[root as usize].found.len() == self.taken {
            self.grow(root);
        }
        let &(tree, _) = self.streams[root as usize].found.get(self.taken)?;
        self.taken += 1;
        Some(self.trees.tree(&self.store, tree, self.automaton.alphabet()).decoded())
    }
}

impl std::iter::FusedIterator for Trees {}

impl fmt::Debug for Trees {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trees").field("taken", &self.taken).finish_non_exhaustive()
    }
}
