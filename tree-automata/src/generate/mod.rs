//! The trees of a language: listing, counting and sampling.

#[cfg(any(feature = "counting", feature = "sampling"))]
mod circuit;
#[cfg(feature = "counting")]
mod count;
pub(crate) mod declared;
#[cfg(feature = "sampling")]
mod draw;
mod list;
#[cfg(feature = "sampling")]
mod sample;
#[cfg(feature = "proptest")]
mod strategy;

pub use list::Trees;
#[cfg(feature = "sampling")]
pub use sample::Sampler;
#[cfg(feature = "proptest")]
pub use strategy::TreeStrategy;
