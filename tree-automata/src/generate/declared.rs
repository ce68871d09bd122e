//! Generation for declared recognizers, as enums.

use crate::Automaton;
use crate::typed::convert::with_default_payloads;
use crate::typed::payload::DefaultPayload;

/// The trees of a language, up to the first that is too large to unfold.
pub fn trees<T: DefaultPayload>(automaton: &Automaton) -> impl Iterator<Item = T> + use<T> {
    automaton.trees().map_while(|tree| with_default_payloads(&tree, &crate::Limits::default()).ok())
}
