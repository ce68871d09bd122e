use tree_automata_macros::*;

alphabet! { Sigma { cons/2, wrap/1, nil/0, var{char}/0 } }

td_transducer! {
    Twice: Sigma -> Sigma;
    start q;
    q(wrap(x)) -> q(x);
    q(wrap(y)) -> nil;
    q(_) -> _;
}
nfta! {
    Up: Sigma;
    deterministic;
    final q;
    nil -> q;
    cons(q, _) -> q;
    cons(nil, var) -> q;
}
td_nfta! { Down: Sigma; deterministic; start q; q(nil) -> (); q(wrap) -> (q) | (_); }

fn main() {}
