use tree_automata_macros::*;

alphabet! { Sigma { cons/2, wrap/1, nil/0, var{char}/0 } }

td_transducer! { Faulty: Sigma -> Sigma; start q; q(var{v}) -> var{v.len_utf8()}; q(_) -> _; }

fn main() {
    tree!(Sigma: var{"p"});
}
