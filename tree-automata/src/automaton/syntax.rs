//! Reads and prints the rules of automata, and holds the checks that all recognizers share.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Automaton;
use super::patterns::{Atom, Patterns};
use crate::syntax::{Extent, Name, Names, Reader, Rule, RuleName, parse_text};
use crate::tree::term::Term;
use crate::{Alphabet, ParseError};

impl Automaton {
    /// Reads directives and rules as `nfta!` takes them.
    ///
    /// # Errors
    /// The same faults as the macro finds, with line and column.
    pub fn parse(alphabet: &Alphabet, rules: &str) -> Result<Self, ParseError> {
        Ok(parse_text(rules, |reader| read_nfta(reader, alphabet))?.automaton())
    }
}

/// Reads the body of `nfta!`.
pub fn read_nfta<'a>(reader: &mut Reader<'a>, alphabet: &Alphabet) -> Patterns {
    let rules = reader.statements(&["final", "states", "deterministic"], Rule::parse);
    let mut recognizer = Recognizer::new(reader, "state", "states", alphabet);
    let mut targets = |rule: &Rule<'a>| -> Vec<_> {
        rule.right
            .iter()
            .map(|(target, _)| recognizer.define(reader, target, "on the right"))
            .collect()
    };
    let targets: Vec<_> = rules.iter().map(&mut targets).collect();
    for (rule, targets) in rules.iter().zip(targets) {
        let pattern = recognizer.pattern(reader, &rule.left);
        for (target, (_, extent)) in targets.into_iter().zip(&rule.right) {
            recognizer.add(target, pattern.clone(), (rule.left_extent.0, extent.1));
        }
    }
    let finals = reader.required("final", "state", recognizer.names.first());
    let deterministic = reader.flag("deterministic").is_some();
    let (patterns, extents) =
        recognizer.finish(reader, &finals, "no final state can be reached from it");
    if deterministic && !reader.has_errors() {
        report_overlaps(reader, &patterns, &extents);
    }
    patterns
}

/// A recognizer while it is read.
pub(crate) struct Recognizer {
    pub names: Names,
    alphabet: Alphabet,
    rules: Vec<(u32, Term<Atom>)>,
    extents: Vec<Extent>,
}

impl Recognizer {
    /// `directive` is the word that declares names which have no rules.
    pub fn new(
        reader: &mut Reader<'_>,
        noun: &'static str,
        directive: &str,
        alphabet: &Alphabet,
    ) -> Self {
        let mut names = Names::new(noun, &[alphabet]);
        names.declare(reader, directive);
        Self { names, alphabet: alphabet.clone(), rules: Vec::new(), extents: Vec::new() }
    }

    /// Defines the state that `term`, on the given side of a rule, must consist of.
    pub fn define<'a>(
        &mut self,
        reader: &mut Reader<'a>,
        term: &Term<Name<'a>>,
        side: &str,
    ) -> Option<u32> {
        let top = term.top();
        if top.children.is_empty() {
            return self.names.define(reader, &top.head);
        }
        reader.fail(
            top.head.extent(),
            format!("expected a {} {side}, without children", self.names.noun),
        )
    }

    pub fn pattern<'a>(
        &self,
        reader: &mut Reader<'a>,
        term: &Term<Name<'a>>,
    ) -> Option<Term<Atom>> {
        let noun = self.names.noun;
        term.try_map(|node| {
            let (name, rank) = (&node.head, node.children.len());
            reader.no_payload(name, "recognizers ignore payloads, so leave the braces out");
            match self.names.get(name) {
                _ if name.is_wildcard && rank == 0 => Some(Atom::Any),
                _ if name.is_wildcard => {
                    reader.fail(name.extent(), "`_` is any tree, and takes no children")
                }
                Some(state) if rank == 0 => Some(Atom::State(state)),
                _ if !self.alphabet.named(name.text).is_empty() => {
                    reader.symbol(&self.alphabet, node).map(Atom::Symbol)
                }
                Some(_) => reader
                    .fail(name.extent(), format!("the {noun} `{}` takes no children", name.text)),
                None if rank > 0 => reader.symbol(&self.alphabet, node).map(Atom::Symbol),
                None => self.names.unknown(
                    reader,
                    name,
                    &format!("{noun} or symbol"),
                    self.alphabet.constants(),
                ),
            }
        })
    }

    /// Adds a rule, unless a part of it had an error.
    pub fn add(&mut self, state: Option<u32>, pattern: Option<Term<Atom>>, extent: Extent) {
        if let Some(rule) = state.zip(pattern) {
            self.rules.push(rule);
            self.extents.push(extent);
        }
    }

    /// The rules, and where each stands. `unreachable` says why a state is, in this notation.
    pub fn finish<'a>(
        mut self,
        reader: &mut Reader<'a>,
        roots: &[Name<'a>],
        unreachable: &str,
    ) -> (Patterns, Vec<Extent>) {
        // Without any rule there is nothing that a root could be a misspelling of.
        let bare = self.names.len() == 0;
        let mut root = |name| {
            if bare { self.names.define(reader, name) } else { self.names.find(reader, name) }
        };
        let ids = roots.iter().filter_map(&mut root).collect();
        let (alphabet, states) = (self.alphabet, self.names.list().to_vec());
        let patterns = Patterns { alphabet, states, roots: ids, rules: self.rules };
        if let Some(first) = roots.first().filter(|_| reader.in_macro() && !reader.has_errors()) {
            let productive = warn_of_useless_states(
                reader,
                &patterns.automaton(),
                &self.names,
                first.extent(),
                unreachable,
            );
            warn_of_useless_rules(reader, &patterns, &self.names, &self.extents, &productive);
        }
        (patterns, self.extents)
    }
}

/// Warns of an empty language, at `root`, and of the named states that are of no use. It gives which
/// states are productive.
pub(crate) fn warn_of_useless_states(
    reader: &mut Reader<'_>,
    automaton: &Automaton,
    names: &Names,
    root: Extent,
    unreachable: &str,
) -> Vec<bool> {
    let (productive, reachable, noun) = (
        automaton.productive(),
        automaton.useful(&vec![true; automaton.state_count()]),
        names.noun,
    );
    if !automaton.finals().iter().any(|&root| productive[root as usize]) {
        reader.warn(
            "empty_language",
            root,
            "the language is empty: no finite tree is accepted".to_owned(),
        );
    }
    for (state, name) in (0..).zip(names.list()) {
        if !productive[state as usize] {
            let message =
                format!("the {noun} `{name}` is unproductive: its rules match no finite tree");
            reader.warn("unproductive", names.place(state), message);
        } else if !reachable[state as usize] {
            let message =
                format!("the {noun} `{name}` and its rules are unreachable: {unreachable}");
            reader.warn("unreachable", names.place(state), message);
        }
    }
    productive
}

fn warn_of_useless_rules(
    reader: &mut Reader<'_>,
    patterns: &Patterns,
    names: &Names,
    extents: &[Extent],
    productive: &[bool],
) {
    let mut seen = FxHashSet::default();
    for (rule @ (state, pattern), &extent) in patterns.rules.iter().zip(extents) {
        let dead = pattern.heads().find_map(|head| match *head {
            Atom::State(used) if !productive[used as usize] => Some(names.name(used)),
            _ => None,
        });
        if !seen.insert(rule) {
            reader.warn("repeated_rule", extent, "this rule repeats an earlier one".to_owned());
        } else if let (Some(dead), true) = (dead, productive[*state as usize]) {
            reader.warn(
                "unproductive",
                extent,
                format!("this rule never applies, as `{dead}` is unproductive"),
            );
        }
    }
}

/// Reports the rules that match a tree which an earlier rule matches too.
fn report_overlaps(reader: &mut Reader<'_>, patterns: &Patterns, extents: &[Extent]) {
    const ADVICE: &str = "remove one, or remove `deterministic;`";
    let (automaton, states) = patterns.lower();
    let shared = states_sharing_a_tree(&automaton, patterns.states.len() as u32);
    // Flat rules can only overlap equal ones, so the symbol and the states are a key for them.
    let nested = automaton.state_count() > patterns.states.len();
    let mut earlier: FxHashMap<(u32, Vec<u32>), Vec<usize>> = FxHashMap::default();
    let children = |rule: usize| -> Vec<u32> {
        patterns.rules[rule].1.top().children.iter().map(|&child| states[rule][child]).collect()
    };
    for (rule, (_, pattern)) in patterns.rules.iter().enumerate() {
        let Atom::Symbol(symbol) = pattern.top().head else {
            let message = "a deterministic automaton has a symbol at the root of each left side";
            reader.error(extents[rule], message);
            continue;
        };
        let own = children(rule);
        let rivals =
            earlier.entry((symbol, if nested { Vec::new() } else { own.clone() })).or_default();
        let overlaps = |&&rival: &&usize| {
            own.iter().zip(children(rival)).all(|(&a, b)| a == b || shared.contains(&(a, b)))
        };
        if let Some(&rival) = rivals.iter().find(overlaps) {
            let case = format!(
                "{}` and `{}",
                patterns.text(&patterns.rules[rival].1),
                patterns.text(pattern)
            );
            let case =
                if patterns.rules[rival].1 == *pattern { patterns.text(pattern) } else { case };
            reader.overlap(extents[rival], extents[rule], &case, ADVICE);
        }
        rivals.push(rule);
    }
}

/// The pairs of states that one tree reaches, of which at least one is `first_inner` or later.
fn states_sharing_a_tree(automaton: &Automaton, first_inner: u32) -> FxHashSet<(u32, u32)> {
    let mut shared = FxHashSet::default();
    loop {
        let known = shared.len();
        for symbol in automaton.alphabet().indices() {
            let rank = automaton.alphabet().rank(symbol);
            for a in automaton.rows(symbol).filter(|row| row[rank] >= first_inner) {
                for b in automaton.rows(symbol) {
                    if a[..rank].iter().zip(b).all(|(&a, &b)| a == b || shared.contains(&(a, b))) {
                        shared.extend([(a[rank], b[rank]), (b[rank], a[rank])]);
                    }
                }
            }
        }
        if shared.len() == known {
            return shared;
        }
    }
}

/// The names of an automaton's symbols and states, as rules print them.
pub(crate) fn printed_names(automaton: &Automaton) -> (Vec<String>, Vec<String>) {
    let symbols = automaton.alphabet().symbols().iter().map(|s| RuleName(s.name()).to_string());
    let states = automaton.names_apart_from_symbols();
    (symbols.collect(), states.iter().map(|name| RuleName(name).to_string()).collect())
}

/// Prints `word a, b, c;` on a line.
pub(crate) fn write_directive(
    f: &mut fmt::Formatter<'_>,
    word: &str,
    names: impl IntoIterator<Item = impl fmt::Display>,
) -> fmt::Result {
    f.write_str(word)?;
    for (index, name) in names.into_iter().enumerate() {
        write!(f, "{} {name}", if index == 0 { "" } else { "," })?;
    }
    f.write_str(";\n")
}

impl fmt::Display for Automaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (symbols, states) = printed_names(self);
        write_directive(f, "states", &states)?;
        write_directive(f, "final", self.finals().iter().map(|&state| &states[state as usize]))?;
        self.rules().try_for_each(|rule| {
            rule.write_left(f, &symbols, &states)?;
            writeln!(f, " -> {};", states[rule.target().index()])
        })
    }
}
