use tree_automata_macros::*;

alphabet! { Sigma { cons/2, wrap/1, nil/0, var{char}/0 } }

mtt! {
    Faulty: Sigma -> Sigma;
    start onto;
    onto(cons(x, rest), y) -> onto(rest);
    onto(wrap(x), y, z) -> y;
    onto(_, y) -> y;
}
td_transducer! { Plain: Sigma -> Sigma; start q; q(_, y) -> y; }

fn main() {}
