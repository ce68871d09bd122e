//! Operations on regular tree languages, against brute force.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use rand::prelude::*;
use tree_automata::{Alphabet, Automaton, Homomorphism, Limit, Tree, Verdict};

use crate::support::random::{self, for_seeds};
use crate::support::{
    all_trees, alphabet, automaton, chain, limits, literal, nth_is_g, product, tree,
};

const SIGMA: &str = "t/3, f/2, g/1, a/0, b/0";

pub fn assert_language(automaton: &Automaton, trees: &[Tree], expected: impl Fn(&Tree) -> bool) {
    for tree in trees {
        assert_eq!(automaton.accepts(tree), expected(tree), "{tree}\n{automaton}");
    }
}

/// One tree for each combination of sets of states that trees reach in the automata. Whatever holds
/// of these trees' acceptance holds of all trees.
pub fn representatives(alphabet: &Alphabet, automata: &[&Automaton]) -> Vec<Tree> {
    let (mut seen, mut trees) = (BTreeSet::new(), Vec::<Tree>::new());
    loop {
        let known = trees.clone();
        for symbol in alphabet.symbols() {
            for children in product(&vec![known.clone(); symbol.rank()]) {
                let tree = Tree::new(symbol.name(), children);
                let sets: Vec<Vec<usize>> = automata
                    .iter()
                    .map(|a| a.reached(&tree).iter().map(|q| q.index()).collect())
                    .collect();
                trees.extend(seen.insert(sets).then_some(tree));
            }
        }
        if trees.len() == known.len() {
            return trees;
        }
    }
}

#[test]
fn boolean_operations_match_symbols_by_name_and_rank() {
    let (left, right) = (alphabet("t/3, g/1, a/0, b/0"), alphabet("a/0, g/2, g/1, t/3"));
    let trees = all_trees(&left.union(&right), 5);
    for_seeds(60, |rng| {
        let (a, b) = (random::automaton(rng, &left), random::automaton(rng, &right));
        let (in_a, in_b) = (|tree: &Tree| a.accepts(tree), |tree: &Tree| b.accepts(tree));
        let is_own = |tree: &Tree| left.parse_tree(&tree.to_string()).is_ok();
        assert_language(&a.union(&b), &trees, |tree| in_a(tree) || in_b(tree));
        assert_language(&a.intersection(&b, &limits()).unwrap(), &trees, |tree| {
            in_a(tree) && in_b(tree)
        });
        assert_language(&a.difference(&b, &limits()).unwrap(), &trees, |tree| {
            in_a(tree) && !in_b(tree)
        });
        assert_language(&a.complement(&limits()).unwrap(), &trees, |tree| {
            is_own(tree) && !in_a(tree)
        });
        assert_language(&a.with_symbols(&right).complement(&limits()).unwrap(), &trees, |tree| {
            !in_a(tree)
        });
    });
}

#[test]
fn normal_forms_keep_the_language_and_have_their_property() {
    let sigma = alphabet(SIGMA);
    let trees = all_trees(&sigma, 5);
    for_seeds(80, |rng| {
        let a = random::automaton(rng, &sigma);
        let (complete, reduced) = (a.complete(&limits()).unwrap(), a.reduce(&limits()).unwrap());
        let deterministic = a.determinize(&limits()).unwrap();
        let (explicit, grouped) = (
            deterministic.to_automaton(&limits()).unwrap(),
            deterministic.to_grouped_automaton(&limits()).unwrap(),
        );
        assert!(
            complete.is_complete()
                && explicit.is_deterministic()
                && reduced.state_count() <= a.trim().state_count()
        );
        assert_eq!(deterministic.state_count(), representatives(&sigma, &[&a]).len());
        for other in [complete, reduced, explicit, grouped, a.remove_epsilons(&limits()).unwrap()] {
            assert_language(&other, &trees, |tree| a.accepts(tree));
        }
    });
}

#[test]
fn the_minimal_automaton_has_the_classes_of_myhill_and_nerode() {
    let sigma = alphabet("f/2, g/1, a/0, b/0");
    for_seeds(60, |rng| {
        let a = random::automaton(rng, &sigma);
        let trees = representatives(&sigma, &[&a]);
        let class = |tree: Tree| {
            trees
                .iter()
                .position(|other| literal::reached(&a, other) == literal::reached(&a, &tree))
                .unwrap()
        };
        let above = |tree: &Tree| -> Vec<usize> {
            let pairs = trees
                .iter()
                .flat_map(|other| [[tree.clone(), other.clone()], [other.clone(), tree.clone()]]);
            pairs
                .map(|pair| Tree::new("f", pair))
                .chain([Tree::new("g", [tree.clone()])])
                .map(class)
                .collect()
        };
        let above: Vec<_> = trees.iter().map(above).collect();
        let mut blocks: Vec<usize> = trees.iter().map(|tree| a.accepts(tree).into()).collect();
        for _ in &trees {
            let signature =
                |i: usize| (blocks[i], above[i].iter().map(|&j| blocks[j]).collect::<Vec<_>>());
            blocks = (0..trees.len())
                .map(|i| (0..).find(|&j| signature(j) == signature(i)).unwrap())
                .collect();
        }
        assert_eq!(a.minimize(&limits()).unwrap().state_count(), BTreeSet::from_iter(blocks).len());
    });
}

#[test]
fn minimal_automata_are_equal_exactly_if_the_languages_are() {
    let (sigma, shuffled) = (alphabet(SIGMA), alphabet("b/0, g/1, t/3, a/0, f/2"));
    for_seeds(100, |rng| {
        let (a, b) = (random::automaton(rng, &sigma), random::automaton(rng, &shuffled));
        let minimal = |automaton: &Automaton| {
            automaton.determinize(&limits()).unwrap().minimize(&limits()).unwrap()
        };
        assert_eq!(minimal(&b.intersection(&a, &limits()).unwrap().union(&a)), minimal(&a));
        assert_eq!(minimal(&a) == minimal(&b), a.check_equivalence(&b, &limits()).unwrap().holds());
    });
}

#[test]
fn inclusion_is_exact_and_its_counterexamples_are_real() {
    let (sigma, mut held) = (alphabet("f/2, g/1, a/0, b/0"), 0);
    for_seeds(300, |rng| {
        let (a, b) = (random::automaton(rng, &sigma), random::automaton(rng, &sigma));
        let trees = representatives(&sigma, &[&a, &b]);
        match a.check_inclusion(&b, &limits()).unwrap() {
            Verdict::Holds => assert!(trees.iter().all(|tree| !a.accepts(tree) || b.accepts(tree))),
            Verdict::Fails(tree) => {
                assert!(literal::accepts(&a, &tree) && !literal::accepts(&b, &tree))
            }
        }
        held += usize::from(!a.is_empty() && a.check_inclusion(&b, &limits()).unwrap().holds());
        match b.check_universality(&limits()).unwrap() {
            Verdict::Holds => assert!(trees.iter().all(|tree| b.accepts(tree))),
            Verdict::Fails(tree) => assert!(!literal::accepts(&b, &tree)),
        }
    });
    assert!(held > 10, "{held}");
}

#[test]
fn inclusion_agrees_with_the_complement_beyond_simulation() {
    // Determinizing breaks simulation in one direction, so the search must finish on its own.
    let sigma = alphabet("u/4, t/3, g/1, a/0, b/0");
    for_seeds(60, |rng| {
        let (a, b) = (random::automaton(rng, &sigma), random::automaton(rng, &sigma));
        let both = a.union(&b);
        let grouped = both.determinize(&limits()).unwrap().to_grouped_automaton(&limits()).unwrap();
        assert!(both.check_equivalence(&grouped, &limits()).unwrap().holds());
        let verdict = grouped.check_inclusion(&a, &limits()).unwrap();
        assert_eq!(verdict.holds(), both.difference(&a, &limits()).unwrap().is_empty());
        assert!(verdict.counterexample().is_none_or(|tree| b.accepts(&tree) && !a.accepts(&tree)));
    });
}

#[test]
fn witnesses_are_smallest_and_finiteness_is_exact() {
    let sigma = alphabet("f/2, g/1, a/0");
    let trees = all_trees(&sigma, 8);
    for_seeds(200, |rng| {
        let a = random::automaton(rng, &sigma);
        let (smallest, witness) = (trees.iter().find(|tree| a.accepts(*tree)), a.witness());
        assert_eq!(a.is_empty(), witness.is_none());
        assert_eq!(
            smallest.map(Tree::size),
            witness.as_ref().map(Tree::size).filter(|&size| size <= 8)
        );
        assert!(witness.is_none_or(|tree| literal::accepts(&a, &tree)));
        // By the pumping lemma, it is infinite exactly if a tree is higher than it has states.
        let steps: String = (0..4)
            .map(|n| format!("g(h{n}) -> h{0}; f(h{n}, _) -> h{0}; f(_, h{n}) -> h{0};", n + 1))
            .collect();
        let high = automaton("f/2, g/1, a/0", &format!("final h4; _ -> h0; {steps}"));
        assert_eq!(a.is_finite(), a.intersection(&high, &limits()).unwrap().is_empty());
    });
}

#[test]
fn a_deterministic_top_down_automaton_exists_exactly_for_path_closed_languages() {
    let (sigma, mut counts) = (alphabet("f/2, a/0, b/0"), [0, 0]);
    let trees = all_trees(&sigma, 7);
    let paths = |tree: &Tree| -> Vec<_> {
        tree.positions().map(|(position, node)| (position, node.symbol().clone())).collect()
    };
    for_seeds(100, |rng| {
        let count = rng.random_range(1..4);
        let chosen: Vec<&Tree> = trees[..22].sample(rng, count).collect();
        let a = automaton(
            "f/2, a/0, b/0",
            &format!(
                "final q; {}",
                chosen.iter().map(|tree| format!("{tree} -> q;")).collect::<String>()
            ),
        );
        let known: Vec<_> = chosen.iter().flat_map(|tree| paths(tree)).collect();
        let is_closed = trees
            .iter()
            .all(|tree| a.accepts(tree) || !paths(tree).iter().all(|path| known.contains(path)));
        let top_down = a.determinize_top_down(&limits()).unwrap();
        assert_eq!(top_down.is_some(), is_closed, "{a}");
        counts[usize::from(is_closed)] += 1;
        if let Some(top_down) = top_down {
            assert!(
                top_down.is_deterministic()
                    && top_down.automaton().check_equivalence(&a, &limits()).unwrap().holds()
            );
        }
    });
    assert!(counts.iter().all(|&count| count > 10), "{counts:?}");
}

#[test]
fn homomorphisms_have_exact_preimages_and_linear_ones_images() {
    let sigma = alphabet("f/2, g/1, a/0, b/0");
    let trees = all_trees(&sigma, 5);
    for_seeds(100, |rng| {
        let rule = |symbol: &tree_automata::Symbol| {
            let variables = random::variables('x', symbol.rank());
            let right = random::term(rng, &sigma, 2, &|rng, _| {
                variables.choose(rng).filter(|_| rng.random()).cloned()
            });
            (Tree::new(symbol.name(), variables), right)
        };
        let rules = literal::Rules(sigma.symbols().iter().map(rule).collect());
        let literally = |tree: &Tree| {
            tree.fold(|node, images: &[Tree]| {
                let right =
                    &rules.0.iter().find(|rule| rule.0.symbol() == node.symbol()).unwrap().1;
                right.substitute(
                    &["x0", "x1"].into_iter().zip(images.iter().cloned()).collect::<Vec<_>>(),
                )
            })
        };
        let h = Homomorphism::parse(&sigma, &sigma, &rules.text()).unwrap();
        let (h, a) = (
            Homomorphism::parse(&sigma, &sigma, &h.to_string()).unwrap(),
            random::automaton(rng, &sigma),
        );
        assert!(trees.iter().all(|tree| h.apply(tree, &limits()) == Ok(literally(tree))));
        assert_language(&h.preimage(&a, &limits()).unwrap(), &trees, |tree| {
            a.accepts(&literally(tree))
        });
        let Ok(image) = h.image(&a, &limits()) else { return assert!(!h.transducer().is_linear()) };
        let has_source = |tree: &Tree| {
            let sources = h
                .preimage(
                    &automaton("f/2, g/1, a/0, b/0", &format!("final q; {tree} -> q;")),
                    &limits(),
                )
                .unwrap();
            !sources.intersection(&a, &limits()).unwrap().is_empty()
        };
        assert_language(&image, &trees[..20], has_source);
    });
}

#[test]
fn a_deleting_homomorphism_takes_any_child_and_a_copying_one_has_no_image() {
    let sigma = alphabet("f/2, g/1, a/0, b/0");
    let only_a = automaton("a/0", "final q; a -> q;");
    let deleting = Homomorphism::parse(&sigma, &sigma, "g(x) -> a; _ -> _;").unwrap();
    assert!(deleting.preimage(&only_a, &limits()).unwrap().accepts(&tree("g(b)")));
    let error = Homomorphism::parse(&sigma, &sigma, "g(x) -> f(x, x); _ -> _;")
        .unwrap()
        .image(&only_a, &limits())
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "the image need not be regular: a rule for `g/1` copies a variable, so it is not linear; a preimage always is"
    );
    assert!(
        Homomorphism::parse(&sigma, &sigma, "a -> b;")
            .unwrap_err()
            .message()
            .starts_with("missing case")
    );
}

#[test]
fn an_automaton_intersected_with_itself_keeps_its_cycles() {
    let a = automaton("g/1, b/0", "final q0; b -> q1; g(q0) -> q1; g(q1) -> q0;");
    assert!(a.intersection(&a, &limits()).unwrap().accepts(&chain("g", 3, "b")));
    assert!(!a.is_finite());
}

#[test]
fn a_huge_witness_stays_shared() {
    let rules: String = (0..40).map(|n| format!("f(s{0}, s{0}) -> s{n};", n + 1)).collect();
    let a = automaton("f/2, a/0", &format!("final s0; a -> s40; {rules}"));
    assert!(a.is_finite());
    assert_eq!(a.witness().unwrap().size(), (1 << 41) - 1);
    assert_eq!(
        a.check_inclusion(&Automaton::empty(a.alphabet()), &limits()).unwrap().counterexample(),
        a.witness()
    );
}

#[test]
fn a_state_named_sink_is_not_the_sink() {
    let a = automaton("g/1, a/0, b/0", "final sink; a -> sink; g(sink) -> q0;");
    let complete = a.complete(&limits()).unwrap();
    assert!(complete.state_count() == 3 && !complete.accepts(&tree("b")));
    assert_eq!(a.union(&a).states().map(|state| state.name()).collect::<BTreeSet<_>>().len(), 4);
}

#[test]
fn degenerate_automata_work_in_every_operation() {
    let cases = [
        ("", "final;"),
        ("", "final q;"),
        ("g/1", "final q; g(q) -> q;"),
        ("g/1, a/0", "final; a -> q;"),
        ("g/1, a/0", "final q;"),
    ];
    for (symbols, rules) in cases {
        let (a, has_trees) = (automaton(symbols, rules), symbols.contains('a'));
        let minimal = a.minimize(&limits()).unwrap();
        let results = [
            a.trim(),
            a.union(&a),
            a.complete(&limits()).unwrap(),
            a.reduce(&limits()).unwrap(),
            a.intersection(&a, &limits()).unwrap(),
            a.difference(&a, &limits()).unwrap(),
            minimal.to_automaton(&limits()).unwrap(),
            a.determinize_top_down(&limits()).unwrap().unwrap().automaton().clone(),
            tree_automata::Grammar::from(&a).normalize(&limits()).unwrap().automaton().clone(),
        ];
        for result in results {
            assert!(
                result.is_empty()
                    && result.is_finite()
                    && result.witness().is_none()
                    && result.check(&tree("a")).is_err()
            );
            assert!(result.check_equivalence(&a, &limits()).unwrap().holds());
        }
        assert!(!minimal.accepts(&tree("a")));
        assert_eq!(a.complement(&limits()).unwrap().accepts(&tree("a")), has_trees);
        assert_eq!(a.check_universality(&limits()).unwrap().holds(), !has_trees);
    }
}

#[test]
fn rank_11_is_complemented_without_spelling_out_all_tuples() {
    let rule = |n: usize| {
        format!(
            "w({}) -> q{};",
            (0..11).map(|i| format!("q{}", n * i % (n + 1))).collect::<Vec<_>>().join(", "),
            n + 1
        )
    };
    let a = automaton(
        "w/11, a/0",
        &format!("final q30; a -> q0; {}", (0..30).map(rule).collect::<String>()),
    );
    let complement = a.complement(&limits()).unwrap();
    assert!(complement.rule_count() < 20_000 && !complement.accepts(&a.witness().unwrap()));
    assert!(a.union(&complement).check_universality(&limits()).unwrap().holds());
    assert_eq!(a.complete(&limits()).unwrap_err().limit(), Limit::Memory(1 << 30));
}

#[test]
fn long_work_reports_progress_and_can_be_canceled() {
    let (flag, reports) = (Arc::new(AtomicBool::new(false)), Arc::new(AtomicU64::new(0)));
    let (cancel, count) = (flag.clone(), reports.clone());
    let limits = tree_automata::Limits::none().with_cancel(flag).with_progress(move |progress| {
        assert_eq!(progress.operation(), "determinization");
        cancel.store(count.fetch_add(1, Ordering::Relaxed) == 3, Ordering::Relaxed);
    });
    assert_eq!(nth_is_g(40).determinize(&limits).unwrap_err().limit(), Limit::Canceled);
    assert_eq!(reports.load(Ordering::Relaxed), 4);
}

#[test]
fn every_long_operation_stops_at_its_limits() {
    let a = nth_is_g(8);
    for limits in [limits().with_steps(20), limits().with_memory(20)] {
        assert!(
            a.determinize(&limits).is_err()
                && a.minimize(&limits).is_err()
                && a.complement(&limits).is_err()
        );
        assert!(
            a.reduce(&limits).is_err()
                && a.complete(&limits).is_err()
                && a.intersection(&a, &limits).is_err()
        );
        assert!(
            a.check_inclusion(&a, &limits).is_err() && a.determinize_top_down(&limits).is_err()
        );
    }
}

/// Counts the nodes `g` and the left children of `f` modulo `states`, so telling states apart takes long.
fn counter(states: usize, finals: &[usize]) -> Automaton {
    let finals: Vec<String> = finals.iter().map(|state| format!("q{state}")).collect();
    let mut rules = format!("final {}; a -> q0; b -> other;", finals.join(", "));
    for state in 0..states {
        let next = (state + 1) % states;
        rules += &format!("g(q{state}) -> q{next}; f(q{state}, other) -> q{next};");
    }
    automaton("f/2, g/1, a/0, b/0", &rules)
}

#[test]
fn a_cycle_is_minimized_to_its_period() {
    for_seeds(30, |rng| {
        let period = rng.random_range(30..80);
        let states = period * rng.random_range(1..4);
        let offset = rng.random_range(0..period);
        let mut finals: Vec<usize> = (offset..states).step_by(period).collect();
        if rng.random() && finals.len() > 1 {
            finals.pop();
        }
        let shifts =
            |shift: &usize| finals.iter().all(|state| finals.contains(&((state + shift) % states)));
        let least = (1..=states).find(shifts).unwrap();
        let original = counter(states, &finals);
        let minimal = original.minimize(&limits()).unwrap();
        assert_eq!(minimal.state_count(), least + 2);
        assert!(
            minimal
                .to_automaton(&limits())
                .unwrap()
                .check_equivalence(&original, &limits())
                .unwrap()
                .holds()
        );
    });
}

#[test]
fn minimizing_a_long_chain_takes_few_steps_for_each_state() {
    let states = 10_000;
    let deterministic = counter(states, &[0]).determinize(&limits()).unwrap();
    let minimal = deterministic.minimize(&limits().with_steps(5_000 * states as u64)).unwrap();
    assert_eq!(minimal.state_count(), states + 2);
}
