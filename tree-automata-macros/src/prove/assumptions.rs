//! Says what a counterexample takes for granted about Rust code, which proofs do not look into.

use std::collections::BTreeSet;

use tree_automata::__private::expand::{Output, Pass, Rule};
use tree_automata::Tree;

/// Only so many nodes of a counterexample are looked at.
const MAX_NODES: usize = 10_000;

/// The lines for the rules of the pass `name` that have Rust code, and may apply in `input`.
pub fn assumptions(name: &str, pass: &Pass, input: &Tree) -> Option<String> {
    let mut symbols = BTreeSet::new();
    let mut pending = vec![input];
    for _ in 0..MAX_NODES {
        let Some(node) = pending.pop() else { break };
        symbols.insert(node.symbol().name());
        pending.extend(node.children());
    }
    let mut guarded = BTreeSet::new();
    let mut building = BTreeSet::new();
    for instance in pass.instances.iter() {
        for rule in instance.rules.iter().filter(|rule| has_only_symbols(pass, rule, &symbols)) {
            let root = rule.constructor().map_or("_", |id| {
                if pass.input[id].symbol.is_list() { "[..]" } else { &pass.input[id].name }
            });
            let left = if pass.bottom_up.is_some() {
                format!("`{root}`")
            } else {
                format!("`{}({root})`", instance.name)
            };
            guarded.extend(rule.is_marked().then(|| left.clone()));
            building
                .extend(rule.right.heads().any(|part| part.output == Output::Code).then_some(left));
        }
    }
    let mut lines = String::new();
    for (rules, assumption) in [
        (guarded, "Rust guards and payload patterns can go either way"),
        (building, "braces can give any tree of their sort"),
    ] {
        if !rules.is_empty() {
            lines += &format!(
                "\nthis assumes that {assumption}, in `{name}` at {}",
                Vec::from_iter(rules).join(", ")
            );
        }
    }
    Some(lines).filter(|lines| !lines.is_empty())
}

fn has_only_symbols(pass: &Pass, rule: &Rule, symbols: &BTreeSet<&str>) -> bool {
    let mut tested =
        rule.pattern.heads().filter_map(|node| node.constructor).map(|id| &pass.input[id].symbol);
    tested.all(|symbol| symbol.is_list() || symbols.contains(symbol.name()))
}
