use tree_automata_macros::*;

alphabet! { Sigma { cons/2, wrap/1, nil/0, var{char}/0 } }

nfta! { Up: Sigma; final q; nil -> q; cons(q) -> q; }
td_nfta! { Down: Sigma; start q; q(wrap) -> (q, q); }
rtg! { Lists: Sigma; start L; L -> nil(L) | cons(wrap, L); }
td_transducer! { Copy: Sigma -> Sigma; start q; q(wrap(x, y)) -> nil; q(nil) -> cons(nil); q(_) -> _; }

fn main() {
    tree!(Sigma: wrap(nil, nil));
}
