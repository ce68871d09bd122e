//! A compiler in three passes, each proved to stay inside its target language.

mod languages;
mod machine;
mod passes;
mod proofs;
mod syntax;
#[cfg(test)]
mod tests;

use passes::{Desugar, Emit, Normalize};
use syntax::{Code, Expr};
use tree_automata::{Rejection, Tree};
use tree_automata_macros::tree;

fn compile(program: &Expr) -> Result<Code, Rejection> {
    languages::Source::check(program)?;
    let normal = Normalize::apply(&Desugar::apply(program)).expect("proved not to get stuck");
    Ok(Emit::apply(&normal).expect("proved not to get stuck"))
}

fn main() {
    let programs = [
        tree!(Expr: let{'x'}(number{-7}, if(not(at_least(variable{'x'}, number{0})), square(variable{'x'}), number{1}))),
        tree!(Expr: add(number{1}, true)),
    ];
    for program in programs {
        println!("{}", Tree::from(&program));
        match compile(&program) {
            Ok(code) => println!("    compiles to {code}\n    which gives {}", machine::run(&code)),
            Err(error) => println!("    is refused {error}"),
        }
    }
}
