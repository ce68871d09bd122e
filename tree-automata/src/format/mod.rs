//! File formats and pictures.

mod decode;
pub mod timbuk;
