#![deny(deprecated)]
use tree_automata_macros::*;

#[derive(Ranked, Clone)]
enum Edit {
    Rename { from: String, to: String },
    Both(Box<Edit>, Box<Edit>),
}

td_transducer! { Swapped: Edit -> Edit; start q; q(rename{to, from}) -> rename{to, to}; q(_) -> _; }
td_transducer! { Dots: Edit -> Edit; start q; q(rename{from, ..}) -> rename{from, from}; q(_) -> _; }

trs! { Merge: Edit; both(x, x) -> x; }
prove! { normal_forms(Merge) <= Edit; Merge(Edit) <= Edit; Merge <= Edit; normal_forms(Edit) <= Edit; }

hedge! { Feed; final creator; "dc:creator"(#text) -> creator; }

fn main() {}
