//! Rules that consume no input may form a cycle in a nondeterministic transducer, which then can have
//! infinitely many outputs for one input. They are listed in rounds, each of which allows longer chains
//! of such rules.

use super::Transducer;
use super::program::{Head, Production, Program};
use crate::support::groups::components;

impl Program {
    /// Whether a state can come back to itself without consuming input, if the symbols allow it.
    pub(crate) fn has_cycle(&self) -> bool {
        let mut stays = Vec::new();
        for rule in &self.rules {
            stays.extend(
                rule.calls()
                    .filter(|(_, input)| input.is_none())
                    .map(|(callee, _)| (rule.state, callee)),
            );
        }
        let component = components(self.states.len(), stays.iter().copied());
        stays
            .iter()
            .any(|&(caller, callee)| component[caller as usize] == component[callee as usize])
    }

    /// The program that takes at most `length` steps in a row without consuming input. It has a copy
    /// of all states and rules for each number of such steps so far.
    fn unrolled(&self, length: usize) -> Self {
        let states = self.states.len() as u32;
        let mut unrolled = Self {
            states: vec![self.states.clone(); length + 2].concat(),
            rules: Vec::new(),
            ..self.clone()
        };
        for steps in 0..=length as u32 {
            for rule in &self.rules {
                let right = rule.right.map(|node| match node.head {
                    Head::Call { state, input: None } => {
                        Head::Call { state: state + (steps + 1) * states, input: None }
                    }
                    other => other,
                });
                unrolled.rules.push(Production {
                    state: rule.state + steps * states,
                    symbol: rule.symbol,
                    right,
                });
            }
        }
        if let Some(ahead) = &mut unrolled.extras.ahead {
            ahead.conditions = vec![ahead.conditions.clone(); length + 1].concat();
        }
        unrolled.extras.may_cycle = false;
        unrolled
    }
}

/// The rounds for one input.
pub(super) struct Rounds {
    transducer: Transducer,
    length: usize,
    /// Whether the current round is long enough to find a new output if there is any.
    is_decisive: bool,
    pub has_found: bool,
}

impl Rounds {
    /// `None` for a transducer that needs none.
    pub fn new(transducer: &Transducer) -> Option<Self> {
        let rounds =
            Self { transducer: transducer.clone(), length: 0, is_decisive: false, has_found: true };
        transducer.program().extras.may_cycle.then_some(rounds)
    }

    /// The transducer of the next round, unless all outputs have been found.
    ///
    /// A cycle that adds to an output does so each time around, and has at most one step for each
    /// state. So if twice that many more steps give nothing new, no number does.
    pub fn next(&mut self) -> Option<Transducer> {
        let program = self.transducer.program();
        let has_found = std::mem::take(&mut self.has_found);
        if self.is_decisive && !has_found {
            return None;
        }
        self.is_decisive = !has_found;
        self.length += if has_found { 1 } else { 2 * program.states.len() };
        Some(Transducer::new(program.unrolled(self.length)))
    }

    /// The rule of the transducer that a rule of a round is a copy of.
    pub fn original(&self, rule: usize) -> usize {
        rule % self.transducer.program().rules.len()
    }
}
