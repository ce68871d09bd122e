//! The errors that several parts of the engine share.

use std::fmt;

use crate::LimitError;

/// Text that could not be read: the cause, and where it is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError {
    line: usize,
    column: usize,
    message: String,
    others: Vec<ParseError>,
}

impl ParseError {
    /// An error at byte `offset` of `text`.
    pub(crate) fn at(text: &str, offset: usize, message: impl Into<String>) -> Self {
        let before = &text[..offset];
        let line = 1 + before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let start = before.rfind(['\n', '\r']).map_or(0, |end| end + 1);
        let column = 1 + before[start..].trim_start_matches('\u{feff}').chars().count();
        Self { line, column, message: message.into(), others: Vec::new() }
    }

    pub(crate) fn with_others(self, others: Vec<ParseError>) -> Self {
        Self { others, ..self }
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Further errors in the same text. `Display` prints them too, one to a line.
    pub fn others(&self) -> &[ParseError] {
        &self.others
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}: {}", self.line, self.column, self.message)?;
        self.others.iter().try_for_each(|other| write!(f, "\n{other}"))
    }
}

impl std::error::Error for ParseError {}

/// The failure of an operation that has a precondition.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The arguments do not meet the precondition. The text says which, and where.
    Invalid(String),
    /// A limit was passed.
    Limit(LimitError),
}

impl From<LimitError> for Error {
    fn from(error: LimitError) -> Self {
        Self::Limit(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(message) => f.write_str(message),
            Self::Limit(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Error {}
