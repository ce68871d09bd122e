//! The source language, as the enum that a compiler would have anyway, and the machine's code.

use tree_automata_macros::{Ranked, alphabet};

#[derive(Clone, Debug, PartialEq, Ranked)]
pub enum Expr {
    Number(i64),
    Variable(char),
    Let { name: char, value: Box<Expr>, body: Box<Expr> },
    If { condition: Box<Expr>, then: Box<Expr>, otherwise: Box<Expr> },
    Add(Box<Expr>, Box<Expr>),
    Subtract(Box<Expr>, Box<Expr>),
    Multiply(Box<Expr>, Box<Expr>),
    Negate(Box<Expr>),
    Increment(Box<Expr>),
    Square(Box<Expr>),
    Abs(Box<Expr>),
    Min(Box<Expr>, Box<Expr>),
    Max(Box<Expr>, Box<Expr>),
    True,
    False,
    Not(Box<Expr>),
    And(Box<Expr>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    Implies(Box<Expr>, Box<Expr>),
    Xor(Box<Expr>, Box<Expr>),
    Less(Box<Expr>, Box<Expr>),
    AtMost(Box<Expr>, Box<Expr>),
    Greater(Box<Expr>, Box<Expr>),
    AtLeast(Box<Expr>, Box<Expr>),
    Equal(Box<Expr>, Box<Expr>),
    Unequal(Box<Expr>, Box<Expr>),
}

alphabet! {
    /// Code for a stack machine. An instruction's last child is what comes after it.
    pub Code {
        push{i64}/1, load{char}/1, bind{char}/1, unbind/1, add/1, subtract/1, multiply/1,
        /// Runs a test, then one of two blocks.
        choose/4,
        /// Pops two numbers, and goes on with the first child if they compare so.
        if_less/2, if_equal/2,
        /// The ends of a test, a block and the program.
        yes/0, no/0, end/0, halt/0,
    }
}
