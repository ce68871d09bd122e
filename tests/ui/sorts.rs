use tree_automata_macros::*;

include!("../support/ast.rs");

rtg! { StatementForExpression: Ast; start S; S -> print(break); }
rtg! { ListForNode: Ast; start S; S -> print([num]); }
rtg! { TwoInOption: Ast; start S; S -> return([num, num]); }
td_transducer! {
    Faulty: Ast -> Ast;
    start q;
    q(print(x)) -> print(break);
    q(while(test, body)) -> while(q(body), q(test));
    q(return([x])) -> return([q(x), q(x)]);
    q(_) -> _;
}
td_transducer! { Splits: Ast -> Ast; start q; q(not(x)) -> [q(x), q(x)]; q(_) -> _; }
td_transducer! { Gaps: Ast -> Ast; start q; q(print(x)) -> print(q(x)); q(binary(add, x, _)) -> q(x); }
rtg! { Unknown: Ast.Exp; start E; E -> num; }
rtg! { Removal: Ast; extends Ast; Stmt -= whiel; }
rtg! { Numbers: Ast.Expr; start E; E -> num; }
prove! { Numbers <= Ast; }
cftg! { ContextFree: Ast; start S; S -> break; }

fn main() {
    tree!(Ast: while(num{1}, break));
}
