//! The trees of a language: listing, counting and sampling.

pub(crate) mod declared;
mod list;

pub use list::Trees;
