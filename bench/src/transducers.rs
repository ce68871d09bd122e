//! `apply`, beside hand-written recursion.

use std::hint::black_box;

use tree_automata_macros::td_transducer;

use crate::measure::{compare, duel};
use crate::trees::{self, Boxed, Sigma};

td_transducer! { Mirror: Sigma -> Sigma; start q; q(f(x, y)) -> f(q(y), q(x)); q(_) -> _; }

fn mirror(tree: &Boxed) -> Boxed {
    match tree {
        Boxed::F(x, y) => Boxed::F(Box::new(mirror(y)), Box::new(mirror(x))),
        Boxed::G(x) => Boxed::G(Box::new(mirror(x))),
        Boxed::A => Boxed::A,
        Boxed::B => Boxed::B,
    }
}

type Pair = (&'static str, fn(&Sigma) -> Sigma, fn(&Boxed) -> Boxed);

const PAIRS: &[Pair] = &[("mirror", Mirror::apply, mirror)];

pub fn run() {
    let inputs = [1_000_000, 10_000_000].map(|size| {
        let tree = trees::seeded(size);
        (size, trees::boxed(&tree), tree)
    });
    for (size, boxed, tree) in &inputs {
        println!("{size} nodes");
        for (name, ours, theirs) in PAIRS {
            compare(name, *size, duel(3, || ours(black_box(tree)), || theirs(black_box(boxed))), "hand-written");
        }
    }
}
