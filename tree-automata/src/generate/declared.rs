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

/// [`Automaton::strategy`], for an automaton over the alphabet of `T`.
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

// Generated code cannot ask for this crate's features, so it passes its items through these.

#[doc(hidden)]
#[macro_export]
macro_rules! __keep {
    ($($items:tt)*) => { $($items)* };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __omit {
    ($($items:tt)*) => {};
}

#[cfg(feature = "counting")]
pub use __keep as if_counting;
#[cfg(feature = "proptest")]
pub use __keep as if_proptest;
#[cfg(feature = "sampling")]
pub use __keep as if_sampling;
#[cfg(not(feature = "counting"))]
pub use __omit as if_counting;
#[cfg(not(feature = "proptest"))]
pub use __omit as if_proptest;
#[cfg(not(feature = "sampling"))]
pub use __omit as if_sampling;
