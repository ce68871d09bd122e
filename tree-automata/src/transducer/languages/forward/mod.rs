//! An upper bound on the outputs of any transducer, by forward type inference.
//!
//! The input automaton is read as a grammar. Each state on each of its nonterminals becomes a
//! nonterminal of the outputs, whose alternatives are the right sides of the rules that fit. A
//! parameter stands for every argument that is ever passed for it there. That takes polynomial time,
//! and forgets only that copies are equal, and which argument goes with which call (Maneth, Perst and
//! Seidl, "Exact XML type checking in polynomial time", 2007). So it is exact for a linear top-down
//! transducer, unless that joins lists around a recursive call.

mod inputs;
mod joins;

use rustc_hash::FxHashMap;

use self::inputs::{InputGrammar, Nonterminal};
use crate::automaton::Draft;
use crate::limits::Meter;
use crate::support::interner::SliceInterner;
use crate::syntax::right::Shape;
use crate::transducer::Transducer;
use crate::transducer::program::{Head, Marker};
use crate::tree::Signature;
use crate::tree::lists::Cell;
use crate::tree::sorts::SortId;
use crate::tree::term::Term;
use crate::{Automaton, LimitError, Limits};

/// A state of the transducer on the trees of a nonterminal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Call {
    state: u32,
    input: Nonterminal,
}

struct Inference<'a> {
    transducer: &'a Transducer,
    inputs: InputGrammar<'a>,
    draft: Draft,
    /// The state of the outputs of each call. Those of its parameters follow it.
    calls: FxHashMap<Call, u32>,
    pending: Vec<Call>,
    /// Each symbol over states that occurs inside a right side, and the state of each.
    inner: SliceInterner<u32>,
    inner_states: Vec<u32>,
    /// The state of all trees of the first sort of the output. Those of the other sorts follow it.
    first_sort: Option<u32>,
    meter: Meter,
}

/// An automaton that accepts at least the outputs for the trees of `inputs`.
pub fn upper_image(
    transducer: &Transducer,
    inputs: &Automaton,
    limits: &Limits,
) -> Result<Automaton, LimitError> {
    let program = transducer.program();
    let mut meter = limits.meter("forward type inference");
    let inputs = inputs.trim().remove_epsilons(limits)?;
    let mut inference = Inference {
        transducer,
        inputs: InputGrammar::new(program, &inputs, &mut meter)?,
        draft: Draft::new(&program.output, 0),
        calls: FxHashMap::default(),
        pending: Vec::new(),
        inner: SliceInterner::default(),
        inner_states: Vec::new(),
        first_sort: None,
        meter,
    };
    for &state in &program.starts {
        let outputs = inference.outputs(Call { state, input: inference.inputs.root });
        inference.draft.finals.push(outputs);
    }
    while let Some(call) = inference.pending.pop() {
        inference.expand(call)?;
    }
    let Inference { draft, mut meter, .. } = inference;
    joins::resolve(draft.finish().trim(), &mut meter)
}

impl Inference<'_> {
    fn outputs(&mut self, call: Call) -> u32 {
        *self.calls.entry(call).or_insert_with(|| {
            let state = self.draft.state();
            self.draft.states += self.transducer.program().parameters(call.state) as u32;
            self.pending.push(call);
            state
        })
    }

    fn expand(&mut self, call: Call) -> Result<(), LimitError> {
        let target = self.calls[&call];
        for alternative in self.inputs.alternatives(call.input).to_vec() {
            for rule in self.inputs.fitting_rules(self.transducer, call.state, alternative) {
                let right = &self.transducer.program().rules[rule].right;
                self.add_right_side(right, alternative, target);
                self.meter.step(32 * right.nodes().len())?;
                self.meter.store(24 * right.nodes().len())?;
            }
        }
        Ok(())
    }

    /// Makes `target` derive a right side, for an input of this alternative.
    fn add_right_side(&mut self, right: &Term<Head>, alternative: u32, target: u32) {
        let mut states: Vec<u32> = Vec::new();
        for (index, node) in right.nodes().iter().enumerate() {
            let first = states.len() - node.children.len();
            let below = &states[first..];
            let state = match node.head {
                Head::Parameter(parameter) => target + 1 + parameter as u32,
                Head::Call { state, input } => {
                    let input = self.inputs.part(alternative, input);
                    let outputs = self.outputs(Call { state, input });
                    self.draft.epsilons.extend(below.iter().copied().zip(outputs + 1..));
                    outputs
                }
                Head::Symbol(symbol) if index == right.root() => {
                    return self.add_symbol(symbol, below, target);
                }
                Head::Symbol(symbol) => self.inner_state(symbol, below),
            };
            states.truncate(first);
            states.push(state);
        }
        self.draft.epsilons.push((states[0], target));
    }

    fn inner_state(&mut self, symbol: u32, children: &[u32]) -> u32 {
        let number = self.inner.intern(&[&[symbol], children].concat()) as usize;
        if number == self.inner_states.len() {
            self.inner_states.push(self.draft.state());
            self.add_symbol(symbol, children, self.inner_states[number]);
        }
        self.inner_states[number]
    }

    fn add_symbol(&mut self, symbol: u32, children: &[u32], target: u32) {
        let markers = &self.transducer.program().extras.markers;
        match markers.iter().find(|&&(own, _)| own == symbol).map(|&(_, marker)| marker) {
            Some(Marker::Any(Shape::One(sort))) => {
                let all = self.all_trees(sort);
                self.draft.epsilons.push((all, target));
            }
            Some(Marker::Any(Shape::Many(sort))) => {
                let is_nested =
                    self.draft.alphabet.sorts().is_some_and(|sorts| sorts.list(sort).is_some());
                let member = self.all_trees(sort);
                let lists =
                    self.all_lists(if is_nested { Cell::Nested } else { Cell::Member }, member);
                self.draft.epsilons.push((lists, target));
            }
            Some(Marker::Repeat) => {
                let rest = self.all_lists(Cell::Member, children[0]);
                self.add_cell(Cell::Member, &[children[0], rest], target);
            }
            Some(Marker::Stuck) | None => self.draft.rule(symbol, children.iter().copied(), target),
        }
    }

    fn all_trees(&mut self, sort: SortId) -> u32 {
        let pass = self.transducer.pass();
        let first = self.first_sort.get_or_insert_with(|| {
            let signature = pass.map_or_else(
                || Signature::of(self.transducer.output()),
                |pass| pass.output.clone(),
            );
            self.draft.add_sorts(&signature)(SortId::default())
        });
        *first + sort.0
    }

    fn all_lists(&mut self, cell: Cell, member: u32) -> u32 {
        let lists = self.draft.state();
        self.add_cell(Cell::End, &[], lists);
        self.add_cell(cell, &[member, lists], lists);
        lists
    }

    fn add_cell(&mut self, cell: Cell, children: &[u32], target: u32) {
        if let Some(symbol) = self.draft.alphabet.index(&cell.symbol()) {
            self.draft.rule(symbol, children.iter().copied(), target);
        }
    }
}
