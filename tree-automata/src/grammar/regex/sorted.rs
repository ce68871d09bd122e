//! The automaton of an expression over a signature.
//!
//! Each part of the expression becomes a nonterminal, and each hole stands for the nonterminal of
//! what fills it. Sorts are then checked as in any grammar.

use super::syntax::Written;
use crate::Automaton;
use crate::automaton::sorting::{Alternative, Discipline, Item, Sorter};
use crate::support::wording::suggest;
use crate::syntax::{Form, Name, Reader};
use crate::tree::Signature;
use crate::tree::term::Term;

/// A hole that is filled further up: its name, what fills it, and the next such hole.
struct Filled<'a> {
    name: &'a str,
    state: u32,
    outer: Option<usize>,
}

struct Translation<'r, 'a> {
    reader: &'r mut Reader<'a>,
    signature: &'r Signature,
    filled: Vec<Filled<'a>>,
    /// The names of all holes.
    holes: Vec<&'a str>,
    alternatives: Vec<Alternative<'a>>,
}

/// `lists` holds the lists that `expression` refers to.
pub(super) fn automaton<'a>(
    reader: &mut Reader<'a>,
    signature: &Signature,
    expression: &Term<Written<'a>>,
    lists: &[Term<Name<'a>>],
) -> Automaton {
    let holes = expression.heads().filter_map(Written::hole).map(|hole| hole.text).collect();
    let mut translation =
        Translation { reader, signature, filled: Vec::new(), holes, alternatives: Vec::new() };
    // For each node, the innermost hole that is filled above it.
    let mut scopes = vec![None; expression.nodes().len()];
    for node in (0..scopes.len()).rev() {
        translation.node(expression, node, &mut scopes, lists);
    }
    let alternatives = translation.alternatives;
    let states: Vec<String> = (0..scopes.len()).map(|node| format!("q{node}")).collect();
    let mut sorter = Sorter::new(reader, signature, Discipline::Expression, &states, &alternatives);
    let root = sorter.root(expression.root() as u32, 0, signature.root());
    sorter.finish(vec![root]).patterns.automaton().trim()
}

impl<'a> Translation<'_, 'a> {
    fn node(
        &mut self,
        expression: &Term<Written<'a>>,
        node: usize,
        scopes: &mut [Option<usize>],
        lists: &[Term<Name<'a>>],
    ) {
        let scope = scopes[node];
        let children = &expression[node].children;
        let part = |child: usize| Item::State(child as u32, 0);
        for &child in children {
            scopes[child] = scope;
        }
        let patterns = match expression[node].head {
            Written::Empty => Vec::new(),
            Written::Union => {
                children.iter().map(|&child| Some(Term::flat(part(child), []))).collect()
            }
            Written::Concatenation(hole) => {
                scopes[children[0]] = self.fill(&hole, children[1], scope);
                vec![Some(Term::flat(part(children[0]), []))]
            }
            Written::Closure(hole) => {
                scopes[children[0]] = self.fill(&hole, node, scope);
                let open = self.item(&hole, 0, scope).map(|item| Term::flat(item, []));
                vec![open, Some(Term::flat(part(children[0]), []))]
            }
            Written::Name(name) if self.is_empty_word(&name, children.len()) => Vec::new(),
            Written::Name(name) => {
                let item = self.item(&name, children.len(), scope);
                vec![item.map(|item| Term::flat(item, children.iter().map(|&child| part(child))))]
            }
            Written::List(index) => {
                vec![
                    lists[index]
                        .try_map(|inner| self.item(&inner.head, inner.children.len(), scope)),
                ]
            }
        };
        for pattern in patterns.into_iter().flatten() {
            self.alternatives.push(Alternative { state: node as u32, pattern, extent: (0, 0) });
        }
    }

    fn is_empty_word(&self, name: &Name<'_>, rank: usize) -> bool {
        let is_taken = self.signature.has_name(name.text) || self.holes.contains(&name.text);
        rank == 0 && name.text == "empty" && !is_taken
    }

    fn fill(&mut self, hole: &Name<'a>, node: usize, outer: Option<usize>) -> Option<usize> {
        self.filled.push(Filled { name: hole.text, state: node as u32, outer });
        Some(self.filled.len() - 1)
    }

    fn item(&mut self, name: &Name<'a>, rank: usize, scope: Option<usize>) -> Option<Item<'a>> {
        let text = name.text;
        self.reader.no_payload(name, "recognizers ignore payloads, so leave the braces out");
        if name.form != Form::Word {
            return Some(Item::Operator(name.form, name.at));
        }
        let mut filled = std::iter::successors(scope, |&index| self.filled[index].outer);
        if let Some(index) = filled.find(|&index| rank == 0 && self.filled[index].name == text) {
            return Some(Item::State(self.filled[index].state, name.at));
        }
        let message = if rank == 0 && name.is_wildcard {
            return Some(Item::Any);
        } else if rank > 0 || self.signature.has_name(text) {
            return self
                .reader
                .constructor(self.signature, name, rank, None)
                .map(|_| Item::Symbol(*name));
        } else if self.holes.contains(&text) {
            format!(
                "the hole `{text}` is never filled; add `.{text} E` after it, or `.{text} empty`"
            )
        } else {
            let hint =
                suggest(text, self.holes.iter().copied().chain(self.signature.constants(None)));
            format!("unknown symbol or hole `{text}`{hint}")
        };
        self.reader.fail(name.extent(), message)
    }
}
