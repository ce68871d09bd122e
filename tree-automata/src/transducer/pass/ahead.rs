//! Nested patterns and look-ahead, as conditions on the states that a node reaches in one automaton.

use rustc_hash::FxHashMap;

use super::{Guard, Pass, Rule};
use crate::automaton::Draft;
use crate::support::index::{Id, IdVec};
use crate::syntax::left::Pattern;
use crate::tree::sorts::{ConstructorId, SortId};
use crate::tree::term::Term;

/// Builds the automaton.
pub(crate) struct Tests<'p> {
    pass: &'p Pass,
    pub draft: Draft,
    /// The state of all trees of each sort.
    any: IdVec<SortId, u32>,
    /// The state of each language that is used.
    languages: FxHashMap<usize, u32>,
    nodes: FxHashMap<(ConstructorId, Vec<u32>), u32>,
}

impl<'p> Tests<'p> {
    pub fn new(pass: &'p Pass) -> Self {
        let mut draft = Draft::new(&pass.input.alphabet, 0);
        let state = draft.add_sorts(&pass.input);
        let any = pass.input.sorts.ids().map(state).collect();
        Self { pass, draft, any, languages: FxHashMap::default(), nodes: FxHashMap::default() }
    }

    /// The states that a node with the symbol of `rule` must reach for its left side and its
    /// look-ahead to fit.
    pub fn of_rule(&mut self, rule: &Rule) -> Vec<u32> {
        let mut states = Vec::new();
        if rule.pattern.heads().rev().skip(1).any(|node| node.constructor.is_some()) {
            states.push(self.pattern(&rule.pattern));
        }
        for guard in &rule.guards {
            if let Guard::Ahead { node, language } = *guard {
                states.push(self.language_at(&rule.pattern, node, language));
            }
        }
        states
    }

    /// The state of the trees that a pattern matches.
    pub fn pattern(&mut self, pattern: &Term<Pattern>) -> u32 {
        pattern.fold(|node, children| match node.constructor {
            Some(constructor) => self.node(constructor, children),
            None => self.any[node.sort],
        })
    }

    fn node(&mut self, constructor: ConstructorId, children: Vec<u32>) -> u32 {
        *self.nodes.entry((constructor, children)).or_insert_with_key(|(_, children)| {
            let state = self.draft.state();
            self.draft.rule(self.pass.input.symbol(constructor), children.iter().copied(), state);
            state
        })
    }

    /// The state of the trees that have a tree of `language` where `pattern` has `node`.
    fn language_at(&mut self, pattern: &Term<Pattern>, node: usize, language: usize) -> u32 {
        let mut state = self.language(language);
        for (above, position) in pattern.path_to(node).into_iter().rev() {
            let constructor = pattern[above].head.constructor.unwrap_or(ConstructorId::new(0));
            let sorts = &self.pass.input[constructor].children;
            let mut children: Vec<u32> = sorts.iter().map(|&sort| self.any[sort]).collect();
            children[position] = state;
            state = self.node(constructor, children);
        }
        state
    }

    fn language(&mut self, language: usize) -> u32 {
        *self.languages.entry(language).or_insert_with(|| {
            let automaton = &self.pass.languages[language];
            let offset = self.draft.include(automaton);
            let state = self.draft.state();
            self.draft.epsilons.extend(automaton.finals().iter().map(|own| (own + offset, state)));
            state
        })
    }
}
