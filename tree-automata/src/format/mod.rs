//! File formats and pictures.

mod decode;
pub mod picture;
pub mod timbuk;
pub mod xml;
