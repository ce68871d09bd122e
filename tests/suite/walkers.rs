//! Tree-walking automata.

#[path = "../../examples/walkers/declarations.rs"]
mod declarations;

use std::collections::{BTreeSet, VecDeque};

use declarations::{Derivation, Matched, Palindromes, Word};
use rand::prelude::*;
use tree_automata::{Grammar, Ranked, Tree, Walker, WordGrammar};

use crate::support::literal::Rules;
use crate::support::random::{self, for_seeds};
use crate::support::{all_trees, alphabet, balanced, chain, limits, on_small_stack, tree};

const SIGMA: &str = "f/2, g/1, g/2, a/0";

fn accepts(walker: &Walker, tree: &Tree) -> bool {
    walker.accepts(tree, &limits()).unwrap()
}

#[test]
fn table_1_accepts_the_derivation_trees() {
    let trees = all_trees(Derivation::alphabet(), 10);
    let grammar = "start s; s -> a s a | b s b | a a | b b;"
        .parse::<WordGrammar>()
        .unwrap()
        .derivation_trees();
    let accepted: Vec<&Tree> = trees
        .iter()
        .filter(|tree| Palindromes::accepts(&Derivation::try_from(*tree).unwrap()).unwrap())
        .collect();
    assert_eq!((trees.len(), accepted.len()), (10_110, 14));
    assert!(accepted.iter().all(|tree| grammar.automaton().accepts(*tree)));
}

#[test]
fn a_walker_accepts_a_language_that_is_not_regular() {
    let expected: Vec<Tree> = (1..5)
        .map(|n| (0..n).fold(chain("b", n, "e"), |below, _| Tree::new("a", [below])))
        .collect();
    assert!(
        all_trees(Word::alphabet(), 9)
            .into_iter()
            .filter(|tree| accepts(Matched::walker(), tree))
            .eq(expected)
    );
}

#[derive(Clone, Debug)]
struct Rule {
    from: (u8, Option<&'static str>, u8),
    next: u8,
    pushed: Vec<u8>,
    movement: &'static str,
    deletes: bool,
}

impl Rule {
    fn text(&self) -> String {
        let ((state, label, top), pushed) =
            (self.from, self.pushed.iter().map(|z| format!("z{z}")).collect::<Vec<_>>().join(", "));
        format!(
            "q{state}, {}, z{top} -> q{}, [{pushed}], {}{};",
            label.unwrap_or("_"),
            self.next,
            self.movement,
            if self.deletes { ", delete" } else { "" }
        )
    }
}

type Node = Vec<usize>;

/// An edge is named by its lower node.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Configuration {
    state: u8,
    stack: Vec<u8>,
    head: Node,
    arrow: Option<Node>,
    edges: BTreeSet<Node>,
}

impl Configuration {
    fn start(tree: &Tree) -> Self {
        let edges: BTreeSet<Node> =
            tree.positions().skip(1).map(|(position, _)| position.path().to_vec()).collect();
        Self { state: 0, stack: vec![0], head: vec![], arrow: edges.first().cloned(), edges }
    }

    /// One move as the paper defines it, with no pruning.
    fn after(&self, rule: &Rule, tree: &Tree) -> Option<Self> {
        let at = |node: &Node| tree.subtree(&node.iter().copied().collect()).unwrap().symbol();
        if (self.state, *self.stack.last()?) != (rule.from.0, rule.from.2)
            || rule.from.1.is_some_and(|label| label != at(&self.head).name())
        {
            return None;
        }
        let mut next = Self { state: rule.next, ..self.clone() };
        next.stack.splice(self.stack.len() - 1.., rule.pushed.iter().rev().copied());
        let Some(edge) = &self.arrow else {
            return (rule.movement != "cross" && !rule.deletes).then_some(next);
        };
        if rule.movement == "cross" {
            next.head =
                if *edge == self.head { edge[..edge.len() - 1].to_vec() } else { edge.clone() };
        }
        next.edges.retain(|other| !rule.deletes || other != edge);
        if rule.deletes || rule.movement == "turn" {
            let ring: Vec<Node> = (1..=at(&next.head).rank())
                .map(|n| [&next.head[..], &[n]].concat())
                .chain([next.head.clone()])
                .collect();
            next.arrow = ring
                .iter()
                .cycle()
                .skip_while(|other| *other != edge)
                .skip(1)
                .take(ring.len())
                .find(|other| next.edges.contains(*other))
                .cloned();
        }
        Some(next)
    }

    fn accepts(&self, by_state: bool) -> bool {
        self.edges.is_empty()
            && self.head.is_empty()
            && if by_state { self.state == 1 } else { self.stack.is_empty() }
    }
}

#[test]
fn acceptance_and_runs_agree_with_a_search_of_configurations() {
    let (trees, mut counts) = (all_trees(&alphabet(SIGMA), 4), [0, 0]);
    for_seeds(80, |rng| {
        let by_state: bool = rng.random();
        let rule = |_| Rule {
            from: (
                rng.random_range(0..2),
                *[None, None, Some("g"), Some("a"), Some("f")].choose(rng).unwrap(),
                rng.random_range(0..2),
            ),
            next: rng.random_range(0..2),
            pushed: (0..rng.random_range(0..3)).map(|_| rng.random_range(0..2)).collect(),
            movement: ["cross", "cross", "stay", "turn"].choose(rng).unwrap(),
            deletes: rng.random_bool(0.35),
        };
        let rules: Vec<Rule> = (0..16).map(rule).collect();
        let text = format!(
            "start q0, z0; {} {}",
            if by_state { "final q1;" } else { "" },
            rules.iter().map(Rule::text).collect::<String>()
        );
        let walker = Walker::parse(&alphabet(SIGMA), &text).unwrap();
        let others = [walker.to_final_state(), walker.to_empty_stack()]
            .map(|other| Walker::parse(&alphabet(SIGMA), &other.to_string()).unwrap());
        for tree in &trees {
            let walk = walker.run(tree, &limits()).unwrap();
            assert_eq!(others.each_ref().map(|other| accepts(other, tree)), [walk.is_some(); 2]);
            counts[usize::from(walk.is_some())] += usize::from(tree.size() > 2);
            let (mut seen, mut queue) =
                (BTreeSet::new(), VecDeque::from([Configuration::start(tree)]));
            if let Some(walk) = walk {
                let last = walk.moves().fold(queue[0].clone(), |now, (head, text)| {
                    assert_eq!(head.path(), now.head);
                    now.after(
                        rules
                            .iter()
                            .find(|rule| rule.text() == text.replace("/1", "").replace("/2", ""))
                            .unwrap(),
                        tree,
                    )
                    .unwrap()
                });
                assert!(last.accepts(by_state));
                continue;
            }
            while let Some(now) = queue.pop_front().filter(|_| seen.len() < 300) {
                assert!(!now.accepts(by_state), "{tree}\n{text}");
                queue.extend(
                    rules
                        .iter()
                        .filter_map(|rule| now.after(rule, tree))
                        .filter(|next| seen.insert(next.clone())),
                );
            }
        }
    });
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}

#[test]
fn moves_that_push_forever_do_not_hide_the_answer() {
    let rules = "start q, z; q, _, z -> q, [z, z], stay; q, g, z -> q, [], turn, delete;";
    let walker = Walker::parse(&alphabet(SIGMA), rules).unwrap();
    assert_eq!(
        ["g(a, a)", "f(a, a)", "g(g(a))"].map(|text| accepts(&walker, &tree(text))),
        [true, false, false]
    );
    let all =
        Grammar::parse(&alphabet(SIGMA), "start S; S -> _;").unwrap().to_walker(&limits()).unwrap();
    assert!(all.accepts(&balanced("f", 60, "a"), &limits().with_steps(100_000)).is_err());
}

#[test]
fn walkers_from_grammars_accept_their_languages() {
    let (sigma, mut linear) = (alphabet(SIGMA), 0);
    let trees = all_trees(&sigma, 5);
    for_seeds(80, |rng| {
        let name = |rng: &mut StdRng| Tree::leaf(&format!("q{}", rng.random_range(0..2)));
        let right = |rng: &mut StdRng| {
            random::term(rng, &sigma, 2, &|rng, _| rng.random_bool(0.2).then(|| name(rng)))
        };
        let rules =
            Rules((0..5).map(|n| (Tree::leaf(&format!("q{}", n % 2)), right(rng))).collect());
        let grammar = Grammar::parse(&sigma, &format!("start q0; {}", rules.text())).unwrap();
        let (pushdown, finite) =
            (grammar.to_walker(&limits()).unwrap(), grammar.to_finite_walker().ok());
        assert!(pushdown.state_count() == 1 && finite.iter().all(|finite| !finite.has_stack()));
        linear += usize::from(finite.is_some());
        let printed = finite.iter().flat_map(|finite| {
            [Walker::parse(&sigma, &finite.to_string()).unwrap(), finite.to_empty_stack()]
        });
        for walker in printed.chain([pushdown]) {
            for tree in trees.iter().cloned().chain(grammar.automaton().trees().take(12)) {
                assert_eq!(
                    accepts(&walker, &tree),
                    grammar.automaton().accepts(&tree),
                    "{tree}\n{grammar}"
                );
            }
        }
    });
    assert!((20..80).contains(&linear), "{linear}");
}

#[test]
fn a_deep_tree_is_walked() {
    on_small_stack(|| {
        let grammar = Grammar::parse(&alphabet(SIGMA), "start S; S -> a | g(g(S));").unwrap();
        for walker in [grammar.to_walker(&limits()).unwrap(), grammar.to_finite_walker().unwrap()] {
            assert!(
                accepts(&walker, &chain("g", 20_000, "a"))
                    && !accepts(&walker, &chain("g", 20_001, "a"))
            );
        }
    });
}
