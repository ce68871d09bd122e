use tree_automata_macros::*;

alphabet! { Sigma { cons/2, wrap/1, nil/0, var{char}/0 } }

rtg! { Vars: Sigma; start V; V -> var{'p'}; }
td_transducer! {
    Faulty: Sigma -> Sigma;
    start q;
    q(nil) -> var;
    q(wrap{w}(x)) -> nil;
    q(cons(x, y)) -> nil{1};
    q(var{'p'}) -> var{};
    q(_) -> _;
}
alphabet! { Other { wrap/1, nil/0, var{char}/0 } }
td_transducer! { Lossy: Sigma -> Other; start q; q(_) -> _; }

fn main() {}
