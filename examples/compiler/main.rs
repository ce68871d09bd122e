//! A compiler for a small imperative language: `compiler FILE`. Each pass is proved to stay inside
//! the language that the next one reads.

mod emit;
mod languages;
mod machine;
mod parser;
mod resolve;
mod simplify;
mod syntax;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

use crate::emit::{Emit, Labels};
use crate::machine::{Code, Module, Trap};
use crate::resolve::{Resolve, Scope, Slots};
use crate::simplify::{Desugar, Fold, Normalize};
use crate::syntax::{Diagnostic, Program, Span};

/// Compiles a program, and runs its function `main`.
#[derive(Parser)]
#[command(name = "compiler")]
struct Arguments {
    /// The source; without it, examples/compiler/primes.imp
    file: Option<PathBuf>,
    /// Print the code in place of running it
    #[arg(long)]
    code: bool,
    /// The most instructions to run
    #[arg(long, default_value_t = 10_000_000)]
    steps: usize,
}

/// The code, and the routine to begin with.
fn compile(program: &Program) -> Result<(Module, usize), Diagnostic> {
    let scope = Scope::new(program);
    let main = scope.function("main", 0, Span::default())?;
    let mut slots = Slots::new(program);
    let resolved = Resolve::apply(program, &scope, &mut slots)?;
    let normal = Normalize::apply(&Fold::apply(Desugar::apply(resolved)), &mut slots, 0);
    let module =
        Emit::apply(&normal, &mut Labels::default(), 0).expect("it is proved not to get stuck");
    Ok((module, main))
}

fn run(arguments: &Arguments) -> Result<(), String> {
    let source = match &arguments.file {
        Some(path) => std::fs::read_to_string(path).map_err(|error| format!(" {error}"))?,
        None => include_str!("primes.imp").to_owned(),
    };
    let compiled = parser::parse(&source).and_then(|program| compile(&program));
    let (module, main) = compiled.map_err(|diagnostic| diagnostic.render(&source))?;
    if arguments.code {
        for routine in &module.routines {
            println!("{}", Code::tree(routine));
        }
        return Ok(());
    }
    machine::run(&module, main, arguments.steps, |value| println!("{value}")).map_err(|trap| {
        match trap {
            Trap::Division => " a division has no result".to_owned(),
            Trap::OutOfSteps => " the program is still running; raise `--steps`".to_owned(),
        }
    })
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let Err(message) = run(&arguments) else { return ExitCode::SUCCESS };
    eprintln!("{}:{message}", arguments.file.unwrap_or_else(|| "primes.imp".into()).display());
    ExitCode::FAILURE
}
