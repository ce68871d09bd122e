//! `accepts`, beside hand-written recursion and rusty-alto.

use std::hint::black_box;

use packed_term_arena::tree::TreeArena;
use rand::prelude::*;
use rusty_alto::{BottomUpTa, run_det, run_nondet};
use tree_automata::{Automaton, Flat, Ranked};

use crate::alto;
use crate::measure::{best, compare, duel, growth, once};
use crate::trees::{self, Boxed, Sigma};

include!(concat!(env!("OUT_DIR"), "/random16.rs"));

fn by_hand(tree: &Boxed) -> u8 {
    match tree {
        Boxed::F(x, y) => F[by_hand(x) as usize][by_hand(y) as usize],
        Boxed::G(x) => G[by_hand(x) as usize],
        Boxed::A => 0,
        Boxed::B => 1,
    }
}

/// An automaton over `Sigma` in which each left side has each target with probability `density`.
/// With `total`, each has one more.
pub fn random_automaton(seed: u64, states: usize, density: f64, total: bool) -> Automaton {
    let (mut rng, mut builder) =
        (StdRng::seed_from_u64(seed), Automaton::builder(Sigma::alphabet()));
    let names: Vec<String> = (0..states).map(|state| format!("q{state}")).collect();
    for symbol in Sigma::alphabet().symbols() {
        for tuple in 0..states.pow(symbol.rank() as u32) {
            let children = [tuple % states, tuple / states].map(|state| names[state].as_str());
            let sure = rng.random_range(0..states);
            for target in (0..states).filter(|&target| {
                rng.random_bool(density) || (total || symbol.rank() == 0) && target == sure
            }) {
                builder.rule(symbol.name(), &children[..symbol.rank()], &names[target]).unwrap();
            }
        }
    }
    builder.final_state("q0").build()
}

pub fn run() {
    for size in [1_000_000, 10_000_000] {
        println!("{size} nodes");
        let (tree, enum_bytes) = growth(|| trees::seeded(size));
        let (boxed, boxed_bytes) = growth(|| trees::boxed(&tree));
        let (flat, flat_bytes) = growth(|| Flat::from(&tree));
        let each = [enum_bytes, boxed_bytes, flat_bytes].map(|bytes| bytes as f64 / size as f64);
        println!(
            "bytes a node: enum {:.1}, hand-written {:.1}, Flat {:.1}",
            each[0], each[1], each[2]
        );
        let expected = by_hand(&boxed) < 8;
        assert_eq!([Random16::accepts(&flat), Random16::accepts(&tree)], [expected; 2]);
        let hand = || by_hand(black_box(&boxed));
        compare(
            "Flat",
            size,
            duel(5, || Random16::accepts(black_box(&flat)), hand),
            "hand-written",
        );
        compare(
            "enum",
            size,
            duel(5, || Random16::accepts(black_box(&tree)), hand),
            "hand-written",
        );
        let mut arena = TreeArena::new();
        let (root, peer) = (alto::tree(&tree, &mut arena), alto::automaton(Random16::automaton()));
        assert_eq!(peer.is_accepting(&run_det(&peer, &arena, root).root_state), expected);
        compare(
            "Flat",
            size,
            duel(2, || Random16::accepts(black_box(&flat)), || run_det(&peer, &arena, root)),
            "rusty-alto run_det",
        );
        for density in [0.001, 0.005, 0.03] {
            // A new automaton each time, so that it starts with no subsets.
            let fresh = || random_automaton(1, 16, density, true);
            let peer = alto::automaton(&fresh());
            let ours = (0..3)
                .map(|_| fresh())
                .map(|automaton| once(|| automaton.accepts(&flat)))
                .fold(f64::INFINITY, f64::min);
            let mut reached = 0;
            let theirs = best(1, || reached = run_nondet(&peer, &arena, root).root_states.len());
            assert_eq!(fresh().reached(&flat).len(), reached);
            compare(
                &format!("nondeterministic, {} rules", fresh().rule_count()),
                size,
                (ours, theirs),
                "rusty-alto run_nondet",
            );
        }
        // Keeping the trees spares the next round a heap full of holes.
        std::mem::forget((tree, boxed, flat, arena));
    }
}
