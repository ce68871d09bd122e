//! The cases that bottom-up rules cover: each constructor with each choice of states for its children.

use rustc_hash::FxHashMap;

use crate::support::index::IdVec;
use crate::support::tuples;
use crate::syntax::left::Pattern;
use crate::syntax::{Extent, Names, Reader};
use crate::transducer::pass::{Mode, Step, Tier};
use crate::transducer::syntax::instances::Planned;
use crate::transducer::syntax::source::{Left, Right, Source};
use crate::transducer::syntax::{MOST_MISSING, report_missing};
use crate::tree::Signature;
use crate::tree::sorts::{ConstructorId, SortId};

/// The most rules that `_` may stand for in one transducer.
const MAX_RULES: usize = 50_000;

/// A rule for one constructor.
struct Candidate<'a> {
    constructor: ConstructorId,
    rule: Planned<'a>,
    step: Step,
    /// Whether it is there only for the cases that are left.
    is_implied: bool,
}

/// The rule that surely takes a case.
struct Taken {
    tier: Tier,
    extent: Extent,
}

pub(super) struct Enumeration<'s, 'a> {
    input: &'s Signature,
    names: &'s Names,
    mode: Mode,
    /// By tier.
    candidates: Vec<Candidate<'a>>,
    /// The sorts that occur below the root.
    sorts: Vec<SortId>,
    taken: FxHashMap<(ConstructorId, Vec<u32>), Taken>,
    /// Each a candidate, and the states of the children.
    cases: Vec<(usize, Vec<u32>)>,
    /// For each candidate that is kept, its number among the rules of its sort.
    numbers: Vec<Option<usize>>,
}

impl<'s, 'a> Enumeration<'s, 'a> {
    /// Implied rules are reported at the token `at`.
    pub fn new(
        input: &'s Signature,
        names: &'s Names,
        mode: Mode,
        sources: &[Source<'a>],
        at: usize,
    ) -> Self {
        let mut this = Self {
            input,
            names,
            mode,
            candidates: Vec::new(),
            sorts: sorts_below(input),
            taken: FxHashMap::default(),
            cases: Vec::new(),
            numbers: Vec::new(),
        };
        for (index, source) in sources.iter().enumerate() {
            for right in &source.rights {
                this.add_written(index, source, right);
            }
        }
        for sort in this.sorts.clone() {
            let has_rules = sources.iter().any(|source| source.left(sort).is_some());
            if input.sorts.list(sort).is_some() && !has_rules {
                this.add_mapping(sort, at);
            }
        }
        // An `ordered` default comes last for a list as well.
        this.candidates.sort_by_key(|candidate| candidate.rule.tier);
        this
    }

    fn add_written(&mut self, index: usize, source: &Source<'a>, right: &Right<'a>) {
        let Some(step) = &right.step else { return };
        let is_bare = source.is_catch_all() && source.lefts[0].guards.is_empty();
        for sort in self.sorts.clone() {
            let is_list = self.input.sorts.list(sort).is_some();
            let Some(left) = source.left(sort).or((is_list && is_bare).then(|| &source.lefts[0]))
            else {
                continue;
            };
            let own = left.pattern.top().head;
            let all = &self.input.sorts[sort].constructors;
            for &constructor in own.constructor.as_ref().map_or(&all[..], std::slice::from_ref) {
                let mut rule = Planned {
                    left: left.clone(),
                    right: right.clone(),
                    tier: source.tier,
                    source: index,
                };
                let mut step = step.clone();
                if source.is_catch_all() {
                    let binder = own.binder.filter(|_| !is_list);
                    rule.left.pattern = Pattern::flat_named(self.input, constructor, binder);
                    step.children = vec![None; self.input[constructor].children.len()];
                }
                if source.is_catch_all() && is_list {
                    // For a list, a default gives only the state.
                    rule.right =
                        Right { extent: right.extent, ..Right::rebuilding(right.extent.0) };
                    rule.tier = Tier::Default;
                }
                rule.right.step = Some(step.clone());
                self.candidates.push(Candidate {
                    constructor,
                    rule,
                    step,
                    is_implied: source.is_catch_all(),
                });
            }
        }
    }

    fn add_mapping(&mut self, sort: SortId, at: usize) {
        let empty = self.names.len() as u32;
        let cells = &self.input.sorts[sort].constructors;
        let mut steps = vec![(cells[0], Step { children: Vec::new(), target: empty })];
        for &cell in &cells[1..] {
            steps.extend(
                (0..empty)
                    .map(|state| (cell, Step { children: vec![Some(state); 2], target: state })),
            );
            // A list of empty lists passes for any state as well.
            steps.insert(1, (cell, Step { children: vec![Some(empty); 2], target: empty }));
        }
        for (constructor, step) in steps {
            let rule = Planned {
                left: Left { pattern: Pattern::flat(self.input, constructor), guards: Vec::new() },
                right: Right { step: Some(step.clone()), ..Right::rebuilding(at) },
                tier: Tier::Mapping,
                source: usize::MAX,
            };
            self.candidates.push(Candidate { constructor, rule, step, is_implied: true });
        }
    }

    /// Finds the cases, and reports overlaps.
    pub fn run(&mut self, reader: &mut Reader<'a>) {
        let all = if self.input.is_plain() { self.names.len() as u32 } else { 0 };
        let mut arising = self.input.sorts.for_each_sort(Vec::from_iter(0..all));
        loop {
            let ((), faults) = reader.quietly(|reader| self.enumerate(reader, &arising));
            let mut has_grown = false;
            for &(candidate, _) in &self.cases {
                let Candidate { constructor, step, .. } = &self.candidates[candidate];
                has_grown |= insert(&mut arising[self.input[*constructor].sort], step.target);
            }
            if !has_grown {
                reader.report_all(faults);
                break;
            }
        }
        let mut is_used = vec![false; self.candidates.len()];
        for &(candidate, _) in &self.cases {
            is_used[candidate] = true;
        }
        let mut counts = self.input.sorts.for_each_sort(0..);
        for (candidate, is_used) in self.candidates.iter().zip(is_used) {
            let numbers = &mut counts[self.input[candidate.constructor].sort];
            self.numbers.push(if is_used || !candidate.is_implied { numbers.next() } else { None });
        }
    }

    /// Finds the cases over the states that are `arising` at each sort.
    fn enumerate(&mut self, reader: &mut Reader<'a>, arising: &IdVec<SortId, Vec<u32>>) {
        self.taken.clear();
        self.cases.clear();
        let empty = self.names.len() as u32;
        for index in 0..self.candidates.len() {
            let Candidate { constructor, step, .. } = &self.candidates[index];
            let mut choices = Vec::new();
            for (&wanted, &sort) in step.children.iter().zip(&self.input[*constructor].children) {
                let fits =
                    |state: &u32| *state == empty || wanted.is_none_or(|wanted| wanted == *state);
                choices.push(Vec::from_iter(arising[sort].iter().copied().filter(fits)));
            }
            let _ = tuples::try_for_each(&choices, |states| {
                self.add_case(reader, index, states).ok_or(())
            });
        }
    }

    /// `None` stops at a fault.
    fn add_case(&mut self, reader: &mut Reader<'a>, index: usize, states: &[u32]) -> Option<()> {
        let Candidate { constructor, ref rule, ref step, .. } = self.candidates[index];
        let extent = rule.right.extent;
        let key = (constructor, states.to_vec());
        match self.taken.get(&key) {
            Some(taken) if taken.tier < rule.tier || rule.tier == Tier::Mapping => return Some(()),
            Some(taken) if self.mode != Mode::Nondeterministic => {
                let case = self
                    .input
                    .sketch(constructor, states.iter().map(|&state| self.child(state, "_")));
                reader.overlap(
                    taken.extent,
                    extent,
                    &case,
                    "remove one, or add `nondeterministic;`",
                );
                return None;
            }
            _ if self.cases.len() >= MAX_RULES && step.children.contains(&None) => {
                return reader.fail(
                    extent,
                    format!("`_` stands for more than {MAX_RULES} rules here; name the states"),
                );
            }
            _ => {}
        }
        if rule.left.guards.is_empty() {
            self.taken.insert(key, Taken { tier: rule.tier, extent });
        }
        self.cases.push((index, states.to_vec()));
        Some(())
    }

    /// A child in a state, as a left side writes it.
    fn child(&self, state: u32, variable: &str) -> String {
        self.names
            .list()
            .get(state as usize)
            .map_or("[]".to_owned(), |name| format!("{name}({variable})"))
    }

    /// The rules at each sort.
    pub fn plans(&self) -> IdVec<SortId, Vec<Planned<'a>>> {
        let mut plans = self.input.sorts.for_each_sort(Vec::new());
        for (candidate, _) in
            self.candidates.iter().zip(&self.numbers).filter(|(_, number)| number.is_some())
        {
            plans[self.input[candidate.constructor].sort].push(candidate.rule.clone());
        }
        plans
    }

    /// Each case's sort, its rule among the [plans](Self::plans) of that sort, and the states of the children.
    pub fn cases(&self) -> impl Iterator<Item = (SortId, usize, &[u32])> {
        self.cases.iter().filter_map(|(candidate, states)| {
            let sort = self.input[self.candidates[*candidate].constructor].sort;
            Some((sort, self.numbers[*candidate]?, &states[..]))
        })
    }

    /// The states that some tree of each sort ends in.
    fn productive(&self) -> IdVec<SortId, Vec<u32>> {
        let mut productive = self.input.sorts.for_each_sort(Vec::new());
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (candidate, states) in &self.cases {
                let Candidate { constructor, step, .. } = &self.candidates[*candidate];
                let constructor = &self.input[*constructor];
                let mut children = states.iter().zip(&constructor.children);
                if children.all(|(state, &sort)| productive[sort].binary_search(state).is_ok()) {
                    has_grown |= insert(&mut productive[constructor.sort], step.target);
                }
            }
        }
        productive
    }

    /// Reports the cases that can arise and have no rule, and the states at the root that are not final.
    pub fn check_totality(&self, reader: &mut Reader<'a>, finals: &[u32]) {
        let productive = self.productive();
        for &state in productive[self.input.root()].iter().filter(|state| !finals.contains(state)) {
            let name = self.names.name(state);
            let message = format!(
                "a tree that ends in `{name}` has no output; make `{name}` final, or add `partial;`"
            );
            reader.error(self.names.place(state), message);
        }
        let mut missing = Vec::new();
        let constructors = self.sorts.iter().flat_map(|&sort| &self.input.sorts[sort].constructors);
        for &constructor in constructors {
            let choices: Vec<_> =
                self.input[constructor].children.iter().map(|&sort| &productive[sort]).collect();
            let _ = tuples::try_for_each(&choices, |states| {
                if !self.taken.contains_key(&(constructor, states.to_vec())) {
                    let children = states
                        .iter()
                        .zip(1..)
                        .map(|(&state, n)| self.child(state, &format!("x{n}")));
                    missing.push(format!("{} -> ..;", self.input.sketch(constructor, children)));
                }
                if missing.len() <= MOST_MISSING { Ok(()) } else { Err(()) }
            });
        }
        if !missing.is_empty() {
            let default = format!("_ -> {}(_);", self.names.first().unwrap_or("q"));
            report_missing(reader, reader.whole(), "the transducer", &missing, &default);
        }
    }
}

/// Adds to a sorted set, and says whether the state is new.
fn insert(states: &mut Vec<u32>, state: u32) -> bool {
    states.binary_search(&state).map_err(|place| states.insert(place, state)).is_err()
}

/// The sort of the root, and all that occur in its trees.
fn sorts_below(signature: &Signature) -> Vec<SortId> {
    let mut sorts = vec![signature.root()];
    let mut done = 0;
    while let Some(&sort) = sorts.get(done) {
        done += 1;
        for &child in
            signature.sorts[sort].constructors.iter().flat_map(|&id| &signature[id].children)
        {
            if !sorts.contains(&child) {
                sorts.push(child);
            }
        }
    }
    sorts
}
