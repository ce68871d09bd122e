//! `extends` and `-=`: a grammar that starts from the rules of another.
//!
//! A macro puts the text of the other grammar after its own tokens. The reader then sees one list of
//! rules, drops the inherited alternatives that `-=` names, and keeps the rest in its text, so that
//! the result can be extended in turn.

use std::fmt::Write;

use crate::support::wording::suggest;
use crate::syntax::{Cursor, Diagnostic, Extent, Form, Name, Reader, Rule, RuleName, applied};
use crate::tree::Signature;
use crate::tree::sorts::{ConstructorId, ListKind, SortId, SortKind};
use crate::tree::term::Term;

/// A statement of a grammar that is no directive.
pub(super) enum Statement<'a> {
    Rule(Rule<'a>),
    /// `nonterminal -= root | root`
    Removal(Name<'a>, Vec<(Name<'a>, Extent)>, Extent),
}

impl<'a> Statement<'a> {
    pub fn parse(cursor: &mut Cursor<'a>, signature: &Signature) -> Result<Self, Diagnostic> {
        let first = cursor.at();
        let mut removal = cursor.clone();
        match removal.name("a nonterminal") {
            Ok(nonterminal) if removal.eat_all(&["-", "="]) => {
                let roots = removal.alternatives(|cursor| cursor.symbol_name("a symbol"))?;
                if !removal.is_done() {
                    return Err(
                        removal.expected("`|` or `;`, as `-=` takes only the names of symbols")
                    );
                }
                *cursor = removal;
                Ok(Self::Removal(nonterminal, roots, cursor.since(first)))
            }
            _ => Rule::parse_with(cursor, |cursor| cursor.language_term(signature)).map(Self::Rule),
        }
    }
}

impl Signature {
    /// The rules of the grammar of all trees, whose nonterminals are the sorts. The one sort of a
    /// plain alphabet is called `plain`.
    pub fn grammar_text(&self, plain: &str) -> String {
        let name = |sort| self.nonterminal(sort, plain);
        let mut text = format!("start {};", name(self.root()));
        for sort in self.sorts.ids().filter(|&sort| self.sorts.name(sort).is_some()) {
            let _ = write!(text, "nonterminals {};", name(sort));
            for &id in &self.sorts[sort].constructors {
                let _ = write!(text, "{} -> {};", name(sort), self.alternative(id, plain));
            }
        }
        text
    }

    fn alternative(&self, id: ConstructorId, plain: &str) -> String {
        let children = self[id].children.iter().map(|&child| self.nonterminal(child, plain));
        applied(RuleName(&self[id].name), children)
    }

    fn nonterminal(&self, sort: SortId, plain: &str) -> String {
        match self.sorts[sort].kind {
            _ if self.is_plain() => RuleName(plain).to_string(),
            SortKind::Named(ref name) => RuleName(name).to_string(),
            SortKind::Tuple => self.alternative(self.sorts[sort].constructors[0], plain),
            SortKind::List(member, kind) => {
                let repetition = if kind == ListKind::Optional { '?' } else { '*' };
                format!("[{}{repetition}]", self.nonterminal(member, plain))
            }
        }
    }
}

/// Whether the root of an alternative is what `-=` names.
fn is_rooted_in(signature: &Signature, term: &Term<Name<'_>>, root: &Name<'_>) -> bool {
    let top = term.top();
    let rank = top.children.len();
    let mut own = signature.candidates(top.head.mention(rank));
    own.any(|id| signature.candidates(root.mention(rank)).any(|other| other == id))
        || top.head.form == Form::Word && root.qualifier.is_none() && top.head.text == root.text
}

/// The rules that are left after the removals: the inherited ones first.
pub(super) fn apply_removals<'a>(
    reader: &mut Reader<'a>,
    signature: &Signature,
    statements: Vec<Statement<'a>>,
) -> Vec<Rule<'a>> {
    let mut inherited = Vec::new();
    let mut own = Vec::new();
    let mut removals = Vec::new();
    for statement in statements {
        match statement {
            Statement::Rule(rule) if reader.is_inherited(rule.left_extent.0) => {
                inherited.push(rule)
            }
            Statement::Rule(rule) => own.push(rule),
            Statement::Removal(nonterminal, roots, extent) => {
                reader.replace(extent, "");
                removals.push((nonterminal, roots));
            }
        }
    }
    for (nonterminal, roots) in removals {
        for (root, _) in roots {
            remove(reader, signature, &mut inherited, &nonterminal, &root);
        }
    }
    inherited.extend(own);
    inherited
}

fn remove(
    reader: &mut Reader<'_>,
    signature: &Signature,
    rules: &mut [Rule<'_>],
    nonterminal: &Name<'_>,
    root: &Name<'_>,
) {
    let name = nonterminal.text;
    if rules.is_empty() {
        let message =
            "`-=` removes inherited alternatives; add `extends` and a grammar or signature";
        return reader.error(nonterminal.extent(), message);
    }
    if rules.iter().all(|rule| rule.left.top().head.text != name) {
        let hint = suggest(name, rules.iter().map(|rule| rule.left.top().head.text));
        let message = format!("no nonterminal `{name}` is inherited{hint}");
        return reader.error(nonterminal.extent(), message);
    }
    let mut is_found = false;
    let mut others = Vec::new();
    for rule in rules.iter_mut().filter(|rule| rule.left.top().head.text == name) {
        let Some(&(_, (_, last))) = rule.right.last() else { continue };
        let before = rule.right.len();
        rule.right.retain(|(term, _)| !is_rooted_in(signature, term, root));
        others.extend(rule.right.iter().map(|(term, _)| term.top().head.text));
        if rule.right.len() < before {
            is_found = true;
            rewrite(reader, rule, last);
        }
    }
    if !is_found {
        let hint = suggest(root.text, others);
        let message = format!("`{name}` inherits no alternative `{}`{hint}", root.text);
        reader.error(root.extent(), message);
    }
}

/// Puts what is left of a rule, which reached at least to the token `last`, in the reader's text.
fn rewrite(reader: &mut Reader<'_>, rule: &Rule<'_>, last: usize) {
    let name = RuleName(rule.left.top().head.text);
    let kept: Vec<String> = rule.right.iter().map(|(_, extent)| reader.text_of(*extent)).collect();
    let text = match kept.is_empty() {
        true => format!("nonterminals {name}"),
        false => format!("{name} -> {}", kept.join("| ")),
    };
    reader.replace((rule.left_extent.0, last), text);
}
