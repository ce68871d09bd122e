//! The Timbuk format, in which libvata and other tools exchange tree automata.
//!
//! ```
//! use tree_automata::{Tree, timbuk};
//!
//! let automaton = timbuk::parse(
//!     "Ops g:1 a:0
//!      Automaton Chains
//!      States q
//!      Final States q
//!      Transitions
//!      a -> q
//!      g(q) -> q",
//! )?;
//! assert!(automaton.accepts(&"g(a)".parse::<Tree>()?));
//! assert_eq!(timbuk::parse(&timbuk::write(&automaton))?.rule_count(), 2);
//! # Ok::<(), tree_automata::ParseError>(())
//! ```

mod lexer;
mod parser;

use std::fmt::Write;

use crate::tree::print::Quoted;
use crate::{Automaton, ParseError};

/// Reads the bytes of a file: UTF-8 or UTF-16, with or without a byte-order mark.
///
/// # Errors
/// The encoding is another, or the text is malformed.
pub fn read(bytes: &[u8]) -> Result<Automaton, ParseError> {
    parse(&super::decode::decode(bytes)?)
}

/// Reads text, in linear time.
///
/// # Errors
/// The text is malformed.
pub fn parse(text: &str) -> Result<Automaton, ParseError> {
    parser::parse(text)
}

/// The text of an automaton, which [`parse`] reads back whole.
///
/// A state that is named like a symbol gets a suffix. Other tools misread epsilon rules: for them,
/// call [`Automaton::remove_epsilons`] first.
pub fn write(automaton: &Automaton) -> String {
    let quote = |name: &str| match lexer::is_bare(name) {
        true => name.to_owned(),
        false => Quoted::always(name).to_string(),
    };
    let symbols = automaton.alphabet().symbols();
    let symbol_names: Vec<String> = symbols.iter().map(|symbol| quote(symbol.name())).collect();
    let states: Vec<String> =
        automaton.names_apart_from_symbols().iter().map(|name| quote(name)).collect();
    let mut text = String::from("Ops");
    let written = (|| {
        for (name, symbol) in symbol_names.iter().zip(symbols) {
            write!(text, " {name}:{}", symbol.rank())?;
        }
        text += "\n\nAutomaton A\nStates";
        states.iter().try_for_each(|name| write!(text, " {name}"))?;
        text += "\nFinal States";
        automaton
            .finals()
            .iter()
            .try_for_each(|&state| write!(text, " {}", states[state as usize]))?;
        text += "\nTransitions\n";
        automaton.rules().try_for_each(|rule| {
            rule.write_left(&mut text, &symbol_names, &states)?;
            writeln!(text, " -> {}", states[rule.target().index()])
        })
    })();
    written.expect("a string takes any text");
    text
}
