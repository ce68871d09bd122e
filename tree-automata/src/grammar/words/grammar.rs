//! Context-free word grammars, and their correspondence with regular tree languages (TATA, Theorem 21).

use std::fmt;
use std::str::FromStr;

use super::EPSILON;
use crate::automaton::patterns::{Atom, Patterns};
use crate::automaton::syntax::write_directive;
use crate::support::interner::Interner;
use crate::syntax::{Cursor, Diagnostic, Name, Names, Reader, RuleName, parse_text};
use crate::tree::term::Term;
use crate::{Alphabet, Automaton, Grammar, LimitError, Limits, ParseError, Symbol};

#[derive(Clone, Debug)]
enum Item {
    Letter(String),
    Nonterminal(u32),
}

/// A context-free word grammar. `Display` prints what `FromStr` reads.
///
/// A right side is a sequence of names, which may be empty or `ε`. The names that have rules are the
/// nonterminals, and all others are letters.
///
/// ```
/// use tree_automata::{Limits, WordGrammar};
///
/// let sums: WordGrammar = r#"start E; E -> E "+" E | x;"#.parse()?;
/// let parses = sums.parses(&["x", "+", "x", "+", "x"], &Limits::default())?;
/// assert_eq!(parses.trees().count(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct WordGrammar {
    nonterminals: Vec<String>,
    start: u32,
    rules: Vec<(u32, Vec<Item>)>,
}

fn parse_rule<'a>(cursor: &mut Cursor<'a>) -> Result<(Name<'a>, Vec<Vec<Name<'a>>>), Diagnostic> {
    let (left, mut rights) = (cursor.name("a nonterminal")?, vec![Vec::new()]);
    cursor.expect("->")?;
    while let Some(right) = rights.last_mut().filter(|_| !cursor.is_done()) {
        match cursor.eat("|") {
            true => rights.push(Vec::new()),
            false if right.len() == Alphabet::MAX_RANK => {
                return Err(
                    cursor.expected(&format!("at most {} names in a rule", Alphabet::MAX_RANK))
                );
            }
            false => right.push(cursor.name("a name, a letter in quotes, `|` or `;`")?),
        }
    }
    Ok((left, rights))
}

fn read(reader: &mut Reader<'_>) -> WordGrammar {
    let (written, mut names, mut rules) = (
        reader.statements(&["start", "nonterminals"], parse_rule),
        Names::new("nonterminal", &[]),
        Vec::new(),
    );
    let defined: Vec<_> = written.iter().map(|(left, _)| names.define(reader, left)).collect();
    names.declare(reader, "nonterminals");
    for ((_, rights), left) in written.iter().zip(defined) {
        let item = |name: &Name<'_>| {
            names
                .get(name)
                .map(Item::Nonterminal)
                .or_else(|| (name.text != EPSILON).then(|| Item::Letter(name.text.to_owned())))
        };
        rules.extend(
            rights
                .iter()
                .filter_map(|right| Some((left?, right.iter().filter_map(item).collect()))),
        );
    }
    let start =
        reader.start("nonterminal", names.first()).and_then(|start| names.find(reader, &start));
    WordGrammar { nonterminals: names.list().to_vec(), start: start.unwrap_or(0), rules }
}

impl FromStr for WordGrammar {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        parse_text(text, read)
    }
}

impl WordGrammar {
    /// The regular grammar of the derivation trees. A rule `A -> u` gives a node `A` with one child
    /// for each name of `u`, or the child `ε` if there is none.
    pub fn derivation_trees(&self) -> Grammar {
        let mut alphabet = Alphabet::default();
        let mut symbol = |name: &str, rank: usize| {
            Atom::Symbol(
                alphabet
                    .insert(&Symbol::new(name, rank))
                    .expect("rules are no longer than the highest rank"),
            )
        };
        let rule = |(left, right): &(u32, Vec<Item>)| {
            let item = |item: &Item| match item {
                Item::Letter(letter) => symbol(letter, 0),
                Item::Nonterminal(nonterminal) => Atom::State(*nonterminal),
            };
            let mut children: Vec<Atom> = right.iter().map(item).collect();
            children.extend(children.is_empty().then(|| symbol(EPSILON, 0)));
            (
                *left,
                Term::flat(symbol(&self.nonterminals[*left as usize], children.len()), children),
            )
        };
        let (rules, mut states) = (self.rules.iter().map(rule).collect(), Interner::default());
        self.nonterminals.iter().for_each(|name| {
            _ = states.fresh(&format!("{name}_"), |name| !alphabet.named(name).is_empty())
        });
        Grammar::new(Patterns {
            alphabet,
            states: states.into_values(),
            roots: vec![self.start],
            rules,
        })
    }

    /// All derivation trees of `word`, as an automaton in which they share their parts. It is empty
    /// if the word is not in the language. See [`Automaton::with_yield`].
    ///
    /// # Errors
    /// A limit is passed.
    pub fn parses(
        &self,
        word: &[impl AsRef<str>],
        limits: &Limits,
    ) -> Result<Automaton, LimitError> {
        self.derivation_trees().automaton().with_yield(word, limits)
    }
}

impl Automaton {
    /// The word grammar of the yields of the accepted trees. A constant `ε` is the empty word.
    pub fn yields(&self) -> WordGrammar {
        let grammar = Grammar::from(&self.trim());
        let Patterns { alphabet, states, roots, rules } = grammar.patterns();
        let item = |head: &Atom| match *head {
            Atom::State(state) => Some(Item::Nonterminal(state)),
            Atom::Symbol(symbol) if alphabet.rank(symbol) == 0 => {
                Some(alphabet.symbol(symbol).name())
                    .filter(|&name| name != EPSILON)
                    .map(|name| Item::Letter(name.to_owned()))
            }
            _ => None,
        };
        let rules = rules
            .iter()
            .map(|(left, pattern)| (*left, pattern.heads().filter_map(item).collect()))
            .collect();
        WordGrammar { nonterminals: states.clone(), start: roots[0], rules }
    }
}

impl fmt::Display for WordGrammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name =
            |nonterminal: u32| RuleName(&self.nonterminals[nonterminal as usize]).to_string();
        let item = |item: &Item| match item {
            Item::Letter(letter) => RuleName(letter).to_string(),
            Item::Nonterminal(nonterminal) => name(*nonterminal),
        };
        let mut rights = vec![Vec::new(); self.nonterminals.len()];
        for (left, right) in &self.rules {
            rights[*left as usize].push(if right.is_empty() {
                EPSILON.to_owned()
            } else {
                right.iter().map(item).collect::<Vec<_>>().join(" ")
            });
        }
        write_directive(f, "start", [name(self.start)])?;
        rights.iter().zip(0..).try_for_each(|(rights, left)| match rights.is_empty() {
            true => write_directive(f, "nonterminals", [name(left)]),
            false => writeln!(f, "{} -> {};", name(left), rights.join(" | ")),
        })
    }
}
