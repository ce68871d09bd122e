//! Reads rewrite rules.

use crate::support::wording::suggest;
use crate::syntax::left::{self, Pattern};
use crate::syntax::right::{
    Length, Matched, Output, Part, Place, RightSide, Shape, Value, Written,
};
use crate::syntax::{Form, Name, Reader};
use crate::transducer::pass::{Guard, Let};
use crate::transducer::syntax::parse::{WrittenGuard, WrittenRule};
use crate::tree::Signature;
use crate::tree::lists::Cell;
use crate::tree::sorts::{ConstructorId, ListKind};
use crate::tree::term::Term;

/// A label in a rewrite rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Label {
    /// A symbol, or a cell of a list.
    Symbol(u32),
    Variable(usize),
    /// One list after another.
    Join,
}

/// `left -> right`.
#[derive(Clone, Debug)]
pub struct RewriteRule {
    /// The left side as it is written. Its root is a symbol.
    pub pattern: Term<Pattern>,
    /// Its conditions, all of which are Rust code.
    pub guards: Vec<Guard>,
    /// What comes before the right side.
    pub lets: Vec<Let>,
    /// The right side as it is written.
    pub parts: Term<Part>,
    /// The same sides over symbols and numbered variables. The left has the nodes of `pattern`.
    pub(super) left: Term<Label>,
    pub(super) right: Term<Label>,
    /// For each node of `right` that is no variable or cell, its constructor.
    pub(super) constructors: Vec<Option<ConstructorId>>,
    /// The name of each variable; every `_` is one of its own.
    pub(super) variables: Vec<String>,
}

fn is_linear(term: &Term<Label>) -> bool {
    let mut seen = rustc_hash::FxHashSet::default();
    term.heads().all(|label| {
        if let Label::Variable(variable) = label { seen.insert(variable) } else { true }
    })
}

impl RewriteRule {
    /// Whether no variable occurs twice on the left.
    pub fn is_left_linear(&self) -> bool {
        is_linear(&self.left)
    }

    pub(super) fn is_right_linear(&self) -> bool {
        is_linear(&self.right)
    }
}

/// A left side that has passed its checks.
struct Left<'a> {
    pattern: Term<Pattern>,
    labels: Term<Label>,
    /// The name of each variable, and its first node.
    variables: Vec<(&'a str, usize)>,
    guards: Vec<Guard>,
}

/// Reads the body of `trs!`.
pub fn read_trs(reader: &mut Reader<'_>, signature: &Signature) -> Vec<RewriteRule> {
    let mut rules = Vec::new();
    for rule in reader.statements(&[], WrittenRule::parse) {
        let Some(left) = read_left(reader, signature, &rule) else { continue };
        for (right, _) in &rule.right {
            for binding in &right.lets {
                reader.replace((binding.pattern.0 - 1, binding.code + 1), "");
            }
            let Some(parts) = read_right(reader, signature, &left, &right.term) else { continue };
            let (lowered, constructors) = lower(signature, &left, &parts);
            rules.push(RewriteRule {
                pattern: left.pattern.clone(),
                guards: left.guards.clone(),
                lets: right.lets.clone(),
                parts,
                left: left.labels.clone(),
                right: lowered,
                constructors,
                variables: left.variables.iter().map(|&(name, _)| name.to_owned()).collect(),
            });
        }
    }
    rules
}

fn read_left<'a>(
    reader: &mut Reader<'a>,
    signature: &Signature,
    rule: &WrittenRule<'a>,
) -> Option<Left<'a>> {
    let errors = reader.error_count();
    check_names(reader, signature, rule);
    let top = rule.left.top();
    let mention = top.head.mention(top.children.len());
    if signature.candidates(mention).count() > 1 {
        reader.error(top.head.extent(), signature.ambiguity(mention));
    }
    let sort = signature.is_plain().then(|| signature.root());
    let pattern = reader.pattern(signature, &rule.left, rule.left.root(), sort)?;
    if reader.error_count() == errors && signature.sorts.name(pattern.top().head.sort).is_none() {
        reader.error(top.head.extent(), "the left side must begin with a symbol of a named sort");
    }
    if !signature.is_plain() {
        reader.warn_of_misspelled_symbols(
            signature,
            &pattern,
            rule.right.last().map(|right| right.1),
        );
    }
    let opens_map = |node: &&crate::tree::term::TermNode<Pattern>| {
        !node.children.is_empty()
            && matches!(signature.sorts.list(node.head.sort), Some((_, ListKind::Map)))
    };
    if pattern.nodes().iter().any(|node| opens_map(&node)) {
        reader.error(
            rule.left_extent,
            "a rewrite rule cannot take a map apart, as its entries have no fixed order",
        );
    }
    let mut guards: Vec<Guard> =
        reader.payload_guards(&pattern, false).into_iter().map(Guard::Payload).collect();
    for &(guard, extent) in &rule.guards {
        match guard {
            WrittenGuard::Rust { pattern, code } => guards.push(Guard::Rust { pattern, code }),
            WrittenGuard::Ahead { .. } => {
                reader.error(extent, "a rewrite rule has no look-ahead, as its subtrees keep changing; nest its pattern");
            }
        }
        reader.mark_as_rust(extent);
    }
    let (labels, variables) = number_variables(reader, signature, &pattern);
    (reader.error_count() == errors).then_some(Left { pattern, labels, variables, guards })
}

/// Reports the names on a left side that cannot be what they seem.
fn check_names<'a>(reader: &mut Reader<'a>, signature: &Signature, rule: &WrittenRule<'a>) {
    for node in rule.left.nodes() {
        let name = &node.head;
        if let Some(binder) = name.binder {
            reader.error(
                (binder, binder + 1),
                "a rewrite rule cannot name a subtree with `@`; write its pattern again",
            );
        }
        if !left::is_variable(signature, name, node.children.len()) {
            continue;
        }
        let hint = suggest(name.text, signature.constants(None));
        if rule.left.nodes().len() == 1 && !signature.has_name(name.text) {
            let message =
                format!("the left side is only a variable, so rewriting would never end{hint}");
            reader.error(rule.left_extent, message);
        } else if signature.has_name(name.text)
            && (signature.is_plain() || rule.left.nodes().len() == 1)
        {
            reader.constructor(signature, name, 0, None);
        } else if hint.ends_with('?') && name.text.len() > 2 && signature.is_plain() {
            let message = format!("`{}` is a variable, which matches any tree{hint}", name.text);
            reader.warn("suspicious_variable", name.extent(), message);
        }
    }
    if rule.left.top().head.form != Form::Word {
        reader.error(rule.left.top().head.extent(), "the left side must begin with a symbol");
    }
}

fn number_variables<'a>(
    reader: &mut Reader<'a>,
    signature: &Signature,
    pattern: &Term<Pattern>,
) -> (Term<Label>, Vec<(&'a str, usize)>) {
    let mut variables: Vec<(&str, usize)> = Vec::new();
    let mut labels = Vec::new();
    for (index, node) in pattern.nodes().iter().enumerate() {
        if let Some(constructor) = node.head.constructor {
            labels.push((Label::Symbol(signature.symbol(constructor)), node.children.len()));
            continue;
        }
        let name = node.head.binder.map_or("_", |at| &reader.token(at).text);
        let known = variables.iter().position(|&(other, _)| other == name && name != "_");
        if let Some((first, at)) =
            known.map(|known| pattern[variables[known].1].head.sort).zip(node.head.binder)
            && Shape::of(signature, first) != Shape::of(signature, node.head.sort)
        {
            reader.error(
                (at, at),
                signature.mismatch(&format!("`{name}`"), &signature.phrase(first), node.head.sort),
            );
        }
        labels.push((Label::Variable(known.unwrap_or(variables.len())), 0));
        variables.extend(known.is_none().then_some((name, index)));
    }
    (Term::from_post_order(labels), variables)
}

fn read_right<'a>(
    reader: &mut Reader<'a>,
    signature: &Signature,
    left: &Left<'a>,
    term: &Term<Name<'a>>,
) -> Option<Term<Part>> {
    reader.no_binders(term);
    reader.no_rebinds(term);
    let term = term.try_map(|node| {
        let name = &node.head;
        let is_leaf = name.is_bare() && node.children.is_empty();
        let is_symbol = signature.has_name(name.text);
        match left.variables.iter().find(|&&(variable, _)| is_leaf && variable == name.text) {
            Some(&(_, node)) if !is_symbol || name.code.is_none() => {
                reader.no_payload(name, "it is a variable");
                Some(Written::Value(Value::Variable(node), name.at))
            }
            _ if name.form == Form::Code => reader.fail(
                name.extent(),
                "in a rewrite rule, Rust code can compute payloads, but no subtrees",
            ),
            None if is_leaf && !is_symbol => {
                let variables =
                    left.variables.iter().map(|&(name, _)| name).filter(|&name| name != "_");
                reader.unbound(name, variables, signature.constants(None))
            }
            _ => Some(Written::Name(*name)),
        }
    })?;
    let sort_of = |node: usize| left.pattern[node].head.sort;
    let scope = &mut Matched(|node| Shape::of(signature, sort_of(node)));
    let place = Place::Exactly(Shape::One(sort_of(left.pattern.root())));
    let parts = RightSide::check(reader, [signature; 2], &term, place, scope)?;
    let lengths = Length::of_parts(&parts, |value| match value {
        Value::Variable(node) => Length::of(signature, sort_of(node)),
        _ => Length::Several,
    });
    reader.check_lengths(signature, &parts, &lengths);
    Some(parts)
}

fn lower(
    signature: &Signature,
    left: &Left<'_>,
    parts: &Term<Part>,
) -> (Term<Label>, Vec<Option<ConstructorId>>) {
    let mut labels = Vec::new();
    let mut constructors = Vec::new();
    for (index, node) in parts.nodes().iter().enumerate() {
        match node.head.output {
            Output::Node(constructor, _) => {
                constructors.resize(labels.len(), None);
                constructors.push(Some(constructor));
                labels.push((Label::Symbol(signature.symbol(constructor)), node.children.len()));
            }
            Output::Value(Value::Variable(node)) => labels.push((left.labels[node].head, 0)),
            Output::List => {
                for cell in parts.cells(index, signature) {
                    let symbol =
                        signature.alphabet.index(&cell.symbol()).filter(|_| cell != Cell::Join);
                    labels.push((symbol.map_or(Label::Join, Label::Symbol), cell.symbol().rank()));
                }
            }
            _ => {}
        }
    }
    constructors.resize(labels.len(), None);
    (Term::from_post_order(labels), constructors)
}
