//! What each part of a right side needs of the matched input, and so what can be moved.

use proc_macro2::{Ident, TokenStream};
use tree_automata::__private::expand::{Output, Payload, Value};

use crate::emit::rules::{
    Written, bare_name, bound_names, may_mention, reads_only_fields, split_commas,
};
use crate::model::{Layout, Model};

/// A field of the payload at a node of the left side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct FieldAt {
    pub node: usize,
    pub index: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    /// The whole subtree at a node.
    Subtree(usize),
    /// Only the annotations of a node, by their names.
    Annotations(usize),
    Field(FieldAt),
}

pub struct Uses<'a> {
    rule: Written<'a>,
    /// Each with the part that has it, in order.
    uses: Vec<(usize, Use)>,
    /// The names that stand for a whole field.
    names: Vec<(Ident, FieldAt)>,
    fields_at_root: usize,
    /// Whether the right side needs a value that may be a reference into the input.
    may_borrow: bool,
}

impl<'a> Uses<'a> {
    /// From the leaves up, a call stands for an output, and `calls_read` is false.
    pub fn new(rule: Written<'a>, model: &Model, is_needed: &[bool], calls_read: bool) -> Self {
        let fields_at_root =
            rule.pattern.top().head.constructor.map_or(0, |id| model.payloads[id].len());
        let mut this =
            Self { rule, uses: Vec::new(), names: Vec::new(), fields_at_root, may_borrow: false };
        let hidden = rule.later_names();
        let mut fields = Vec::new();
        for (node, head) in rule.pattern.heads().enumerate() {
            let patterns =
                head.payload.map(|at| split_commas(rule.body.code(at))).unwrap_or_default();
            for (index, pattern) in patterns.into_iter().enumerate() {
                let names: Vec<Ident> = bound_names(pattern.clone())
                    .into_iter()
                    .filter(|name| !hidden.contains(name))
                    .collect();
                this.names.extend(
                    bare_name(&pattern, &names).map(|name| (name, FieldAt { node, index })),
                );
                fields.extend(names.into_iter().map(|name| (name, FieldAt { node, index })));
            }
        }
        for (index, part) in rule.right.heads().enumerate().filter(|&(index, _)| is_needed[index]) {
            let code = rule.code_of(part);
            let mentioned = fields.iter().filter(|(name, _)| rule.mentions(name, &code));
            this.uses.extend(mentioned.map(|&(_, field)| (index, Use::Field(field))));
            this.add_variables(index, &code, model);
            match part.output {
                Output::Node(_, Some(Payload::Kept)) => {
                    let kept = this.kept().collect::<Vec<_>>();
                    this.uses.extend(kept.into_iter().map(|field| (index, Use::Field(field))));
                }
                Output::Value(Value::Call { input, .. }) if calls_read => {
                    this.uses.push((index, Use::Subtree(input)))
                }
                _ => {}
            }
        }
        this.may_borrow = this.needs_derived_value();
        this
    }

    /// Whether the right side uses a value that a guard or a `let` has made from the input. Only the
    /// compiler knows if that borrows. One that is a whole payload field is taken not to, where anything
    /// can be moved: that is how a rule hands on what it has computed.
    fn needs_derived_value(&self) -> bool {
        let derived = self.rule.derived_names();
        let mut pieces = Vec::new();
        for part in self.rule.right.heads() {
            let has_fields = matches!(part.output, Output::Node(..)) && !self.uses.is_empty();
            for at in self.rule.code_of(part) {
                let is_exempt =
                    |piece: &TokenStream| has_fields && bare_name(piece, &derived).is_some();
                pieces.extend(
                    split_commas(self.rule.body.code(at))
                        .into_iter()
                        .filter(|piece| !is_exempt(piece)),
                );
            }
        }
        pieces.iter().any(|piece| derived.iter().any(|name| may_mention(piece.clone(), name)))
    }

    fn kept(&self) -> impl Iterator<Item = FieldAt> {
        let node = self.rule.pattern.root();
        (0..self.fields_at_root).map(move |index| FieldAt { node, index })
    }

    fn add_variables(&mut self, part: usize, code: &[usize], model: &Model) {
        let names = self.rule.names();
        for (node, head) in self.rule.pattern.heads().enumerate() {
            let Some(name) = head
                .binder
                .and_then(|at| self.rule.mentioned(at, code))
                .filter(|name| !names.contains(name))
            else {
                continue;
            };
            let mut annotations = Vec::new();
            if let Some(Layout::Record(record)) =
                model.signature.sorts.name(head.sort).map(|_| &model.sorts[head.sort].layout)
            {
                let own = record
                    .fields
                    .iter()
                    .filter(|(_, field)| matches!(field, Layout::Annotation(_)));
                annotations.extend(own.map(|(name, _)| name.as_str()));
            }
            let is_light = head.constructor.is_some()
                && code
                    .iter()
                    .all(|&at| reads_only_fields(self.rule.body.code(at), &name, &annotations));
            self.uses
                .push((part, if is_light { Use::Annotations(node) } else { Use::Subtree(node) }));
        }
    }

    /// Whether the subtree at a node is needed in one piece.
    pub fn is_whole(&self, node: usize) -> bool {
        self.uses.iter().any(|&(_, own)| own == Use::Subtree(node))
    }

    /// The name of a node, if Rust code reads its annotations through that.
    pub fn name(&self, node: usize) -> Option<Ident> {
        let is_named = self.uses.iter().any(|&(_, own)| own == Use::Annotations(node));
        syn::parse2(self.rule.body.code(self.rule.pattern[node].head.binder.filter(|_| is_named)?))
            .ok()
    }

    /// Whether the last use of the subtree at a node is a call, which takes it.
    pub fn is_moved(&self, node: usize) -> bool {
        let last = self.uses.iter().rfind(|&&(_, own)| own == Use::Subtree(node));
        last.is_some_and(|&(part, _)| matches!(self.rule.right[part].head.output, Output::Value(Value::Call { input, .. }) if input == node))
    }

    /// Whether the input can be taken apart: nothing is needed of the inside of what is needed whole.
    pub fn are_disjoint(&self) -> bool {
        if self.may_borrow {
            return false;
        }
        let wholes = self
            .uses
            .iter()
            .filter_map(|&(_, own)| if let Use::Subtree(node) = own { Some(node) } else { None });
        wholes.into_iter().all(|whole| {
            self.uses.iter().all(|&(_, own)| match own {
                Use::Subtree(node) => {
                    node == whole || !self.rule.pattern.below(whole).contains(&node)
                }
                Use::Annotations(node) | Use::Field(FieldAt { node, .. }) => {
                    !self.rule.pattern.below(whole).contains(&node)
                }
            })
        })
    }

    /// Whether no part after `part` needs the subtree at `node`.
    pub fn is_last(&self, part: usize, node: usize) -> bool {
        !self.is_used_after(part, Use::Subtree(node))
    }

    fn is_used_after(&self, part: usize, wanted: Use) -> bool {
        self.uses.iter().any(|&(later, own)| later > part && own == wanted)
    }

    /// For each of the `count` fields of the node that `part` builds, the field of the input that it
    /// is, if that can be moved there.
    pub fn moves(&self, part: usize, count: usize) -> Vec<Option<FieldAt>> {
        let sources: Vec<Option<FieldAt>> = match self.rule.right[part].head.output {
            Output::Node(_, Some(Payload::Kept)) => self.kept().map(Some).collect(),
            Output::Node(_, Some(Payload::Code(at))) => {
                let names: Vec<Ident> = self.names.iter().map(|(name, _)| name.clone()).collect();
                let field =
                    |name: Ident| self.names.iter().find(|own| own.0 == name).map(|own| own.1);
                split_commas(self.rule.body.code(at))
                    .iter()
                    .map(|code| bare_name(code, &names).and_then(field))
                    .collect()
            }
            _ => Vec::new(),
        };
        let mut moves = vec![None; count];
        for (index, source) in
            sources.iter().enumerate().filter(|_| sources.len() == count && !self.may_borrow)
        {
            moves[index] = source.filter(|&field| {
                !self.is_used_after(part, Use::Field(field)) && !sources[..index].contains(source)
            });
        }
        moves
    }
}
