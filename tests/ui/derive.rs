use tree_automata_macros::*;

#[derive(Ranked)]
enum Expr {
    Call(String, Vec<Expr>),
    Return(Option<Box<Self>>),
    Leaf,
    #[ranked(rename = "leaf")]
    Twig,
}

type Children = Vec<Aliased>;

#[derive(Ranked)]
enum Aliased {
    Node(Children),
}

#[derive(Ranked)]
struct Record;

#[derive(Ranked)]
enum Generic<T> {
    Leaf(T),
}

rtg! { Leaves: Generic; start S; S -> leaf; }

fn main() {}
