use tree_automata_macros::*;

alphabet! { Sigma { cons/2, wrap/1, nil/0, var{char}/0 } }

nfta! { Up: Sigma; final lsit; nil -> list; cosn(_, list) -> list; wrap(lst) -> list; }
td_nfta! { Down: Sigma; start top; top(wrap) -> (tpo); }
rtg! { Lists: Sigma; start List; List -> nil | cons(Item, List) | wrap(Lists); }
td_transducer! { Copy: Sigma -> Sigma; start keep; keep(wrap(x)) -> wrap(kep(x)); keep(_) -> nill; }

fn main() {}
