//! The tokens of a Timbuk file.

use std::borrow::Cow;

use crate::ParseError;
use crate::tree::scanner::{Scanner, is_space};

/// The words that begin sections.
pub const KEYWORDS: [&str; 5] = ["Ops", "Automaton", "States", "Final", "Transitions"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Quoted,
    Open,
    Close,
    Comma,
    Colon,
    Arrow,
    End,
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: Cow<'a, str>,
    pub offset: usize,
    /// Whether no other token stands before it on its line.
    pub starts_line: bool,
}

/// The length of the bare name at the start of `text`.
#[inline]
fn name_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let mut length = 0;
    loop {
        length += match bytes[length..] {
            [b'a'..=b'z' | b'0'..=b'9' | b'A'..=b'Z', ..] => 1,
            [] | [0..=b' ' | 0x7f | b'(' | b')' | b',' | b':', ..] | [b'-', b'>', ..] => {
                return length;
            }
            [0..=0x7f, ..] => 1,
            _ => match text[length..].chars().next().filter(|&c| !is_space(c)) {
                Some(c) => c.len_utf8(),
                None => return length,
            },
        };
    }
}

/// The closer of the comment that begins `text`, and the length of its opener.
fn comment(text: &[u8]) -> Option<(Option<&'static str>, usize)> {
    match text {
        [b'#' | b'%', ..] => Some((None, 1)),
        [b'/', b'/', ..] => Some((None, 2)),
        [b'/', b'*', ..] => Some((Some("*/"), 2)),
        [b'(', b'*', next, ..] if next.is_ascii_whitespace() || *next == b'*' => {
            Some((Some("*)"), 2))
        }
        _ => None,
    }
}

/// Whether a name reads back without quotes.
pub fn is_bare(name: &str) -> bool {
    !name.is_empty()
        && name_length(name) == name.len()
        && comment(name.as_bytes()).is_none()
        && !name.starts_with(['"', '*'])
        && !KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(name))
}

#[derive(Clone)]
pub struct Lexer<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0 }
    }

    /// The end of the last token.
    pub fn offset(&self) -> usize {
        self.offset
    }

    #[inline]
    pub fn next(&mut self) -> Result<Token<'a>, ParseError> {
        let mut starts_line = self.offset == 0;
        loop {
            let (offset, rest) = (self.offset, &self.text[self.offset..]);
            if let Some((closer, opener)) = comment(rest.as_bytes()) {
                let length = match closer {
                    None => Some(rest.find(['\n', '\r']).unwrap_or(rest.len())),
                    Some(closer) => {
                        rest[opener..].find(closer).map(|at| opener + at + closer.len())
                    }
                };
                let length =
                    length.ok_or_else(|| self.error(offset, "this comment is never closed"))?;
                starts_line |= rest[..length].contains(['\n', '\r']);
                self.offset += length;
                continue;
            }
            let (kind, length) = match rest.as_bytes() {
                [] => (Kind::End, 0),
                [space @ (b' ' | b'\t' | b'\n' | b'\r'), ..] => {
                    starts_line |= matches!(space, b'\n' | b'\r');
                    self.offset += 1;
                    continue;
                }
                [b'(', ..] => (Kind::Open, 1),
                [b')', ..] => (Kind::Close, 1),
                [b',', ..] => (Kind::Comma, 1),
                [b':', ..] => (Kind::Colon, 1),
                [b'-', b'>', ..] => (Kind::Arrow, 2),
                [b'"', ..] => {
                    let mut scanner = Scanner::starting_at(self.text, offset);
                    let text = scanner.quoted('"')?.into();
                    self.offset = scanner.consumed();
                    return Ok(Token { kind: Kind::Quoted, text, offset, starts_line });
                }
                _ => (Kind::Name, name_length(rest)),
            };
            if (kind, length) == (Kind::Name, 0) {
                self.skip_rare_space()?;
                continue;
            }
            self.offset += length;
            return Ok(Token { kind, text: rest[..length].into(), offset, starts_line });
        }
    }

    #[cold]
    fn skip_rare_space(&mut self) -> Result<(), ParseError> {
        let c = self.text[self.offset..].chars().next().unwrap_or_default();
        if !is_space(c) {
            return Err(self.error(
                self.offset,
                format!("unexpected control character U+{:04X}", u32::from(c)),
            ));
        }
        self.offset += c.len_utf8();
        Ok(())
    }

    #[cold]
    pub fn error(&self, offset: usize, message: impl Into<String>) -> ParseError {
        ParseError::at(self.text, offset, message)
    }
}
