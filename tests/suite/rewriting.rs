//! Term rewriting.

use rand::prelude::*;
use tree_automata::{Limit, Order, Position, Ranked, RewriteSystem, Tree, Verdict};
use tree_automata_macros::{alphabet, tree, trs};

use crate::support::literal::Rules;
use crate::support::random::{self, for_seeds};
use crate::support::{all_trees, alphabet, balanced, chain, limits, on_small_stack, tree};

const SIGMA: &str = "f/2, g/1, a/0, b/0";

fn system(rules: &str) -> RewriteSystem {
    RewriteSystem::parse(&alphabet(SIGMA), rules).unwrap()
}

fn random_system(rng: &mut StdRng) -> (RewriteSystem, Rules) {
    let (sigma, variables) = (alphabet(SIGMA), random::variables('x', 2));
    let count = rng.random_range(1..5);
    let rule = |_| {
        let left = random::term(rng, &sigma, 2, &|rng, depth| {
            variables.choose(rng).filter(|_| depth < 2 && rng.random()).cloned()
        });
        let bound: Vec<Tree> = left.variables().into_iter().map(Tree::variable).collect();
        let right = random::term(rng, &sigma, 2, &|rng, _| {
            bound.choose(rng).filter(|_| rng.random()).cloned()
        });
        (left, right)
    };
    let rules = Rules((0..count).map(rule).collect());
    (system(&system(&rules.text()).to_string()), rules)
}

fn step_literally(rules: &Rules, tree: &Tree, order: Order) -> Option<Tree> {
    let steps = rules.steps(tree);
    let is_above = |a: &Position, b: &Position| a != b && b.path().starts_with(a.path());
    let is_blocked = |own: &Position| {
        steps.iter().any(|(other, _)| {
            if order == Order::Innermost { is_above(own, other) } else { is_above(other, own) }
        })
    };
    steps.iter().find(|step| !is_blocked(&step.0)).map(|step| step.1.clone())
}

#[test]
fn steps_and_normal_forms_follow_the_definition() {
    let sigma = alphabet(SIGMA);
    for_seeds(250, |rng| {
        let (system, rules) = random_system(rng);
        assert_eq!(system.is_left_linear(), rules.0.iter().all(|rule| rule.0.is_linear()));
        assert_eq!(system.is_right_linear(), rules.0.iter().all(|rule| rule.1.is_linear()));
        for order in [Order::Innermost, Order::Outermost].repeat(4) {
            let tree = random::term(rng, &sigma, 4, &|_, _| None);
            assert!(system.successors(&tree).eq(rules.steps(&tree).into_iter().map(|step| step.1)));
            assert_eq!(system.step(&tree, order), step_literally(&rules, &tree, order));
            let forms = std::iter::successors(Some(tree.clone()), |form| {
                step_literally(&rules, form, order)
            });
            let forms: Vec<Tree> = forms.take(14).take_while(|form| form.size() < 80).collect();
            let (steps, last) = (forms.len() as u64 - 1, forms.last().unwrap());
            let expected = if rules.steps(last).is_empty() {
                Ok(last.clone())
            } else {
                Err(Limit::Rewrites(steps))
            };
            assert_eq!(
                system
                    .normalize(&tree, order, &limits().with_rewrites(steps))
                    .map_err(|error| error.limit()),
                expected,
                "{tree}\n{system}"
            );
        }
    });
}

#[test]
fn a_deep_step_can_complete_an_equality_far_above() {
    let system = system("f(x, x) -> a; g(b) -> g(g(b));");
    let tree = Tree::new("f", [chain("g", 5, "b"), chain("g", 9, "b")]);
    assert_eq!(system.normalize(&tree, Order::Outermost, &limits()), Ok(Tree::leaf("a")));
    assert!(system.normalize(&tree, Order::Innermost, &limits().with_rewrites(1000)).is_err());
}

#[test]
fn the_automaton_of_normal_forms_accepts_what_has_no_step() {
    let trees = all_trees(&alphabet(SIGMA), 5);
    for_seeds(80, |rng| {
        let (system, rules) = random_system(rng);
        match system.normal_forms(&limits()) {
            Ok(automaton) => assert!(
                trees.iter().all(|tree| automaton.accepts(tree) == rules.steps(tree).is_empty())
            ),
            Err(error) => {
                assert!(!system.is_left_linear() && error.to_string().contains("not left-linear"))
            }
        }
    });
}

#[test]
fn local_confluence_agrees_with_joining_all_small_peaks() {
    let (trees, mut counts) = (all_trees(&alphabet(SIGMA), 4), [0, 0]);
    for_seeds(200, |rng| {
        let (system, rules) = random_system(rng);
        let join = |a: &Tree, b: &Tree| {
            Some(!rules.closure(None, a)?.is_disjoint(&rules.closure(None, b)?))
        };
        for pair in system.critical_pairs() {
            let steps = rules.steps(pair.peak());
            assert!(
                steps.contains(&(Position::root(), pair.results()[0].clone()))
                    && steps.contains(&(pair.position().clone(), pair.results()[1].clone()))
            );
        }
        match system.check_local_confluence(&limits().with_rewrites(100).with_steps(1_000_000)) {
            Ok(Verdict::Fails(pair)) => {
                assert_ne!(join(&pair.results()[0], &pair.results()[1]), Some(true));
                counts[0] += 1;
            }
            Ok(Verdict::Holds)
                if trees.iter().all(|tree| {
                    system.normalize(tree, Order::Innermost, &limits().with_rewrites(20)).is_ok()
                }) =>
            {
                assert!(
                    trees.iter().all(|tree| rules.steps(tree).windows(2).all(|steps| join(
                        &steps[0].1,
                        &steps[1].1
                    ) != Some(
                        false
                    ))),
                    "{system}"
                );
                counts[1] += 1;
            }
            _ => {}
        }
    });
    assert!(counts.iter().all(|&count| count > 15), "{counts:?}");
}

#[test]
fn associativity_has_one_joinable_pair_and_the_occurs_check_holds() {
    let associate = system("f(f(x, y), z) -> f(x, f(y, z));");
    assert!(
        associate.critical_pairs().count() == 1
            && associate.check_local_confluence(&limits()).unwrap().holds()
    );
    assert_eq!(system("f(x, x) -> a; f(y, g(y)) -> b;").critical_pairs().count(), 0);
}

#[test]
fn engine_trees_keep_sharing_payloads_and_foreign_symbols() {
    let system = system("g(x) -> f(x, x);");
    assert_eq!(
        system.normalize(&chain("g", 64, "a"), Order::Innermost, &limits()),
        Ok(balanced("f", 64, "a"))
    );
    assert_eq!(system.successors(&balanced("f", 64, "a")).count(), 0);
    assert_eq!(
        system.step(&tree("h{1}(g(c{2}))"), Order::Outermost),
        Some(tree("h{1}(f(c{2}, c{2}))"))
    );
}

#[test]
fn declared_rules_compute_and_compare_payloads() {
    alphabet! { Sum { plus/2, minus/2, number{f64}/0, name{String}/0 } }
    trs! { Fold: Sum; plus(number{a}, number{b}) -> number{a + b}; minus(x, x) -> number{0.0}; plus(name{n}, _) -> name{n}; }
    let normal = |tree| Fold::normalize(&tree, Order::Outermost, &limits()).unwrap().to_string();
    assert_eq!(normal(tree!(Sum: minus(plus(number{1.0}, number{2.0}), number{3.0}))), "number{0}");
    assert_eq!(
        normal(tree!(Sum: minus(plus(name{"a".into()}, number{2.0}), name{"b".into()}))),
        "minus(name{a}, name{b})"
    );
    assert_eq!(Fold::step(&Sum::Number(1.0), Order::Innermost), None);
    assert!(!Fold::system().is_left_linear());
}

#[test]
fn peano_arithmetic_runs_at_any_depth() {
    alphabet! { Peano { times/2, plus/2, s/1, z/0 } }
    trs! { Arithmetic: Peano; plus(z, y) -> y; plus(s(x), y) -> s(plus(x, y)); times(z, _) -> z; times(s(x), y) -> plus(y, times(x, y)); }
    on_small_stack(|| {
        let product =
            Peano::try_from(&Tree::new("times", [chain("s", 300, "z"), chain("s", 300, "z")]))
                .unwrap();
        for order in [Order::Innermost, Order::Outermost] {
            let normal = Arithmetic::normalize(&product, order, &limits()).unwrap();
            assert_eq!(
                std::iter::successors(Some(&normal), |n| n.children().next()).count(),
                90_001
            );
        }
    });
}
