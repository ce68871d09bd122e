use tree_automata_macros::*;

alphabet! { Sigma { cons/2, wrap/1, nil/0, var{char}/0 } }

mtt! {
    Faulty: Sigma -> Sigma;
    start q;
    q(wrap(x)) -> q(wrap(x));
    q(cons(x, y)) -> cons(x, q);
    q(_) -> q(nil);
    p(wrap(x), y) -> q(y);
}

fn main() {}
