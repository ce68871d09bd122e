use tree_automata_macros::*;

alphabet! { Sigma { cons/2, wrap/1, nil/0, var{char}/0 } }

mtt! {
    Gaps: Sigma -> Sigma;
    start top;
    top(cons(x, rest)) -> onto(rest, nil);
    top(nil) -> nil;
    top(var) -> nil;
    onto(nil, y) -> y;
}

fn main() {}
