//! The languages between the passes, each as it differs from the one before.

use tree_automata_macros::rtg;

use crate::syntax::Ast;

rtg! {
    /// What the parser gives.
    pub Source: Ast;
    extends Ast;
    Stmt -= set | loop | for;
    Stmt -> for([let(Expr)], Expr, [assign(Expr)], [Stmt*]);
    Expr -= local | choose | invoke;
}

rtg! {
    /// Numbers in the place of names.
    pub Resolved: Ast;
    extends Source;
    Stmt -= let | assign | for;
    Stmt -> set(Expr) | for([set(Expr)], Expr, [set(Expr)], [Stmt*]);
    Expr -= var | call;
    Expr -> local | invoke([Expr*]);
}

rtg! {
    /// One kind of loop, and no `&&`.
    pub Core: Ast;
    extends Resolved;
    Stmt -= for | while;
    Stmt -> loop([Stmt*]);
    Expr -= and;
    Expr -> choose(Expr, Expr, Expr);
}

rtg! {
    /// A-normal form: each operand is a number or a variable.
    pub Normal: Ast;
    extends Core;
    Expr -= not | binary | choose | invoke;
    Stmt -= set;
    Stmt -> set(Operation);
    Operation -> Expr | not(Expr) | binary(Op, Expr, Expr) | invoke([Expr*]);
}
