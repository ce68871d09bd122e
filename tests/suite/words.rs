//! Word grammars, parsing, local languages and branches.

use std::collections::BTreeSet;

use rand::prelude::*;
use tree_automata::{Symbol, Tree, Verdict, WordGrammar};

use crate::support::random::{self, for_seeds};
use crate::support::{all_trees, alphabet, limits, product};

fn words(length: usize) -> Vec<Vec<&'static str>> {
    (0..=length).flat_map(|n| product(&vec![vec!["a", "b"]; n])).collect()
}

pub fn yield_of(tree: &Tree) -> Vec<&str> {
    tree.leaves().map(Symbol::name).filter(|&name| name != "ε").collect()
}

#[test]
fn the_trees_with_a_yield_are_exactly_those() {
    let sigma = alphabet("t/3, f/2, g/1, a/0, b/0, ε/0");
    let trees = all_trees(&sigma, 5);
    for_seeds(40, |rng| {
        let a = random::automaton(rng, &sigma);
        let (accepted, yields): (Vec<_>, WordGrammar) = (
            trees.iter().filter(|tree| a.accepts(*tree)).collect(),
            a.yields().to_string().parse().unwrap(),
        );
        for word in words(3) {
            let parses = a.with_yield(&word, &limits()).unwrap();
            let expected: BTreeSet<Tree> = accepted
                .iter()
                .filter(|tree| yield_of(tree) == word)
                .map(|&tree| tree.clone())
                .collect();
            assert_eq!(
                parses.trees().take_while(|tree| tree.size() <= 5).collect::<BTreeSet<_>>(),
                expected,
                "{word:?}\n{a}"
            );
            assert_eq!(parses.trim().state_count(), parses.state_count());
            assert_eq!(yields.parses(&word, &limits()).unwrap().is_empty(), parses.is_empty());
        }
    });
}

#[test]
fn a_word_grammar_parses_the_words_that_it_derives() {
    for_seeds(100, |rng| {
        let mut right = || {
            (0..rng.random_range(0..4))
                .map(|_| *['a', 'b', 'S', 'T'].choose(rng).unwrap())
                .collect::<String>()
        };
        let rules: Vec<(char, String)> = "SSSTT".chars().map(|left| (left, right())).collect();
        let mut derived = BTreeSet::<(char, String)>::new();
        for _ in 0..16 {
            for (left, right) in &rules {
                let of = |name: char| {
                    if name.is_lowercase() {
                        vec![name.to_string()]
                    } else {
                        derived.iter().filter(|w| w.0 == name).map(|w| w.1.clone()).collect()
                    }
                };
                let new = product(&right.chars().map(of).collect::<Vec<_>>());
                derived.extend(
                    new.iter()
                        .map(|parts| (*left, parts.concat()))
                        .filter(|word| word.1.len() <= 3),
                );
            }
        }
        let text: String = rules
            .iter()
            .map(|(left, right)| format!("{left} ->{};", right.replace("", " ")))
            .collect();
        let grammar: WordGrammar = format!("start S; {text}").parse().unwrap();
        for word in words(3) {
            let parse = grammar.parses(&word, &limits()).unwrap().witness();
            assert_eq!(parse.is_some(), derived.contains(&('S', word.concat())), "{word:?} {text}");
            assert!(parse.is_none_or(|tree| yield_of(&tree) == word));
        }
        assert!(grammar.derivation_trees().automaton().check_locality(&limits()).unwrap().holds());
    });
}

#[test]
fn all_parses_of_an_ambiguous_sum_are_shared() {
    let sums: WordGrammar = r#"start E; E -> E "+" E | x;"#.parse().unwrap();
    let word: Vec<&str> = ["x", "+"].into_iter().cycle().take(71).collect();
    let parses = sums.parses(&word, &limits()).unwrap();
    assert_eq!(parses.count_all(&limits()).unwrap().unwrap().to_string(), "3116285494907301262");
    assert!(parses.rule_count() < 8_000 && sums.parses(&["x", "?"], &limits()).unwrap().is_empty());
}

#[test]
fn locality_and_branches_follow_their_definitions() {
    let sigma = alphabet("f/2, g/1, a/0, b/0");
    let trees = all_trees(&sigma, 4);
    let forks = |tree: &Tree| -> BTreeSet<String> {
        let fork = |node: &Tree| {
            Tree::new(
                node.symbol().name(),
                node.children().iter().map(|child| Tree::leaf(child.symbol().name())),
            )
            .to_string()
        };
        tree.positions()
            .filter(|(_, node)| node.symbol().rank() > 0)
            .map(|(_, node)| fork(node))
            .chain([format!("root {}", tree.symbol())])
            .collect()
    };
    let branches = |tree: &Tree| {
        tree.fold(|node, below: &[Vec<Vec<String>>]| {
            let rests = if below.is_empty() { vec![vec![]] } else { below.concat() };
            rests
                .into_iter()
                .map(|rest| [vec![node.symbol().name().to_owned()], rest].concat())
                .collect()
        })
    };
    for_seeds(100, |rng| {
        let count = rng.random_range(1..4);
        let chosen: Vec<&Tree> = trees.sample(rng, count).collect();
        let a = crate::support::automaton(
            "f/2, g/1, a/0, b/0",
            &format!(
                "final q; {}",
                chosen.iter().map(|tree| format!("{tree} -> q;")).collect::<String>()
            ),
        );
        let known: BTreeSet<String> = chosen.iter().flat_map(|tree| forks(tree)).collect();
        match a.check_locality(&limits()).unwrap() {
            Verdict::Holds => assert!(
                all_trees(&sigma, 6)
                    .iter()
                    .all(|tree| a.accepts(tree) == forks(tree).is_subset(&known))
            ),
            Verdict::Fails(tree) => assert!(!a.accepts(&tree) && forks(&tree).is_subset(&known)),
        }
        let expected: BTreeSet<Vec<String>> =
            chosen.iter().flat_map(|tree| branches(tree)).collect();
        assert_eq!(a.branches().words().collect::<BTreeSet<_>>(), expected);
        assert!(expected.iter().all(
            |word| a.branches().accepts(word) && !a.branches().accepts(&word[..word.len() - 1])
        ));
    });
}
