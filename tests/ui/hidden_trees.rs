#![deny(deprecated)]
use tree_automata_macros::{Ranked, alphabet};

pub struct Wrapper(Box<Expr>);
type Spanned = (Box<Expr>, u32);
type Kids<T> = Vec<Generic<T>>;

#[derive(Ranked)]
pub enum Expr {
    Plain(Option<Vec<(String, u8)>>),
    InStruct(Wrapper),
    InEnum { statement: Box<Stmt> },
    InTuple(Spanned),
    Declared(#[ranked(payload)] Wrapper),
}

#[derive(Ranked)]
pub enum Stmt { Print(#[ranked(payload)] Expr) }

#[derive(Ranked)]
pub enum Generic<T> { Leaf(T), Node(Kids<T>) }

alphabet! { E { call{Vec<E>}/0, spanned{(Box<E>, u32)}/0, other{Stmt}/0, fine{std::fs::File}/0 } }

fn main() {}
