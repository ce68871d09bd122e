//! Reads and prints the rules of walkers.

use std::fmt;

use super::{Move, Parts, Rule, Walker};
use crate::Alphabet;
use crate::automaton::syntax::write_directive;
use crate::support::groups::Groups;
use crate::support::wording::suggest;
use crate::syntax::{Cursor, Diagnostic, Extent, Name, Names, Reader, RuleName};

const MOVES: [(&str, Move); 3] =
    [("cross", Move::Cross), ("stay", Move::Stay), ("turn", Move::Turn)];

struct Written<'a> {
    extent: Extent,
    state: Name<'a>,
    label: (Name<'a>, Option<usize>),
    /// The top and what replaces it, unless the walker is finite.
    stack: Option<(Name<'a>, Vec<Name<'a>>)>,
    next: Name<'a>,
    movement: Move,
    deletes: bool,
}

fn parse_rule<'a>(cursor: &mut Cursor<'a>) -> Result<Written<'a>, Diagnostic> {
    let (first, state) = (cursor.at(), cursor.name("a state")?);
    let label = cursor.expect(",").and_then(|()| cursor.name("a label, or `_`"))?;
    let rank = cursor.eat("/").then(|| cursor.name("a rank")).transpose()?;
    let rank = rank
        .map(|rank| {
            rank.text.parse().map_err(|_| Diagnostic::error(rank.extent(), "expected a rank"))
        })
        .transpose()?;
    let top = cursor.eat(",").then(|| cursor.name("the top of the stack")).transpose()?;
    let next = cursor.expect("->").and_then(|()| cursor.name("a state"))?;
    let pushed = top.map(|_| {
        cursor.expect(",")?;
        let closer = cursor
            .open()
            .ok_or_else(|| cursor.expected("the symbols to push, as in `[top, below]` or `[]`"))?;
        cursor.list(closer, |cursor| cursor.name("a stack symbol"))
    });
    let stack = top.zip(pushed.transpose()?);
    let word =
        cursor.expect(",").and_then(|()| cursor.name("a move: `cross`, `stay` or `turn`"))?;
    let unknown = |word: Name<'_>, words: &[&str]| {
        Diagnostic::error(
            word.extent(),
            format!("unknown move `{}`{}", word.text, suggest(word.text, words.iter().copied())),
        )
    };
    let movement = MOVES
        .iter()
        .find(|known| known.0 == word.text)
        .ok_or_else(|| unknown(word, &MOVES.map(|known| known.0)))?
        .1;
    match cursor.eat(",").then(|| cursor.name("`delete`")).transpose()? {
        Some(word) if word.text != "delete" => Err(unknown(word, &["delete"])),
        last => Ok(Written {
            extent: cursor.since(first),
            state,
            label: (label, rank),
            stack,
            next,
            movement,
            deletes: last.is_some(),
        }),
    }
}

/// Reads the body of `walker!`.
pub fn read_walker<'a>(reader: &mut Reader<'a>, alphabet: &Alphabet) -> Walker {
    reader.refuse_sorts(alphabet, "a walker");
    let written = reader.statements(&["start", "final"], parse_rule);
    let (mut states, mut stack) = (Names::new("state", &[]), Names::new("stack symbol", &[]));
    for rule in &written {
        states.define(reader, &rule.state);
        rule.stack.iter().for_each(|(top, _)| _ = stack.define(reader, top));
    }
    let start =
        reader.required("start", "state", Some(if stack.len() == 0 { "q" } else { "q, z0" }));
    let (has_stack, finals) = (
        if start.is_empty() { stack.len() > 0 } else { start.len() > 1 },
        reader.directive("final").map(|found| found.1),
    );
    if let Some(third) = start.get(2) {
        reader.error(
            third.extent(),
            "`start` names a state, and for a walker with a stack, its first symbol",
        );
    } else if !has_stack && finals.is_none() && !reader.is_incomplete() {
        reader.error(reader.whole(), "no final state; a walker without a stack needs `final q;`");
    } else if start.is_empty() && !reader.has_errors() {
        reader.error(reader.whole(), "`start` must name a state");
    }
    // A name without rules is a dead end. In a macro it is taken for a misspelling, unless a run can
    // accept with it: a final state, a state after the last pop, or a symbol under a final state.
    let name = |reader: &mut Reader<'a>, names: &mut Names, name: &Name<'a>, may_end: bool| {
        if may_end || !reader.in_macro() {
            names.define(reader, name)
        } else {
            names.find(reader, name)
        }
        .unwrap_or(0)
    };
    let is_target = |last: &Name<'_>| {
        written.iter().any(|rule| rule.next.text == last.text)
            || start.first().is_some_and(|first| first.text == last.text)
    };
    let finals: Option<Vec<u32>> = finals.map(|finals| {
        finals.iter().map(|last| name(reader, &mut states, last, is_target(last))).collect()
    });
    let mut rules = Vec::new();
    for Written { extent, state, label: (label, rank), stack: change, next, movement, deletes } in
        &written
    {
        if change.is_some() != has_stack {
            let form = if has_stack {
                "state, label, top -> state, [pushed], move"
            } else {
                "state, label -> state, move"
            };
            reader.error(
                *extent,
                format!(
                    "`start` names {} stack symbol, so each rule must read `{form}`",
                    if has_stack { "a" } else { "no" }
                ),
            );
        }
        let top = change.as_ref().and_then(|(top, _)| stack.get(top)).unwrap_or(0);
        let pushed = change.as_ref().map_or(vec![0], |(_, pushed)| {
            pushed.iter().map(|symbol| name(reader, &mut stack, symbol, finals.is_some())).collect()
        });
        let (state, next) = (
            states.get(state).unwrap_or(0),
            name(reader, &mut states, next, finals.is_none() && pushed.is_empty()),
        );
        let labels: Vec<Option<u32>> = match (alphabet.named(label.text), rank) {
            _ if label.is_wildcard => vec![None],
            ([], _) | (_, Some(_)) => {
                vec![reader.symbol_of_rank(alphabet, label, rank.unwrap_or(0))]
            }
            (symbols, None) => symbols.iter().copied().map(Some).collect(),
        };
        rules.extend(labels.into_iter().map(|label| Rule {
            state,
            label,
            top,
            next,
            pushed: pushed.clone(),
            movement: *movement,
            deletes: *deletes,
        }));
    }
    let first = start.first().map_or(0, |first| {
        name(reader, &mut states, first, finals.is_some() && written.is_empty())
    });
    let bottom =
        start.get(1).map_or(0, |bottom| name(reader, &mut stack, bottom, written.is_empty()));
    if !reader.has_errors() {
        states.warn_unreachable(
            reader,
            &Groups::new(states.len(), rules.iter().map(|rule| (rule.state, rule.next)))
                .reachable([first]),
        );
    }
    Walker::new(Parts {
        alphabet: alphabet.clone(),
        states: states.list().to_vec(),
        stack: stack.list().to_vec(),
        start: (first, bottom),
        finals,
        rules,
    })
}

impl Parts {
    pub(super) fn rule_text(&self, rule: &Rule) -> String {
        let (state, symbol) = (
            |id: u32| RuleName(&self.states[id as usize]),
            |id: &u32| RuleName(&self.stack[*id as usize]).to_string(),
        );
        let label =
            rule.label.map(|label| self.alphabet.symbol(label)).map_or("_".to_owned(), |label| {
                match self.alphabet.named(label.name()) {
                    [_] => RuleName(label.name()).to_string(),
                    _ => format!("{}/{}", RuleName(label.name()), label.rank()),
                }
            });
        let (top, pushed) = match self.stack.is_empty() {
            true => Default::default(),
            false => (
                format!(", {}", symbol(&rule.top)),
                format!(", [{}]", rule.pushed.iter().map(symbol).collect::<Vec<_>>().join(", ")),
            ),
        };
        let movement =
            MOVES.iter().find(|known| known.1 == rule.movement).map_or("", |known| known.0);
        format!(
            "{}, {label}{top} -> {}{pushed}, {movement}{};",
            state(rule.state),
            state(rule.next),
            if rule.deletes { ", delete" } else { "" }
        )
    }
}

impl fmt::Display for Walker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts @ Parts { states, stack, start, finals, .. } = self.parts();
        write_directive(
            f,
            "start",
            [states.get(start.0 as usize), stack.get(start.1 as usize)]
                .into_iter()
                .flatten()
                .map(|name| RuleName(name)),
        )?;
        finals.iter().try_for_each(|finals| {
            write_directive(
                f,
                "final",
                finals.iter().map(|&state| RuleName(&states[state as usize])),
            )
        })?;
        parts.rules.iter().try_for_each(|rule| writeln!(f, "{}", parts.rule_text(rule)))
    }
}
