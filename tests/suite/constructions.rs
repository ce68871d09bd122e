//! Composition, decomposition and YIELD, against running the parts in turn.

use std::collections::BTreeSet;

use rand::prelude::*;
use tree_automata::{Algebra, Pipeline, Strategy, Transducer, TransducerKind, Tree, YieldAlgebra};

use crate::support::random::{self, Mode, for_seeds};
use crate::support::{all_trees, alphabet, few_outputs, limits, outputs};
use crate::transducers::reparse;

const SIGMA: &str = "f/2, g/1, a/0, b/0";

fn in_turn(first: &Transducer, second: &Transducer, input: &Tree) -> Option<BTreeSet<Tree>> {
    let sets: Option<Vec<_>> =
        few_outputs(first, input)?.iter().map(|middle| few_outputs(second, middle)).collect();
    Some(sets?.into_iter().flatten().collect())
}

fn of_direction(rng: &mut StdRng, bottom_up: bool) -> Transducer {
    let (sigma, mode) = (alphabet(SIGMA), Mode::any(rng));
    if bottom_up {
        random::bottom_up(rng, &sigma, &sigma, mode).0
    } else {
        random::transducer(rng, &sigma, &sigma, mode, None).0
    }
}

#[test]
fn a_composition_does_what_the_two_do_in_turn() {
    let mut composed = [0, 0];
    for_seeds(240, |rng| {
        let bottom_up = rng.random_bool(0.3);
        let (first, second) = (of_direction(rng, bottom_up), of_direction(rng, bottom_up));
        let allowed = match bottom_up {
            true => first.is_linear() || second.is_deterministic(),
            false => {
                (first.is_deterministic() || second.is_linear())
                    && (first.is_total() || second.is_nondeleting())
            }
        };
        let both = first.compose(&second, &limits());
        assert_eq!(both.is_ok(), allowed);
        let Ok(both) = both else { return };
        composed[usize::from(bottom_up)] += 1;
        assert!(both.is_deterministic() || !first.is_deterministic() || !second.is_deterministic());
        let both = reparse(&both);
        for input in all_trees(&alphabet(SIGMA), 4) {
            let Some(expected) = in_turn(&first, &second, &input) else { continue };
            assert_eq!(outputs(&both, &input), expected, "{input}\n{first}\n{second}");
        }
    });
    assert!(composed.iter().all(|&count| count > 40), "{composed:?}");
}

#[test]
fn a_refused_composition_names_the_condition() {
    let sigma = alphabet(SIGMA);
    let down = |rules: &str| {
        Transducer::parse_top_down(&sigma, &sigma, &format!("start q; nondeterministic; {rules}"))
            .unwrap()
    };
    let up = |rules: &str| {
        Transducer::parse_bottom_up(&sigma, &sigma, &format!("final q; nondeterministic; {rules}"))
            .unwrap()
    };
    for (first, second, condition) in [
        (
            down("q(_) -> _ | a;"),
            down("q(g(x)) -> f(q(x), q(x));"),
            "the first must be deterministic or the second linear",
        ),
        (
            down("q(a) -> a;"),
            down("q(_) -> a;"),
            "the first must be total or the second nondeleting",
        ),
        (
            up("g(q(x)) -> q(f(x, x));"),
            up("a -> q(a) | q(b);"),
            "the first must be linear or the second deterministic",
        ),
        (up("a -> q(a);"), down("q(_) -> _;"), "both must be top-down or both bottom-up"),
    ] {
        assert!(first.compose(&second, &limits()).unwrap_err().to_string().contains(condition));
    }
}

#[test]
fn a_pipeline_runs_any_kinds_in_turn() {
    let sigma = alphabet(SIGMA);
    for_seeds(60, |rng| {
        let (first, second) =
            (random::any_transducer(rng, &sigma), random::any_transducer(rng, &sigma));
        let pipeline = Pipeline::from_iter([first.clone(), second.clone()]);
        for input in all_trees(&sigma, 3) {
            let Some(expected) = in_turn(&first, &second, &input) else { continue };
            let mut listed: Vec<Tree> =
                pipeline.outputs(&input, &limits()).map(Result::unwrap).collect();
            listed.sort();
            assert_eq!(listed, Vec::from_iter(expected));
        }
    });
}

#[test]
fn each_direction_is_two_of_the_other() {
    for_seeds(80, |rng| {
        let bottom_up: bool = rng.random();
        let original = of_direction(rng, bottom_up);
        let pair =
            if bottom_up { original.to_top_down_pair() } else { original.to_bottom_up_pair() }
                .unwrap();
        let [first, second] = [0, 1].map(|stage| reparse(&pair.stages()[stage]));
        assert!(
            [&first, &second]
                .iter()
                .all(|stage| (stage.kind() == TransducerKind::BottomUp) != bottom_up)
        );
        for input in all_trees(&alphabet(SIGMA), 4) {
            let Some((split, whole)) =
                in_turn(&first, &second, &input).zip(few_outputs(&original, &input))
            else {
                continue;
            };
            assert_eq!(split, whole, "{input}\n{original}");
        }
    });
}

/// Drewes II, Definition 11.
fn yield_literally(tree: &Tree) -> Tree {
    let (name, names) = (tree.symbol().name(), ["x1", "x2", "x3"]);
    match (tree.children(), name.split_once('<')) {
        ([], Some((name, rank))) => Tree::new(
            name,
            names[..rank[..1].parse().unwrap()].iter().map(|name| Tree::variable(name)),
        ),
        ([], None) => Tree::variable(name),
        ([first, rest @ ..], _) => yield_literally(first).substitute(
            &names.into_iter().zip(rest.iter().map(yield_literally)).collect::<Vec<_>>(),
        ),
    }
}

#[test]
fn the_yield_algebra_follows_its_definition() {
    let operations = alphabet("subst/1, subst/2, subst/3, f<2>/0, g<1>/0, a<0>/0, x1/0, x2/0");
    for_seeds(300, |rng| {
        let tree = random::term(rng, &operations, 4, &|_, _| None);
        assert_eq!(YieldAlgebra.value(&tree, &limits()).unwrap(), yield_literally(&tree), "{tree}");
    });
    assert!(
        YieldAlgebra
            .value(&Tree::leaf("a"), &limits())
            .unwrap_err()
            .to_string()
            .starts_with("`a/0` is no operation")
    );
}

#[test]
fn a_macro_transducer_is_a_top_down_one_and_then_yield() {
    let sigma = alphabet(SIGMA);
    for_seeds(60, |rng| {
        let original = random::transducer(rng, &sigma, &sigma, Mode::Total, Some(Strategy::Oi)).0;
        let top_down = reparse(&original.before_yield().unwrap());
        let back = reparse(&top_down.then_yield(&limits()).unwrap());
        assert_eq!(top_down.kind(), TransducerKind::TopDown);
        for input in all_trees(&sigma, 4) {
            let [expected, delayed, again] = [&original, &top_down, &back]
                .map(|transducer| transducer.apply(&input, &limits()).unwrap());
            assert_eq!([yield_literally(&delayed), again], [expected.clone(), expected]);
        }
    });
}
