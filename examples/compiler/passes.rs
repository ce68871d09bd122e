//! The three passes.

use tree_automata_macros::{mtt, td_transducer};

use crate::syntax::{Code, Expr};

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
    q(at_most(x, y)) -> not(less(q(y), q(x)));
    q(greater(x, y)) -> less(q(y), q(x));
    q(at_least(x, y)) -> not(less(q(x), q(y)));
    q(unequal(x, y)) -> not(equal(q(x), q(y)));
    q(_) -> _;
}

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
    negated(or(x, y)) -> and(negated(x), negated(y));
    negated(less(x, y)) -> not(less(plain(x), plain(y)));
    negated(equal(x, y)) -> not(equal(plain(x), plain(y)));
}

mtt! {
    /// Emits stack code. Each state gets the code that is to follow.
    pub Emit: Expr -> Code;
    partial;
    start top;
    top(number{n}) -> push{n}(halt);
    top(variable{v}) -> load{v}(halt);
    top(let{v}(x, body)) -> value(x, bind{v}(value(body, unbind(halt))));
    top(if(c, x, y)) -> choose(test(c, yes, no), value(x, end), value(y, end), halt);
    top(add(x, y)) -> value(x, value(y, add(halt)));
    top(subtract(x, y)) -> value(x, value(y, subtract(halt)));
    top(multiply(x, y)) -> value(x, value(y, multiply(halt)));

    value(number{n}, next) -> push{n}(next);
    value(variable{v}, next) -> load{v}(next);
    value(let{v}(x, body), next) -> value(x, bind{v}(value(body, unbind(next))));
    value(if(c, x, y), next) -> choose(test(c, yes, no), value(x, end), value(y, end), next);
    value(add(x, y), next) -> value(x, value(y, add(next)));
    value(subtract(x, y), next) -> value(x, value(y, subtract(next)));
    value(multiply(x, y), next) -> value(x, value(y, multiply(next)));

    test(true, then, _) -> then;
    test(false, _, else) -> else;
    test(not(c), then, else) -> test(c, else, then);
    test(and(c, d), then, else) -> test(c, test(d, then, else), else);
    test(or(c, d), then, else) -> test(c, then, test(d, then, else));
    test(less(x, y), then, else) -> value(x, value(y, if_less(then, else)));
    test(equal(x, y), then, else) -> value(x, value(y, if_equal(then, else)));
}
