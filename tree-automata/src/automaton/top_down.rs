//! Top-down automata: the same rules, read from the root.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use super::patterns::{Atom, Patterns};
use super::run::closure;
use super::syntax::{Recognizer, printed_names, write_directive};
use super::{Automaton, Draft};
use crate::support::interner::SliceInterner;
use crate::syntax::{Cursor, Diagnostic, Extent, Name, Reader, parse_text};
use crate::tree::term::Term;
use crate::{Alphabet, LimitError, Limits, ParseError};

/// A nondeterministic top-down tree automaton. `Display` prints what [`parse`](Self::parse) reads.
///
/// It is a view of the bottom-up [`automaton`](Self::automaton) with the arrows reversed, whose
/// final states are its start states. Runs and all operations are found there.
///
/// ```
/// use tree_automata::{TopDownAutomaton, Tree};
///
/// let top = TopDownAutomaton::parse(&"f/2, a/0".parse()?, "start q; q(f) -> (q, q); q(a) -> ();")?;
/// assert!(top.is_deterministic());
/// assert!(top.automaton().accepts(&"f(a, a)".parse::<Tree>()?));
/// # Ok::<(), tree_automata::ParseError>(())
/// ```
#[derive(Clone, Debug)]
pub struct TopDownAutomaton(Automaton);

impl TopDownAutomaton {
    /// Reads directives and rules as `td_nfta!` takes them.
    ///
    /// # Errors
    /// The same faults as the macro finds, with line and column.
    pub fn parse(alphabet: &Alphabet, rules: &str) -> Result<Self, ParseError> {
        Ok(Self(parse_text(rules, |reader| read_td_nfta(reader, alphabet))?.automaton()))
    }

    /// The bottom-up automaton of the same language.
    pub fn automaton(&self) -> &Automaton {
        &self.0
    }

    /// Whether there is at most one start state, no epsilon rule, and at most one rule for each
    /// state and symbol.
    pub fn is_deterministic(&self) -> bool {
        let (automaton, mut seen) = (&self.0, FxHashSet::default());
        automaton.finals().len() <= 1
            && automaton.epsilons().is_empty()
            && automaton.rule_ids().all(|id| seen.insert((automaton.rule(id).1, id.symbol)))
    }
}

impl Automaton {
    /// The deterministic top-down automaton of the language, if there is one (Drewes I, Theorem 10).
    ///
    /// The subset construction from the root accepts the trees all of whose paths occur in accepted
    /// trees. The language has such an automaton exactly if that adds nothing.
    ///
    /// ```
    /// use tree_automata::{Automaton, Limits};
    ///
    /// let swapped = Automaton::parse(&"f/2, a/0, b/0".parse()?, "final q; f(a, b) -> q; f(b, a) -> q;")?;
    /// assert!(swapped.determinize_top_down(&Limits::default())?.is_none());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// A limit is passed.
    pub fn determinize_top_down(
        &self,
        limits: &Limits,
    ) -> Result<Option<TopDownAutomaton>, LimitError> {
        let (trimmed, mut meter) = (self.trim(), limits.meter("top-down determinization"));
        let (by_target, epsilons) = (trimmed.rules_by_target(), trimmed.epsilons_into());
        let (mut sets, mut draft) = (SliceInterner::default(), Draft::new(self.alphabet(), 0));
        draft.finals.push(sets.intern(trimmed.finals()));
        while (draft.states as usize) < sets.len() {
            let state = draft.state();
            let mut rules: Vec<_> = closure(&epsilons, &sets[state])
                .flat_map(|q| by_target[q].iter().copied())
                .collect();
            rules.sort_unstable();
            for rules in rules.chunk_by(|a, b| a.symbol == b.symbol) {
                let child = |position: usize| {
                    let mut set: Vec<u32> =
                        rules.iter().map(|&id| trimmed.rule(id).0[position]).collect();
                    set.sort_unstable();
                    set.dedup();
                    sets.intern(&set)
                };
                let rank = self.alphabet().rank(rules[0].symbol);
                draft.rule(rules[0].symbol, (0..rank).map(child), state);
                meter.step(8 * (rank + 1) * rules.len())?;
            }
            meter.subsets(sets.len())?;
            meter.holding(sets.bytes() as u64)?;
        }
        let paths = draft.finish_distinct();
        Ok(paths.check_inclusion(&trimmed, limits)?.holds().then_some(TopDownAutomaton(paths)))
    }
}

impl From<&Automaton> for TopDownAutomaton {
    fn from(automaton: &Automaton) -> Self {
        Self(automaton.clone())
    }
}

impl fmt::Display for TopDownAutomaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (symbols, states) = printed_names(&self.0);
        let name = |&state: &u32| states[state as usize].as_str();
        write_directive(f, "states", &states)?;
        write_directive(f, "start", self.0.finals().iter().map(name))?;
        let by_target = self.0.rules_by_target();
        for &id in self.0.state_ids().flat_map(|state| &by_target[state]) {
            let (children, state) = self.0.rule(id);
            let children: Vec<_> = children.iter().map(name).collect();
            writeln!(
                f,
                "{}({}) -> ({});",
                name(&state),
                symbols[id.symbol as usize],
                children.join(", ")
            )?;
        }
        self.0
            .epsilons()
            .iter()
            .try_for_each(|(from, to)| writeln!(f, "{} -> {};", name(to), name(from)))
    }
}

/// `state(symbol) -> (states) | (states)`, or `state -> state`.
struct TopDownRule<'a> {
    state: Name<'a>,
    symbol: Option<Name<'a>>,
    right: Vec<(Vec<Name<'a>>, Extent)>,
}

fn parse_rule<'a>(cursor: &mut Cursor<'a>) -> Result<TopDownRule<'a>, Diagnostic> {
    let (state, mut symbol) = (cursor.name("a state")?, None);
    if let Some(closer) = cursor.open() {
        symbol = Some(Name { code: None, ..cursor.name("a symbol")? });
        if !cursor.eat(closer) {
            return Err(cursor.expected(&format!("`{closer}`, as in `q(f) -> (q, q)`")));
        }
    }
    cursor.expect("->")?;
    let right = cursor.alternatives(|cursor| match symbol.and_then(|_| cursor.open()) {
        Some(closer) => cursor.list(closer, |cursor| cursor.name("a state")),
        None if symbol.is_some() => {
            Ok(vec![cursor.name("the states of the children, as in `(q, q)`")?])
        }
        None => Ok(vec![cursor.name("a state")?]),
    })?;
    Ok(TopDownRule { state, symbol, right })
}

/// Reads the body of `td_nfta!`.
pub fn read_td_nfta<'a>(reader: &mut Reader<'a>, alphabet: &Alphabet) -> Patterns {
    let rules = reader.statements(&["start", "states", "deterministic"], parse_rule);
    let mut recognizer = Recognizer::new(reader, "state", "states", alphabet);
    let states: Vec<_> =
        rules.iter().map(|rule| recognizer.names.define(reader, &rule.state)).collect();
    for (rule, state) in rules.iter().zip(states) {
        for (children, extent) in &rule.right {
            let mut child = |name: &Name<'a>| match name.is_wildcard {
                true => Some(Atom::Any),
                false => recognizer.names.find(reader, name).map(Atom::State),
            };
            let children: Vec<_> = children.iter().map(&mut child).collect();
            let pattern = match &rule.symbol {
                Some(symbol) => Term::flat(
                    reader.symbol_of_rank(alphabet, symbol, children.len()).map(Atom::Symbol),
                    children,
                ),
                None => Term::flat(children[0], []),
            };
            let first = if rule.right.len() == 1 { rule.state.at } else { extent.0 };
            recognizer.add(state, pattern.try_map(|node| node.head), (first, extent.1));
        }
    }
    let starts = reader.required("start", "state", recognizer.names.first());
    let (patterns, extents) = recognizer.finish(reader, &starts, "no start state leads to it");
    if reader.flag("deterministic").is_some() {
        if let Some(second) = starts.get(1) {
            reader.error(second.extent(), "a deterministic automaton has only one start state");
        }
        report_overlaps(reader, &patterns, &extents);
    }
    patterns
}

fn report_overlaps(reader: &mut Reader<'_>, patterns: &Patterns, extents: &[Extent]) {
    let mut earlier = FxHashMap::default();
    for ((state, pattern), &extent) in patterns.rules.iter().zip(extents) {
        let Atom::Symbol(symbol) = pattern.top().head else {
            reader.error(extent, "a deterministic automaton has no epsilon rules");
            continue;
        };
        if let Some(rival) = earlier.insert((state, symbol), extent) {
            let case = format!(
                "{}({})",
                patterns.states[*state as usize],
                patterns.alphabet.identifier(symbol)
            );
            reader.overlap(rival, extent, &case, "remove one, or remove `deterministic;`");
        }
    }
}
