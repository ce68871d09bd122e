use tree_automata_macros::*;

pub struct Hidden(Box<Expr>);

#[derive(Sort)]
pub enum Expr { Leaf, Wrap(Hidden), Set(std::collections::BTreeSet<Expr>) }
signature! { Undeclared; sorts Expr; }

pub enum Real { Leaf, Pair(Box<Real>, Box<Real>), Extra }
signature! { MissingVariant; sorts Real; enum Real { Leaf, Pair(Box<Real>, Box<Real>) } }

pub struct Node { pub name: String, pub children: Vec<Node> }
signature! { WrongField; sorts Node; struct Node { name: String, children: Vec<u8> } }
signature! { MissingField; sorts Node; struct Node { name: String } }

#[derive(Sort)]
pub enum Unlisted { Leaf }
rtg! { NoSignature: Unlisted; start U; U -> leaf; }

fn main() {}
