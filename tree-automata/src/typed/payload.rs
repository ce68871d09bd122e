//! What the payloads of an enum can do. Each trait is implemented where all of them allow it.

use std::fmt::{Debug, Display};
use std::hash::{BuildHasher, Hash};
use std::str::FromStr;

use rustc_hash::FxBuildHasher;

use super::shape::Shape;
use crate::tree::scanner::{Scanner, is_space};

/// The `K`th payload field of symbol `S`. It lets generated code name that type from anywhere.
pub trait Field<const S: u32, const K: usize>: Shape {
    /// The field's type.
    type Type;

    /// The field, in a payload of symbol `S`.
    fn __field(payload: &Self::Payload) -> &Self::Type;
}

/// The payload fields of symbol `S`.
pub trait Fields<const S: u32>: Shape {
    /// Their types, as a tuple.
    type Tuple;

    /// Packs them.
    fn __payload(fields: Self::Tuple) -> Self::Payload;
}

/// Payloads that can be cloned.
#[diagnostic::on_unimplemented(message = "every payload of `{Self}` must be `Clone` for this")]
pub trait ClonePayload: Shape {
    /// A copy of the root's payload.
    fn __clone_payload(&self) -> Option<Self::Payload>;

    /// A copy of a payload.
    fn __copy_payload(payload: &Self::Payload) -> Self::Payload;
}

/// Payloads that have a default.
#[diagnostic::on_unimplemented(message = "every payload of `{Self}` must be `Default` for this")]
pub trait DefaultPayload: Shape {
    /// The default payload of a symbol.
    fn __default_payload(symbol: u32) -> Option<Self::Payload>;
}

/// Payloads that can be printed.
pub trait PrintPayload: Shape {
    /// The text of the root's payload.
    fn __print_payload(&self) -> Option<String>;
}

/// Payloads that can be read.
#[diagnostic::on_unimplemented(message = "every payload of `{Self}` must be `FromStr` for this")]
pub trait ParsePayload: Shape {
    /// Reads the payload of a symbol that has one.
    ///
    /// # Errors
    /// What is wrong with the text.
    fn __parse_payload(symbol: u32, text: &str) -> Result<Self::Payload, String>;
}

/// A field among several. It takes single quotes, as the whole payload may take double ones.
fn quote_field(field: String) -> String {
    let is_bare = !field.is_empty()
        && !field.contains(',')
        && !field.starts_with(['\'', '"'])
        && field.trim_matches(is_space) == field;
    if is_bare { field } else { format!("'{}'", field.replace('\\', r"\\").replace('\'', r"\'")) }
}

/// The text of a payload, from those of its fields.
pub fn join_fields<const N: usize>(fields: [String; N]) -> String {
    match &fields[..] {
        [only] => only.clone(),
        _ => fields.map(quote_field).join(", "),
    }
}

/// The inverse of [`join_fields`].
///
/// # Errors
/// The text does not have `N` fields.
pub fn split_fields<const N: usize>(text: &str) -> Result<[String; N], String> {
    let (mut scanner, mut fields) = (Scanner::new(text), Vec::new());
    let wrong = || format!("expected {N} payload fields, found `{text}`");
    if N == 1 {
        fields.push(text.to_owned());
    }
    while N > 1 && !scanner.at_end() {
        let field = match scanner.peek() {
            Some(quote @ ('\'' | '"')) => scanner.quoted(quote).map_err(|_| wrong())?,
            Some(',') => return Err(wrong()),
            _ => scanner.take_while(|c| c != ',').trim_end_matches(is_space).to_owned(),
        };
        fields.push(field);
        if !scanner.eat(',') && !scanner.at_end() {
            return Err(wrong());
        }
    }
    fields.try_into().map_err(|_| wrong())
}

/// Reads one field.
///
/// # Errors
/// The text is no `P`.
pub fn parse_field<P: FromStr>(text: &str) -> Result<P, String> {
    text.parse().map_err(|_| format!("the payload `{text}` is no `{}`", std::any::type_name::<P>()))
}

/// Prints a value by the best trait that it has: call `(&&&Probe(&value)).__text()`.
///
/// Method lookup peels one reference at a time, and so tries the three traits in order.
#[derive(Debug)]
pub struct Probe<'a, P>(pub &'a P);

/// The first choice of [`Probe`].
pub trait TextByDisplay {
    /// The value's text.
    fn __text(&self) -> String;
}

impl<P: Display> TextByDisplay for &&Probe<'_, P> {
    fn __text(&self) -> String {
        self.0.to_string()
    }
}

/// The second choice of [`Probe`].
pub trait TextByDebug {
    /// The value's text.
    fn __text(&self) -> String;
}

impl<P: Debug> TextByDebug for &Probe<'_, P> {
    fn __text(&self) -> String {
        format!("{:?}", self.0)
    }
}

/// The last choice of [`Probe`].
pub trait TextByNothing {
    /// A placeholder.
    fn __text(&self) -> String {
        "_".to_owned()
    }
}

impl<P> TextByNothing for Probe<'_, P> {}

/// The first choice of [`Probe`] for hashing: call `(&&Probe(&value)).__hash(text)`.
pub trait HashByHash {
    /// A hash of the value.
    fn __hash(&self, text: impl FnOnce() -> String) -> u64;
}

impl<P: Hash> HashByHash for &Probe<'_, P> {
    fn __hash(&self, _: impl FnOnce() -> String) -> u64 {
        FxBuildHasher.hash_one(self.0)
    }
}

/// The other choice, for such types as `f64`.
pub trait HashByText {
    /// A hash of the value's text.
    fn __hash(&self, text: impl FnOnce() -> String) -> u64 {
        FxBuildHasher.hash_one(text())
    }
}

impl<P> HashByText for Probe<'_, P> {}
