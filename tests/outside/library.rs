//! Declarations for another crate to use.
#![forbid(warnings, missing_docs, unused, unsafe_code)]
#![deny(unused_qualifications, unused_results, missing_debug_implementations)]

mod inner {
    /// A payload whose name the other crate does not import.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Weight(pub u8);

    tree_automata_macros::alphabet! {
        /// Trees.
        pub Sigma { pair/2, wrap/1, leaf{Weight}/0, real{f64}/0 }
    }
}

pub use inner::{Sigma as Trees, Weight};
use tree_automata_macros::{mtt, nfta, rtg, td_nfta};

rtg! { pub Wrapped: Trees; start W; W -> wrap(W) | leaf; }
nfta! { pub HasReal: Trees; final q; real -> q; wrap(q) -> q; pair(q, _) -> q; pair(_, q) -> q; }
td_nfta! { Unused: Trees; start q; q(leaf) -> (); }
mtt! { pub Spine: Trees -> Trees; partial; start q; q(pair(x, y)) -> p(x, q(y)); q(_) -> _; p(_, y) -> y; }
