//! `accepts` and `apply` on a tree of several Rust types, beside hand-written recursion.

mod ast;
mod by_hand;

use std::hint::black_box;

use tree_automata_macros::{rtg, td_transducer};

use self::ast::{Ast, random_function};
use crate::measure::{compare, duel};

rtg! { Core: Ast; extends Ast; Stmt -= for; }
rtg! {
    Folded: Ast;
    extends Core;
    Expr -= not;
    Expr -> not(Positive);
    Positive -> num | var | binary(Op, Expr, Expr) | call([Expr*]);
}

td_transducer! {
    Desugar: Ast -> Ast;
    start q;
    q(for(init, test, step, body)) -> [..q(init), while(q(test), [..q(body), ..q(step)])];
    q(_) -> _;
}

td_transducer! {
    Fold: Ast -> Ast;
    ordered;
    start q;
    q(not(not(x))) -> q(x);
    q(binary(add, x, num{0})) -> q(x);
    q(binary(div, num{a}, num{b})) if let Some(n) = {a.checked_div(*b)} -> num{n};
    q(_) -> _;
}

pub fn run() {
    for (nodes, runs) in [(1_000_000, 9), (10_000_000, 3)] {
        println!("{nodes} nodes");
        let source = &random_function(nodes);
        let desugar = || by_hand::rebuild::<true>(source, by_hand::copy);
        let fold = || by_hand::rebuild::<false>(source, by_hand::fold);
        assert!(Desugar::apply(source) == desugar() && Fold::apply(source) == fold());
        compare(
            "apply, removing `for`",
            nodes,
            duel(runs, || Desugar::apply(source), desugar),
            "by hand",
        );
        compare(
            "apply, with guards and nested patterns",
            nodes,
            duel(runs, || Fold::apply(source), fold),
            "by hand",
        );

        let tidy = &Fold::apply(&Fold::apply(&Fold::apply(&desugar())));
        let is_core = || by_hand::is_core(&black_box(tidy).body, |_| true);
        let is_folded = || by_hand::is_core(&black_box(tidy).body, by_hand::has_no_double_not);
        assert!(Core::accepts(tidy) && is_core() && Folded::accepts(tidy) && is_folded());
        compare(
            "accepts, statements only",
            nodes,
            duel(runs, || Core::accepts(black_box(tidy)), is_core),
            "by hand",
        );
        compare(
            "accepts, all nodes",
            nodes,
            duel(runs, || Folded::accepts(black_box(tidy)), is_folded),
            "by hand",
        );
    }
}
