//! The one front end for rules, shared by the macros and by `parse` at run time.
//!
//! Both turn their input into [`Token`]s. Each device reads them through a [`Reader`], which
//! collects [`Diagnostic`]s that point at tokens; the caller maps those to spans or to lines.

mod cursor;
mod lexer;
mod names;
mod reader;
mod symbols;
mod variables;

pub(crate) use cursor::{Cursor, Name};
pub(crate) use lexer::{RuleName, applied, parse_text};
pub(crate) use names::Names;
pub use reader::Reader;
pub(crate) use reader::Rule;
pub use symbols::Signature;
pub(crate) use variables::Variables;

/// What a [`Token`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// An identifier, a keyword, a number or `_`.
    Word,
    /// A string or character literal; the text is its value.
    Quoted,
    /// One character of punctuation, or `->`.
    Punct,
    /// Rust code; the text is what stands between the braces.
    Code,
}

/// A token of a rule.
#[derive(Clone, Debug)]
pub struct Token {
    /// What it is.
    pub kind: Kind,
    /// Its text.
    pub text: String,
}

/// The first and the last token of a part of the source. An index past the end means the end.
pub type Extent = (usize, usize);

/// A fault in a declaration.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    /// Where it is.
    pub extent: Extent,
    /// What is wrong, and the fix where there is one.
    pub message: String,
    /// The name of the warning; `None` for an error.
    pub warning: Option<&'static str>,
}

impl Diagnostic {
    pub(crate) fn error(extent: Extent, message: impl Into<String>) -> Self {
        Self { extent, message: message.into(), warning: None }
    }
}

/// The tokens as text that `parse` reads. Rust code is left out.
pub fn source_text(tokens: &[Token]) -> String {
    let mut text = String::new();
    for token in tokens {
        match token.kind {
            Kind::Code => continue,
            Kind::Quoted => text += &crate::tree::print::Quoted::always(&token.text).to_string(),
            Kind::Word | Kind::Punct => text += &token.text,
        }
        text.push(' ');
    }
    text
}
