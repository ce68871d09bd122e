//! Determinization.

use super::DeterministicAutomaton;
use super::explore::{Transitions, explore};
use crate::automaton::subsets::Subsets;
use crate::limits::Meter;
use crate::{Automaton, LimitError, Limits};

impl Automaton {
    /// The deterministic automaton of the sets of states that trees reach (Drewes I, Theorem 7).
    ///
    /// There can be exponentially many. The time is that of one bitset intersection for each edge
    /// of the result's diagrams.
    ///
    /// # Errors
    /// A limit is passed.
    pub fn determinize(&self, limits: &Limits) -> Result<DeterministicAutomaton, LimitError> {
        let mut construction = Construction { automaton: self, subsets: Subsets::new(self) };
        Ok(explore(self.alphabet(), &mut construction, &mut limits.meter("determinization"))?.0)
    }
}

/// A node of a diagram is the class of the rules that fit the children so far.
struct Construction<'a> {
    automaton: &'a Automaton,
    subsets: Subsets,
}

impl Transitions for Construction<'_> {
    fn start(&mut self, symbol: u32) -> u32 {
        match self.automaton.alphabet().rank(symbol) {
            0 => self.subsets.successor(self.automaton, symbol, &[]),
            _ => self.subsets.all_rules(self.automaton, symbol),
        }
    }

    fn ignores_children(&self, symbol: u32) -> bool {
        self.automaton.rows(symbol).len() == 0
    }

    fn class(&mut self, symbol: u32, position: usize, set: u32) -> u32 {
        self.subsets.class(self.automaton, symbol, position, set)
    }

    #[inline]
    fn next(&mut self, symbol: u32, position: usize, alive: u32, class: u32) -> u32 {
        match position + 1 == self.automaton.alphabet().rank(symbol) {
            true => self.subsets.targets(symbol, [alive, class], &[]),
            false => self.subsets.narrow(self.automaton, symbol, position, alive, class),
        }
    }

    fn is_final(&self, set: u32) -> bool {
        self.subsets.is_accepting(set)
    }

    fn account(&mut self, meter: &mut Meter) -> Result<usize, LimitError> {
        meter.step(self.subsets.take_work())?;
        meter.subsets(self.subsets.len())?;
        Ok(self.subsets.bytes())
    }
}
