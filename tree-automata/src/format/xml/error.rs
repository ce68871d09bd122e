//! Why a document is refused.

use std::{fmt, io};

use crate::{LimitError, Mismatch};

/// A document that is invalid or cannot be read: the cause, and where it is.
#[derive(Debug)]
pub struct XmlError {
    pub(super) place: (u64, u64),
    pub(super) kind: Box<XmlErrorKind>,
}

/// The cause of an [`XmlError`].
#[derive(Debug)]
#[non_exhaustive]
pub enum XmlErrorKind {
    /// The document is well-formed, but the automaton rejects it.
    Invalid(Mismatch),
    /// It is not XML.
    Malformed(String),
    /// It has an encoding that is unknown, or an entity that is external or may hold markup.
    Unsupported(String),
    /// The reader failed.
    Io(io::Error),
    /// A limit was passed.
    Limit(LimitError),
}

impl XmlError {
    /// The line, counted from 1.
    pub fn line(&self) -> u64 {
        self.place.0
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> u64 {
        self.place.1
    }

    /// The cause.
    pub fn kind(&self) -> &XmlErrorKind {
        &self.kind
    }
}

pub(super) fn malformed<T>(message: impl Into<String>) -> Result<T, XmlErrorKind> {
    Err(XmlErrorKind::Malformed(message.into()))
}

impl fmt::Display for XmlError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}: ", self.line(), self.column())?;
        match self.kind() {
            XmlErrorKind::Invalid(mismatch) => mismatch.fmt(f),
            XmlErrorKind::Malformed(message) => write!(f, "malformed XML: {message}"),
            XmlErrorKind::Unsupported(message) => f.write_str(message),
            XmlErrorKind::Io(error) => error.fmt(f),
            XmlErrorKind::Limit(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for XmlError {}
