//! Where and why an unranked tree is rejected.

use std::fmt;

use crate::Position;
use crate::support::wording::list;

/// What can come next inside an element.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// An element with this label.
    Element(String),
    /// An element with any label that the automaton does not name.
    OtherElement,
    /// Text.
    Text,
    /// The end of the element, or outside all, of the document.
    End,
}

/// The first event after which no accepted tree is possible.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mismatch {
    pub(super) path: Vec<String>,
    pub(super) position: Position,
    pub(super) found: Content,
    pub(super) expected: Vec<Content>,
}

impl Mismatch {
    /// The labels of the open elements, from the root down.
    pub fn path(&self) -> &[String] {
        &self.path
    }

    /// The position of the node that was found, or that is missing.
    pub fn position(&self) -> &Position {
        &self.position
    }

    /// What came.
    pub fn found(&self) -> &Content {
        &self.found
    }

    /// All that could have come instead.
    pub fn expected(&self) -> &[Content] {
        &self.expected
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words = |content: &Content| match content {
            Content::Element(label) => format!("`{label}`"),
            Content::OtherElement => "another element".to_owned(),
            Content::Text => "text".to_owned(),
            Content::End => {
                self.path.last().map_or("the end of the document".to_owned(), |label| {
                    format!("the end of `{label}`")
                })
            }
        };
        match self.path.len() {
            0 => f.write_str("at the root")?,
            1..=20 => write!(f, "in /{}", self.path.join("/"))?,
            depth => write!(
                f,
                "in /{}/../{}",
                self.path[..10].join("/"),
                self.path[depth - 10..].join("/")
            )?,
        }
        write!(
            f,
            ": found {}, expected {}",
            words(&self.found),
            list(self.expected.iter().map(words))
        )
    }
}

impl std::error::Error for Mismatch {}
