//! Computes with tree automata in Timbuk files. Run it with `--help`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use tree_automata::{Automaton, Tree, timbuk};

/// Computes with tree automata in Timbuk files.
#[derive(Parser)]
#[command(name = "timbuk")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Prints whether FILE accepts TREE, such as 'f(a, g(b))'
    Member { file: PathBuf, tree: String },
}

fn load(path: &Path) -> Result<Automaton, String> {
    let bytes = std::fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
    timbuk::read(&bytes).map_err(|error| format!("{}: {error}", path.display()))
}

fn main() -> ExitCode {
    let Command::Member { file, tree } = Arguments::parse().command;
    let answer = load(&file).and_then(|automaton| {
        let tree: Tree = tree.parse().map_err(|error| format!("the tree: {error}"))?;
        Ok(automaton.accepts(&tree))
    });
    match answer {
        Ok(answer) => println!("{answer}"),
        Err(message) => {
            eprintln!("error: {message}");
            return ExitCode::from(2);
        }
    }
    ExitCode::SUCCESS
}
