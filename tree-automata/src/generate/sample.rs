//! Sampling from a caller's random number generator.

use std::fmt;
use std::sync::Arc;

use rand_core::Rng;

use super::draw::Weighted;
use crate::typed::payload::DefaultPayload;
use crate::{Automaton, Error, Limits, Tree};

/// Draws trees of one size from a language, each as likely as any other. Cheap to clone.
///
/// `T` is [`Tree`] for [`Automaton::sampler`], and the alphabet's enum for a declaration's `sampler`.
/// A sample of `n` nodes takes time `n log n`. The odds are kept to 53 bits, so each choice is off
/// by less than one part in 10¹².
///
/// ```
/// use rand::prelude::*;
/// use tree_automata::{Automaton, Limits};
///
/// let sampler = Automaton::universal(&"f/2, a/0".parse()?).sampler(99, &Limits::default())?;
/// assert_eq!(sampler.sample(&mut StdRng::seed_from_u64(1)).size(), 99);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Sampler<T = Tree> {
    weighted: Arc<Weighted>,
    size: usize,
    kind: std::marker::PhantomData<fn() -> T>,
}

/// A sampler for the trees of `automaton`, whose alphabet must be that of `T`, if `T` is an enum.
///
/// # Errors
/// See [`Automaton::sampler`].
pub fn sampler<T>(
    automaton: &Automaton,
    size: usize,
    limits: &Limits,
) -> Result<Sampler<T>, Error> {
    let weighted = Weighted::new(automaton, size, limits)?;
    match weighted.has_size(size) {
        true => Ok(Sampler { weighted, size, kind: std::marker::PhantomData }),
        false => {
            let smaller = (1..size).rev().find(|&smaller| weighted.has_size(smaller));
            let hint =
                smaller.map(|n| format!("; the next smaller size is {n}")).unwrap_or_default();
            Err(Error::Invalid(format!("the language has no tree of {size} nodes{hint}")))
        }
    }
}

impl Automaton {
    /// Prepares to draw accepted trees of exactly `size` nodes, in time quadratic in `size`.
    /// It determinizes if the automaton is ambiguous.
    ///
    /// # Errors
    /// There is no such tree, or a limit is passed.
    pub fn sampler(&self, size: usize, limits: &Limits) -> Result<Sampler, Error> {
        sampler(self, size, limits)
    }
}

impl Sampler<Tree> {
    /// A tree.
    pub fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Tree {
        self.weighted.draw_tree(self.size, rng, R::next_u64)
    }
}

impl<T: DefaultPayload> Sampler<T> {
    /// A tree with default payloads.
    pub fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> T {
        self.sample_with(rng, |_, _| ())
    }

    /// A tree with payloads of the caller's. Each node that has one is built with the default,
    /// and then handed to `fill`.
    pub fn sample_with<R: Rng + ?Sized>(
        &self,
        rng: &mut R,
        mut fill: impl FnMut(&mut T, &mut R),
    ) -> T {
        let symbols: Vec<u32> =
            self.weighted.alphabet().indices_in(T::__alphabet()).into_iter().flatten().collect();
        self.weighted.draw(self.size, rng, R::next_u64, |rng, symbol, children| {
            let symbol = symbols[symbol as usize];
            let mut node = T::__assemble(symbol, T::__default_payload(symbol), children);
            if T::__has_payload(symbol) {
                fill(&mut node, rng);
            }
            node
        })
    }
}

impl<T> Clone for Sampler<T> {
    fn clone(&self) -> Self {
        Self { weighted: self.weighted.clone(), ..*self }
    }
}

impl<T> fmt::Debug for Sampler<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sampler").field("size", &self.size).finish_non_exhaustive()
    }
}
