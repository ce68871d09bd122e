//! What a user can observe. It is one program, so that it is linked once.

mod algebras;
mod bottom_up;
mod constructions;
mod context_free;
mod depth;
mod derived;
mod drewes;
mod enums;
mod expressions;
mod generation;
mod hygiene;
mod limits;
mod operations;
mod pictures;
mod proofs;
mod recognizers;
mod rewriting;
mod support;
mod tata;
mod timbuk;
mod transducers;
mod trees;
mod unranked;
mod walkers;
mod words;
mod xml;
