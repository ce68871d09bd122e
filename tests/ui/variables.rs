use tree_automata_macros::*;

alphabet! { Sigma { cons/2, wrap/1, nil/0, var{char}/0 } }

mtt! {
    Faulty: Sigma -> Sigma;
    start q;
    q(cons(x, x)) -> q(x);
    q(wrap(rest)) -> cons(q(rets), y);
    q(nil) -> nil;
    q(var) -> nil;
    p(wrap(x), x) -> nil;
    p(cons(nil, wrap(x)), y) -> y;
}

fn main() {}
