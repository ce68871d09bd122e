//! The sections of a Timbuk file.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lexer::{KEYWORDS, Kind, Lexer, Token};
use crate::automaton::Draft;
use crate::support::interner::Interner;
use crate::support::wording::suggest;
use crate::{Alphabet, Automaton, ParseError, Symbol};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Ops,
    Automaton,
    States,
    Final,
    Transitions,
}

struct Parser<'a> {
    lexer: Lexer<'a>,
    token: Token<'a>,
    /// Where the token before it ends.
    previous_end: usize,
    draft: Draft,
    symbols: FxHashMap<(Cow<'a, str>, usize), u32>,
    states: Interner<Cow<'a, str>>,
    declared_symbols: FxHashSet<Cow<'a, str>>,
    declared_states: Vec<u32>,
    /// Rules `name -> state`. What they mean is known only when all sections are read.
    bare_rules: Vec<(Token<'a>, u32)>,
    children: Vec<u32>,
}

pub fn parse(text: &str) -> Result<Automaton, ParseError> {
    let mut lexer = Lexer::new(text);
    let mut parser = Parser {
        token: lexer.next()?,
        lexer,
        previous_end: 0,
        draft: Draft::new(&Alphabet::default(), 0),
        symbols: FxHashMap::default(),
        states: Interner::default(),
        declared_symbols: FxHashSet::default(),
        declared_states: Vec::new(),
        bare_rules: Vec::new(),
        children: Vec::new(),
    };
    parser.sections()?;
    parser.finish()
}

impl<'a> Parser<'a> {
    fn sections(&mut self) -> Result<(), ParseError> {
        let (mut section, mut has_transitions, mut has_name) = (None, false, false);
        while self.token.kind != Kind::End {
            let offset = self.token.offset;
            if let Some(next) = self.header(section)? {
                if next == Section::Automaton && std::mem::replace(&mut has_name, true) {
                    return Err(self
                        .lexer
                        .error(offset, "a second automaton begins here; a file holds one"));
                }
                has_transitions |= next == Section::Transitions;
                section = Some(next);
                continue;
            }
            match section {
                Some(Section::Transitions) => self.rule()?,
                _ if matches!(self.token.kind, Kind::Arrow | Kind::Open) => {
                    return Err(self.lexer.error(offset, "a rule must come after `Transitions`"));
                }
                Some(Section::Ops) => self.declare_symbol()?,
                Some(Section::States | Section::Final) => {
                    let state = self.state()?;
                    self.eat(Kind::Comma)?;
                    self.declared_states.push(state);
                    self.draft.finals.extend((section == Some(Section::Final)).then_some(state));
                }
                Some(Section::Automaton) => section = self.automaton_name()?,
                None => {
                    let hint = suggest(&self.token.text, KEYWORDS);
                    let hint = if hint.ends_with('?') { &hint } else { "" };
                    let what =
                        "a section (`Ops`, `Automaton`, `States`, `Final States` or `Transitions`)";
                    return Err(self.lexer.error(
                        offset,
                        format!("expected {what}, found `{}`{hint}", self.token.text),
                    ));
                }
            }
        }
        if has_transitions { Ok(()) } else { Err(self.expected("a `Transitions` section")) }
    }

    /// Reads a section's keyword. A name followed by `(`, `:` or `->` is never one.
    #[inline]
    fn header(&mut self, section: Option<Section>) -> Result<Option<Section>, ParseError> {
        // Another case counts only at the start of a line, as `final` is a likely name for a state.
        let is = |token: &Token<'_>, word: &str, loosely: bool| {
            token.kind == Kind::Name
                && (token.text == word || loosely && token.text.eq_ignore_ascii_case(word))
        };
        let loosely = self.token.starts_line;
        let Some(keyword) = KEYWORDS.iter().position(|word| is(&self.token, word, loosely)) else {
            return Ok(None);
        };
        let next = self.lexer.clone().next()?;
        let found = [
            Section::Ops,
            Section::Automaton,
            Section::States,
            Section::Final,
            Section::Transitions,
        ][keyword];
        let is_name =
            matches!(next.kind, Kind::Open | Kind::Colon | Kind::Arrow) && section.is_some();
        if is_name || found == Section::Final && !is(&next, "States", true) {
            return match self.token.starts_line && self.token.text == KEYWORDS[keyword] && !is_name
            {
                true => Err(self.lexer.error(next.offset, "expected `States` after `Final`")),
                false => Ok(None),
            };
        }
        self.advance()?;
        if found == Section::Final {
            self.advance()?;
        }
        Ok(Some(found))
    }

    /// Skips the name, which runs to the end of its line or to the next section.
    fn automaton_name(&mut self) -> Result<Option<Section>, ParseError> {
        self.advance()?;
        Ok((!self.token.starts_line).then_some(Section::Automaton))
    }

    fn declare_symbol(&mut self) -> Result<(), ParseError> {
        let name = self.name("a symbol, as in `f:2`")?;
        match self.rank()? {
            Some(rank) => drop(self.symbol(&name, rank)?),
            None => {
                return Err(self
                    .lexer
                    .error(name.offset, format!("`{0}` has no rank, as in `{0}:2`", name.text)));
            }
        }
        self.declared_symbols.insert(name.text);
        self.eat(Kind::Comma).map(drop)
    }

    fn rule(&mut self) -> Result<(), ParseError> {
        let name = self.name("a rule, as in `f(p, q) -> r`")?;
        self.children.clear();
        let bracketed = self.eat(Kind::Open)?;
        if bracketed && !self.eat(Kind::Close)? {
            loop {
                let child = self.state()?;
                self.children.push(child);
                if !self.eat(Kind::Comma)? {
                    break;
                }
            }
            self.expect(Kind::Close, "`,` or `)`")?;
        } else if !bracketed {
            self.state_suffix()?;
        }
        self.expect(Kind::Arrow, "`->`")?;
        if self.token.starts_line
            && matches!(self.lexer.clone().next()?.kind, Kind::Arrow | Kind::Open)
        {
            return Err(self
                .lexer
                .error(self.previous_end, "expected a state, found the end of the line"));
        }
        let target = self.state()?;
        if bracketed {
            let symbol = self.symbol(&name, self.children.len())?;
            self.draft.rule(symbol, self.children.iter().copied(), target);
        } else {
            self.bare_rules.push((name, target));
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Automaton, ParseError> {
        let declared: FxHashSet<u32> = self.declared_states.iter().copied().collect();
        for (name, target) in std::mem::take(&mut self.bare_rules) {
            match self.states.get(&name.text).filter(|state| declared.contains(state)) {
                Some(state) if !self.declared_symbols.contains(&name.text) => {
                    self.draft.epsilons.push((state, target))
                }
                _ => {
                    let symbol = self.symbol(&name, 0)?;
                    self.draft.rule(symbol, [], target);
                }
            }
        }
        Ok(self
            .draft
            .named(self.states.into_values().into_iter().map(Cow::into_owned).collect())
            .finish())
    }

    #[inline]
    fn symbol(&mut self, name: &Token<'a>, rank: usize) -> Result<u32, ParseError> {
        let key = (name.text.clone(), rank);
        if let Some(&symbol) = self.symbols.get(&key) {
            return Ok(symbol);
        }
        let symbol = self.draft.alphabet.insert(&Symbol::new(&name.text, rank));
        let symbol = symbol.map_err(|message| self.lexer.error(name.offset, message))?;
        self.draft.rows.push(Vec::new());
        self.symbols.insert(key, symbol);
        Ok(symbol)
    }

    #[inline]
    fn state(&mut self) -> Result<u32, ParseError> {
        let name = self.name("a state")?;
        self.state_suffix()?;
        Ok(self.states.intern(name.text))
    }

    #[inline]
    fn state_suffix(&mut self) -> Result<(), ParseError> {
        let offset = self.token.offset;
        match self.rank()? {
            None | Some(0) => Ok(()),
            Some(_) => Err(self.lexer.error(offset, "only `:0` can follow a state")),
        }
    }

    /// The rank in a suffix `:n`, if there is one.
    #[inline]
    fn rank(&mut self) -> Result<Option<usize>, ParseError> {
        if !self.eat(Kind::Colon)? {
            return Ok(None);
        }
        if self.token.kind != Kind::Name
            || !self.token.text.bytes().all(|byte| byte.is_ascii_digit())
        {
            return Err(self.expected("a rank"));
        }
        Ok(Some(self.advance()?.text.parse().unwrap_or(usize::MAX)))
    }

    #[inline]
    fn name(&mut self, what: &str) -> Result<Token<'a>, ParseError> {
        if matches!(self.token.kind, Kind::Name | Kind::Quoted) {
            self.advance()
        } else {
            Err(self.expected(what))
        }
    }

    #[inline]
    fn advance(&mut self) -> Result<Token<'a>, ParseError> {
        self.previous_end = self.lexer.offset();
        Ok(std::mem::replace(&mut self.token, self.lexer.next()?))
    }

    #[inline]
    fn eat(&mut self, kind: Kind) -> Result<bool, ParseError> {
        if self.token.kind == kind { self.advance().map(|_| true) } else { Ok(false) }
    }

    #[inline]
    fn expect(&mut self, kind: Kind, what: &str) -> Result<(), ParseError> {
        if self.eat(kind)? { Ok(()) } else { Err(self.expected(what)) }
    }

    #[cold]
    fn expected(&self, what: &str) -> ParseError {
        let (offset, found) = match self.token.kind {
            Kind::End => (self.previous_end, "the end of the file".to_owned()),
            _ => (self.token.offset, format!("`{}`", self.token.text)),
        };
        self.lexer.error(offset, format!("expected {what}, found {found}"))
    }
}
