//! Addresses of nodes.

use std::fmt;

/// The way from the root to a node: which child to take at each level, counted from 1.
///
/// It prints as `2.1`, or as `root`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position(Vec<usize>);

impl Position {
    /// The position of the root.
    pub fn root() -> Self {
        Self::default()
    }

    /// The child numbers, from the root down.
    pub fn path(&self) -> &[usize] {
        &self.0
    }
}

impl FromIterator<usize> for Position {
    fn from_iter<I: IntoIterator<Item = usize>>(path: I) -> Self {
        Self(path.into_iter().collect())
    }
}

impl<const N: usize> From<[usize; N]> for Position {
    fn from(path: [usize; N]) -> Self {
        Self(path.into())
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((first, rest)) = self.0.split_first() else { return f.write_str("root") };
        write!(f, "{first}")?;
        rest.iter().try_for_each(|child| write!(f, ".{child}"))
    }
}

impl Position {
    /// "at the root" or "at position 2.1", for messages.
    pub(crate) fn phrase(&self) -> String {
        if self.0.is_empty() { "at the root".to_owned() } else { format!("at position {self}") }
    }
}
