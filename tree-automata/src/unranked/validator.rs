//! Validates a stream of events, and fails at the first that no accepted tree has.
//!
//! Each open element has a *frame*: the states that it may end in, given all that came before it,
//! and the states that it is in now and that can still get there. Frames are numbered and the moves
//! between them remembered, which determinizes as much as the input needs.

use std::fmt;

use rustc_hash::FxHashMap;

use super::automaton::{APPLY_SYMBOL, OTHER_SYMBOL, TEXT_SYMBOL};
use super::{Content, HedgeAutomaton, Mismatch, TEXT};
use crate::limits::unlimited;
use crate::support::NONE;
use crate::support::groups::Groups;
use crate::support::interner::SliceInterner;
use crate::typed::input::listed_tree;
use crate::{AnyTree, Automaton, Tree};

/// The bytes of frames and moves past which they are forgotten.
const CACHE_BYTES: usize = 16 << 20;

/// A trim stepwise automaton without epsilon rules, indexed.
pub(super) struct Steps {
    pub automaton: Automaton,
    /// For each state, its steps as child and next state; and the states with a step to it.
    from: Groups<(u32, u32)>,
    before: Groups<u32>,
}

impl Steps {
    pub fn new(curried: &Automaton) -> Self {
        let automaton = unlimited(|limits| {
            HedgeAutomaton::new(curried.clone()).proper(limits)?.remove_epsilons(limits)
        })
        .trim();
        let (states, rows) = (automaton.state_count(), automaton.rows(APPLY_SYMBOL));
        let (from, before) = (
            Groups::new(states, rows.clone().map(|row| (row[0], (row[1], row[2])))),
            Groups::new(states, rows.map(|row| (row[2], row[0]))),
        );
        Self { automaton, from, before }
    }
}

/// The frames that have been met.
#[derive(Default)]
struct Frames {
    /// Sorted sets of states.
    sets: SliceInterner<u32>,
    /// Each is the set to end in, the set of those that can get there, and the current set.
    frames: SliceInterner<u32>,
    opened: FxHashMap<(u32, u32), u32>,
    closed: FxHashMap<(u32, u32), u32>,
}

impl Frames {
    fn set(&mut self, mut states: Vec<u32>) -> u32 {
        states.sort_unstable();
        states.dedup();
        self.sets.intern(&states)
    }

    fn has(&self, set: u32, state: u32) -> bool {
        self.sets[set].binary_search(&state).is_ok()
    }

    fn parts(&self, frame: u32) -> [u32; 3] {
        std::array::from_fn(|index| self.frames[frame][index])
    }

    /// The frame with those of `states` that can go on, or `NONE` if none can.
    fn frame(&mut self, [goal, viable, _]: [u32; 3], mut states: Vec<u32>) -> u32 {
        states.retain(|&state| self.has(viable, state));
        if states.is_empty() {
            return NONE;
        }
        let current = self.set(states);
        self.frames.intern(&[goal, viable, current])
    }

    /// The frame of a new child of `parent`, or of the root for `NONE`.
    #[inline]
    fn open(&mut self, steps: &Steps, parent: u32, symbol: u32) -> u32 {
        let known = self.opened.get(&(parent, symbol)).copied();
        known.unwrap_or_else(|| self.open_anew(steps, parent, symbol))
    }

    #[cold]
    fn open_anew(&mut self, steps: &Steps, parent: u32, symbol: u32) -> u32 {
        let mut wanted = steps.automaton.finals().to_vec();
        if parent != NONE {
            let [_, viable, current] = self.parts(parent);
            let moves = self.sets[current].iter().flat_map(|&state| &steps.from[state]);
            wanted = moves.filter(|step| self.has(viable, step.1)).map(|step| step.0).collect();
        }
        let viable = crate::automaton::run::closure(&steps.before, &wanted).collect();
        let parts = [self.set(wanted), self.set(viable), NONE];
        let frame = self.frame(parts, steps.automaton.rows(symbol).map(|row| row[0]).collect());
        self.opened.insert((parent, symbol), frame);
        frame
    }

    /// The frame of `parent` after `child` has ended, or `NONE` if that cannot end here.
    #[inline]
    fn close(&mut self, steps: &Steps, parent: u32, child: u32) -> u32 {
        let known = self.closed.get(&(parent, child)).copied();
        known.unwrap_or_else(|| self.close_anew(steps, parent, child))
    }

    #[cold]
    fn close_anew(&mut self, steps: &Steps, parent: u32, child: u32) -> u32 {
        let (parts, finished) = (self.parts(parent), self.parts(child)[2]);
        let moves = self.sets[parts[2]].iter().flat_map(|&state| &steps.from[state]);
        let frame = self.frame(
            parts,
            moves.filter(|step| self.has(finished, step.0)).map(|step| step.1).collect(),
        );
        self.closed.insert((parent, child), frame);
        frame
    }

    fn can_end(&self, frame: u32) -> bool {
        let [goal, _, current] = self.parts(frame);
        self.sets[current].iter().any(|&state| self.has(goal, state))
    }

    fn bytes(&self) -> usize {
        self.sets.bytes() + self.frames.bytes() + 24 * (self.opened.len() + self.closed.len())
    }
}

struct Open {
    frame: u32,
    /// Where its label begins in the text of all, and its children so far.
    label: usize,
    children: usize,
}

/// Checks one tree that comes as events, in memory proportional to its depth.
///
/// An event that fails changes nothing, so a caller may skip it and go on.
///
/// ```
/// use tree_automata::HedgeAutomaton;
///
/// let schema = HedgeAutomaton::parse("final list; list(item+) -> list; item(#text) -> item;")?;
/// let mut validator = schema.validator();
/// validator.open("list")?;
/// assert_eq!(validator.text().unwrap_err().to_string(), "in /list: found text, expected `item`");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Validator {
    schema: HedgeAutomaton,
    frames: Frames,
    bound: usize,
    open: Vec<Open>,
    labels: String,
    is_complete: bool,
}

impl HedgeAutomaton {
    /// A validator for one tree.
    pub fn validator(&self) -> Validator {
        Validator {
            schema: self.clone(),
            frames: Frames::default(),
            bound: CACHE_BYTES,
            open: Vec::new(),
            labels: String::new(),
            is_complete: false,
        }
    }

    /// Like [`accepts`](Self::accepts), with a reason.
    ///
    /// # Errors
    /// The tree is not accepted.
    pub fn check(&self, tree: &impl AnyTree) -> Result<(), Mismatch> {
        self.validator().tree(tree)
    }
}

impl Validator {
    /// Begins an element.
    ///
    /// # Errors
    /// No accepted tree has it here.
    pub fn open(&mut self, label: &str) -> Result<(), Mismatch> {
        self.open_symbol(self.schema.symbol(label), label)
    }

    #[inline]
    fn open_symbol(&mut self, symbol: u32, label: &str) -> Result<(), Mismatch> {
        let frame = self.child(symbol);
        if frame == NONE {
            return Err(self.mismatch(if symbol == TEXT_SYMBOL {
                Content::Text
            } else {
                Content::Element(label.to_owned())
            }));
        }
        self.open.push(Open { frame, label: self.labels.len(), children: 0 });
        self.labels.push_str(label);
        Ok(())
    }

    /// Adds a text.
    ///
    /// # Errors
    /// No accepted tree has it here.
    pub fn text(&mut self) -> Result<(), Mismatch> {
        self.open_symbol(TEXT_SYMBOL, TEXT).and_then(|()| self.close())
    }

    /// Ends the innermost element.
    ///
    /// # Errors
    /// It lacks children, or none is open.
    pub fn close(&mut self) -> Result<(), Mismatch> {
        let after = match self.open[..] {
            [.., ref parent, ref child] => {
                Some(self.frames.close(self.schema.steps(), parent.frame, child.frame))
                    .filter(|&frame| frame != NONE)
            }
            [ref root] => self.frames.can_end(root.frame).then_some(NONE),
            [] => None,
        };
        let Some((frame, closed)) = after.and_then(|frame| Some((frame, self.open.pop()?))) else {
            return Err(self.mismatch(Content::End));
        };
        self.labels.truncate(closed.label);
        self.advance(frame);
        if self.frames.bytes() > self.bound {
            self.forget();
        }
        Ok(())
    }

    /// Feeds a whole tree. A large shared subtree is read once for each frame in which it occurs.
    ///
    /// # Errors
    /// That of the first event that fails. The events before it stay.
    pub fn tree(&mut self, tree: &impl AnyTree) -> Result<(), Mismatch> {
        // The frames that are remembered here must keep their numbers.
        let bound = std::mem::replace(&mut self.bound, usize::MAX);
        let result = self.feed(&listed_tree(tree));
        self.bound = bound;
        result
    }

    fn feed(&mut self, tree: &Tree) -> Result<(), Mismatch> {
        let (mut pending, mut known) = (vec![(tree, None)], FxHashMap::default());
        while let Some((node, before)) = pending.pop() {
            let is_worth_keeping = node.size() > 64 && node.is_shared();
            if let Some(before) = before {
                self.close()?;
                known.extend(is_worth_keeping.then(|| ((node, before), self.top())));
            } else if let Some(&after) =
                is_worth_keeping.then(|| known.get(&(node, self.top()))).flatten()
            {
                self.advance(after);
            } else {
                pending.push((node, Some(self.top())));
                self.open(node.symbol().name())?;
                pending.extend(node.children().iter().rev().map(|child| (child, None)));
            }
        }
        Ok(())
    }

    /// Ends the stream.
    ///
    /// # Errors
    /// The root has not come, or not ended.
    pub fn finish(mut self) -> Result<(), Mismatch> {
        if self.is_complete { Ok(()) } else { Err(self.mismatch(Content::End)) }
    }

    fn top(&self) -> u32 {
        self.open.last().map_or(NONE, |open| open.frame)
    }

    fn child(&mut self, symbol: u32) -> u32 {
        if self.is_complete {
            NONE
        } else {
            self.frames.open(self.schema.steps(), self.top(), symbol)
        }
    }

    /// Notes that a child has ended, and left its parent in `frame`.
    fn advance(&mut self, frame: u32) {
        match self.open.last_mut() {
            Some(parent) => (parent.frame, parent.children) = (frame, parent.children + 1),
            None => self.is_complete = true,
        }
    }

    fn forget(&mut self) {
        let old = std::mem::take(&mut self.frames);
        for open in &mut self.open {
            let parts = old.parts(open.frame).map(|set| self.frames.sets.intern(&old.sets[set]));
            open.frame = self.frames.frames.intern(&parts);
        }
        self.bound = CACHE_BYTES.max(2 * self.frames.bytes() + 16 * self.open.len());
    }

    #[cold]
    fn mismatch(&mut self, found: Content) -> Mismatch {
        let alphabet = self.schema.curried().alphabet().clone();
        let symbols = (OTHER_SYMBOL + 1..alphabet.len() as u32)
            .chain([OTHER_SYMBOL, TEXT_SYMBOL])
            .filter(|&symbol| self.child(symbol) != NONE);
        let content = |symbol| match symbol {
            TEXT_SYMBOL => Content::Text,
            OTHER_SYMBOL => Content::OtherElement,
            _ => Content::Element(alphabet.symbol(symbol).name().to_owned()),
        };
        let mut expected: Vec<Content> = symbols.map(content).collect();
        expected.extend(
            self.open
                .last()
                .map_or(self.is_complete, |open| self.frames.can_end(open.frame))
                .then_some(Content::End),
        );
        let ends = self.open.iter().skip(1).map(|open| open.label).chain([self.labels.len()]);
        let path = self
            .open
            .iter()
            .zip(ends)
            .map(|(open, end)| self.labels[open.label..end].to_owned())
            .collect();
        Mismatch {
            path,
            position: self.open.iter().map(|open| open.children + 1).collect(),
            found,
            expected,
        }
    }
}

impl fmt::Debug for Validator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Validator").field("depth", &self.open.len()).finish_non_exhaustive()
    }
}
