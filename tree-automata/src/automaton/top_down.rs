//! Top-down automata: the same rules, read from the root.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use super::patterns::{Atom, cell_pattern};
use super::run::closure;
use super::sorting::{Discipline, Item};
use super::syntax::{Recognized, Recognizer, printed_names, write_directive};
use super::{Automaton, Draft};
use crate::support::interner::SliceInterner;
use crate::syntax::{Cursor, Diagnostic, Extent, Form, Name, Reader, parse_text};
use crate::tree::Signature;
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
        let signature = Signature::of(alphabet);
        Ok(Self(parse_text(rules, |reader| read_td_nfta(reader, &signature))?.patterns.automaton()))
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
        let limits = &limits.for_call();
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
            if self.0.alphabet().symbol(id.symbol).is_list() {
                writeln!(f, "{} -> {};", name(&state), cell_pattern(&children))?;
                continue;
            }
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
    /// Each alternative as a pattern.
    right: Vec<(Term<Name<'a>>, Extent)>,
}

fn parse_rule<'a>(
    cursor: &mut Cursor<'a>,
    signature: &Signature,
) -> Result<TopDownRule<'a>, Diagnostic> {
    let state = cursor.name("a state")?;
    let mut symbol = None;
    if let Some(closer) = cursor.open() {
        symbol = Some(cursor.symbol_name("a symbol")?);
        if !cursor.eat(closer) {
            return Err(cursor.expected(&format!("`{closer}`, as in `q(f) -> (q, q)`")));
        }
    }
    cursor.expect("->")?;
    let right = cursor.alternatives(|cursor| match symbol {
        Some(symbol) => parse_children(cursor, signature, symbol),
        None => parse_child(cursor, signature, "a state"),
    })?;
    Ok(TopDownRule { state, symbol, right })
}

/// `symbol` over the states that come next.
fn parse_children<'a>(
    cursor: &mut Cursor<'a>,
    signature: &Signature,
    symbol: Name<'a>,
) -> Result<Term<Name<'a>>, Diagnostic> {
    let closer = if signature.is_plain() || cursor.sees("(") { cursor.open() } else { None };
    let children = match closer {
        Some(closer) => cursor.list(closer, |cursor| parse_child(cursor, signature, "a state"))?,
        None => vec![parse_child(cursor, signature, "the states of the children, as in `(q, q)`")?],
    };
    let mut term = Term::default();
    let children = children.iter().map(|child| term.append(child)).collect();
    term.push(symbol, children);
    Ok(term)
}

/// A state, or a list of states.
fn parse_child<'a>(
    cursor: &mut Cursor<'a>,
    signature: &Signature,
    what: &str,
) -> Result<Term<Name<'a>>, Diagnostic> {
    if cursor.sees("[") {
        return cursor.language_term(signature);
    }
    Ok(Term::flat(cursor.name(what)?, []))
}

/// Reads the body of `td_nfta!`.
pub fn read_td_nfta<'a>(reader: &mut Reader<'a>, signature: &Signature) -> Recognized {
    let words = ["start", "states", "deterministic"];
    let rules = reader.statements(&words, |cursor| parse_rule(cursor, signature));
    let mut recognizer = Recognizer::new(reader, "state", "states", signature);
    let states: Vec<_> =
        rules.iter().map(|rule| recognizer.names.define(reader, &rule.state)).collect();
    for (rule, state) in rules.iter().zip(states) {
        for (term, extent) in &rule.right {
            let pattern = resolve(reader, &recognizer, signature, rule, term);
            let first = if rule.right.len() == 1 { rule.state.at } else { extent.0 };
            recognizer.add(state, pattern, (first, extent.1));
        }
    }
    let starts = reader.required("start", "state", recognizer.names.first());
    let why = "no start state leads to it";
    let recognized = recognizer.finish(reader, Discipline::Automaton, &starts, why);
    if reader.flag("deterministic").is_some() {
        if let Some(second) = starts.get(1) {
            reader.error(second.extent(), "a deterministic automaton has only one start state");
        }
        report_overlaps(reader, &recognized);
    }
    recognized
}

/// Resolves an alternative of `rule`, in which only the root is a symbol.
fn resolve<'a>(
    reader: &mut Reader<'a>,
    recognizer: &Recognizer<'_, 'a>,
    signature: &Signature,
    rule: &TopDownRule<'a>,
    term: &Term<Name<'a>>,
) -> Option<Term<Item<'a>>> {
    term.try_map(|node| {
        let name = &node.head;
        let rank = node.children.len();
        if rule.symbol.is_some_and(|symbol| symbol.at == name.at) {
            reader.no_payload(name, "recognizers ignore payloads, so leave the braces out");
            reader.constructor(signature, name, rank, None).map(|_| Item::Symbol(*name))
        } else if name.form != Form::Word {
            Some(Item::Operator(name.form, name.at))
        } else if rank > 0 {
            reader.fail(name.extent(), "expected a state; a top-down rule reads only one symbol")
        } else if name.is_wildcard {
            Some(Item::Any)
        } else {
            recognizer.names.find(reader, name).map(|state| Item::State(state, name.at))
        }
    })
}

fn report_overlaps(reader: &mut Reader<'_>, Recognized { patterns, extents, .. }: &Recognized) {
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
