//! Reads and prints the rules of hedge automata. Each regular expression becomes stepwise states,
//! by Thompson's construction.

use std::fmt;

use super::automaton::{APPLY_SYMBOL, OTHER_SYMBOL, TEXT_SYMBOL, curried_alphabet};
use super::{HedgeAutomaton, OTHER, TEXT};
use crate::automaton::Draft;
use crate::automaton::syntax::write_directive;
use crate::limits::unlimited;
use crate::support::interner::Interner;
use crate::syntax::{Cursor, Diagnostic, Name, Names, Reader, RuleName};
use crate::tree::term::Term;

/// How deep parentheses may nest in one rule.
const MAX_DEPTH: usize = 64;

#[derive(Clone, Copy)]
enum Part<'a> {
    /// A state, `_` or `#text`.
    Child(Name<'a>),
    Sequence,
    Choice,
    Repeat {
        may_skip: bool,
        may_repeat: bool,
    },
}

enum Left<'a> {
    /// A label, and its children if it has brackets.
    Element(Name<'a>, Option<Term<Part<'a>>>),
    /// `state @ child`.
    Step(Name<'a>, Name<'a>),
}

/// A name, `#text` or `#other`.
fn name<'a>(cursor: &mut Cursor<'a>, what: &str) -> Result<Name<'a>, Diagnostic> {
    if !cursor.eat("#") {
        return cursor.name(what);
    }
    let name = cursor.name("`#text`")?;
    let text = [TEXT, OTHER].into_iter().find(|special| special[1..] == *name.text);
    text.map(|text| Name { text, ..name }).ok_or_else(|| {
        Diagnostic::error(
            name.extent(),
            format!("expected `#text` or `#other`, found `#{}`", name.text),
        )
    })
}

/// The expression up to and with `closer`.
fn expression<'a>(
    cursor: &mut Cursor<'a>,
    closer: &str,
    depth: usize,
    term: &mut Term<Part<'a>>,
) -> Result<usize, Diagnostic> {
    let (mut choices, mut sequence) = (Vec::new(), Vec::new());
    while !cursor.eat(closer) {
        if cursor.eat("|") {
            choices.push(term.push(Part::Sequence, std::mem::take(&mut sequence)));
            continue;
        }
        let mut node = match cursor.open() {
            Some(_) if depth == MAX_DEPTH => {
                return Err(cursor.expected(&format!("at most {MAX_DEPTH} levels of parentheses")));
            }
            Some(closer) => expression(cursor, closer, depth + 1, term)?,
            None => term.push(
                Part::Child(name(cursor, &format!("a state, `#text`, `_` or `{closer}`"))?),
                Vec::new(),
            ),
        };
        while let Some(sign) = ["*", "+", "?"].into_iter().find(|sign| cursor.eat(sign)) {
            node = term
                .push(Part::Repeat { may_skip: sign != "+", may_repeat: sign != "?" }, vec![node]);
        }
        sequence.push(node);
        cursor.eat(",");
    }
    choices.push(term.push(Part::Sequence, sequence));
    Ok(term.push(Part::Choice, choices))
}

fn parse_rule<'a>(cursor: &mut Cursor<'a>) -> Result<(Left<'a>, Vec<Name<'a>>), Diagnostic> {
    let (first, mut term) = (name(cursor, "a label")?, Term::default());
    let left = match cursor.open() {
        Some(closer) => {
            expression(cursor, closer, 0, &mut term).map(|_| Left::Element(first, Some(term)))?
        }
        None if cursor.eat("@") => Left::Step(first, cursor.name("a state")?),
        None if ["-", ":", "."].iter().any(|sign| cursor.sees(sign)) => {
            return Err(cursor.expected("`->`; a label such as `\"given-name\"` needs quotes"));
        }
        None => Left::Element(first, None),
    };
    cursor.expect("->")?;
    Ok((
        left,
        cursor
            .alternatives(|cursor| cursor.name("a state"))?
            .into_iter()
            .map(|target| target.0)
            .collect(),
    ))
}

struct Lowering {
    draft: Draft,
    names: Names,
    /// The states of `#text` and of `_`, once they are needed.
    text: Option<u32>,
    any: Option<u32>,
}

impl Lowering {
    fn elements(&mut self, state: u32) {
        (OTHER_SYMBOL..self.draft.alphabet.len() as u32)
            .for_each(|label| self.draft.rule(label, [], state));
    }

    fn text(&mut self) -> u32 {
        *self.text.get_or_insert_with(|| {
            let state = self.draft.state();
            self.draft.rule(TEXT_SYMBOL, [], state);
            state
        })
    }

    fn any(&mut self) -> u32 {
        if self.any.is_none() {
            let (element, text, any) = (self.draft.state(), self.text(), self.draft.state());
            self.elements(element);
            self.draft.rule(APPLY_SYMBOL, [element, any], element);
            self.draft.epsilons.extend([(element, any), (text, any)]);
            self.any = Some(any);
        }
        self.any.unwrap_or_default()
    }

    /// The first and the last state for a list of children.
    fn children<'a>(&mut self, reader: &mut Reader<'a>, term: &Term<Part<'a>>) -> (u32, u32) {
        term.fold(|part, parts: Vec<(u32, u32)>| {
            let (first, last) = (self.draft.state(), self.draft.state());
            match *part {
                Part::Child(name) => {
                    let child = if name.is_wildcard {
                        Some(self.any())
                    } else if name.text == TEXT {
                        Some(self.text())
                    } else {
                        self.names.find(reader, &name)
                    };
                    child
                        .into_iter()
                        .for_each(|child| self.draft.rule(APPLY_SYMBOL, [first, child], last));
                }
                Part::Sequence => {
                    let (ends, starts) = (
                        [first].into_iter().chain(parts.iter().map(|part| part.1)),
                        parts.iter().map(|part| part.0).chain([last]),
                    );
                    self.draft.epsilons.extend(ends.zip(starts));
                }
                Part::Choice | Part::Repeat { .. } => self
                    .draft
                    .epsilons
                    .extend(parts.iter().flat_map(|part| [(first, part.0), (part.1, last)])),
            }
            if let Part::Repeat { may_skip, may_repeat } = *part {
                self.draft.epsilons.extend(
                    may_skip
                        .then_some((first, last))
                        .into_iter()
                        .chain(may_repeat.then_some((parts[0].1, parts[0].0))),
                );
            }
            (first, last)
        })
    }

    /// The state in which a left side ends.
    fn left<'a>(&mut self, reader: &mut Reader<'a>, left: &Left<'a>) -> Option<u32> {
        let (label, children) = match left {
            Left::Element(label, None) if label.is_wildcard => return Some(self.any()),
            Left::Element(label, Some(_)) if label.text == TEXT => {
                return reader.fail(label.extent(), "`#text` has no children");
            }
            Left::Element(label, children) => (label, children),
            Left::Step(state, child) => {
                let (states, last) =
                    ([state, child].map(|name| self.names.find(reader, name)), self.draft.state());
                self.draft.rule(APPLY_SYMBOL, [states[0]?, states[1]?], last);
                return Some(last);
            }
        };
        let prefixed = label
            .text
            .split_once(':')
            .filter(|(prefix, local)| !prefix.starts_with('{') && !local.contains(':'));
        if let Some((_, local)) = prefixed.filter(|_| reader.in_macro()) {
            let advice =
                format!("write `{local}`, or `\"{{namespace}}{local}\"` with the namespace's URI");
            reader.warn(
                "prefixed_label",
                label.extent(),
                format!(
                    "no XML element matches this label, as prefixes are never compared; {advice}"
                ),
            );
        }
        let (first, last) =
            self.children(reader, children.as_ref().unwrap_or(&Term::flat(Part::Sequence, [])));
        match self.draft.alphabet.find(label.text, 0) {
            Some(symbol) if !label.is_wildcard => self.draft.rule(symbol, [], first),
            _ => self.elements(first),
        }
        Some(last)
    }
}

/// Reads the body of `hedge!`.
pub fn read_hedge(reader: &mut Reader<'_>) -> HedgeAutomaton {
    let (rules, mut names) =
        (reader.statements(&["final", "states", "labels"], parse_rule), Names::new("state", &[]));
    names.declare(reader, "states");
    let targets: Vec<Vec<u32>> = rules
        .iter()
        .map(|(_, targets)| targets.iter().filter_map(|name| names.define(reader, name)).collect())
        .collect();
    let labels = rules.iter().filter_map(|(left, _)| {
        if let Left::Element(label, _) = left { Some(*label) } else { None }
    });
    let labels = reader
        .directive("labels")
        .into_iter()
        .flat_map(|found| found.1)
        .chain(labels)
        .filter(|label| !label.is_wildcard);
    let draft = Draft::new(&curried_alphabet(labels.map(|label| label.text)), names.len());
    let mut lowering = Lowering { draft, names, text: None, any: None };
    for ((left, _), targets) in rules.iter().zip(targets) {
        let last = lowering.left(reader, left);
        lowering
            .draft
            .epsilons
            .extend(targets.into_iter().filter_map(|target| Some((last?, target))));
    }
    let Lowering { mut draft, names, .. } = lowering;
    let finals = reader.required("final", "state", names.first());
    draft.finals = finals.iter().filter_map(|name| names.find(reader, name)).collect();
    let mut all = Interner::default();
    names.list().iter().for_each(|name| _ = all.intern_str(name));
    (all.len()..draft.states as usize)
        .for_each(|state| _ = all.fresh(&format!("s{state}"), |_| false));
    let automaton = draft.named(all.into_values()).finish();
    if let Some(first) = finals.first().filter(|_| reader.in_macro() && !reader.has_errors()) {
        crate::automaton::syntax::warn_of_useless_states(
            reader,
            &automaton,
            &names,
            &[],
            first.extent(),
            "no final state can be reached from it",
        );
    }
    HedgeAutomaton::new(unlimited(|limits| automaton.remove_epsilons(limits)).trim())
}

impl fmt::Display for HedgeAutomaton {
    /// Prints the stepwise rules: `label -> first;` and `state @ child -> next;`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let automaton = unlimited(|limits| self.curried().remove_epsilons(limits));
        let (name, symbols) = (
            |state: &u32| RuleName(&automaton.names()[*state as usize]),
            automaton.alphabet().symbols(),
        );
        write_directive(
            f,
            "labels",
            symbols[OTHER_SYMBOL as usize + 1..].iter().map(|symbol| RuleName(symbol.name())),
        )?;
        write_directive(f, "states", automaton.names().iter().map(|name| RuleName(name)))?;
        write_directive(f, "final", automaton.finals().iter().map(name))?;
        automaton.rule_ids().try_for_each(|id| {
            match (automaton.rule(id), symbols[id.symbol as usize].name()) {
                (([state, child], next), _) => {
                    writeln!(f, "{} @ {} -> {};", name(state), name(child), name(&next))
                }
                ((_, first), label @ (TEXT | OTHER)) => writeln!(f, "{label} -> {};", name(&first)),
                ((_, first), label) => writeln!(f, "{} -> {};", RuleName(label), name(&first)),
            }
        })
    }
}
