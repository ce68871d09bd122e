#[path = "../../examples/compiler/languages.rs"]
mod languages;
#[path = "../../examples/compiler/syntax.rs"]
mod syntax;

use syntax::*;
use tree_automata_macros::*;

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
    value(if(c, x, y), next) -> choose(test(c, yes, no), value(x, next), value(y, end), next); // The broken rule.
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

prove! { Emit(languages::Normal) <= languages::Runnable; }

fn main() {}
