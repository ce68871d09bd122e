use tree_automata_macros::*;

alphabet! { Sigma { cons/2, wrap/1, nil/0, var{char}/0 } }

nfta! { Up: Sigma; final wrap; nil -> wrap; }
rtg! { Lists: Sigma; start nil; nil -> var; }
td_transducer! { Copy: Sigma -> Sigma; start cons; cons(_) -> nil; }

fn main() {}
