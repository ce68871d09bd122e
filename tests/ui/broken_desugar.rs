#[path = "../../examples/compiler/languages.rs"]
mod languages;
#[path = "../../examples/compiler/syntax.rs"]
mod syntax;

use syntax::*;
use tree_automata_macros::*;

td_transducer! {
    /// Removes sugar.
    pub Desugar: Expr -> Expr;
    start q;
    q(negate(x)) -> subtract(number{0}, q(x));
    q(increment(x)) -> add(q(x), number{1});
    q(square(x)) -> multiply(q(x), q(x));
    q(abs(x)) -> if(less(q(x), number{0}), subtract(number{0}, q(x)), q(x));
    q(min(x, y)) -> if(less(q(x), q(y)), q(x), q(y));
    q(max(x, y)) -> if(less(q(x), q(y)), q(y), q(x));
    q(implies(x, y)) -> or(not(q(x)), q(y));
    q(xor(x, y)) -> or(and(q(x), not(q(y))), and(not(q(x)), q(y)));
    q(at_most(x, y)) -> not(greater(q(x), q(y))); // The broken rule.
    q(greater(x, y)) -> less(q(y), q(x));
    q(at_least(x, y)) -> not(less(q(x), q(y)));
    q(unequal(x, y)) -> not(equal(q(x), q(y)));
    q(_) -> _;
}

prove! { Desugar(languages::Source) <= languages::Core; }

fn main() {}
