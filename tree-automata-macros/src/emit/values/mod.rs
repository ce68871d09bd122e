//! Code that takes the Rust values of a family apart, and puts them together. Nothing else in the
//! emitters knows about layouts.

mod build;
mod unpack;
mod view;

pub use build::Ingredients;
pub use unpack::{Owned, Unpacked};
pub use view::{Cells, Field, Members, Opened, View};
