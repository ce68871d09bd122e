//! What a user can observe. It is one program, so that it is linked once.

mod depth;
mod drewes;
mod enums;
mod hygiene;
mod operations;
mod pictures;
mod recognizers;
mod support;
mod timbuk;
mod transducers;
mod trees;
