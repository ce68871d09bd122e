//! Union, complement, difference and completion.

use rustc_hash::FxHashSet;

use super::{Automaton, Draft};
use crate::support::interner::Interner;
use crate::support::tuples;
use crate::{Alphabet, LimitError, Limits};

impl Automaton {
    /// The same rules over an alphabet that also holds the symbols of `alphabet`.
    #[must_use]
    pub fn with_symbols(&self, alphabet: &Alphabet) -> Automaton {
        let alphabet = self.alphabet().union(alphabet);
        if alphabet.len() == self.alphabet().len() {
            return self.clone();
        }
        let mut draft = Draft { alphabet, ..self.parts().clone() };
        draft.rows.resize(draft.alphabet.len(), Vec::new());
        draft.finish_distinct()
    }

    /// The trees that either accepts, over the symbols of both. Linear time.
    #[must_use]
    pub fn union(&self, other: &Automaton) -> Automaton {
        let mut draft = Draft::new(&self.alphabet().union(other.alphabet()), 0);
        let mut names = Interner::default();
        for part in [self, other] {
            let offset = draft.include(part);
            draft.finals.extend(part.finals().iter().map(|state| state + offset));
            part.names().iter().for_each(|name| _ = names.fresh(name, |_| false));
        }
        draft.named(names.into_values()).finish_distinct()
    }

    /// The trees over [its own alphabet](Self::alphabet) that it rejects. For a larger alphabet,
    /// call [`with_symbols`](Self::with_symbols) first.
    ///
    /// It determinizes. In the result, epsilon rules gather the states that act alike at an argument
    /// position, which keeps high ranks affordable.
    ///
    /// ```
    /// use tree_automata::{Automaton, Limits};
    ///
    /// let only_a = Automaton::parse(&"f/2, a/0, b/0".parse()?, "final q; a -> q; f(q, q) -> q;")?;
    /// assert_eq!(only_a.complement(&Limits::default())?.witness().unwrap().to_string(), "b");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// A limit is passed.
    pub fn complement(&self, limits: &Limits) -> Result<Automaton, LimitError> {
        let limits = &limits.for_call();
        self.simplified(limits).determinize(limits)?.complement().to_grouped_automaton(limits)
    }

    /// The trees that `self` accepts and `other` rejects. It determinizes `other`.
    ///
    /// # Errors
    /// A limit is passed.
    pub fn difference(&self, other: &Automaton, limits: &Limits) -> Result<Automaton, LimitError> {
        let limits = &limits.for_call();
        self.intersection(&other.with_symbols(self.alphabet()).complement(limits)?, limits)
    }

    /// Whether every symbol has a rule for all states as its children, epsilon rules aside.
    pub fn is_complete(&self) -> bool {
        self.alphabet().indices().all(|symbol| {
            let rank = self.alphabet().rank(symbol);
            self.state_count().checked_pow(rank as u32) == Some(self.left_sides(symbol).len())
        })
    }

    fn left_sides(&self, symbol: u32) -> FxHashSet<&[u32]> {
        self.rows(symbol).map(|row| &row[..row.len() - 1]).collect()
    }

    /// The same language with a sink state, to which every missing rule leads. It spells out
    /// states^rank rules; [`determinize`](Self::determinize) completes without doing so.
    ///
    /// # Errors
    /// A limit is passed.
    pub fn complete(&self, limits: &Limits) -> Result<Automaton, LimitError> {
        if self.is_complete() {
            return Ok(self.clone());
        }
        let (mut meter, mut names) = (limits.meter("completion"), Interner::default());
        self.names().iter().for_each(|name| _ = names.intern_str(name));
        let sink = names.fresh("sink", |_| false);
        let (mut draft, states) =
            (self.parts().clone().named(names.into_values()), Vec::from_iter(0..=sink));
        for symbol in self.alphabet().symbols() {
            meter.store(
                states
                    .len()
                    .saturating_pow(symbol.rank() as u32)
                    .saturating_mul(4 * symbol.rank() + 4),
            )?;
        }
        for symbol in self.alphabet().indices() {
            let present = self.left_sides(symbol);
            tuples::try_for_each(&vec![&states[..]; self.alphabet().rank(symbol)], |children| {
                if !present.contains(children) {
                    draft.rule(symbol, children.iter().copied(), sink);
                }
                meter.step(4 + children.len())
            })?;
        }
        Ok(draft.finish_distinct())
    }
}
