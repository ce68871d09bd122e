//! Generation for declared recognizers, as enums.

#[cfg(feature = "sampling")]
pub use super::sample::sampler;
use crate::typed::convert::with_default_payloads;
use crate::typed::payload::DefaultPayload;
use crate::{Automaton, Limits};

/// The trees of a language, up to the first that is too large to unfold.
pub fn trees<T: DefaultPayload>(automaton: &Automaton) -> impl Iterator<Item = T> + use<T> {
    automaton.trees().map_while(|tree| with_default_payloads(&tree, &Limits::default()).ok())
}

/// [`Automaton::count`], with no limits.
#[cfg(feature = "counting")]
pub fn count(automaton: &Automaton, size: usize) -> crate::BigUint {
    crate::limits::unlimited(|limits| automaton.count(size, limits))
}

/// [`Automaton::proptest_strategy`], for an automaton over the alphabet of `T`.
///
/// # Errors
/// Those of that function.
#[cfg(feature = "proptest")]
pub fn strategy<T: DefaultPayload>(
    automaton: &Automaton,
    max_size: usize,
) -> Result<crate::TreeStrategy<T>, crate::Error> {
    let convert = |tree: &_| {
        with_default_payloads(tree, &Limits::none())
            .unwrap_or_else(|_| crate::typed::shape::impossible())
    };
    super::strategy::strategy(automaton, max_size, &Limits::default(), convert)
}
