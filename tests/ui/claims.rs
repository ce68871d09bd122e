use tree_automata_macros::*;

alphabet! { Sigma { cons/2, wrap/1, nil/0, var{char}/0 } }

alphabet! { Other { nil/0 } }
rtg! { Lists: Sigma; start L; L -> nil | cons(var, L); }
td_transducer! { Wrap: Sigma -> Sigma; start q; q(var) -> wrap(nil); q(_) -> _; }
td_transducer! { Same: Sigma -> Sigma; start q; q(_) -> _; }
trs! { Unwrap: Sigma; wrap(x) -> x; }

prove! {
    Sigma <= Lists;
    Lists == Sigma;
    Lists & !Sigma | Lists <= empty;
    Same(Wrap(Lists)) <= Lists;
    Lists <= Other;
    Wrap(Other) <= Lists;
    Wrap(Lists) == Lists;
    Wrap <= Lists(Sigma);
    Unwrap(Lists) <= Lists;
    Lists <=;
    Lists;
    #[tree_automata(steps = 100)]
    Same(Lists) <= Lists;
}

language! { Mixed = Lists | Other; }
language! { Nothing = empty; }

fn main() {}
