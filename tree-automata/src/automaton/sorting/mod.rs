//! Checks the sorts in the rules of a recognizer, and lowers its lists.
//!
//! Users give states no sorts. A state is *instantiated* at each sort where a rule puts it, starting
//! from the roots, and each of its alternatives that fits that sort becomes a rule of the instance.
//! So in `start S; S -> while(E, [S*]); E -> _;` the state `E` gets the sort of a loop's test, and `_`
//! stands for the trees of that sort. The result accepts only well-sorted trees.

mod check;
mod lists;

use rustc_hash::FxHashMap;

use self::check::Fit;
pub(super) use self::check::possible_sorts;
use super::patterns::{Atom, Patterns};
use crate::support::groups::Groups;
use crate::support::interner::Interner;
use crate::syntax::{Diagnostic, Extent, Form, Name, Reader};
use crate::tree::Signature;
use crate::tree::sorts::SortId;
use crate::tree::term::Term;

/// A node of a recognizer's pattern whose name is known, but not yet its sort.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Item<'a> {
    Symbol(Name<'a>),
    /// A state, at a token.
    State(u32, usize),
    Any,
    /// A list, or an operator in one, at a token.
    Operator(Form, usize),
}

/// One pattern of a state.
pub(crate) struct Alternative<'a> {
    pub state: u32,
    pub pattern: Term<Item<'a>>,
    pub extent: Extent,
}

/// What may stand together among the alternatives of a state.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Discipline {
    /// Any sorts, as one state of an automaton may hold of statements and of expressions.
    Automaton,
    /// Only what fits wherever the nonterminal stands.
    Grammar,
    /// The same, where states are parts of an expression, which messages cannot name.
    Expression,
}

/// Rules over instances of states. The first states keep their numbers, each as one of its instances.
pub(crate) struct Sorted {
    pub patterns: Patterns,
    /// For each rule, the alternative that it comes from, unless it is a helper.
    pub sources: Vec<Option<usize>>,
    /// Each declared state with each of its instances.
    pub instances: Vec<(u32, u32)>,
}

/// How an alternative has fared.
#[derive(Default)]
struct Record {
    has_fitted: bool,
    first_faults: Option<Vec<Diagnostic>>,
}

pub(crate) struct Sorter<'r, 'a> {
    reader: &'r mut Reader<'a>,
    signature: &'r Signature,
    discipline: Discipline,
    alternatives: &'r [Alternative<'a>],
    by_state: Groups<usize>,
    /// For each declared state, the sorts that the roots of its alternatives can have.
    possible: Vec<Vec<SortId>>,
    records: Vec<Record>,
    names: Interner<String>,
    instances: FxHashMap<(u32, SortId), u32>,
    /// The instances, in order of demand, and how many of them have their rules.
    demanded: Vec<(u32, SortId, u32)>,
    done: usize,
    /// Whether the number of a declared state is that of an instance yet.
    is_taken: Vec<bool>,
    /// The states of `_`, by sort.
    wildcards: FxHashMap<SortId, u32>,
    lists: FxHashMap<lists::Key, u32>,
    rules: Vec<(Option<usize>, u32, Term<Atom>)>,
}

impl<'r, 'a> Sorter<'r, 'a> {
    pub fn new(
        reader: &'r mut Reader<'a>,
        signature: &'r Signature,
        discipline: Discipline,
        states: &[String],
        alternatives: &'r [Alternative<'a>],
    ) -> Self {
        let mut names = Interner::default();
        for name in states {
            names.intern_str(name);
        }
        let owners = alternatives.iter().map(|alternative| alternative.state);
        Self {
            reader,
            signature,
            discipline,
            alternatives,
            by_state: Groups::new(states.len(), owners.zip(0..)),
            possible: check::possible_sorts(signature, states.len(), alternatives),
            records: alternatives.iter().map(|_| Record::default()).collect(),
            names,
            instances: FxHashMap::default(),
            demanded: Vec::new(),
            done: 0,
            is_taken: vec![false; states.len()],
            wildcards: FxHashMap::default(),
            lists: FxHashMap::default(),
            rules: Vec::new(),
        }
    }

    /// The instance of a state, named at the token `at`, for whole trees of `sort`.
    pub fn root(&mut self, state: u32, at: usize, sort: SortId) -> u32 {
        self.check_state(state, at, sort);
        self.instance(state, sort)
    }

    /// The rules of all instances that `roots` lead to, and of the other states at their own sorts.
    pub fn finish(mut self, roots: Vec<u32>) -> Sorted {
        self.catch_up();
        for index in 0..self.alternatives.len() {
            if !self.records[index].has_fitted {
                self.place_leftover(index);
            }
        }
        self.rules.sort_by_key(|rule| rule.0.unwrap_or(usize::MAX));
        let sources = self.rules.iter().map(|rule| rule.0).collect();
        let patterns = Patterns {
            alphabet: self.signature.alphabet.clone(),
            states: self.names.into_values(),
            roots,
            rules: self.rules.into_iter().map(|(_, state, pattern)| (state, pattern)).collect(),
        };
        let instances = self.demanded.iter().map(|&(state, _, id)| (state, id)).collect();
        Sorted { patterns, sources, instances }
    }

    fn instance(&mut self, state: u32, sort: SortId) -> u32 {
        if let Some(&known) = self.instances.get(&(state, sort)) {
            return known;
        }
        // A declaration's `reached` looks up whole trees under the declared number.
        let root = self.signature.root();
        let is_reserved = sort != root && self.possible[state as usize].contains(&root);
        let id = if is_reserved || std::mem::replace(&mut self.is_taken[state as usize], true) {
            let name = self.names[state].clone();
            self.fresh(&name)
        } else {
            state
        };
        self.instances.insert((state, sort), id);
        self.demanded.push((state, sort, id));
        id
    }

    fn fresh(&mut self, base: &str) -> u32 {
        self.names.fresh(base, |name| self.signature.has_name(name))
    }

    fn catch_up(&mut self) {
        while let Some(&(state, sort, id)) = self.demanded.get(self.done) {
            self.done += 1;
            self.add_rules(state, sort, id);
        }
    }

    fn add_rules(&mut self, state: u32, sort: SortId, id: u32) {
        let is_named = self.signature.sorts.list(sort).is_none();
        let is_strict = self.discipline != Discipline::Automaton
            && (self.reader.in_macro() || is_named && self.signature.sorts.name(sort).is_some());
        let own_rules = self.by_state[state].to_vec();
        for index in own_rules {
            match self.try_fit(index, sort) {
                Ok(fit) => {
                    self.records[index].has_fitted = true;
                    let pattern = self.lower(index, &fit);
                    self.rules.push((Some(index), id, pattern));
                }
                // The rest of an `Option` has room for no member.
                Err(_) if self.is_empty_list(sort) => {}
                Err(faults) if is_strict => {
                    self.records[index].has_fitted = true;
                    self.reader.report_all(faults);
                }
                Err(faults) => self.note_faults(index, sort, faults),
            }
        }
    }

    /// Keeps why an alternative does not fit a sort, if it is meant for that sort.
    fn note_faults(&mut self, index: usize, sort: SortId, faults: Vec<Diagnostic>) {
        if self.own_sorts(index).contains(&sort) {
            self.records[index].first_faults.get_or_insert(faults);
        }
    }

    /// Finds a sort for an alternative that fits no instance, or reports what is wrong with it.
    fn place_leftover(&mut self, index: usize) {
        for sort in self.own_sorts(index) {
            match self.try_fit(index, sort) {
                // A list that is refused where it stands must not pass as one of another kind.
                Ok(_) if self.records[index].first_faults.is_some() && self.is_list(index) => {}
                Ok(_) => {
                    self.instance(self.alternatives[index].state, sort);
                    return self.catch_up();
                }
                Err(faults) => self.note_faults(index, sort, faults),
            }
        }
        let faults = self.records[index].first_faults.take();
        let faults = faults.or_else(|| self.try_fit(index, self.signature.root()).err());
        self.reader.report_all(faults.unwrap_or_default());
    }

    fn is_list(&self, index: usize) -> bool {
        let head = self.alternatives[index].pattern.top().head;
        self.reader.in_macro() && matches!(head, Item::Operator(..))
    }

    /// An alternative as a pattern over instances.
    fn lower(&mut self, index: usize, fit: &Fit) -> Term<Atom> {
        let pattern = &self.alternatives[index].pattern;
        let mut atoms = Vec::new();
        for (node, place) in pattern.nodes().iter().zip(&fit.places) {
            atoms.push(match (node.head, place.constructor) {
                (_, Some(constructor)) => Some(Atom::Symbol(self.signature.symbol(constructor))),
                (Item::State(state, _), _) => Some(Atom::State(self.instance(state, place.sort))),
                (Item::Any, _) => Some(self.wildcard(place.sort)),
                _ => None,
            });
        }
        lists::lower(self, pattern, &atoms, fit)
    }

    /// What stands for any tree of `sort`.
    fn wildcard(&mut self, sort: SortId) -> Atom {
        if self.signature.is_plain() {
            return Atom::Any;
        }
        let mut pending = Vec::new();
        let state = self.wildcard_state(sort, &mut pending);
        while let Some((sort, state)) = pending.pop() {
            let signature = self.signature;
            for &id in &signature.sorts[sort].constructors {
                let children = signature[id].children.iter();
                let children: Vec<_> = children
                    .map(|&child| Atom::State(self.wildcard_state(child, &mut pending)))
                    .collect();
                let pattern = Term::flat(Atom::Symbol(signature.symbol(id)), children);
                self.rules.push((None, state, pattern));
            }
        }
        Atom::State(state)
    }

    fn wildcard_state(&mut self, sort: SortId, pending: &mut Vec<(SortId, u32)>) -> u32 {
        if let Some(&known) = self.wildcards.get(&sort) {
            return known;
        }
        let state =
            self.fresh(&format!("any_{}", self.signature.sorts.name(sort).unwrap_or("list")));
        self.wildcards.insert(sort, state);
        pending.push((sort, state));
        state
    }
}
