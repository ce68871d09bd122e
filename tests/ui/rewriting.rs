use tree_automata_macros::*;

alphabet! { Sigma { cons/2, wrap/1, nil/0, var{char}/0 } }

trs! {
    Faulty: Sigma;
    wrap(x) -> cons(x, y);
    anything -> nil;
    cons(var{v}, var{v}) -> nil;
    wrap(var) -> var;
    wrap(_) -> _;
}

fn main() {}
