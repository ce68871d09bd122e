//! Resolves the guards of a rule, and the languages that they look ahead for.

use super::parse::WrittenGuard;
use crate::automaton::patterns::Patterns;
use crate::automaton::sorting::Discipline;
use crate::automaton::syntax::Recognizer;
use crate::support::wording::suggest;
use crate::syntax::left::Pattern;
use crate::syntax::{Cursor, Diagnostic, Extent, Reader, Rule, RuleName};
use crate::transducer::pass::Guard;
use crate::tree::Signature;
use crate::tree::sorts::SortId;
use crate::tree::term::Term;
use crate::{Automaton, Grammar, Limits};

/// Gives the automaton of the language at some tokens, or `None` after it has reported why not. Unless
/// the language says otherwise, it is of the sort that is given: that of its variable, if that is known.
pub type Languages<'h> = &'h mut dyn FnMut(Extent, Option<SortId>) -> Option<Automaton>;

/// A guard whose variable is a token, as its node differs from sort to sort.
#[derive(Clone, Copy)]
pub(super) enum SourceGuard {
    Rust(Guard),
    Ahead { binder: usize, language: usize, extent: Extent },
}

/// The languages of a transducer, while it is read.
pub(super) struct LookAheads<'h, 's, 'a> {
    input: &'s Signature,
    declared: Option<Languages<'h>>,
    /// The rules that begin with `language`.
    grammar: Recognizer<'s, 'a>,
    /// The text of each language so far, with the sort of its variable.
    texts: Vec<(String, Option<SortId>)>,
    pub automata: Vec<Automaton>,
}

impl<'h, 's, 'a> LookAheads<'h, 's, 'a> {
    pub fn new(
        reader: &mut Reader<'a>,
        input: &'s Signature,
        declared: Option<Languages<'h>>,
        rules: &[Rule<'a>],
    ) -> Self {
        if let Some(rule) = rules.first().filter(|_| reader.in_macro()) {
            reader.error(
                rule.left_extent,
                "declare a language outside, with `rtg!`, and name it after `in`",
            );
        }
        let mut grammar = Recognizer::new(reader, "nonterminal", "nonterminals", input);
        grammar.add_productions(reader, rules);
        Self { input, declared, grammar, texts: Vec::new(), automata: Vec::new() }
    }

    /// Resolves a guard of a rule whose variables are bound at the tokens `binders`. `patterns` is its
    /// left side at each sort.
    pub fn resolve(
        &mut self,
        reader: &mut Reader<'a>,
        (guard, extent): (WrittenGuard<'a>, Extent),
        binders: &[usize],
        patterns: &[Term<Pattern>],
    ) -> Option<SourceGuard> {
        match guard {
            WrittenGuard::Rust { pattern, code } => {
                if reader.token(code).text.trim().is_empty() {
                    reader.error((code, code), "expected a Rust expression in these braces");
                }
                reader.mark_as_rust(extent);
                Some(SourceGuard::Rust(Guard::Rust { pattern, code }))
            }
            WrittenGuard::Ahead { variable, language: extent } => {
                let Some(binder) = reader.find_binder(binders, &variable) else {
                    let hint =
                        suggest(variable.text, binders.iter().map(|&at| &*reader.token(at).text));
                    return reader.fail(
                        variable.extent(),
                        format!("unbound variable `{}`{hint}", variable.text),
                    );
                };
                let nodes = patterns
                    .iter()
                    .flat_map(Term::heads)
                    .filter(|node| node.binder == Some(binder));
                let sorts: Vec<SortId> = nodes.map(|node| node.sort).collect();
                let sort = sorts
                    .first()
                    .copied()
                    .filter(|&sort| sorts.len() == 1 && self.input.sorts.name(sort).is_some());
                let language = self.language(reader, extent, sort)?;
                Some(SourceGuard::Ahead { binder, language, extent })
            }
        }
    }

    fn language(
        &mut self,
        reader: &mut Reader<'a>,
        extent: Extent,
        sort: Option<SortId>,
    ) -> Option<usize> {
        let text = (reader.text_of(extent), sort);
        let known = self.texts.iter().position(|other| *other == text);
        let index = known.unwrap_or(self.texts.len());
        if known.is_none() {
            let automaton = match &mut self.declared {
                Some(declared) => declared(extent, sort).or_else(|| reader.fail_silently()),
                None => self.written_language(reader, extent),
            };
            self.automata.push(automaton?);
            self.texts.push(text);
        }
        if reader.in_macro() {
            self.spell_out(reader, extent, index, known.is_none());
        }
        Some(index)
    }

    /// Makes the reader's text name a language by rules of its own, as the engine knows no declarations.
    fn spell_out(&self, reader: &mut Reader<'_>, extent: Extent, index: usize, is_new: bool) {
        let automaton = &self.automata[index];
        let grammar = Grammar::from(&automaton.trim());
        let states = (0..grammar.patterns().states.len()).map(|state| format!("L{index}'{state}"));
        let patterns = Patterns { states: states.collect(), ..grammar.patterns().clone() };
        let start = RuleName(&patterns.states[patterns.roots[0] as usize]);
        let sort = match self.input.sorts.name(automaton.alphabet().root()) {
            Some(sort) if !self.input.is_plain() => format!(".{}", RuleName(sort)),
            _ => String::new(),
        };
        reader.replace(extent, format!("{start}{sort}"));
        if !is_new {
            return;
        }
        reader.append(&format!("language {start} -> {start};\n"));
        for (state, pattern) in &patterns.rules {
            let state = RuleName(&patterns.states[*state as usize]);
            reader.append(&format!("language {state} -> {};\n", patterns.text(pattern)));
        }
    }

    /// Reads `A`, `A.Sort` or `!A` in text.
    fn written_language(&self, reader: &mut Reader<'a>, extent: Extent) -> Option<Automaton> {
        let mut cursor = reader.cursor(extent);
        let is_negated = cursor.eat("!");
        let parse = |cursor: &mut Cursor<'a>| -> Result<_, Diagnostic> {
            let name = cursor.name("a nonterminal, declared as in `language A -> a | g(A);`")?;
            let sort = cursor.eat(".").then(|| cursor.name("a sort")).transpose()?;
            if cursor.is_done() { Ok((name, sort)) } else { Err(cursor.expected("`&&` or `->`")) }
        };
        let (name, sort) = parse(&mut cursor).map_err(|error| reader.report(error)).ok()?;
        let state = self.grammar.names.find(reader, &name)?;
        let sort = match sort {
            Some(sort) => self
                .input
                .sorts
                .find(sort.text)
                .or_else(|| reader.fail(sort.extent(), self.input.unknown_sort(sort.text)))?,
            None => self.grammar.own_sort(state),
        };
        let mut patterns =
            self.grammar.sort(reader, Discipline::Grammar, &[(state, name.at, sort)]).patterns;
        patterns.alphabet = self.input.alphabet.with_root(sort);
        let automaton = patterns.automaton().trim();
        if !is_negated {
            return Some(automaton);
        }
        automaton
            .complement(&Limits::default())
            .map_err(|error| reader.error(extent, error.to_string()))
            .ok()
    }

    /// The guards of a rule at the sort of `pattern`. `None` if it looks for trees of another sort.
    pub fn at_sort(
        &self,
        reader: &mut Reader<'a>,
        guards: &[SourceGuard],
        pattern: &Term<Pattern>,
        is_ordered: bool,
    ) -> Option<Vec<Guard>> {
        let mut sorted = reader
            .payload_guards(pattern, is_ordered)
            .into_iter()
            .map(Guard::Payload)
            .collect::<Vec<_>>();
        for guard in guards {
            sorted.push(match *guard {
                SourceGuard::Rust(guard) => guard,
                SourceGuard::Ahead { binder, language, extent } => {
                    let node = pattern.heads().position(|node| node.binder == Some(binder))?;
                    let own = self.automata[language].alphabet().root();
                    if own != pattern[node].head.sort {
                        let found = format!("a language of {}", self.input.phrase(own));
                        let variable = &reader.token(binder).text;
                        let wanted = self.input.phrase(pattern[node].head.sort);
                        let message = format!(
                            "mismatched sorts: this is {found}, but `{variable}` is {wanted}"
                        );
                        return reader.fail(extent, message);
                    }
                    Guard::Ahead { node, language }
                }
            });
        }
        Some(sorted)
    }
}
