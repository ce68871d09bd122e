//! The commands, and what each prints.

use std::error::Error;
use std::io::Read;
use std::path::{Path, PathBuf};

use tree_automata::{Automaton, LimitError, Limits, Tree, picture, timbuk};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Prints whether FILE accepts TREE, such as 'f(a, g(b))'
    Member { file: PathBuf, tree: String },
    /// Prints whether B accepts every tree of A, and if not, a counterexample
    Incl { a: PathBuf, b: PathBuf },
    /// Prints whether A and B accept the same trees, and if not, a counterexample
    Equiv { a: PathBuf, b: PathBuf },
    /// Prints whether FILE accepts nothing, and if not, a smallest tree that it accepts
    Empty { file: PathBuf },
    /// Prints the automaton of the trees that both accept
    Isect { a: PathBuf, b: PathBuf },
    /// Prints the automaton of the trees that either accepts
    Union { a: PathBuf, b: PathBuf },
    /// Prints the automaton of the other trees over FILE's symbols, declared or used
    Complement { file: PathBuf },
    /// Prints an automaton of the same language, made smaller by simulation
    Reduce { file: PathBuf },
    /// Prints the minimal deterministic automaton, without its sink
    Minimize { file: PathBuf },
    /// Prints sizes and properties
    Stats { file: PathBuf },
    /// Prints Graphviz DOT for the automaton, or for its run on TREE
    Dot { file: PathBuf, tree: Option<String> },
}

fn load(path: &Path) -> Result<Automaton, Box<dyn Error>> {
    let mut bytes = Vec::new();
    match path.to_str() {
        Some("-") => std::io::stdin().read_to_end(&mut bytes)?,
        _ => std::fs::File::open(path)?.read_to_end(&mut bytes)?,
    };
    Ok(timbuk::read(&bytes)?)
}

fn parse_tree(text: &str) -> Result<Tree, String> {
    text.parse().map_err(|error| format!("the tree: {error}"))
}

/// `true`, or `false` and the tree that shows why.
fn answer(counterexample: Option<Tree>, limits: &Limits) -> Result<String, LimitError> {
    counterexample
        .map_or(Ok("true\n".to_owned()), |tree| Ok(format!("false\n{}\n", tree.to_text(limits)?)))
}

/// Other tools misread epsilon rules, so none are written.
fn write(automaton: &Automaton, limits: &Limits) -> Result<String, LimitError> {
    Ok(timbuk::write(&automaton.remove_epsilons(limits)?))
}

fn stats(automaton: &Automaton) -> String {
    let symbols = automaton.alphabet().symbols();
    let rows: [(&str, &dyn std::fmt::Display); 9] = [
        ("states", &automaton.state_count()),
        ("useful states", &automaton.trim().state_count()),
        ("final states", &automaton.states().filter(|state| state.is_final()).count()),
        ("rules", &automaton.rule_count()),
        ("symbols", &symbols.len()),
        ("highest rank", &symbols.iter().map(|symbol| symbol.rank()).max().unwrap_or(0)),
        ("deterministic", &automaton.is_deterministic()),
        ("empty", &automaton.is_empty()),
        ("finite", &automaton.is_finite()),
    ];
    rows.map(|(name, value)| format!("{name}: {value}\n")).concat()
}

impl Command {
    pub fn load(&self) -> Result<Vec<Automaton>, String> {
        let files = match self {
            Self::Incl { a, b }
            | Self::Equiv { a, b }
            | Self::Isect { a, b }
            | Self::Union { a, b } => vec![a, b],
            Self::Member { file, .. }
            | Self::Empty { file }
            | Self::Complement { file }
            | Self::Reduce { file }
            | Self::Minimize { file }
            | Self::Stats { file }
            | Self::Dot { file, .. } => vec![file],
        };
        files
            .iter()
            .map(|path| load(path).map_err(|error| format!("{}: {error}", path.display())))
            .collect()
    }

    /// The text to print, given what `load` gave.
    pub fn run(&self, automata: &[Automaton], limits: &Limits) -> Result<String, Box<dyn Error>> {
        let (a, b) = (&automata[0], &automata[automata.len() - 1]);
        Ok(match self {
            Self::Member { tree, .. } => format!("{}\n", a.accepts(&parse_tree(tree)?)),
            Self::Incl { .. } => answer(a.check_inclusion(b, limits)?.counterexample(), limits)?,
            Self::Equiv { .. } => answer(a.check_equivalence(b, limits)?.counterexample(), limits)?,
            Self::Empty { .. } => answer(a.witness(), limits)?,
            Self::Isect { .. } => write(&a.intersection(b, limits)?, limits)?,
            Self::Union { .. } => write(&a.union(b), limits)?,
            Self::Complement { .. } => write(&a.complement(limits)?, limits)?,
            Self::Reduce { .. } => write(&a.reduce(limits)?, limits)?,
            Self::Minimize { .. } => write(&a.minimize(limits)?.to_automaton(limits)?, limits)?,
            Self::Stats { .. } => stats(a),
            Self::Dot { tree: None, .. } => picture::automaton_dot(a),
            Self::Dot { tree: Some(tree), .. } => {
                let tree = parse_tree(tree)?;
                a.check(&tree)
                    .map_err(|error| format!("the tree has no accepting run: {error}"))?;
                picture::run_dot(
                    &tree,
                    &a.run(&tree).ok_or("the tree has no accepting run")?,
                    limits,
                )?
            }
        })
    }
}
