//! Parses the sides of rules, nested to any depth.

use super::cursor::Form;
use super::{Cursor, Diagnostic, Name};
use crate::tree::Signature;
use crate::tree::term::Term;

/// What a side of a rule may hold, beside names over children.
#[derive(Clone, Copy)]
enum Dialect<'s> {
    /// Nothing else.
    Plain,
    /// Lists with commas and `..`, bindings with `@`, Rust code, and `; name = {..}` in calls.
    Rules,
    /// Lists that hold a regular expression. The signature tells `f(a)` from `A (a)` in them.
    Languages(&'s Signature),
}

/// A node whose children are being read.
struct Open<'a> {
    name: Name<'a>,
    closer: &'static str,
    children: Vec<usize>,
    /// In a regular expression, the alternatives before the last `|`. `children` has what follows it.
    alternatives: Vec<usize>,
}

struct Parser<'c, 'a, 's> {
    cursor: &'c mut Cursor<'a>,
    dialect: Dialect<'s>,
    term: Term<Name<'a>>,
    open: Vec<Open<'a>>,
}

impl<'a> Cursor<'a> {
    /// A name with an optional payload and children.
    pub fn term(&mut self) -> Result<Term<Name<'a>>, Diagnostic> {
        Parser::parse(self, Dialect::Plain)
    }

    /// A side of a rule that matches or builds trees.
    pub fn rule_term(&mut self) -> Result<Term<Name<'a>>, Diagnostic> {
        Parser::parse(self, Dialect::Rules)
    }

    /// A pattern of a recognizer over `signature`.
    pub fn language_term(&mut self, signature: &Signature) -> Result<Term<Name<'a>>, Diagnostic> {
        Parser::parse(self, Dialect::Languages(signature))
    }
}

impl<'c, 'a, 's> Parser<'c, 'a, 's> {
    fn parse(
        cursor: &'c mut Cursor<'a>,
        dialect: Dialect<'s>,
    ) -> Result<Term<Name<'a>>, Diagnostic> {
        let mut parser = Self { cursor, dialect, term: Term::default(), open: Vec::new() };
        loop {
            let mut finished = parser.begin_node()?;
            while let Some(node) = finished {
                let Some(parent) = parser.open.pop() else { return Ok(parser.term) };
                finished = parser.add_child(parent, node)?;
            }
        }
    }

    fn is_expression(&self, open: &Open<'_>) -> bool {
        matches!(self.dialect, Dialect::Languages(_))
            && matches!(open.name.form, Form::List | Form::Choice)
    }

    /// Reads a node up to its first child. A node without children is finished at once.
    fn begin_node(&mut self) -> Result<Option<usize>, Diagnostic> {
        let (name, closer) = self.head()?;
        match closer {
            Some(closer) if name.form == Form::Splice || !self.cursor.eat(closer) => {
                self.open.push(Open { name, closer, children: vec![], alternatives: vec![] });
                Ok(None)
            }
            Some(_) if name.form == Form::Choice => {
                Ok(Some(self.term.push(Name::of_form(Form::Sequence, name.at), Vec::new())))
            }
            _ => Ok(Some(self.term.push(name, Vec::new()))),
        }
    }

    /// The label of a node, and the token that ends its children.
    fn head(&mut self) -> Result<(Name<'a>, Option<&'static str>), Diagnostic> {
        let in_expression = self.open.last().is_some_and(|open| self.is_expression(open));
        let in_list = self.open.last().is_some_and(|open| open.name.form == Form::List);
        let is_rule = matches!(self.dialect, Dialect::Rules);
        let binder = self.cursor.binder().filter(|_| is_rule);
        if binder.is_some() {
            self.cursor.skip(2);
        }
        let at = self.cursor.at();
        let (name, closer) = if in_list && self.cursor.eat_all(&[".", "."]) {
            let is_bare = self.cursor.sees("]") || self.cursor.sees(",");
            (Name::of_form(Form::Splice, at), (!is_bare).then_some(""))
        } else if !matches!(self.dialect, Dialect::Plain) && self.cursor.eat("[") {
            (Name::of_form(Form::List, at), Some("]"))
        } else if in_expression && self.cursor.eat("(") {
            (Name::of_form(Form::Choice, at), Some(")"))
        } else if is_rule && self.cursor.code().is_some() {
            (Name::of_form(Form::Code, at), None)
        } else {
            let name = self.cursor.symbol_name("a name")?;
            let may_have_children = !in_expression || self.takes_children(&name);
            (name, if may_have_children { self.cursor.open() } else { None })
        };
        Ok((Name { binder, ..name }, closer))
    }

    /// Whether brackets after `name` in a regular expression hold its children.
    fn takes_children(&self, name: &Name<'_>) -> bool {
        let Dialect::Languages(signature) = self.dialect else { return true };
        let mut named = signature.sorts.named(name.text).iter();
        named.any(|&id| !signature[id].children.is_empty()) || self.cursor.sees_arguments()
    }

    /// Gives `parent` a child, and finishes `parent` if that was its last.
    fn add_child(
        &mut self,
        mut parent: Open<'a>,
        child: usize,
    ) -> Result<Option<usize>, Diagnostic> {
        if self.is_expression(&parent) {
            return self.add_to_expression(parent, child);
        }
        parent.children.push(child);
        if parent.name.form == Form::Splice {
            return Ok(Some(self.term.push(parent.name, parent.children)));
        }
        if matches!(self.dialect, Dialect::Rules) && self.cursor.sees(";") {
            parent.name.rebinds = Some(self.cursor.rebinds()?);
        }
        let comma = self.cursor.eat(",");
        if self.cursor.eat(parent.closer) {
            Ok(Some(self.term.push(parent.name, parent.children)))
        } else if comma {
            self.open.push(parent);
            Ok(None)
        } else {
            Err(self.cursor.expected(&format!("`,` or `{}`", parent.closer)))
        }
    }

    /// Like `add_child`. A list and a group have a [`Form::Sequence`] for each alternative.
    fn add_to_expression(
        &mut self,
        mut parent: Open<'a>,
        mut child: usize,
    ) -> Result<Option<usize>, Diagnostic> {
        while let Some(form) = self.cursor.repetition() {
            child = self.term.push(Name::of_form(form, self.cursor.at() - 1), vec![child]);
        }
        parent.children.push(child);
        self.cursor.eat(",");
        let is_closed = self.cursor.eat(parent.closer);
        if is_closed || self.cursor.eat("|") {
            let sequence = Name::of_form(Form::Sequence, parent.name.at);
            parent
                .alternatives
                .push(self.term.push(sequence, std::mem::take(&mut parent.children)));
        }
        if is_closed {
            return Ok(Some(self.term.push(parent.name, parent.alternatives)));
        }
        self.open.push(parent);
        Ok(None)
    }
}
