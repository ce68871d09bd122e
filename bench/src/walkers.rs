//! The walker of a deterministic grammar, at two sizes.

use tree_automata::{Grammar, Limit, Limits, Ranked, Tree};

use crate::measure::best;
use crate::trees::{self, Sigma};

pub fn run() {
    // The parity of the number of `a`, under either start.
    let rules = "start S; S -> Even | Odd;
                 Even -> b | g(Even) | f(Even, Even) | f(Odd, Odd);
                 Odd -> a | g(Odd) | f(Even, Odd) | f(Odd, Even);";
    let walker =
        Grammar::parse(Sigma::alphabet(), rules).unwrap().to_walker(&Limits::default()).unwrap();
    for size in [10_000, 100_000] {
        let tree = Tree::from(&trees::seeded(size));
        let seconds = best(5, || assert_eq!(walker.accepts(&tree, &Limits::default()), Ok(true)));
        let fits = |&bytes: &u64| {
            walker
                .accepts(&tree, &Limits::default().with_memory(bytes * size as u64))
                .map_err(|error| error.limit())
                != Err(Limit::Memory(bytes * size as u64))
        };
        let bytes =
            Vec::from_iter((0..100).map(|n| 100 * n)).partition_point(|bytes| !fits(bytes)) * 100;
        println!(
            "{size} nodes: {:.2} µs a node, and by its own estimate under {bytes} bytes",
            seconds * 1e6 / size as f64
        );
    }
}
