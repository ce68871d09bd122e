use tree_automata_macros::*;

alphabet! { Sigma { cons/2, wrap/1, nil/0, var{char}/0 } }

rtg! { Lists: Sigma; start List; List -> nil | cons(Item, List); Item -> ; }
nfta! { Up: Sigma; final q; nil -> q wrap(q) -> q; }
td_transducer! { Copy: Sigma -> Sigma; start q; q(nil) -> nil; q(wrap(x)) }
mtt! { Typo: Sigma -> Sigma; strat q; q(_) -> _; }
alphabet! { Half { leaf/0, node } }
rtg! { OverHalf: Half; start S; S -> node(S, S) | leaf; }

fn main() {
    let _: Sigma = Copy::apply(&ListsList::Nil.into());
    let _ = (Lists::accepts(&Sigma::Nil), Up::reached(&Sigma::Nil), OverHalf::accepts(&Half::Leaf));
}
