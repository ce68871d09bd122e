//! What holds across the whole API: huge input ends in a result or an error, and values cross threads.

use tree_automata::*;

/// A tree of 2⁶⁵ − 1 nodes, of which 65 are distinct.
fn huge() -> Tree {
    (0..64).fold(Tree::leaf("a"), |tree, _| Tree::new("f", [tree.clone(), tree]))
}

tree_automata_macros::alphabet! { Sigma { f/2, a/0 } }

#[test]
fn a_huge_shared_tree_is_read_once_per_distinct_node() {
    let (tree, sigma, limits) = (huge(), Sigma::alphabet(), Limits::default());
    assert_eq!((tree.size(), tree.height()), (u64::MAX, huge().children()[0].height() + 1));
    assert!(tree == huge() && tree.cmp(&huge()).is_eq() && tree.contains(&Tree::leaf("a")));
    assert_eq!(tree.curry().uncurry().unwrap(), tree);
    let all = Automaton::universal(sigma);
    assert!(all.accepts(&tree) && all.run(&tree).is_some());
    assert!(all.minimize(&limits).unwrap().accepts(&tree));
    assert!(
        Automaton::parse(sigma, "final q; a -> q; f(a, q) -> q;").unwrap().check(&tree).is_err()
    );
    assert!(HedgeAutomaton::universal().accepts(&tree));
    assert!(HedgeAutomaton::parse("final q; f(q q) -> q; a -> q;").unwrap().check(&tree).is_ok());
    assert!(HedgeAutomaton::parse("final q; f(q q) -> q;").unwrap().check(&tree).is_err());
    let mirror = "start q; q(f(x, y)) -> f(q(y), q(x)); q(a) -> a;";
    let mirror = Transducer::parse_top_down(sigma, sigma, mirror).unwrap();
    assert_eq!(mirror.apply(&tree, &limits).unwrap(), tree);
    assert_eq!(mirror.outputs(&tree, &limits).count(), 1);
    let idle = RewriteSystem::parse(sigma, "f(a, f(x, y)) -> x;").unwrap();
    for order in [Order::Innermost, Order::Outermost] {
        assert_eq!(idle.normalize(&tree, order, &limits).unwrap(), tree);
        assert_eq!(idle.step(&tree, order), None);
    }
    assert_eq!(idle.successors(&tree).count(), 0);
    let grammar = ContextFreeGrammar::parse(sigma, "start S; S -> a | f(S, S);").unwrap();
    assert_eq!(grammar.accepts(&tree, &limits), Ok(true));
}

#[test]
fn unfolding_a_huge_shared_tree_is_refused() {
    let (tree, limits) = (huge(), Limits::default().with_memory(1 << 20));
    assert!(tree.to_string().len() < 200 && format!("{tree:?}").len() < 200);
    assert!(tree.to_text(&limits).is_err() && Flat::unfold(&tree, &limits).is_err());
    assert!(Sigma::try_from(&tree).is_err() && StringAlgebra.value(&tree, &limits).is_err());
    assert!(picture::indented(&tree, &limits).is_err() && xml::write(&tree, &limits).is_err());
    let collapse = RewriteSystem::parse(Sigma::alphabet(), "f(x, x) -> x;").unwrap();
    assert!(
        collapse.normalize(&tree, Order::Innermost, &limits.clone().with_rewrites(1000)).is_err()
    );
    let grammar = Grammar::parse(Sigma::alphabet(), "start S; S -> a | f(S, S);").unwrap();
    assert!(grammar.to_walker(&limits).unwrap().accepts(&tree, &limits).is_err());
}

/// Fails to compile unless values are `Send` and `Sync`.
const _: () = {
    const fn shared<T: Send + Sync + std::fmt::Debug>() {}
    shared::<(Alphabet, Symbol, Tree, Position, Context, Flat, Flat<Sigma>, Sigma, Hedge)>();
    shared::<(Automaton, AutomatonBuilder, DeterministicAutomaton, TopDownAutomaton, State, Rule)>(
    );
    shared::<(Grammar, TreeRegex, Equations, WordGrammar, WordAutomaton, ContextFreeGrammar)>();
    shared::<(Trees, Sampler, Sampler<Sigma>, TreeStrategy, TreeStrategy<Sigma>, Outputs)>();
    shared::<(Transducer, Pipeline, Homomorphism, RewriteSystem, CriticalPair, Violation)>();
    shared::<(HedgeAutomaton, Validator, Walker, Walk, Limits, Progress, Verdict)>();
    shared::<(Error, ParseError, LimitError, ApplyError, Stuck, Rejection, Mismatch)>();
    shared::<xml::XmlError>();
};
