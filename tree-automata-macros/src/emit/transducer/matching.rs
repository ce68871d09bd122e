//! Compiles left sides to nested `match`es.
//!
//! A rule that applies returns, so one that does not falls through to the next. Rules that test the
//! same node share one `match` wherever that does not change which of two overlapping rules is tried
//! first. So each rule's code appears once (Le Fessant and Maranget, "Optimizing pattern matching", 2001).

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;
use tree_automata::__private::expand::{ConstructorId, Rule, overlaps};

use super::functions::Emitter;
use crate::emit::rules::Matched;
use crate::emit::values::{Opened, View};

/// Makes the code of a rule whose symbols have matched, given the view of each node of its left side.
pub type Action<'f, 'a> = &'f dyn Fn(&'a Rule, &Matched, &[Option<View>]) -> TokenStream;

/// A symbol of a left side that is still to be tested.
struct Test {
    node: usize,
    constructor: ConstructorId,
    /// The positions of the children on the way to it.
    path: Vec<usize>,
}

/// A rule, as far as it has matched.
pub struct Row<'a> {
    rule: &'a Rule,
    tests: Vec<Test>,
    pub views: Vec<Option<View>>,
    pub matched: Matched,
}

impl<'a> Row<'a> {
    pub fn new(emitter: &Emitter<'_>, rule: &'a Rule, input: &View) -> Self {
        let nodes = rule.pattern.nodes().len();
        let matched =
            Matched { annotations: emitter.from.annotations(input), ..Matched::nothing(nodes) };
        let mut row = Self { rule, tests: Vec::new(), views: vec![None; nodes], matched };
        row.reach(rule.pattern.root(), input, Vec::new());
        row
    }

    fn reach(&mut self, node: usize, view: &View, path: Vec<usize>) {
        self.views[node] = Some(view.clone());
        self.matched.subtrees[node] = Some(view.reference());
        self.tests.extend(self.rule.pattern[node].head.constructor.map(|constructor| Test {
            node,
            constructor,
            path,
        }));
    }

    /// Takes the test at `index` as passed by a node that holds `opened`.
    pub fn pass(&mut self, index: usize, opened: &Opened) {
        let Test { node, path, .. } = self.tests.remove(index);
        self.matched.payloads[node].clone_from(&opened.payloads);
        for (position, (&child, view)) in
            self.rule.pattern[node].children.iter().zip(&opened.children).enumerate()
        {
            self.reach(child, view, [&path[..], &[position]].concat());
        }
    }
}

impl<'a> Emitter<'a> {
    /// Statements that run the action of each rule whose symbols match `input`, in order.
    pub fn match_rules(
        &self,
        rules: &'a [Rule],
        input: &View,
        action: Action<'_, 'a>,
    ) -> TokenStream {
        self.match_rows(rules.iter().map(|rule| Row::new(self, rule, input)).collect(), action)
    }

    fn match_rows(&self, mut rows: Vec<Row<'a>>, action: Action<'_, 'a>) -> TokenStream {
        let mut statements = TokenStream::new();
        while let Some(first) = rows.first() {
            if let Some(test) = first.tests.first() {
                let path = test.path.clone();
                let view = first.views[test.node].clone();
                let (groups, others) = group(rows, &path);
                statements.extend(view.map(|view| self.match_groups(&view, groups, action)));
                rows = others;
                continue;
            }
            statements.extend(action(first.rule, &first.matched, &first.views));
            if first.rule.guards.is_empty() {
                break;
            }
            rows.remove(0);
        }
        statements
    }

    fn match_groups(&self, view: &View, groups: Groups<'a>, action: Action<'_, 'a>) -> TokenStream {
        let mut switch = self.from.switch(view);
        for (constructor, group) in groups {
            switch.add(constructor, |opened| {
                let advance = |(index, mut row): (usize, Row<'a>)| {
                    row.pass(index, &opened);
                    row
                };
                self.match_rows(group.into_iter().map(advance).collect(), action)
            });
        }
        switch.finish(Some(quote!()))
    }
}

/// By constructor, the rows that test for it, each with the index of that test.
type Groups<'a> = BTreeMap<ConstructorId, Vec<(usize, Row<'a>)>>;

/// Splits off the rows that test the node at `path`, and may be tried before all others.
fn group<'a>(rows: Vec<Row<'a>>, path: &[usize]) -> (Groups<'a>, Vec<Row<'a>>) {
    let mut groups = Groups::new();
    let mut others: Vec<Row<'a>> = Vec::new();
    for row in rows {
        match row.tests.iter().position(|test| test.path == path) {
            Some(index)
                if !others.iter().any(|other| overlaps(&other.rule.pattern, &row.rule.pattern)) =>
            {
                groups.entry(row.tests[index].constructor).or_default().push((index, row));
            }
            _ => others.push(row),
        }
    }
    (groups, others)
}
