//! Context-free tree grammars.

use std::collections::BTreeSet;

use rand::prelude::*;
use tree_automata::{ContextFreeGrammar, Strategy, Tree};
use tree_automata_macros::{alphabet, cftg, tree};

use crate::support::literal::{Rules, has_state};
use crate::support::random::{self, for_seeds};
use crate::support::{all_trees, alphabet, chain, limits, tree};

const SIGMA: &str = "f/2, g/1, a/0, b/0";

fn grammar(rules: &str) -> ContextFreeGrammar {
    ContextFreeGrammar::parse(&alphabet(SIGMA), rules).unwrap()
}

fn random_rules(rng: &mut StdRng) -> Rules {
    const RANKS: [usize; 4] = [0, 0, 1, 2];
    fn right(rng: &mut StdRng, depth: usize, parameters: &[Tree]) -> Tree {
        random::term(rng, &alphabet(SIGMA), depth, &|rng, depth| match (
            rng.random_range(0..10),
            rng.random_range(1..4),
        ) {
            (0..3, _) => parameters.choose(rng).cloned(),
            (3..7, callee) if depth > 0 || RANKS[callee] == 0 => Some(Tree::new(
                &format!("q{callee}"),
                (0..RANKS[callee]).map(|_| right(rng, depth - 1, parameters)).collect::<Vec<_>>(),
            )),
            _ => None,
        })
    }
    let rule = |state: usize| {
        let parameters = random::variables('y', RANKS[state]);
        (
            Tree::new(&format!("q{state}"), parameters.clone()),
            right(rng, if state == 1 { 1 } else { 2 }, &parameters),
        )
    };
    Rules([0, 1, 1, 2, 2, 3].map(rule).into())
}

#[test]
fn membership_emptiness_and_listing_agree_with_derivation() {
    let (trees, mut exact) = (all_trees(&alphabet(SIGMA), 4), 0);
    for_seeds(150, |rng| {
        let (rules, strategy) =
            (random_rules(rng), *[Strategy::Io, Strategy::Oi].choose(rng).unwrap());
        let grammar = grammar(
            &grammar(&format!("start q0; {}", rules.text())).with_strategy(strategy).to_string(),
        );
        let second = rules.steps(&grammar.start()).remove(0).1;
        assert!(
            grammar
                .successors(&second)
                .into_iter()
                .eq(rules.steps_under(Some(strategy), &second).into_iter().map(|step| step.1))
        );
        let listed: Vec<_> = grammar.trees(&limits().with_rewrites(100)).take(12).collect();
        let found: BTreeSet<Tree> =
            listed.iter().flatten().filter(|tree| tree.size() < 20).cloned().collect();
        assert!(found.iter().all(|tree| grammar.accepts(tree, &limits()).unwrap()), "{grammar}");
        assert_eq!(grammar.is_empty(&limits()).unwrap(), listed.is_empty(), "{grammar}");
        let Some(mut derived) = rules.closure(Some(strategy), &grammar.start()) else { return };
        derived.retain(|form| !has_state(form));
        exact += 1;
        assert!(
            trees
                .iter()
                .chain(&found)
                .all(|tree| grammar.accepts(tree, &limits()).unwrap() == derived.contains(tree)),
            "{grammar}"
        );
        assert_eq!(listed.len(), derived.len().min(12));
    });
    assert!(exact > 60, "{exact}");
}

#[test]
fn membership_ends_on_deleting_copying_and_left_recursive_rules() {
    let accepts = |rules: &str, strategy, text| {
        grammar(rules).with_strategy(strategy).accepts(&tree(text), &limits()).unwrap()
    };
    let deleting = "start S; S -> D(Loop); D(x) -> a; Loop -> g(Loop);";
    assert!(accepts(deleting, Strategy::Oi, "a") && !accepts(deleting, Strategy::Io, "a"));
    for strategy in [Strategy::Io, Strategy::Oi] {
        let growing = "start S; S -> S | L(a); L(x) -> L(L(f(x, x))) | x;";
        assert!(
            accepts(growing, strategy, "f(f(a, a), f(a, a))")
                && !accepts(growing, strategy, "f(a, b)")
        );
    }
}

#[test]
fn a_language_that_is_not_regular_is_decided_on_long_inputs() {
    alphabet! { Word { g/1, h/1, e/0 } }
    cftg! { Matched: Word; start S; S -> Wrap(e); Wrap(x) -> x | g(Wrap(h(x))); }
    let word = |gs, hs| {
        Word::try_from(&(0..gs).fold(chain("h", hs, "e"), |below, _| Tree::new("g", [below])))
            .unwrap()
    };
    assert_eq!(
        [word(3000, 3000), word(3000, 2999), tree!(Word: e)].map(|word| Matched::accepts(&word)),
        [Ok(true), Ok(false), Ok(true)]
    );
}
