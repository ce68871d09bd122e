//! Rules as text, at run time.

use std::fmt;

use super::{Diagnostic, Kind, Reader, Token};
use crate::ParseError;
use crate::tree::print::Quoted;
use crate::tree::scanner::{Scanner, is_space};

/// What stands in text for Rust code whose result matters, and is not known.
pub(super) const RUST: &str = "{..}";

fn in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || !c.is_ascii() && !is_space(c) && !c.is_control()
}

/// A name as rules print it.
pub struct RuleName<'a>(pub &'a str);

impl fmt::Display for RuleName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            "_" => Quoted::always(self.0).fmt(f),
            name => Quoted::if_any(name, |c| !in_word(c)).fmt(f),
        }
    }
}

/// The tokens, and the offset of each and of the end.
fn lex(text: &str) -> Result<(Vec<Token>, Vec<usize>), ParseError> {
    let (mut scanner, mut tokens, mut offsets) = (Scanner::new(text), Vec::new(), Vec::new());
    while let Some(first) = scanner.peek() {
        let offset = scanner.offset();
        let (kind, value) = match first {
            '/' if scanner.rest().starts_with("//") => {
                scanner.take_while(|c| c != '\n' && c != '\r');
                continue;
            }
            '"' | '\'' => (Kind::Quoted, scanner.quoted(first)?),
            '-' if scanner.rest().starts_with("->") => (Kind::Punct, scanner.take(2).to_owned()),
            '{' if scanner.rest().starts_with(RUST) => {
                scanner.take(RUST.len());
                (Kind::Code, "..".to_owned())
            }
            '{' => {
                let message = "rules read at run time have no payloads; remove the braces";
                return Err(ParseError::at(text, offset, message));
            }
            _ if in_word(first) => (Kind::Word, scanner.take_while(in_word).to_owned()),
            _ if first.is_control() => return Err(scanner.expected("a rule")),
            _ => (Kind::Punct, scanner.take(1).to_owned()),
        };
        tokens.push(Token { kind, text: value });
        offsets.push(offset);
    }
    offsets.push(text.trim_end().len());
    Ok((tokens, offsets))
}

/// The tokens of a text that a [`Reader`] has written.
///
/// # Errors
/// It has not.
pub fn tokens_of(text: &str) -> Result<Vec<Token>, ParseError> {
    Ok(lex(text)?.0)
}

/// Reads a device from text. Up to twenty errors are reported, and no warnings.
pub fn parse_text<T>(text: &str, read: impl FnOnce(&mut Reader<'_>) -> T) -> Result<T, ParseError> {
    parse_extension(text, |_| String::new(), read)
}

/// Like [`parse_text`]. `inherit` may take tokens out, and gives the rules that the text extends.
pub fn parse_extension<T>(
    text: &str,
    inherit: impl FnOnce(&mut [Token]) -> String,
    read: impl FnOnce(&mut Reader<'_>) -> T,
) -> Result<T, ParseError> {
    let (mut tokens, offsets) = lex(text)?;
    let own = tokens.len();
    let locate =
        |error: Diagnostic| ParseError::at(text, offsets[error.extent.0.min(own)], error.message);
    let inherited = inherit(&mut tokens);
    if !inherited.is_empty() {
        tokens.extend(tokens_of(&format!(";{inherited}"))?);
    }
    let mut reader = Reader::for_text(&tokens).inheriting_from(own);
    let device = read(&mut reader);
    let errors = reader.finish().into_iter().filter(|found| found.warning.is_none());
    let mut errors = errors.take(20).map(locate);
    match errors.next() {
        Some(first) => Err(first.with_others(errors.collect())),
        None => Ok(device),
    }
}

/// `name(a, b)`, or `name` alone.
pub fn applied(name: impl fmt::Display, children: impl Iterator<Item = String>) -> String {
    match children.collect::<Vec<_>>() {
        children if children.is_empty() => name.to_string(),
        children => format!("{name}({})", children.join(", ")),
    }
}
