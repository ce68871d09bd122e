//! Conversions between enums, engine trees and text.

use std::vec::Drain;

use super::payload::{DefaultPayload, ParsePayload, PrintPayload};
use super::shape::{self, Shape};
use crate::support::walk;
use crate::tree::read;
use crate::{Error, Limits, ParseError, Position, Tree};

impl<T: PrintPayload> From<&T> for Tree {
    /// The same tree, with each payload as its text.
    fn from(tree: &T) -> Self {
        to_engine(tree, T::__print_payload)
    }
}

pub(crate) fn to_engine<T: Shape>(tree: &T, payload: impl Fn(&T) -> Option<String>) -> Tree {
    shape::fold(tree, |node, symbol, children| {
        let symbol = T::__alphabet().symbol(symbol).clone();
        Tree::from_parts(symbol, payload(node).map(Into::into), children.collect())
    })
}

fn build<T: ParsePayload>(
    name: &str,
    payload: Option<&str>,
    children: Drain<'_, T>,
) -> Result<T, String> {
    let symbol = T::__alphabet().resolve(name, children.len())?;
    let payload = match (T::__has_payload(symbol), payload) {
        (true, Some(text)) => Some(T::__parse_payload(symbol, text)?),
        (true, None) => return Err(format!("`{name}` needs a payload, as in `{name}{{..}}`")),
        (false, Some(_)) => return Err(format!("`{name}` has no payload")),
        (false, None) => None,
    };
    Ok(T::__assemble(symbol, payload, children))
}

/// Reads the text form.
///
/// # Errors
/// The text is no tree of `T`.
pub fn parse<T: ParsePayload>(text: &str) -> Result<T, ParseError> {
    read::read(text, build)
}

/// Unfolds an engine tree into an enum, within the default limits.
///
/// # Errors
/// The tree is no tree of `T`, or is too large.
pub fn from_engine<T: ParsePayload>(tree: &Tree) -> Result<T, Error> {
    tree.check_unfolding("unfolding a tree", &Limits::default())?;
    unfold(tree, |node, children| build(node.symbol().name(), node.payload(), children))
}

/// Unfolds an engine tree into an enum, with the default of each payload.
///
/// # Errors
/// The tree has a foreign symbol, or is too large.
pub fn with_default_payloads<T: DefaultPayload>(tree: &Tree, limits: &Limits) -> Result<T, Error> {
    tree.check_unfolding("unfolding a tree", limits)?;
    let alphabet = T::__alphabet();
    unfold(tree, |node, children| {
        let symbol = alphabet
            .index(node.symbol())
            .map_or_else(|| alphabet.resolve(node.symbol().name(), children.len()), Ok)?;
        Ok(T::__assemble(symbol, T::__default_payload(symbol), children))
    })
}

/// Builds a value for each node of the unfolded tree, or gives the first error and its place.
pub(crate) fn unfold<V>(
    tree: &Tree,
    combine: impl FnMut(&Tree, Drain<'_, V>) -> Result<V, String>,
) -> Result<V, Error> {
    walk::try_fold(tree, |node, index| node.children().get(index), combine).map_err(
        |(message, path)| {
            Error::Invalid(format!("{}: {message}", Position::from_iter(path).phrase()))
        },
    )
}
