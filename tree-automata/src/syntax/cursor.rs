//! Parses the tokens of one statement.

use super::{Diagnostic, Extent, Kind, Token};
use crate::tree::term::Term;

/// A name in a rule, not yet resolved.
#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    pub text: &'a str,
    /// The index of its token.
    pub at: usize,
    /// The index of the braces that follow it.
    pub code: Option<usize>,
    /// Whether it is `_`, unquoted.
    pub is_wildcard: bool,
}

impl Name<'_> {
    pub fn extent(&self) -> Extent {
        (self.at, self.at)
    }
}

/// A place in a statement, which ends before its `;`.
#[derive(Clone)]
pub struct Cursor<'a> {
    tokens: &'a [Token],
    next: usize,
    end: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(tokens: &'a [Token], next: usize, end: usize) -> Self {
        Self { tokens, next, end }
    }

    /// The index of the next token.
    pub fn at(&self) -> usize {
        self.next
    }

    /// The tokens from `first` to the last one read.
    pub fn since(&self, first: usize) -> Extent {
        (first, self.next.saturating_sub(1).max(first))
    }

    pub fn is_done(&self) -> bool {
        self.next >= self.end
    }

    pub fn peek(&self) -> Option<&'a Token> {
        self.tokens[..self.end].get(self.next)
    }

    pub fn sees(&self, punct: &str) -> bool {
        self.peek().is_some_and(|token| token.kind == Kind::Punct && token.text == punct)
    }

    pub fn eat(&mut self, punct: &str) -> bool {
        let found = self.sees(punct);
        self.next += usize::from(found);
        found
    }

    pub fn expect(&mut self, punct: &str) -> Result<(), Diagnostic> {
        if self.eat(punct) { Ok(()) } else { Err(self.expected(&format!("`{punct}`"))) }
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let Some(token) = self.tokens.get(self.next) else {
            let last = self.tokens.len().saturating_sub(1);
            let after = self.tokens.last().map(|token| format!(" after `{}`", token.text));
            return Diagnostic::error(
                (last, last),
                format!("expected {what}{}", after.unwrap_or_default()),
            );
        };
        let found = if token.kind == Kind::Code { "{..}" } else { &token.text };
        Diagnostic::error((self.next, self.next), format!("expected {what}, found `{found}`"))
    }

    /// The index of the Rust code that comes next, if any.
    pub fn code(&mut self) -> Option<usize> {
        self.peek().filter(|token| token.kind == Kind::Code)?;
        self.next += 1;
        Some(self.next - 1)
    }

    pub fn name(&mut self, what: &str) -> Result<Name<'a>, Diagnostic> {
        let Some(token @ Token { kind: Kind::Word | Kind::Quoted, text }) = self.peek() else {
            return Err(self.expected(what));
        };
        self.next += 1;
        let is_wildcard = token.kind == Kind::Word && text == "_";
        Ok(Name { text, at: self.next - 1, code: None, is_wildcard })
    }

    /// Opens `(` or `[`, and returns its partner.
    pub fn open(&mut self) -> Option<&'static str> {
        [("(", ")"), ("[", "]")].into_iter().find(|(opener, _)| self.eat(opener)).map(|pair| pair.1)
    }

    /// Items separated by commas, up to and with `closer`.
    pub fn list<T>(
        &mut self,
        closer: &str,
        mut item: impl FnMut(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<Vec<T>, Diagnostic> {
        let mut items = Vec::new();
        while !self.eat(closer) {
            items.push(item(self)?);
            if !self.eat(",") && !self.sees(closer) {
                return Err(self.expected(&format!("`,` or `{closer}`")));
            }
        }
        Ok(items)
    }

    /// Items separated by `|`.
    pub fn alternatives<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<Vec<(T, Extent)>, Diagnostic> {
        let mut items = Vec::new();
        self.eat("|");
        loop {
            let first = self.next;
            items.push((item(self)?, self.since(first)));
            if !self.eat("|") {
                return Ok(items);
            }
        }
    }

    /// A name with an optional payload and children, nested to any depth.
    pub fn term(&mut self) -> Result<Term<Name<'a>>, Diagnostic> {
        let mut term = Term::default();
        let mut open: Vec<(Name<'a>, &str, Vec<usize>)> = Vec::new();
        loop {
            let mut name = self.name("a name")?;
            name.code = self.code();
            if let Some(closer) = self.open().filter(|closer| !self.eat(closer)) {
                open.push((name, closer, Vec::new()));
                continue;
            }
            let mut node = term.push(name, Vec::new());
            loop {
                let Some((name, closer, mut children)) = open.pop() else { return Ok(term) };
                children.push(node);
                let comma = self.eat(",");
                if self.eat(closer) {
                    node = term.push(name, children);
                } else if comma {
                    open.push((name, closer, children));
                    break;
                } else {
                    return Err(self.expected(&format!("`,` or `{closer}`")));
                }
            }
        }
    }
}
