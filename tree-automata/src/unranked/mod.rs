//! Unranked trees (Drewes V). They are [`Tree`](crate::Tree)s whose ranks are ignored.

mod automaton;
mod curry;
pub(crate) mod declared;
mod hedge;
mod mismatch;
pub(crate) mod syntax;
mod validator;

pub use automaton::HedgeAutomaton;
pub use hedge::Hedge;
pub use mismatch::{Content, Mismatch};
pub use validator::Validator;

/// The label of text, which has no children.
pub(crate) const TEXT: &str = "#text";

/// The label that stands for all which an automaton does not name.
pub(crate) const OTHER: &str = "#other";

/// The symbol that applies a curried tree to one more child.
const APPLY: &str = "@";

/// `name` without its namespace, if it is written `{namespace}name`.
pub(crate) fn local_name(label: &str) -> Option<(&str, &str)> {
    label.strip_prefix('{')?.rsplit_once('}')
}
