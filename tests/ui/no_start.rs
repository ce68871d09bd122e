use tree_automata_macros::*;

alphabet! { Sigma { cons/2, wrap/1, nil/0, var{char}/0 } }

nfta! { Up: Sigma; nil -> q; }
td_nfta! { Down: Sigma; q(nil) -> (); }
rtg! { Lists: Sigma; List -> nil; }
td_transducer! { Copy: Sigma -> Sigma; keep(_) -> _; }

fn main() {}
