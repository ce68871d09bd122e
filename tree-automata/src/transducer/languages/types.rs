//! Exact type checking (Milo, Suciu and Vianu, 2003): no input may lie in the preimage of the
//! target's complement.
//!
//! Forward inference comes first. It is cheap, and proves most claims that are true. Where it does not,
//! the preimages are computed within the languages that it has found.

use std::fmt;

use super::forward::upper_image;
use super::inverse::inputs_with_output;
use super::markers::with_joins;
use super::solve::Solver;
use super::values::{Atoms, Reached, Values, each_node};
use crate::limits::Meter;
use crate::support::NONE;
use crate::transducer::subject::Subject;
use crate::transducer::{Pipeline, Transducer};
use crate::tree::store::{Memo, Store};
use crate::{Automaton, LimitError, Limits, Rejection, Tree, Verdict};

/// An input for which a transducer has an output outside its target language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    /// The input, and the output of each stage.
    trees: Vec<Tree>,
    rejection: Rejection,
}

impl Violation {
    /// The input. No smaller one violates the type.
    pub fn input(&self) -> &Tree {
        &self.trees[0]
    }

    /// The outputs of all stages of a pipeline but the last.
    pub fn intermediates(&self) -> &[Tree] {
        self.trees.get(1..self.trees.len() - 1).unwrap_or_default()
    }

    /// The offending output.
    pub fn output(&self) -> &Tree {
        &self.trees[self.trees.len() - 1]
    }

    /// Where that leaves the target language.
    pub fn rejection(&self) -> &Rejection {
        &self.rejection
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} gives {}, which leaves the target {}",
            self.input(),
            self.output(),
            self.rejection
        )
    }
}

impl Transducer {
    /// Whether `outputs` accepts every output for every tree that `inputs` accepts. An input without
    /// any output violates nothing; check the [`domain`](Self::domain) for that.
    ///
    /// It is exact for every kind of transducer. The cost is that of [`preimage`](Self::preimage),
    /// but only what `inputs` allows is explored.
    ///
    /// ```
    /// use tree_automata::{Alphabet, Automaton, Limits, Transducer};
    ///
    /// let (nat, limits): (Alphabet, _) = ("s/1, z/0".parse()?, Limits::default());
    /// let even = Automaton::parse(&nat, "final q; z -> q; s(s(q)) -> q;")?;
    /// let half = Transducer::parse_top_down(&nat, &nat, "start q; q(s(x)) -> p(x); p(s(x)) -> s(q(x)); q(z) -> z; p(z) -> z;")?;
    /// let violation = half.check_types(&even, &even, &limits)?.counterexample().unwrap();
    /// assert_eq!(format!("{} {}", violation.input(), violation.output()), "s(s(z)) s(z)");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// A limit is passed, and the question is not decided.
    pub fn check_types(
        &self,
        inputs: &Automaton,
        outputs: &Automaton,
        limits: &Limits,
    ) -> Result<Verdict<Violation>, LimitError> {
        Pipeline::from_iter([self.clone()]).check_types(inputs, outputs, limits)
    }

    /// An output for `input` that `language` accepts, or if not `accepted`, rejects.
    fn find_output(
        &self,
        input: &Tree,
        language: &Automaton,
        accepted: bool,
        limits: &Limits,
    ) -> Result<Option<Tree>, LimitError> {
        let program = self.program();
        let language = with_joins(program, language, limits)?;
        let reached = Reached::new(&language, &program.output);
        let atoms = Examples { reached, store: Store::default(), classes: Vec::new() };
        let (subject, root) = Subject::of_tree(self, &input.encoded());
        let values = Values::new(atoms, program, limits.meter("finding the offending output"));
        let mut solver = Solver::new(self, subject, values);
        for &start in &self.program().starts {
            let (value, atoms) = (solver.solve(start, root, &[])?, &solver.values.atoms);
            let fits =
                |&&atom: &&u32| atoms.reached.subsets.is_accepting(atoms.class(atom)) == accepted;
            if let Some(&atom) = solver.values.members(value).iter().find(fits) {
                let output = Memo::default().tree(&atoms.store, atom, &program.output);
                return output.decoded_within(&mut solver.values.meter).map(Some);
            }
        }
        Ok(None)
    }
}

impl Pipeline {
    /// Like [`Transducer::check_types`], for the outputs of the last stage.
    ///
    /// # Errors
    /// A limit is passed, and the question is not decided.
    pub fn check_types(
        &self,
        inputs: &Automaton,
        outputs: &Automaton,
        limits: &Limits,
    ) -> Result<Verdict<Violation>, LimitError> {
        let limits = &limits.for_call();
        let bounds = self.upper_bounds(inputs, limits);
        if let Some(last) = bounds.get(self.stages().len())
            && last
                .check_inclusion(outputs, &limits.for_attempt())
                .is_ok_and(|verdict| matches!(verdict, Verdict::Holds))
        {
            return Ok(Verdict::Holds);
        }
        // From the last stage back: the trees that lead to a violation, as an automaton and its verdict on them.
        let mut bad = vec![(outputs.clone(), false)];
        for (index, stage) in self.stages().iter().enumerate().rev() {
            let candidates = bounds.get(index).cloned().unwrap_or_else(|| self.all_inputs(index));
            let (after, accepted) = &bad[bad.len() - 1];
            bad.push((inputs_with_output(stage, &candidates, after, *accepted, limits)?, true));
        }
        let culprits = match bad.pop() {
            Some((culprits, true)) => culprits,
            _ => inputs.difference(outputs, limits)?,
        };
        let Some(input) = culprits.witness() else { return Ok(Verdict::Holds) };
        let mut trees = vec![input];
        for (stage, (language, accepted)) in self.stages().iter().zip(bad.iter().rev()) {
            let output = stage.find_output(&trees[trees.len() - 1], language, *accepted, limits)?;
            trees.push(output.expect("the tree lies in the preimage"));
        }
        let rejection = outputs.explain(&trees[trees.len() - 1], outputs.finals());
        Ok(Verdict::Fails(Violation { trees, rejection }))
    }
}

impl Pipeline {
    /// The inputs, and then at least the outputs of each stage, as far as those are cheap to find.
    fn upper_bounds(&self, inputs: &Automaton, limits: &Limits) -> Vec<Automaton> {
        let limits = limits.for_attempt();
        let mut bounds = vec![inputs.clone()];
        for (index, stage) in self.stages().iter().enumerate() {
            let Ok(outputs) = upper_image(stage, &bounds[index], &limits) else { break };
            let is_last = index + 1 == self.stages().len();
            bounds.push(if is_last { outputs } else { outputs.reduce(&limits).unwrap_or(outputs) });
        }
        bounds
    }
}

/// Atoms that are whole trees, each an example of its class.
struct Examples<'a> {
    reached: Reached<'a>,
    store: Store,
    classes: Vec<u32>,
}

impl Atoms for Examples<'_> {
    fn nodes(
        &mut self,
        symbol: u32,
        children: &[&[u32]],
        meter: &mut Meter,
    ) -> Result<Vec<u32>, LimitError> {
        each_node(children, meter, |children| {
            let tree = self.store.add(symbol, NONE, children);
            if tree as usize == self.classes.len() {
                let children: Vec<u32> = children.iter().map(|&child| self.class(child)).collect();
                self.classes.push(self.reached.node(symbol, &children));
            }
            tree
        })
    }

    fn class(&self, atom: u32) -> u32 {
        self.classes[atom as usize]
    }

    fn account(&mut self, meter: &mut Meter) -> Result<usize, LimitError> {
        Ok(self.reached.account(meter)? + self.store.bytes())
    }
}
