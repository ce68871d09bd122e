//! Listing, counting, sampling and parsing, on grammars of 20 nonterminals.

use rand::prelude::*;
use tree_automata::{Grammar, Limits, Ranked, WordGrammar};

use crate::measure::{best, once};
use crate::trees::Sigma;

/// Each nonterminal has a leaf, a rule for `g` and one for `f`; if `ambiguous`, also
/// one that derives some of the same trees again.
fn grammar(ambiguous: bool) -> Grammar {
    let mut rng = StdRng::seed_from_u64(20);
    let rule = |n: usize| {
        let [x, y] = [(); 2].map(|()| rng.random_range(0..20));
        let more =
            if ambiguous { format!("| f(N{x}, g(N{}))", (y + 1) % 20) } else { String::new() };
        format!("N{n} -> {} | g(N{}) | f(N{x}, N{y}) {more};", ["a", "b"][n % 2], (n + 1) % 20)
    };
    Grammar::parse(
        Sigma::alphabet(),
        &format!("start N0; {}", (0..20).map(rule).collect::<String>()),
    )
    .unwrap()
}

pub fn run() {
    let limits = Limits::default();
    // No reduction makes these unambiguous, so they are determinized. The second has too many subsets.
    let [ambiguous, explosive] = [5, 20].map(|period: usize| {
        let rule = |n: usize| {
            format!("N{n} -> g(N{}) | f(N{n}, N0) | f(N{n}, N10) | f(N0, N{n});", (n + 1) % 20)
        };
        let leaves =
            (0..20).step_by(period).map(|n| format!("N{n} -> a | b; N{} -> a;", (n + 9) % 20));
        let rules: String = leaves.chain((0..20).map(rule)).collect();
        Grammar::parse(Sigma::alphabet(), &format!("start N0; {rules}")).unwrap()
    });
    for (name, grammar) in [
        ("unambiguous", grammar(false)),
        ("redundant", grammar(true)),
        ("ambiguous", ambiguous),
        ("explosive", explosive),
    ] {
        let language = grammar.automaton();
        println!("{name}, {} rules", grammar.rule_count());
        for count in [100_000, 1_000_000] {
            let mut nodes = 0;
            let seconds =
                best(2, || nodes = language.trees().take(count).map(|tree| tree.size()).sum());
            println!(
                "listing {count} trees: {:.1} ns an output node",
                seconds * 1e9 / nodes as f64
            );
        }
        let mut digits = Ok(0);
        let seconds = once(|| digits = language.count(1000, &limits).map(|n| n.to_string().len()));
        match digits {
            Ok(digits) => println!("count(1000), {digits} digits: {seconds:.2} s"),
            Err(error) => {
                println!("count(1000), after {seconds:.2} s: {error}");
                continue;
            }
        }
        let (sampler, mut rng) =
            (language.sampler(1000, &limits).unwrap(), StdRng::seed_from_u64(0));
        let (setup, each) = (
            once(|| language.sampler(1000, &limits)),
            once(|| (0..100).for_each(|_| drop(sampler.sample(&mut rng)))) / 100.0,
        );
        println!("sampling at 1000 nodes: set-up {setup:.2} s, a sample {:.2} ms", each * 1e3);
    }
    let rules: String =
        (0..20).map(|n| format!("N{n} -> N{} N{} | a;", (n + 1) % 20, (3 * n + 2) % 20)).collect();
    let (words, mut before): (WordGrammar, _) =
        (format!("start N0; {rules}").parse().unwrap(), None);
    for length in [32, 64, 128] {
        let seconds = best(2, || words.parses(&vec!["a"; length], &limits).unwrap());
        let growth = before
            .replace(seconds)
            .map_or(String::new(), |before| format!(", exponent {:.2}", (seconds / before).log2()));
        println!("all parses of {length} letters: {:.1} ms{growth}", seconds * 1e3);
    }
}
