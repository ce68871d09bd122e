use tree_automata_macros::*;

alphabet! { Sigma { cons/2, wrap/1, nil/0, var{char}/0 } }

algebra! {
    Faulty: Sigma -> usize;
    cons(x) -> x;
    nil -> 0;
    nil -> 1;
    var{c} -> ;
}
algebra! { Mistyped: Sigma -> usize; cons(x, y) -> x + y; _ -> "none"; }

fn main() {}
