//! What each pass may assume, and what it must deliver.

use tree_automata_macros::rtg;

use crate::syntax::{Code, Expr};

rtg! {
    /// Programs in which numbers and conditions are not mixed up.
    pub Source: Expr;
    start Int;
    Int -> number | variable | let(Int, Int) | if(Bool, Int, Int)
        | add(Int, Int) | subtract(Int, Int) | multiply(Int, Int)
        | negate(Int) | increment(Int) | square(Int) | abs(Int) | min(Int, Int) | max(Int, Int);
    Bool -> true | false | not(Bool) | and(Bool, Bool) | or(Bool, Bool) | implies(Bool, Bool) | xor(Bool, Bool)
        | less(Int, Int) | at_most(Int, Int) | greater(Int, Int) | at_least(Int, Int)
        | equal(Int, Int) | unequal(Int, Int);
}

rtg! {
    /// No sugar.
    pub Core: Expr;
    start Int;
    Int -> number | variable | let(Int, Int) | if(Bool, Int, Int)
        | add(Int, Int) | subtract(Int, Int) | multiply(Int, Int);
    Bool -> true | false | not(Bool) | and(Bool, Bool) | or(Bool, Bool) | less(Int, Int) | equal(Int, Int);
}

rtg! {
    /// Negation only in front of a comparison.
    pub Normal: Expr;
    start Int;
    Int -> number | variable | let(Int, Int) | if(Bool, Int, Int)
        | add(Int, Int) | subtract(Int, Int) | multiply(Int, Int);
    Bool -> true | false | and(Bool, Bool) | or(Bool, Bool) | Comparison | not(Comparison);
    Comparison -> less(Int, Int) | equal(Int, Int);
}

rtg! {
    /// Code in which each program, block and test ends as it should, and only tests branch.
    pub Runnable: Code;
    start Program;
    Program -> halt | push(Program) | load(Program) | bind(Program) | unbind(Program)
        | add(Program) | subtract(Program) | multiply(Program) | choose(Test, Block, Block, Program);
    Block -> end | push(Block) | load(Block) | bind(Block) | unbind(Block)
        | add(Block) | subtract(Block) | multiply(Block) | choose(Test, Block, Block, Block);
    Test -> yes | no | push(Test) | load(Test) | bind(Test) | unbind(Test)
        | add(Test) | subtract(Test) | multiply(Test) | choose(Test, Block, Block, Test)
        | if_less(Test, Test) | if_equal(Test, Test);
}
