//! Parses with an ambiguous grammar, keeps all parses shared, and then picks one by a tree language.

use tree_automata::{Automaton, Limits, WordGrammar, picture};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let text = std::env::args().nth(1).unwrap_or_else(|| "x + x * x * ( x + x ) + x".to_owned());
    let (word, limits): (Vec<&str>, _) = (text.split_whitespace().collect(), Limits::default());
    let grammar: WordGrammar = r#"start E; E -> E "+" E | E "*" E | "(" E ")" | x;"#.parse()?;
    let parses = grammar.parses(&word, &limits)?;
    println!(
        "{text}\nhas {} parses, in {} rules.",
        parses.count_all(&limits)?.unwrap_or_default(),
        parses.rule_count()
    );

    // Precedence and associativity are a regular property of derivation trees.
    let usual = Automaton::parse(
        parses.alphabet(),
        r#"final sum;
           E(sum, "+", product) -> sum;      product -> sum;
           E(product, "*", atom) -> product; atom -> product;
           E("(", sum, ")") -> atom;         E(x) -> atom;"#,
    )?;
    if let Some(tree) = parses.intersection(&usual, &limits)?.witness() {
        print!("The usual one is\n{}", picture::indented(&tree, &limits)?);
    }
    Ok(())
}
