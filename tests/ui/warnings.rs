#![deny(warnings)]

use tree_automata_macros::*;

alphabet! { Sigma { cons/2, wrap/1, nil/0, var{char}/0 } }

rtg! { Lists: Sigma; start L; L -> nil | wrap(Loop) | nil; Loop -> wrap(Loop); Lost -> var; }
nfta! { Empty: Sigma; final q; wrap(q) -> q; }
td_transducer! { Copy: Sigma -> Sigma; start q; q(_) -> _; lost(_) -> nil; }
rtg! { #[allow(unused)] Silent: Sigma; start L; L -> nil; Lost -> var; }

#[allow(deprecated)]
mod silent {
    tree_automata_macros::nfta! { Empty: super::Sigma; final q; wrap(q) -> q; }
}

fn main() {}
