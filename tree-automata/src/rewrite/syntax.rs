//! Reads rewrite rules.

use crate::support::wording::suggest;
use crate::syntax::{Name, Reader, Rule, Signature, Variables};
use crate::tree::term::{Term, TermNode};

/// A label in a rewrite rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    /// A symbol, with the token of its braces: bindings on the left, and code on the right.
    Symbol(u32, Option<usize>),
    /// A variable.
    Variable(usize),
}

/// `left -> right`.
#[derive(Clone, Debug)]
pub struct RewriteRule {
    /// Its root is a symbol.
    pub left: Term<Label>,
    /// Its variables occur on the left.
    pub right: Term<Label>,
    /// The name of each variable; every `_` is one of its own.
    pub variables: Vec<String>,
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

/// Reads the body of `trs!`.
pub fn read_trs(reader: &mut Reader<'_>, signature: &Signature) -> Vec<RewriteRule> {
    let mut rules = Vec::new();
    for rule in reader.statements(&[], Rule::parse) {
        let (mut variables, mut bound) = (Variables::new(&[&signature.alphabet]), Vec::new());
        let is_variable = |node: &TermNode<Name<'_>>| {
            node.children.is_empty()
                && (node.head.is_wildcard || signature.alphabet.named(node.head.text).is_empty())
        };
        let left = rule.left.try_map(|node| {
            if !is_variable(node) {
                let symbol = reader.symbol(&signature.alphabet, node)?;
                reader.bound_payload(signature, symbol, &node.head, &mut bound);
                return Some(Label::Symbol(symbol, node.head.code));
            }
            let hint = suggest(node.head.text, signature.alphabet.constants());
            if hint.ends_with('?') && node.head.text.len() > 2 {
                reader.warn(
                    "suspicious_variable",
                    node.head.extent(),
                    format!("`{}` is a variable, which matches any tree{hint}", node.head.text),
                );
            }
            variables
                .get(reader, &node.head)
                .or_else(|| variables.bind(reader, node).then(|| variables.len() - 1))
                .map(Label::Variable)
        });
        if is_variable(rule.left.top()) {
            let hint = suggest(rule.left.top().head.text, signature.alphabet.constants());
            reader.error(
                rule.left_extent,
                format!("the left side is only a variable, so rewriting would never end{hint}"),
            );
        }
        for (term, _) in &rule.right {
            let right = term.try_map(|node| match variables.get(reader, &node.head) {
                Some(variable) if node.children.is_empty() => Some(Label::Variable(variable)),
                _ => Some(Label::Symbol(
                    variables.built_symbol(reader, signature, node)?,
                    node.head.code,
                )),
            });
            rules.extend(left.clone().zip(right).map(|(left, right)| RewriteRule {
                left,
                right,
                variables: variables.all_names(),
            }));
        }
    }
    rules
}
