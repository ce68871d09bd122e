#[path = "../../examples/compiler/languages.rs"]
mod languages;
#[path = "../../examples/compiler/syntax.rs"]
mod syntax;

use syntax::*;
use tree_automata_macros::*;

td_transducer! {
    /// Pushes negations down to the comparisons.
    pub Normalize: Expr -> Expr;
    partial;
    start plain;
    plain(not(x)) -> negated(x);
    plain(_) -> _;
    negated(not(x)) -> plain(x);
    negated(true) -> false;
    negated(false) -> true;
    negated(and(x, y)) -> or(negated(x), negated(y));
    negated(or(x, y)) -> not(or(plain(x), plain(y))); // The broken rule.
    negated(less(x, y)) -> not(less(plain(x), plain(y)));
    negated(equal(x, y)) -> not(equal(plain(x), plain(y)));
}

prove! { Normalize(languages::Core) <= languages::Normal; }

fn main() {}
