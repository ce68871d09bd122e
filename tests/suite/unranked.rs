//! Unranked trees and hedge automata.

use std::collections::BTreeSet;

use rand::prelude::*;
use tree_automata::{Content, Flat, Hedge, HedgeAutomaton, Tree};
use tree_automata_macros::{alphabet, hedge, language, prove, tree};

use crate::support::random::for_seeds;
use crate::support::{
    all_trees, alphabet, automaton, balanced, chain, limits, on_small_stack, tree,
};

/// A tree, with the states that it reaches.
type Labeled<'a> = (&'a Tree, BTreeSet<usize>);

/// The trees of up to four nodes. No random automaton names the label `c`.
fn small_trees() -> Vec<Tree> {
    all_trees(&alphabet("a/0, a/1, a/2, a/3, b/0, b/1, b/2, c/0, c/1, #text/0"), 4)
}

#[test]
fn currying_has_an_inverse() {
    assert_eq!(tree("f{1}(a, g(b))").curry(), tree("@(@(f{1}, a), @(g, b))"));
    for tree in small_trees().into_iter().chain([tree("@(@, @(a, b))"), balanced("f", 70, "a")]) {
        assert_eq!(tree.curry().uncurry(), Ok(tree));
    }
    assert!(tree("f(a, b)").uncurry().is_err());
    assert_eq!(
        ["", "a, b[c]"].map(|text| text.parse::<Hedge>().unwrap().to_string()),
        ["", "a, b(c)"]
    );
    assert!("a,".parse::<Hedge>().is_err() && "a b".parse::<Hedge>().is_err());
}

hedge! { Anything; final any; _ -> any; }

#[test]
fn a_million_children_and_a_million_levels_are_safe() {
    on_small_stack(|| {
        for tree in [Tree::new("f", vec![tree("a"); 1_000_000]), chain("g", 1_000_000, "a")] {
            assert!(
                tree.curry().uncurry().unwrap() == tree
                    && Anything::automaton().check(&tree).is_ok()
            );
        }
    });
}

/// A regular expression over the states 0 to 2.
#[derive(Debug)]
enum Children {
    State(usize),
    Text,
    Any,
    Sequence(Vec<Children>),
    Choice(Box<[Children; 2]>),
    Repeat(Box<Children>, char),
}

impl Children {
    fn random(rng: &mut StdRng, depth: usize) -> Self {
        match rng.random_range(0..if depth == 0 { 5 } else { 12 }) {
            state @ 0..3 => Self::State(state),
            3 => Self::Text,
            4 => Self::Any,
            5..8 => Self::Sequence(
                (0..rng.random_range(0..3)).map(|_| Self::random(rng, depth - 1)).collect(),
            ),
            8 => Self::Choice([(); 2].map(|()| Self::random(rng, depth - 1)).into()),
            sign => Self::Repeat(Self::random(rng, depth - 1).into(), ['*', '+', '?'][sign - 9]),
        }
    }

    fn text(&self) -> String {
        match self {
            Self::State(state) => format!("q{state}"),
            Self::Text => "#text".into(),
            Self::Any => "_".into(),
            Self::Sequence(parts) => {
                format!("({})", parts.iter().map(Self::text).collect::<Vec<_>>().join(" "))
            }
            Self::Choice(parts) => format!("({} | {})", parts[0].text(), parts[1].text()),
            Self::Repeat(part, sign) => format!("{}{sign}", part.text()),
        }
    }

    /// Where a match that begins at one of `starts` can end.
    fn ends(&self, starts: BTreeSet<usize>, children: &[Labeled<'_>]) -> BTreeSet<usize> {
        let step = |fits: &dyn Fn(&Labeled<'_>) -> bool| {
            starts
                .iter()
                .filter(|&&at| children.get(at).is_some_and(fits))
                .map(|at| at + 1)
                .collect()
        };
        match self {
            Self::State(state) => step(&|child| child.1.contains(state)),
            Self::Text => step(&|child| child.0.symbol().name() == "#text"),
            Self::Any => step(&|_| true),
            Self::Sequence(parts) => {
                parts.iter().fold(starts, |starts, part| part.ends(starts, children))
            }
            Self::Choice(parts) => {
                &parts[0].ends(starts.clone(), children) | &parts[1].ends(starts, children)
            }
            Self::Repeat(part, sign) => {
                let rounds = if *sign == '?' { 0 } else { children.len() };
                let ends = (0..rounds).fold(part.ends(starts.clone(), children), |ends, _| {
                    &ends | &part.ends(ends.clone(), children)
                });
                if *sign == '+' { ends } else { &ends | &starts }
            }
        }
    }
}

type Rules = Vec<(&'static str, Children, usize)>;

/// Drewes V, Definition 2.
fn reached(rules: &Rules, tree: &Tree) -> BTreeSet<usize> {
    let (name, children): (_, Vec<_>) = (
        tree.symbol().name(),
        tree.children().iter().map(|child| (child, reached(rules, child))).collect(),
    );
    let applies = |(label, expression, _): &&(&str, Children, usize)| {
        (*label == name || *label == "_" && name != "#text")
            && expression.ends([0].into(), &children).contains(&children.len())
    };
    rules.iter().filter(applies).map(|rule| rule.2).collect()
}

fn random_automaton(rng: &mut StdRng) -> (HedgeAutomaton, Rules) {
    let rules: Rules = (0..4)
        .map(|n| (*["a", "b", "_"].choose(rng).unwrap(), Children::random(rng, 2), n % 3))
        .collect();
    let text: String = rules
        .iter()
        .map(|(label, children, state)| format!("{label}({}) -> q{state};", children.text()))
        .collect();
    (HedgeAutomaton::parse(&format!("final q0; {text}")).unwrap(), rules)
}

#[test]
fn every_form_of_an_automaton_follows_the_definition() {
    let trees = small_trees();
    for_seeds(40, |rng| {
        let (original, rules) = random_automaton(rng);
        let (minimal, deterministic) =
            (original.minimize(&limits()).unwrap(), original.determinize(&limits()).unwrap());
        assert!(
            minimal.curried().is_deterministic()
                && minimal.curried().state_count() <= deterministic.curried().state_count()
        );
        let (printed, curried) = (
            HedgeAutomaton::parse(&original.to_string()).unwrap(),
            HedgeAutomaton::from_curried(original.curried()).unwrap(),
        );
        for tree in &trees {
            let answers = [
                original.check(tree).is_ok(),
                minimal.accepts(tree),
                deterministic.accepts(tree),
                printed.accepts(tree),
                curried.accepts(tree),
            ];
            assert_eq!(answers, [reached(&rules, tree).contains(&0); 5], "{tree}\n{rules:?}");
        }
    });
}

#[test]
fn boolean_operations_and_inclusion_cover_labels_that_one_side_does_not_name() {
    let trees = small_trees();
    for_seeds(30, |rng| {
        let (a, b) = (random_automaton(rng).0, random_automaton(rng).0);
        let [either, both, rest, others] = [
            Ok(a.union(&b)),
            a.intersection(&b, &limits()),
            a.difference(&b, &limits()),
            a.complement(&limits()),
        ]
        .map(Result::unwrap);
        for tree in trees.iter().step_by(3) {
            let (x, y) = (a.accepts(tree), b.accepts(tree));
            assert_eq!(
                [&either, &both, &rest, &others].map(|result| result.accepts(tree)),
                [x || y, x && y, x && !y, !x],
                "{tree}"
            );
        }
        let counterexample = a.check_inclusion(&b, &limits()).unwrap().counterexample();
        assert_eq!(counterexample.is_some(), rest.witness().is_some());
        assert!(
            counterexample
                .into_iter()
                .chain(rest.trees().take(3))
                .all(|tree| a.accepts(&tree) && !b.accepts(&tree))
        );
        assert!(
            a.union(&others)
                .check_equivalence(&HedgeAutomaton::universal(), &limits())
                .unwrap()
                .holds()
        );
    });
}

#[test]
fn a_stream_fails_at_the_first_event_that_no_tree_has() {
    fn events(tree: &Tree) -> Vec<Content> {
        match tree.symbol().name() {
            "#text" => vec![Content::Text],
            label => [Content::Element(label.into())]
                .into_iter()
                .chain(tree.children().iter().flat_map(events))
                .chain([Content::End])
                .collect(),
        }
    }
    let trees = small_trees();
    for_seeds(20, |rng| {
        let schema = random_automaton(rng).0;
        let accepted: Vec<_> =
            trees.iter().filter(|tree| schema.accepts(*tree)).map(events).collect();
        for own in trees.iter().step_by(7).map(events) {
            let mut validator = schema.validator();
            let feed = |(index, event): (usize, &Content)| match event {
                Content::Element(label) => validator.open(label).err().map(|error| (index, error)),
                Content::Text => validator.text().err().map(|error| (index, error)),
                _ => validator.close().err().map(|error| (index, error)),
            };
            let Some((index, error)) = own.iter().enumerate().find_map(feed) else { continue };
            assert!(
                *error.found() == own[index]
                    && !error.expected().contains(error.found())
                    && (index == 0 || !error.expected().is_empty())
            );
            for next in accepted
                .iter()
                .filter(|other| other.starts_with(&own[..index]))
                .map(|other| &other[index])
            {
                assert!(
                    *next != own[index]
                        && (error.expected().contains(next)
                            || error.expected().contains(&Content::OtherElement))
                );
            }
        }
    });
}

#[test]
fn a_stepwise_automaton_is_a_ranked_one_on_curried_trees() {
    let people = HedgeAutomaton::stepwise(
        &[("P", "p0"), ("F", "f"), ("L", "l")],
        &[("p0", "f", "p1"), ("p1", "f", "p1"), ("p1", "l", "p")],
        &["p"],
    );
    let ranked = automaton(
        "@/2, P/0, F/0, L/0",
        r#"final p; P -> p0; F -> f; L -> l; "@"(p0, f) -> p1; "@"(p1, f) -> p1; "@"(p1, l) -> p;"#,
    );
    assert_eq!(
        (people.curried().state_count(), people.curried().rule_count()),
        (ranked.state_count(), ranked.rule_count())
    );
    assert!(
        people.curried().check_equivalence(&ranked, &limits()).unwrap().holds()
            && ranked.accepts(&tree("P(F, F, L)").curry())
    );
    assert!(HedgeAutomaton::from_curried(&automaton("g/1", "final;")).is_err());
}

hedge! { People; final person; person(first+ last) -> person; "given-name"(text?) -> first; family(text?) -> last; #text -> text; }
hedge! { Loose; final person; person(_+, last) -> person; family(_*) -> last; }
hedge! { Runs; final p; p(#text*) -> p; }
hedge! { OneRun; final p; p(#text?) -> p; }
language! { Newly = Loose & !People; }
prove! { People <= Loose; (Newly | People) == Loose; (Newly & People) == empty; Runs & documents <= OneRun; Anything == !empty; }

#[test]
fn a_declaration_reads_trees_of_any_kind() {
    alphabet! { Names { person/2, person/1, given/0 = "given-name", family/0 } }
    let (good, bad) = (tree!(Names: person(given, family)), tree!(Names: person(family)));
    assert!(
        People::accepts(&good) && People::accepts(&Flat::from(&good)) && !Newly::accepts(&good)
    );
    assert!(
        Newly::accepts(&tree("person(nickname(#text), family)"))
            && !Loose::accepts(&tree("person(#text(a), family)"))
    );
    let error = People::check(&bad).unwrap_err();
    assert_eq!(
        (error.to_string().as_str(), error.position().path()),
        ("in /person: found `family`, expected `given-name`", &[1][..])
    );
    assert!(People::validator().finish().is_err());
    let huge = Tree::new("person", [balanced("f", 70, "a"), tree("surname")]);
    assert_eq!(
        Loose::check(&huge).unwrap_err().to_string(),
        "in /person: found the end of `person`, expected `person`, `family`, another element or text"
    );
}
