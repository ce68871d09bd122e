//! Nested patterns, look-ahead and rules that consume no input, in transducers read at run time.

use std::collections::{BTreeMap, BTreeSet};

use rand::prelude::*;
use tree_automata::{Alphabet, Transducer, Tree};

use crate::support::{
    all_trees, alphabet, automaton, limits, outputs, product, random, tree, trees,
};

const SYMBOLS: &str = "f/2, g/1, a/0, b/0";

/// `state(left) if variable in NoB -> right`, where `whole` names the left side.
struct Rule {
    state: &'static str,
    left: Tree,
    guard: Option<(String, bool)>,
    right: Tree,
}

fn is_variable(tree: &Tree) -> bool {
    tree.symbol().name().starts_with('x')
}

fn left_side(
    rng: &mut StdRng,
    sigma: &Alphabet,
    depth: usize,
    variables: &mut Vec<String>,
) -> Tree {
    if depth == 0 || depth < 2 && rng.random_bool(0.6) {
        variables.push(format!("x{}", variables.len()));
        return tree(&variables[variables.len() - 1]);
    }
    let symbol = sigma.symbols().choose(rng).unwrap();
    let children: Vec<Tree> =
        (0..symbol.rank()).map(|_| left_side(rng, sigma, depth - 1, variables)).collect();
    Tree::new(symbol.name(), children)
}

fn rule(rng: &mut StdRng, sigma: &Alphabet, state: &'static str) -> Rule {
    let mut variables = Vec::new();
    let left = left_side(rng, sigma, 2, &mut variables);
    let guard = variables
        .choose(rng)
        .cloned()
        .filter(|_| rng.random_bool(0.3))
        .map(|variable| (variable, rng.random()));
    let call = |rng: &mut StdRng, _| match variables.choose(rng) {
        _ if state == "q" && rng.random_bool(0.1) => Some(tree("p(whole)")),
        Some(variable) if rng.random_bool(0.5) => {
            Some(Tree::new(["q", "p"].choose(rng).unwrap(), [tree(variable)]))
        }
        _ => None,
    };
    Rule { state, left, guard, right: random::term(rng, sigma, 2, &call) }
}

fn text(rules: &[Rule], directive: &str) -> String {
    let mut text =
        format!("{directive} start q; states p; language NoB -> a | g(NoB) | f(NoB, NoB);");
    for Rule { state, left, guard, right } in rules {
        let guard = guard.as_ref().map(|(variable, is_in)| {
            format!("if {variable} in {}NoB", if *is_in { "" } else { "!" })
        });
        text += &format!("{state}(whole @ {left}) {} -> {right};", guard.unwrap_or_default());
    }
    text
}

fn matches(left: &Tree, input: &Tree, bindings: &mut BTreeMap<String, Tree>) -> bool {
    if is_variable(left) {
        return bindings.insert(left.to_string(), input.clone()).is_none();
    }
    left.symbol() == input.symbol()
        && left
            .children()
            .iter()
            .zip(input.children())
            .all(|(own, child)| matches(own, child, bindings))
}

/// The outputs of a state by the first `most` rules that fit.
fn literal(rules: &[Rule], most: usize, state: &str, input: &Tree) -> BTreeSet<Tree> {
    let fit = |rule: &Rule| {
        let mut bindings = BTreeMap::from([("whole".to_owned(), input.clone())]);
        let fits = matches(&rule.left, input, &mut bindings)
            && rule.guard.as_ref().is_none_or(|(variable, is_in)| {
                bindings[variable].to_string().contains('b') != *is_in
            });
        fits.then(|| evaluate(rules, most, &rule.right, &bindings))
    };
    rules.iter().filter(|rule| rule.state == state).filter_map(fit).take(most).flatten().collect()
}

fn evaluate(
    rules: &[Rule],
    most: usize,
    right: &Tree,
    bindings: &BTreeMap<String, Tree>,
) -> BTreeSet<Tree> {
    let name = right.symbol().name();
    if name == "q" || name == "p" {
        return literal(rules, most, name, &bindings[&right.children()[0].to_string()]);
    }
    let below: Vec<Vec<Tree>> = right
        .children()
        .iter()
        .map(|child| Vec::from_iter(evaluate(rules, most, child, bindings)))
        .collect();
    product(&below).into_iter().map(|children| Tree::new(name, children)).collect()
}

#[test]
fn outputs_domain_preimage_and_type_checking_are_exact() {
    let sigma = alphabet(SYMBOLS);
    let inputs = all_trees(&sigma, 4);
    random::for_seeds(120, |rng| {
        let rules: Vec<Rule> =
            ["q", "p"].repeat(4).into_iter().map(|state| rule(rng, &sigma, state)).collect();
        let (directive, most) =
            if rng.random() { ("ordered; partial;", 1) } else { ("nondeterministic;", usize::MAX) };
        let transducer =
            Transducer::parse_top_down(&sigma, &sigma, &text(&rules, directive)).unwrap();
        let [source, target] = [(); 2].map(|()| random::automaton(rng, &sigma));
        let domain = transducer.domain(&limits()).unwrap();
        let preimage = transducer.preimage(&target, &limits()).unwrap();
        let violation =
            transducer.check_types(&source, &target, &limits()).unwrap().counterexample();
        for input in &inputs {
            let expected = literal(&rules, most, "q", input);
            assert_eq!(outputs(&transducer, input), expected, "{input}");
            assert_eq!(domain.accepts(input), !expected.is_empty());
            assert_eq!(
                preimage.accepts(input),
                expected.iter().any(|output| target.accepts(output))
            );
            if source.accepts(input) && expected.iter().any(|output| !target.accepts(output)) {
                assert!(
                    violation.as_ref().is_some_and(|found| found.input().size() <= input.size())
                );
            }
        }
        if let Some(found) = violation {
            assert!(source.accepts(found.input()) && !target.accepts(found.output()));
            assert!(literal(&rules, most, "q", found.input()).contains(found.output()));
        }
    });
}

fn top_down(rules: &str) -> Result<Transducer, String> {
    Transducer::parse_top_down(&alphabet(SYMBOLS), &alphabet(SYMBOLS), rules)
        .map_err(|error| error.to_string())
}

#[test]
fn a_cycle_is_refused_unless_there_is_a_choice() {
    assert!(top_down("start q; q(x @ _) -> g(q(x));").unwrap_err().contains("never end"));
    assert!(top_down("start q; q(x) -> g(q(x));").unwrap_err().contains("unknown symbol `x`"));

    let pump =
        top_down("nondeterministic; start q; q(x @ g(_)) -> g(g(q(x))) | a; q(x @ b) -> g(q(x));")
            .unwrap();
    let first: BTreeSet<Tree> =
        pump.outputs(&tree("g(b)"), &limits()).take(3).map(Result::unwrap).collect();
    assert_eq!(first, trees(["a", "g(g(a))", "g(g(g(g(a))))"]));
    assert!(
        outputs(&pump, &tree("b")).is_empty()
            && !pump.domain(&limits()).unwrap().accepts(&tree("b"))
    );
    let all = tree_automata::Automaton::universal(pump.input());
    let check = |rules| {
        pump.check_types(&all, &automaton(SYMBOLS, rules), &limits()).unwrap().counterexample()
    };
    assert!(check("final even; a -> even; g(g(even)) -> even;").is_none());
    assert_eq!(
        check("final few; a -> few; g(g(a)) -> few;").unwrap().output(),
        &tree("g(g(g(g(a))))")
    );

    let idle = top_down("nondeterministic; start q; q(_) -> p(_) | a; p(_) -> q(_) | b;").unwrap();
    assert_eq!(outputs(&idle, &tree("a")), trees(["a", "b"]));
}

#[test]
fn a_construction_that_does_not_apply_says_why() {
    let nested = top_down("ordered; start q; q(g(g(x))) -> q(x); q(_) -> _;").unwrap();
    let error =
        nested.image(&tree_automata::Automaton::universal(nested.input()), &limits()).unwrap_err();
    assert!(error.to_string().contains("nested patterns"), "{error}");
}
