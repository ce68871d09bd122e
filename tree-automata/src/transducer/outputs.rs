//! Lists the outputs for one input: lazily, each once, with subtrees shared.
//!
//! An *expression* is an output tree in which calls may remain. Each has a stream of the distinct
//! trees that it rewrites to, extended only on demand: a symbol combines the streams of its
//! children, and a call joins those of its rules' right sides. Equal expressions share one stream.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Transducer;
use super::cycles::Rounds;
use super::demand::Demand;
use super::parameters::{Mask, bit};
use super::program::{Head, Strategy};
use super::subject::Subject;
use crate::limits::Meter;
use crate::support::NONE;
use crate::tree::store::{Memo, Store};
use crate::{LimitError, Limits, Tree};

/// Marks the label of a call, whose other bits are its state and whose tag is its input node.
const CALL: u32 = 1 << 31;

/// Gives the tags of the nodes that a rule builds for a node of the input. It may stop short.
pub(crate) type Tagger<'a> = &'a mut dyn FnMut(&Subject, usize, u32) -> Vec<u32>;

/// The stream that must be extended before the question can be answered.
struct Blocked(u32);

#[derive(Default)]
struct Stream {
    items: Vec<u32>,
    done: bool,
    /// The item of each child in the current combination.
    digits: Option<Vec<usize>>,
    /// For a call: the rules tried, and the expression being copied with the items taken from it.
    rules: usize,
    source: Option<(u32, usize)>,
}

pub(crate) struct Evaluator {
    transducer: Transducer,
    pub input: Subject,
    pub store: Store,
    /// For each expression, whether it has no call.
    ground: Vec<bool>,
    streams: FxHashMap<u32, Stream>,
    seen: FxHashSet<(u32, u32)>,
    /// Present if arguments are evaluated before the call.
    demand: Option<Demand>,
    /// Stands for an argument that is not used.
    unused: u32,
    /// The start calls that remain, last first, and the items taken from the current one.
    starts: Vec<u32>,
    taken: usize,
    root: u32,
    rounds: Option<Rounds>,
    meter: Meter,
}

impl Evaluator {
    pub fn new(transducer: &Transducer, input: Subject, root: u32, limits: &Limits) -> Self {
        let by_value = transducer.strategy() == Strategy::Io || transducer.is_deterministic();
        let (store, ground, streams, seen, starts) = Default::default();
        let (demand, meter) = (by_value.then(Demand::default), limits.meter("transduction"));
        let mut this = Self {
            transducer: transducer.clone(),
            input,
            store,
            ground,
            streams,
            seen,
            demand,
            unused: 0,
            starts,
            taken: 0,
            root,
            rounds: Rounds::new(transducer),
            meter,
        };
        this.unused = this.add(CALL - 1, NONE, &[]);
        if this.rounds.is_none() {
            this.begin();
        }
        this
    }

    fn begin(&mut self) {
        let starts = self.transducer.program().starts.clone();
        self.starts =
            starts.iter().rev().map(|&state| self.add(CALL | state, self.root, &[])).collect();
    }

    /// Gives no more outputs.
    fn stop(&mut self) {
        self.starts.clear();
        self.rounds = None;
    }

    /// The start call that is being listed. When a round has none left, the next begins.
    fn start(&mut self) -> Option<u32> {
        if self.starts.is_empty() {
            self.transducer = self.rounds.as_mut()?.next()?;
            self.streams.clear();
            self.seen.retain(|&(expression, _)| expression == NONE);
            self.demand = self.demand.take().map(|_| Demand::default());
            self.begin();
        }
        self.starts.last().copied()
    }

    /// The next output. After an error there are no more.
    pub fn next(&mut self, tagger: Tagger<'_>) -> Result<Option<u32>, LimitError> {
        self.meter.restart();
        let mut blocked = Vec::new();
        while let Some(start) = self.start() {
            match self.item(start, self.taken) {
                Ok(Some(tree)) => {
                    self.taken += 1;
                    if self.seen.insert((NONE, tree)) {
                        if let Some(rounds) = &mut self.rounds {
                            rounds.has_found = true;
                        }
                        return Ok(Some(tree));
                    }
                }
                Ok(None) => {
                    self.starts.pop();
                    self.taken = 0;
                }
                Err(Blocked(stream)) => blocked.push(stream),
            }
            while let Some(&expression) = blocked.last() {
                match self.extend(expression, tagger).inspect_err(|_| self.stop())? {
                    Ok(()) => drop(blocked.pop()),
                    Err(Blocked(stream)) => blocked.push(stream),
                }
            }
        }
        Ok(None)
    }

    fn add(&mut self, label: u32, tag: u32, children: &[u32]) -> u32 {
        let expression = self.store.add(label, tag, children);
        if expression as usize == self.ground.len() {
            self.ground.push(
                label & CALL == 0 && children.iter().all(|&child| self.ground[child as usize]),
            );
        }
        expression
    }

    fn item(&self, expression: u32, index: usize) -> Result<Option<u32>, Blocked> {
        if self.ground[expression as usize] {
            return Ok((index == 0).then_some(expression));
        }
        let stream = self
            .streams
            .get(&expression)
            .filter(|stream| stream.done || index < stream.items.len());
        stream.map(|stream| stream.items.get(index).copied()).ok_or(Blocked(expression))
    }

    /// Takes one step toward the next item of a stream. The caller asks again if there is none yet.
    fn extend(
        &mut self,
        expression: u32,
        tagger: Tagger<'_>,
    ) -> Result<Result<(), Blocked>, LimitError> {
        let (label, tag) = (self.store.label(expression), self.store.tag(expression));
        let bytes = self.store.bytes() + 160 * self.streams.len() + 24 * self.seen.len();
        self.meter.holding((bytes + self.demand.as_ref().map_or(0, Demand::bytes)) as u64)?;
        self.meter.step(32)?;
        let needed = match &mut self.demand {
            Some(demand) if label & CALL != 0 => demand
                .get(&self.transducer, &self.input, (label & !CALL, tag), &mut self.meter)?
                .ok(),
            _ => Some(Mask::MAX),
        };
        let mut stream = std::mem::take(self.streams.entry(expression).or_default());
        let next = match needed {
            None => Ok(Step::End),
            Some(_) if label & CALL == 0 => self
                .combine(expression, &mut stream, Mask::MAX)
                .map(|tree| tree.map_or(Step::End, Step::Item)),
            Some(needed) => self.call(expression, &mut stream, needed, tagger),
        };
        match next {
            Ok(Step::Item(tree)) => stream.items.push(tree),
            Ok(Step::End) => stream.done = true,
            Ok(Step::Again) | Err(_) => {}
        }
        self.streams.insert(expression, stream);
        Ok(next.map(drop))
    }

    /// The expression with the next combination of values for its `needed` children.
    fn combine(
        &mut self,
        expression: u32,
        stream: &mut Stream,
        needed: Mask,
    ) -> Result<Option<u32>, Blocked> {
        let child = |(position, &child): (usize, &u32)| {
            if needed & bit(position) == 0 { self.unused } else { child }
        };
        let children: Vec<u32> =
            self.store.children(expression).iter().enumerate().map(child).collect();
        let mut digits = stream.digits.clone().unwrap_or_else(|| vec![0; children.len()]);
        if stream.digits.is_some() {
            let mut positions = (0..children.len()).rev();
            loop {
                let Some(position) = positions.next() else { return Ok(None) };
                digits[position] += 1;
                match self.item(children[position], digits[position])? {
                    Some(_) => break,
                    None => digits[position] = 0,
                }
            }
        }
        let values = children.iter().zip(&digits).map(|(&child, &digit)| self.item(child, digit));
        let Some(values) = values.collect::<Result<Option<Vec<u32>>, _>>()? else {
            return Ok(None);
        };
        stream.digits = Some(digits);
        Ok(Some(self.add(self.store.label(expression), self.store.tag(expression), &values)))
    }

    fn call(
        &mut self,
        expression: u32,
        stream: &mut Stream,
        needed: Mask,
        tagger: Tagger<'_>,
    ) -> Result<Step, Blocked> {
        if let Some((source, taken)) = stream.source {
            let item = self.item(source, taken)?;
            stream.source = item.map(|_| (source, taken + 1));
            return Ok(item
                .filter(|&tree| self.seen.insert((expression, tree)))
                .map_or(Step::Again, Step::Item));
        }
        let arguments = self.store.children(expression);
        let source = match self.demand.is_some()
            && arguments.iter().any(|&argument| !self.ground[argument as usize])
        {
            true => self.combine(expression, stream, needed)?,
            false => self.next_rule(expression, stream, tagger),
        };
        stream.source = source.map(|source| (source, 0));
        Ok(if source.is_some() { Step::Again } else { Step::End })
    }

    /// The right side of the next rule for a call.
    fn next_rule(&mut self, call: u32, stream: &mut Stream, tagger: Tagger<'_>) -> Option<u32> {
        let (transducer, node) = (self.transducer.clone(), self.store.tag(call));
        let rules = self.input.rules(&transducer, self.store.label(call) & !CALL, node);
        let allowed = |&rule: &usize| {
            self.demand.as_ref().is_none_or(|d| d.allows(&transducer, &self.input, rule, node))
        };
        let rule = rules.skip(stream.rules).inspect(|_| stream.rules += 1).find(allowed)?;
        let mut tags = tagger(
            &self.input,
            self.rounds.as_ref().map_or(rule, |rounds| rounds.original(rule)),
            node,
        )
        .into_iter();
        Some(transducer.program().rules[rule].right.fold(|head, children: Vec<u32>| {
            let tag = tags.next().unwrap_or(NONE);
            match *head {
                Head::Symbol(symbol) => self.add(symbol, tag, &children),
                Head::Call { state, input } => {
                    self.add(CALL | state, self.input.target(node, input), &children)
                }
                Head::Parameter(parameter) => self.store.children(call)[parameter],
            }
        }))
    }
}

enum Step {
    Item(u32),
    Again,
    End,
}

/// The outputs of a transducer for one input. See [`Transducer::outputs`].
pub struct Outputs {
    evaluator: Evaluator,
    trees: Memo<Tree>,
    limits: Limits,
    /// The outputs so far, if they have lists: those that are joined in two ways may be equal.
    seen: Option<FxHashSet<Tree>>,
}

impl Outputs {
    pub(super) fn new(transducer: &Transducer, tree: &Tree, limits: &Limits) -> Self {
        let (input, root) = Subject::of_tree(transducer, tree);
        Self {
            evaluator: Evaluator::new(transducer, input, root, limits),
            trees: Memo::default(),
            limits: limits.clone(),
            seen: transducer.output().sorts().map(|_| FxHashSet::default()),
        }
    }

    fn try_next(&mut self) -> Result<Option<Tree>, LimitError> {
        let mut meter = self.limits.meter("transduction");
        while let Some(root) = self.evaluator.next(&mut |_, _, _| Vec::new())? {
            let Evaluator { store, transducer, .. } = &self.evaluator;
            let tree = self.trees.tree(store, root, &transducer.program().output);
            let tree = tree.decoded_within(&mut meter).inspect_err(|_| self.evaluator.stop())?;
            if self.seen.as_mut().is_none_or(|seen| seen.insert(tree.clone())) {
                return Ok(Some(tree));
            }
        }
        Ok(None)
    }
}

impl Iterator for Outputs {
    type Item = Result<Tree, LimitError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.try_next().transpose()
    }
}

impl std::iter::FusedIterator for Outputs {}

impl fmt::Debug for Outputs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Outputs").finish_non_exhaustive()
    }
}
