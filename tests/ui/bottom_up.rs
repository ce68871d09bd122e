use tree_automata_macros::*;

alphabet! { Sigma { cons/2, wrap/1, nil/0, var{char}/0 } }

bu_transducer! {
    Faulty: Sigma -> Sigma;
    final q;
    nil -> nil;
    wrap(x) -> q(x);
    cons(q(x), p(y)) -> q(nil);
    cons(q(x), q(x)) -> q(x);
    var -> q(wrap(q(nil)));
}
bu_transducer! { Twice: Sigma -> Sigma; partial; final q; nil -> q(nil); wrap(_) -> q(nil); wrap(q(x)) -> q(x); }
bu_transducer! { Gaps: Sigma -> Sigma; final q; nil -> q(nil); var -> p(nil); wrap(_(x)) -> q(x); cons(q(x), _) -> q(x); }

fn main() {}
