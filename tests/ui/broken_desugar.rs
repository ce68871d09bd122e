#[path = "../../examples/compiler/languages.rs"]
mod languages;
#[path = "../../examples/compiler/syntax.rs"]
mod syntax;

use languages::{Core, Resolved};
use syntax::Ast;
use tree_automata_macros::{prove, td_transducer};

// It forgets to go on in the step of a `for`.
td_transducer! {
    Desugar: Ast -> Ast;
    start q;
    q(for(init, test, step, body)) -> [..q(init), loop([if(q(test), [], [break]), ..q(body), ..step])];
    q(while(test, body)) -> loop([if(q(test), [], [break]), ..q(body)]);
    q(and(x, y)) -> choose(q(x), q(y), num{0});
    q(_) -> _;
}

prove! { Desugar(Resolved) <= Core; }

fn main() {}
