//! Reads the text form of trees, at any depth.

use std::borrow::Cow;
use std::vec::Drain;

use super::scanner::{Scanner, is_space};
use crate::ParseError;

/// The characters that a bare name cannot hold.
pub fn ends_name(c: char) -> bool {
    matches!(c, '(' | ')' | '[' | ']' | '{' | '}' | ',' | '"') || is_space(c) || c.is_control()
}

struct Label<'a> {
    offset: usize,
    name: Cow<'a, str>,
    payload: Option<Cow<'a, str>>,
}

/// Reads one tree, building each node from its name, payload and children.
/// An error of `build` is reported at that node's name.
pub fn read<T>(
    text: &str,
    mut build: impl FnMut(&str, Option<&str>, Drain<'_, T>) -> Result<T, String>,
) -> Result<T, ParseError> {
    let mut scanner = Scanner::new(text);
    let tree = next_tree(text, &mut scanner, &mut build)?;
    if scanner.at_end() { Ok(tree) } else { Err(scanner.expected("the end of the tree")) }
}

/// Reads any number of trees, separated by commas.
pub fn read_sequence<T>(
    text: &str,
    mut build: impl FnMut(&str, Option<&str>, Drain<'_, T>) -> Result<T, String>,
) -> Result<Vec<T>, ParseError> {
    let (mut scanner, mut trees) = (Scanner::new(text), Vec::new());
    while !scanner.at_end() {
        if !trees.is_empty() {
            scanner.expect(',', "`,`")?;
        }
        trees.push(next_tree(text, &mut scanner, &mut build)?);
    }
    Ok(trees)
}

fn next_tree<T>(
    text: &str,
    scanner: &mut Scanner<'_>,
    build: &mut impl FnMut(&str, Option<&str>, Drain<'_, T>) -> Result<T, String>,
) -> Result<T, ParseError> {
    // The nodes whose brackets are open, each with its closer and where its children begin.
    let mut open: Vec<(Label<'_>, char, usize)> = Vec::new();
    let mut done: Vec<T> = Vec::new();
    loop {
        let (mut label, mut first) = (label(scanner)?, done.len());
        let closer = [('(', ')'), ('[', ']')].into_iter().find(|&(opener, _)| scanner.eat(opener));
        if let Some((_, closer)) = closer.filter(|&(_, closer)| !scanner.eat(closer)) {
            open.push((label, closer, first));
            continue;
        }
        loop {
            let node = build(&label.name, label.payload.as_deref(), done.drain(first..))
                .map_err(|message| ParseError::at(text, label.offset, message))?;
            let Some(parent) = open.pop() else { return Ok(node) };
            done.push(node);
            if scanner.eat(',') {
                open.push(parent);
                break;
            }
            scanner.expect(parent.1, if parent.1 == ')' { "`,` or `)`" } else { "`,` or `]`" })?;
            (label, first) = (parent.0, parent.2);
        }
    }
}

fn label<'a>(scanner: &mut Scanner<'a>) -> Result<Label<'a>, ParseError> {
    let offset = scanner.offset();
    let name = scanner.name("a symbol", ends_name)?;
    if !scanner.eat('{') {
        return Ok(Label { offset, name, payload: None });
    }
    let payload = match scanner.peek() {
        Some(quote @ ('"' | '\'')) => Cow::Owned(scanner.quoted(quote)?),
        _ => Cow::Borrowed(scanner.take_while(|c| c != '}').trim_end_matches(is_space)),
    };
    scanner.expect('}', "`}` after the payload")?;
    Ok(Label { offset, name, payload: Some(payload) })
}
