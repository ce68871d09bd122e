//! Random trees, as a declared enum and as the boxed enum that one would write by hand.

use rand::prelude::*;
use tree_automata_macros::alphabet;

alphabet! { pub Sigma { f/2, g/1, a/0, b/0 } }

#[derive(PartialEq)]
pub enum Boxed {
    F(Box<Boxed>, Box<Boxed>),
    G(Box<Boxed>),
    A,
    B,
}

/// A tree of exactly `size` nodes. One inner node in three is `g`, and `f` splits its nodes uniformly.
pub fn random(size: usize, rng: &mut StdRng) -> Sigma {
    match size {
        1 if rng.random() => Sigma::A,
        1 => Sigma::B,
        _ if size == 2 || rng.random_ratio(1, 3) => Sigma::G(random(size - 1, rng).into()),
        _ => {
            let left = rng.random_range(1..size - 1);
            Sigma::F(random(left, rng).into(), random(size - 1 - left, rng).into())
        }
    }
}

/// The same tree, with its nodes allocated in the same order.
pub fn boxed(tree: &Sigma) -> Boxed {
    match tree {
        Sigma::F(x, y) => Boxed::F(boxed(x).into(), boxed(y).into()),
        Sigma::G(x) => Boxed::G(boxed(x).into()),
        Sigma::A => Boxed::A,
        Sigma::B => Boxed::B,
    }
}

pub fn seeded(size: usize) -> Sigma {
    random(size, &mut StdRng::seed_from_u64(size as u64))
}
