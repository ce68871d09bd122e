//! Splits a declaration into directives and rules, and collects what is wrong with it.

use rustc_hash::FxHashSet;

use super::{Cursor, Diagnostic, Extent, Kind, Name, Token};
use crate::support::wording::{one_of, suggest};
use crate::tree::term::Term;

/// `left -> right | right`, not yet resolved.
pub struct Rule<'a> {
    pub left: Term<Name<'a>>,
    pub left_extent: Extent,
    pub right: Vec<(Term<Name<'a>>, Extent)>,
}

impl<'a> Rule<'a> {
    pub fn parse(cursor: &mut Cursor<'a>) -> Result<Self, Diagnostic> {
        let first = cursor.at();
        let left = cursor.term()?;
        let left_extent = cursor.since(first);
        cursor.expect("->")?;
        Ok(Self { left, left_extent, right: cursor.alternatives(Cursor::term)? })
    }
}

/// The state of reading one declaration.
#[derive(Debug)]
pub struct Reader<'a> {
    tokens: &'a [Token],
    in_macro: bool,
    diagnostics: Vec<Diagnostic>,
    errors: usize,
    directives: Vec<(Name<'a>, Vec<Name<'a>>)>,
    /// The words of statements that did not parse. Errors about them may be mere consequences.
    doubtful: FxHashSet<&'a str>,
}

impl<'a> Reader<'a> {
    /// A reader for the body of a macro.
    pub fn new(tokens: &'a [Token]) -> Self {
        let (diagnostics, directives, doubtful) = Default::default();
        Self { tokens, in_macro: true, diagnostics, errors: 0, directives, doubtful }
    }

    pub(crate) fn for_text(tokens: &'a [Token]) -> Self {
        Self { in_macro: false, ..Self::new(tokens) }
    }

    /// The diagnostics in the order of the source: the errors, or if there are none, the warnings.
    pub fn finish(mut self) -> Vec<Diagnostic> {
        self.diagnostics.retain(|found| self.errors == 0 || found.warning.is_none());
        self.diagnostics.sort_by_key(|found| found.extent.0);
        self.diagnostics.dedup_by(|a, b| a.extent == b.extent && a.message == b.message);
        self.diagnostics
    }

    /// Whether an error has been found.
    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether so many errors have been found that looking for good suggestions is wasted.
    pub(crate) fn is_swamped(&self) -> bool {
        self.errors > 100
    }

    pub(crate) fn in_macro(&self) -> bool {
        self.in_macro
    }

    pub(crate) fn token(&self, at: usize) -> &'a Token {
        &self.tokens[at]
    }

    /// The place for faults of the declaration as a whole.
    pub(crate) fn whole(&self) -> Extent {
        (self.tokens.len(), self.tokens.len())
    }

    pub(crate) fn error(&mut self, extent: Extent, message: impl Into<String>) {
        self.report(Diagnostic::error(extent, message));
    }

    /// Reports an error, for use in functions that then give nothing.
    pub(crate) fn fail<T>(&mut self, extent: Extent, message: impl Into<String>) -> Option<T> {
        self.error(extent, message);
        None
    }

    pub(crate) fn report(&mut self, error: Diagnostic) {
        self.errors += 1;
        self.diagnostics.push(error);
    }

    pub(crate) fn warn(&mut self, name: &'static str, extent: Extent, message: String) {
        self.diagnostics.push(Diagnostic { extent, message, warning: Some(name) });
    }

    /// Reports two rules that apply to the same case, at both.
    pub(crate) fn overlap(&mut self, earlier: Extent, later: Extent, case: &str, advice: &str) {
        self.error(
            earlier,
            format!("overlapping rules: this one and a later one apply to `{case}`"),
        );
        self.error(
            later,
            format!("overlapping rules: this one and an earlier one apply to `{case}`; {advice}"),
        );
    }

    pub(crate) fn is_doubtful(&self, word: &str) -> bool {
        self.doubtful.contains(word)
    }

    /// Whether some statement did not parse.
    pub(crate) fn is_incomplete(&self) -> bool {
        !self.doubtful.is_empty()
    }

    /// Parses all tokens as one item, which may end with `;`.
    pub(crate) fn single<T>(
        &mut self,
        parse: impl FnOnce(&mut Cursor<'a>) -> Result<T, Diagnostic>,
    ) -> Option<T> {
        let mut cursor = Cursor::new(self.tokens, 0, self.tokens.len());
        let item = parse(&mut cursor).and_then(|item| {
            cursor.eat(";");
            if cursor.is_done() { Ok(item) } else { Err(cursor.expected("the end")) }
        });
        item.map_err(|error| self.report(error)).ok()
    }

    /// Parses the rules, and keeps the directives, which begin with one of `words` and have no
    /// arrow. A statement that does not parse gives one error, and is left out.
    pub(crate) fn statements<T>(
        &mut self,
        words: &[&str],
        mut rule: impl FnMut(&mut Cursor<'a>) -> Result<T, Diagnostic>,
    ) -> Vec<T> {
        let is = |token: &Token, punct: &str| token.kind == Kind::Punct && token.text == punct;
        let (mut rules, mut first) = (Vec::new(), 0);
        for statement in self.tokens.split(|token| is(token, ";")) {
            let mut cursor = Cursor::new(self.tokens, first, first + statement.len());
            first += statement.len() + 1;
            let Some(head) = statement.first() else { continue };
            let two_names =
                statement.get(1).is_none_or(|t| matches!(t.kind, Kind::Word | Kind::Quoted));
            let has_arrow = statement.iter().any(|token| is(token, "->") || is(token, "="));
            let known = words.contains(&head.text.as_str());
            let result = if head.kind == Kind::Word && two_names && (known || !has_arrow) {
                self.directive_statement(&mut cursor, words)
            } else {
                rule(&mut cursor).and_then(|parsed| match cursor.is_done() {
                    true => {
                        rules.push(parsed);
                        Ok(())
                    }
                    false => Err(cursor.expected("`;` at the end of the rule")),
                })
            };
            if let Err(error) = result {
                self.report(error);
                self.doubtful.extend(statement.iter().map(|token| token.text.as_str()));
            }
        }
        rules
    }

    fn directive_statement(
        &mut self,
        cursor: &mut Cursor<'a>,
        words: &[&str],
    ) -> Result<(), Diagnostic> {
        let word = cursor.name("a directive")?;
        if !words.contains(&word.text) {
            let hint = suggest(word.text, words.iter().copied());
            let hint = if hint.ends_with('?') { &hint } else { "" };
            let directives = match words {
                [] => String::new(),
                _ => format!(", or a directive ({})", one_of(words)),
            };
            let message =
                format!("expected a rule with `->`{directives}, found `{}`{hint}", word.text);
            return Err(Diagnostic::error(word.extent(), message));
        }
        let mut names = Vec::new();
        while !cursor.is_done() {
            names.push(cursor.name("a name")?);
            if !cursor.eat(",") && !cursor.is_done() {
                return Err(cursor.expected("`,` or `;`"));
            }
        }
        self.directives.push((word, names));
        Ok(())
    }

    /// The names of all directives `word`, if there is one.
    pub(crate) fn directive(&self, word: &str) -> Option<(Extent, Vec<Name<'a>>)> {
        let mut found = self.directives.iter().filter(|(name, _)| name.text == word).peekable();
        let extent = found.peek()?.0.extent();
        Some((extent, found.flat_map(|(_, names)| names).copied().collect()))
    }

    /// Where the directive `word;` stands, if it does.
    pub(crate) fn flag(&mut self, word: &str) -> Option<Extent> {
        let (extent, names) = self.directive(word)?;
        if let Some(name) = names.first() {
            self.error(
                name.extent(),
                format!("expected `;` after `{word}`, found `{}`", name.text),
            );
        }
        Some(extent)
    }

    /// The names of the directive `word`, which must be there. `example` is shown if it is not.
    pub(crate) fn required(
        &mut self,
        word: &str,
        noun: &str,
        example: Option<&str>,
    ) -> Vec<Name<'a>> {
        let found = self.directive(word);
        let extent = found.as_ref().map_or(self.whole(), |found| found.0);
        let names = found.map(|found| found.1);
        // Text may say `final;`, so that any automaton can be printed and read back.
        let absent = names.as_ref().is_none_or(|names| names.is_empty() && self.in_macro);
        if absent && !self.is_incomplete() {
            self.error(
                extent,
                format!("no {word} {noun}; add `{word} {};`", example.unwrap_or("q")),
            );
        }
        names.unwrap_or_default()
    }

    /// The one name of the directive `start`.
    pub(crate) fn start(&mut self, noun: &str, example: Option<&str>) -> Option<Name<'a>> {
        let names = self.required("start", noun, example);
        if let Some(second) = names.get(1) {
            self.error(second.extent(), format!("there can be only one start {noun}"));
        } else if names.is_empty() && !self.has_errors() {
            self.error(self.whole(), format!("`start` must name a {noun}"));
        }
        names.first().copied()
    }
}
