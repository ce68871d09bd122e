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

pub struct Spanned<T>(T, u32);
#[derive(Sort)]
pub enum Wrapped { Leaf, Name(Spanned<String>), Node(Spanned<Box<Wrapped>>) }
signature! { GenericPayload; sorts Wrapped; payloads Spanned; }

mod up { #[derive(tree_automata_macros::Sort)] pub struct Range { pub low: u8, pub high: u8 } }
mod down { #[derive(tree_automata_macros::Sort)] pub struct Range { pub high: u8, pub low: u8 } }
signature! { Up; sorts up::Range; }
signature! { Down; sorts down::Range; }
td_transducer! { Swaps: Up -> Down; start q; q(_) -> _; }

#[derive(Sort)]
pub enum Value { A, B, Map(std::collections::HashMap<u8, Value>) }
signature! { Maps; sorts Value; }
td_transducer! { First: Maps -> Maps; partial; start q; q(map([tuple(a), ..])) -> a; }
td_transducer! { Same: Maps -> Maps; start q; q(_) -> _; }
language! { Ordered = domain(First); }
prove! { Same(domain(First)) <= domain(First); }

#[derive(Clone)]
pub struct Line(u32);
#[derive(Sort)]
pub struct Lined { kind: Kind, line: Line }
#[derive(Sort)]
pub enum Kind { Leaf }
signature! { Lines; sorts Lined; inline Kind; payloads Line; }
td_transducer! { NoLine: Up -> Lines; start q; q(_) -> leaf; }

fn main() {}
