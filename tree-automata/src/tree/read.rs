//! Reads the text form of trees, at any depth.

use std::borrow::Cow;
use std::vec::Drain;

use super::scanner::{Scanner, is_space};
use crate::ParseError;

/// The characters that a bare name cannot hold.
pub fn ends_name(c: char) -> bool {
    matches!(c, '(' | ')' | '[' | ']' | '{' | '}' | ',' | '"') || is_space(c) || c.is_control()
}

/// A node of the text, without its children.
#[derive(Clone, Copy)]
pub enum Label<'a> {
    Symbol { name: &'a str, payload: Option<&'a str> },
    List,
}

/// A node whose children are being read.
struct Open<'a> {
    offset: usize,
    /// `None` for a list.
    name: Option<Cow<'a, str>>,
    payload: Option<Cow<'a, str>>,
    /// The bracket that ends its children, if it has any.
    closer: Option<char>,
    /// Where its children begin among the finished nodes.
    first: usize,
}

/// Reads one tree, building each node from its label and children.
/// An error of `build` is reported at that node's name.
pub fn read<T>(
    text: &str,
    mut build: impl FnMut(Label<'_>, Drain<'_, T>) -> Result<T, String>,
) -> Result<T, ParseError> {
    let mut scanner = Scanner::new(text);
    let tree = next_tree(text, &mut scanner, &mut build)?;
    if scanner.at_end() { Ok(tree) } else { Err(scanner.expected("the end of the tree")) }
}

/// Reads any number of trees, separated by commas.
pub fn read_sequence<T>(
    text: &str,
    mut build: impl FnMut(Label<'_>, Drain<'_, T>) -> Result<T, String>,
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
    build: &mut impl FnMut(Label<'_>, Drain<'_, T>) -> Result<T, String>,
) -> Result<T, ParseError> {
    let mut above: Vec<Open<'_>> = Vec::new();
    let mut done: Vec<T> = Vec::new();
    loop {
        let mut current = open(scanner, done.len())?;
        if current.closer.is_some_and(|closer| !scanner.eat(closer)) {
            above.push(current);
            continue;
        }
        loop {
            let label = match &current.name {
                Some(name) => Label::Symbol { name, payload: current.payload.as_deref() },
                None => Label::List,
            };
            let node = build(label, done.drain(current.first..))
                .map_err(|message| ParseError::at(text, current.offset, message))?;
            let Some(parent) = above.pop() else { return Ok(node) };
            done.push(node);
            if scanner.eat(',') {
                above.push(parent);
                break;
            }
            match parent.closer {
                Some(')') => scanner.expect(')', "`,` or `)`")?,
                _ => scanner.expect(']', "`,` or `]`")?,
            }
            current = parent;
        }
    }
}

/// Reads a node up to its first child.
fn open<'a>(scanner: &mut Scanner<'a>, first: usize) -> Result<Open<'a>, ParseError> {
    let offset = scanner.offset();
    let mut node = Open { offset, name: None, payload: None, closer: None, first };
    if scanner.peek() != Some('[') {
        node.name = Some(scanner.name("a symbol", ends_name)?);
    }
    if scanner.eat('{') {
        node.payload = Some(match scanner.peek() {
            Some(quote @ ('"' | '\'')) => Cow::Owned(scanner.quoted(quote)?),
            _ => Cow::Borrowed(scanner.take_while(|c| c != '}').trim_end_matches(is_space)),
        });
        scanner.expect('}', "`}` after the payload")?;
    }
    if scanner.eat('(') {
        node.closer = Some(')');
    } else if scanner.eat('[') {
        node.closer = Some(']');
    }
    Ok(node)
}

/// Where the node at `path` begins in the text of a tree. Children are counted from 1.
pub fn offset_of(text: &str, path: &[usize]) -> usize {
    let mut scanner = Scanner::new(text);
    for &number in path {
        let _ = open(&mut scanner, 0);
        for _ in 1..number {
            let _ = next_tree(text, &mut scanner, &mut |_, _| Ok(()));
            scanner.eat(',');
        }
    }
    scanner.offset()
}
