//! Automata and grammars, declared and built at run time.

use tree_automata::{Automaton, Flat, Grammar, Limit, Ranked, TopDownAutomaton, Tree};
use tree_automata_macros::{alphabet, nfta, td_nfta, tree};

use crate::support::random::{self, for_seeds};
use crate::support::{
    all_trees, alphabet, automaton, balanced, chain, limits, literal, nth_is_g, tree,
};

const SIGMA: &str = "t/3, f/2, g/1, a/0, b/0";

#[test]
fn every_kind_of_run_agrees_with_the_definition() {
    let sigma = alphabet(SIGMA);
    let trees = all_trees(&sigma, 5);
    for_seeds(60, |rng| {
        let automaton = random::automaton(rng, &sigma);
        let deterministic = automaton.determinize(&limits()).unwrap();
        let minimal = deterministic.minimize(&limits()).unwrap();
        for tree in &trees {
            let (flat, expected) =
                (Flat::unfold(tree, &limits()).unwrap(), literal::accepts(&automaton, tree));
            assert!(
                automaton
                    .reached(tree)
                    .iter()
                    .map(|state| state.index())
                    .eq(literal::reached(&automaton, tree))
            );
            let answers = [
                automaton.accepts(&flat),
                deterministic.accepts(tree),
                deterministic.accepts(&flat),
                minimal.accepts(&flat),
            ];
            assert_eq!(answers, [expected; 4], "{tree}");
        }
    });
}

#[test]
fn a_run_follows_the_rules() {
    let sigma = alphabet(SIGMA);
    for_seeds(40, |rng| {
        let automaton = random::automaton(rng, &sigma);
        let plain = automaton.remove_epsilons(&limits()).unwrap();
        for tree in all_trees(&sigma, 4) {
            let run = automaton.run(&tree);
            assert_eq!(run.is_some(), literal::accepts(&automaton, &tree));
            let Some(run) = run else { continue };
            assert!(
                automaton
                    .states()
                    .any(|state| state.is_final() && state.name() == run.symbol().name())
            );
            for ((_, node), (_, label)) in tree.positions().zip(run.positions()) {
                let children = || label.children().iter().map(|child| child.symbol().name());
                assert!(plain.rules().any(|rule| {
                    rule.symbol() == Some(node.symbol())
                        && rule.target().name() == label.symbol().name()
                        && rule.children().map(|state| state.name()).eq(children())
                }));
            }
        }
    });
}

#[test]
fn check_blames_the_first_node_that_no_accepted_tree_has() {
    let sigma = alphabet("f/2, g/1, a/0, b/0");
    let trees = all_trees(&sigma, 6);
    let symbols =
        |tree: &Tree| tree.positions().map(|(_, node)| node.symbol().clone()).collect::<Vec<_>>();
    for_seeds(30, |rng| {
        let automaton = random::automaton(rng, &sigma);
        let accepted: Vec<_> =
            trees.iter().filter(|tree| automaton.accepts(*tree)).map(symbols).collect();
        for tree in &trees[..30] {
            let Err(error) = automaton.check(tree) else { continue };
            let blamed =
                tree.positions().position(|(position, _)| position == *error.position()).unwrap();
            let own = symbols(tree);
            assert!(own[blamed] == *error.found() && !error.expected().contains(error.found()));
            for other in accepted.iter().filter(|other| other.starts_with(&own[..blamed])) {
                assert!(error.expected().contains(&other[blamed]), "{tree}: {error}");
            }
        }
    });
}

#[test]
fn conversions_and_printed_rules_keep_the_language() {
    let sigma = alphabet(SIGMA);
    let trees = all_trees(&sigma, 5);
    for_seeds(40, |rng| {
        let original = random::automaton(rng, &sigma);
        let grammar = Grammar::parse(&sigma, &Grammar::from(&original).to_string()).unwrap();
        let normal = grammar.normalize(&limits()).unwrap();
        assert!(normal.is_normal());
        let top_down =
            TopDownAutomaton::parse(&sigma, &TopDownAutomaton::from(&original).to_string())
                .unwrap();
        let printed = Automaton::parse(&sigma, &original.to_string()).unwrap();
        for other in [
            grammar.automaton(),
            grammar.trim().automaton(),
            normal.automaton(),
            top_down.automaton(),
            &printed,
            &original.trim(),
        ] {
            assert!(
                trees.iter().all(|tree| other.accepts(tree) == original.accepts(tree)),
                "{original:?} {other:?}"
            );
        }
    });
}

#[test]
fn nested_patterns_derive_what_rewriting_does() {
    let sigma = alphabet("f/2, g/1, a/0");
    let trees = all_trees(&sigma, 5);
    for_seeds(40, |rng| {
        use rand::prelude::*;
        let name = |rng: &mut StdRng| Tree::leaf(&format!("q{}", rng.random_range(0..2)));
        let right = |rng: &mut StdRng| {
            random::term(rng, &sigma, 2, &|rng, _| rng.random_bool(0.3).then(|| name(rng)))
        };
        let rules = literal::Rules(
            (0..5).map(|n| (Tree::leaf(&format!("q{}", n % 2)), right(rng))).collect(),
        );
        let grammar = Grammar::parse(&sigma, &format!("start q0; {}", rules.text())).unwrap();
        // No step shrinks a form, so those of up to five nodes are enough.
        let (mut forms, mut pending) = (std::collections::BTreeSet::new(), vec![tree("q0")]);
        while let Some(form) = pending.pop() {
            if form.size() <= 5 && forms.insert(form.clone()) {
                pending.extend(rules.steps(&form).into_iter().map(|step| step.1));
            }
        }
        assert!(
            trees.iter().all(|tree| grammar.automaton().accepts(tree) == forms.contains(tree)),
            "{grammar}"
        );
    });
}

alphabet! { Sigma { t/3, f/2, g/1, a/0, b/0 } }
nfta! { HasG: Sigma; final yes; g(_) -> yes; f(yes, _) -> yes; f(_, yes) -> yes; }
nfta! { Nested: Sigma; final p, r; t(a, g(_), q) -> p; b -> q | r; p -> q; f[q, q] -> r; }
nfta! { Exact: Sigma; deterministic; final q; a -> q; f(q, b) -> q; f(g(_), b) -> q; }
td_nfta! { Top: Sigma; start q; q(f) -> (q, p) | (p, _); q(a) -> (); p(g) -> q; p(b) -> (); }

#[test]
fn static_tables_agree_with_the_definition() {
    macro_rules! compare {
        ($($name:ident),*) => {$(
            for tree in all_trees(Sigma::alphabet(), 6) {
                let (typed, expected) = (Sigma::try_from(&tree).unwrap(), literal::accepts($name::automaton(), &tree));
                let answers = [$name::accepts(&typed), $name::accepts(&Flat::from(&typed)), $name::check(&typed).is_ok()];
                assert_eq!(answers, [expected; 3], "{tree}");
            }
        )*};
    }
    compare!(HasG, Nested, Exact, Top);
}

#[test]
fn declarations_give_states_and_runs() {
    assert_eq!(Nested::reached(&tree!(Sigma: t(a, g(b), b))), [NestedState::P, NestedState::Q]);
    assert_eq!(Top::reached(&Flat::from(&tree!(Sigma: g(a)))), [TopState::P]);
    assert_eq!(HasG::run(&tree!(Sigma: f(a, g(b)))).unwrap().to_string(), "yes(_, yes(_))");
    assert_eq!(format!("{:?}", NestedState::all()), "[p, q, r]");
}

alphabet! { Chain { g/1, h/1, a/0 } }

macro_rules! nth_node {
    ($($from:ident $to:ident)*) => { nfta! { Nth: Chain; final q25; g(_) -> q1; $(g($from) -> $to; h($from) -> $to;)* } };
}
nth_node!(q1 q2 q2 q3 q3 q4 q4 q5 q5 q6 q6 q7 q7 q8 q8 q9 q9 q10 q10 q11 q11 q12 q12 q13 q13 q14 q14 q15
    q15 q16 q16 q17 q17 q18 q18 q19 q19 q20 q20 q21 q21 q22 q22 q23 q23 q24 q24 q25);

#[test]
fn an_automaton_that_explodes_still_runs() {
    for above in [23, 24, 25] {
        let tree = (0..above).fold(tree("g(h(a))"), |below, _| Tree::new("h", [below]));
        let typed = Chain::try_from(&tree).unwrap();
        assert_eq!(
            [Nth::accepts(&typed), Nth::accepts(&Flat::from(&typed)), nth_is_g(25).accepts(&tree)],
            [above == 24; 3]
        );
    }
    let error = nth_is_g(25).determinize(&limits()).unwrap_err();
    assert_eq!(error.limit(), Limit::Subsets(200_000));
    assert_eq!(
        error.to_string(),
        "determinization passed the limit of 200000 subsets; raise it with `Limits::with_subsets`"
    );
}

#[test]
fn a_run_is_right_when_its_cache_overflows() {
    use rand::prelude::*;
    let mut rng = StdRng::seed_from_u64(1);
    let below = (0..400_000).fold(Chain::A, |below, _| {
        if rng.random() { Chain::G(below.into()) } else { Chain::H(below.into()) }
    });
    let tree = (0..24).fold(Chain::G(below.into()), |below, _| Chain::H(below.into()));
    assert!(Nth::accepts(&tree));
}

#[test]
fn shared_subtrees_are_visited_once() {
    let (all, huge) =
        (automaton("f/2, a/0, b/0", "final q; a -> q; f(q, q) -> q;"), balanced("f", 60, "a"));
    assert!(all.accepts(&huge) && all.run(&huge).unwrap().size() == huge.size());
    assert_eq!(all.check(&balanced("f", 60, "b")).unwrap_err().position().path().len(), 60);
}

#[test]
fn a_long_chain_of_epsilon_rules_is_followed() {
    let rules: String = (0..10_000).map(|n| format!("q{n} -> q{};", n + 1)).collect();
    let automaton =
        automaton("g/1, a/0", &format!("final q10000; a -> q0; g(q10000) -> q0; {rules}"));
    assert!(automaton.accepts(&chain("g", 3, "a")) && automaton.run(&tree("g(a)")).is_some());
}

#[test]
fn rules_read_at_run_time_get_every_error_with_its_place() {
    let error =
        Automaton::parse(&alphabet(SIGMA), "final q;\nf(q) -> q; // one\ng(p) -> q;").unwrap_err();
    let expected = "line 2, column 1: wrong rank: `f` takes 2 children, but has 1 here\n\
                    line 3, column 3: unknown state or symbol `p`; expected `q`, `a` or `b`";
    assert_eq!(error.to_string(), expected);
}
