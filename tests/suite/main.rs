//! What a user can observe. It is one program, so that it is linked once.

mod algebras;
mod bottom_up;
mod constructions;
mod depth;
mod derived;
mod drewes;
mod enums;
mod hygiene;
mod operations;
mod pictures;
mod proofs;
mod recognizers;
mod rewriting;
mod support;
mod timbuk;
mod transducers;
mod trees;
