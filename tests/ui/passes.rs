use tree_automata_macros::*;

include!("../support/ast.rs");

td_transducer! { Unordered: Ast -> Ast; start q; q(num{n}) if {*n > 0} -> num{0}; q(_) -> _; }
td_transducer! { Overlap: Ast -> Ast; start q; q(not(not(x))) -> x; q(not(x)) -> x; q(_) -> _; }
td_transducer! { GuardedGap: Ast.Expr -> Ast.Expr; ordered; start q; q(num{0}) -> num{1}; q(not(x)) -> x; q(binary(_, x, _)) -> x; }
td_transducer! { Shadowed: Ast -> Ast; ordered; start q; q(not(x)) -> x; q(not(not(x))) -> x; q(_) -> _; }
td_transducer! { Misspelled: Ast -> Ast; start q; q(binary(plus, x, _)) -> x; q(_) -> _; }
td_transducer! { NoError: Ast -> Ast; start q; q(num{n}) -> num{n.checked_neg()?}; q(_) -> _; }
td_transducer! { Cycle: Ast -> Ast; start q; q(e @ not(_)) -> p(e); q(_) -> _; p(_) -> q(_); }
td_transducer! { Hides(n: i64): Ast -> Ast; start q; q(num{n}) -> num{n}; q(not(x)) -> q(x; m = {1}); q(_) -> _; }
td_transducer! { Escapes: Ast -> Ast; start q; q(num) -> num{return Expr::Num(1)}; q(_) -> _; }
mtt! { InBraces: Ast.Expr -> Ast.Expr; start q; q(_) -> p(_, num{0}); p(_, y) -> num{y + 1}; }
rtg! { Breaks: Ast; start S; S -> break; }
td_transducer! { WrongSort: Ast -> Ast; ordered; start q; q(not(x)) if x in Breaks -> x; q(_) -> _; }
td_transducer! { Built: Ast.Expr -> Ast.Expr; start q; q(_) -> {Expr::Num(1)}; }
rtg! { Numbers: Ast.Expr; start E; E -> num; }
td_transducer! { Guarded: Ast.Expr -> Ast.Expr; ordered; partial; start q; q(num{0}) -> num{1}; }
prove! { Built(Ast.Expr) <= Numbers; Numbers <= domain(Guarded); }

fn main() {}
