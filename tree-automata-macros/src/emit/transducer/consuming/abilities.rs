//! Which states can work in place, and which change nothing at all.

use std::collections::BTreeSet;

use tree_automata::__private::expand::{
    IdVec, Instance, InstanceId, Output, Part, Pass, Payload, Rule, Shape, SortId, Value,
};

use super::uses::{FieldAt, Uses};
use crate::emit::rules::Written;
use crate::model::{Layout, Model, Target};
use crate::parse::Body;

pub struct Abilities<'a> {
    pass: &'a Pass,
    body: &'a Body,
    model: &'a Model,
    /// Whether the input and the output are of the same Rust types.
    is_same_family: bool,
    /// The sorts of the lists that somewhere are no mutable slice.
    unsliced: BTreeSet<SortId>,
    edits: IdVec<InstanceId, bool>,
    is_identity: IdVec<InstanceId, bool>,
}

/// A call on a child whose result goes back in the same place.
pub struct InPlace {
    pub part: usize,
    pub callee: InstanceId,
}

/// The call that a part is, or that it makes a list of, unless that has arguments.
pub fn plain_call(rule: &Rule, mut part: usize) -> Option<(InPlace, usize)> {
    if rule.right[part].head.output == Output::Pack {
        part = rule.right[part].children[0];
    }
    let Output::Value(Value::Call { callee, input, .. }) = rule.right[part].head.output else {
        return None;
    };
    rule.right[part]
        .children
        .is_empty()
        .then_some((InPlace { part, callee: InstanceId(callee as u32) }, input))
}

fn find_unsliced(layout: &Layout, found: &mut BTreeSet<SortId>) {
    if let Layout::List(list) = layout {
        found.extend((!list.is_mutable_slice()).then_some(list.sort));
        find_unsliced(&list.member, found);
    }
    for part in layout.clone().parts_mut() {
        find_unsliced(part, found);
    }
}

impl<'a> Abilities<'a> {
    /// `None` unless the pass can move the parts of its input at all.
    pub fn new(pass: &'a Pass, body: &'a Body, [from, to]: [&'a Target; 2]) -> Option<Self> {
        let is_same_family =
            from.family().to_string() == to.family().to_string() && pass.bottom_up.is_none();
        let mut this = Self {
            pass,
            body,
            model: &from.model,
            is_same_family,
            unsliced: BTreeSet::new(),
            edits: pass.instances.filled(is_same_family),
            is_identity: pass.instances.filled(is_same_family),
        };
        for sort in from.model.sorts.iter() {
            let fields =
                sort.variants.iter().flat_map(|variant| &variant.fields).map(|(_, field)| field);
            for layout in fields.chain([&sort.layout]) {
                find_unsliced(layout, &mut this.unsliced);
            }
        }
        // Both are greatest fixed points.
        while let Some(id) =
            pass.instances.ids().find(|&id| this.edits[id] && !this.can_edit(&pass.instances[id]))
        {
            this.edits[id] = false;
        }
        while let Some(id) = pass
            .instances
            .ids()
            .find(|&id| this.is_identity[id] && !this.changes_nothing(&pass.instances[id]))
        {
            this.is_identity[id] = false;
        }
        // From the leaves up, the children are gone before any Rust code of their parent runs.
        let needs_input = |rule: &Rule| {
            let written = Written::of_pass(body, rule);
            rule.pattern
                .heads()
                .filter_map(|node| node.binder)
                .any(|at| written.mentioned(at, &written.code()).is_some())
        };
        (pass.bottom_up.is_none() || !pass.rules().any(needs_input)).then_some(this)
    }

    pub fn uses(&self, rule: &'a Rule) -> Uses<'a> {
        let is_needed = vec![true; rule.right.nodes().len()];
        Uses::new(
            Written::of_pass(self.body, rule),
            self.model,
            &is_needed,
            self.pass.bottom_up.is_none(),
        )
    }

    /// Whether an instance has a function that changes its input in place.
    pub fn edits(&self, id: InstanceId) -> bool {
        self.edits[id]
    }

    pub fn is_identity(&self, id: InstanceId) -> bool {
        self.is_identity[id]
    }

    /// Whether an instance gives what it reads, so that the result can go where the input was.
    pub fn keeps_sort(&self, instance: &Instance) -> bool {
        self.is_same_family
            && instance.parameters.is_empty()
            && instance.result == Shape::of(&self.pass.input, instance.sort)
    }

    /// Whether a call can leave its result in the place of its input. A list can always be taken out.
    pub fn works_in_place(&self, callee: InstanceId) -> bool {
        let instance = &self.pass.instances[callee];
        self.edits[callee] || self.keeps_sort(instance) && instance.result.is_many()
    }

    /// If a rule builds the node that it reads: the part that does, and the call on each child.
    pub fn same_node(&self, rule: &'a Rule) -> Option<(usize, Vec<InPlace>)> {
        let top = rule.right.top();
        let part = if let (Output::List, &[only]) = (top.head.output, &top.children[..]) {
            only
        } else {
            rule.right.root()
        };
        let Output::Node(constructor, _) = rule.right[part].head.output else { return None };
        if !self.is_same_family || rule.constructor() != Some(constructor) {
            return None;
        }
        let uses = self.uses(rule);
        let mut calls = Vec::new();
        for (&built, &child) in rule.right[part].children.iter().zip(&rule.pattern.top().children) {
            let (call, input) = plain_call(rule, built)?;
            if input != child
                || !self.works_in_place(call.callee)
                || !uses.is_last(call.part, child)
            {
                return None;
            }
            calls.push(call);
        }
        uses.are_disjoint().then_some((part, calls))
    }

    /// For each field of the node that `part` builds, whether it is that of the matched node as it is.
    pub fn unchanged_fields(&self, rule: &'a Rule, part: usize) -> Vec<bool> {
        let count = rule.constructor().map_or(0, |id| self.model.payloads[id].len());
        let moves = self.uses(rule).moves(part, count).into_iter().enumerate();
        moves
            .map(|(index, source)| source == Some(FieldAt { node: rule.pattern.root(), index }))
            .collect()
    }

    fn can_edit(&self, instance: &'a Instance) -> bool {
        if !self.keeps_sort(instance) {
            return false;
        } else if instance.is_mapping {
            let member = |rule: &Rule| {
                rule.right.top().children.first().is_none_or(|&item| {
                    let is_one = !rule.right[item].head.shape.is_many();
                    is_one
                        && plain_call(rule, item)
                            .is_some_and(|(call, _)| self.works_in_place(call.callee))
                })
            };
            return instance.rules.iter().all(member);
        }
        let is_named = self.pass.input.sorts.name(instance.sort).is_some();
        !instance.result.is_many()
            && instance
                .rules
                .iter()
                .all(|rule| self.same_node(rule).is_some() || is_named && self.can_reshape(rule))
    }

    /// Whether the calls of a rule can all run before any node is moved.
    fn can_reshape(&self, rule: &'a Rule) -> bool {
        let uses = self.uses(rule);
        let sorts = &self.pass.input.sorts;
        let can_run = |(part, head): (usize, &Part)| {
            let Output::Value(_) = head.output else { return true };
            let Some((call, input)) = plain_call(rule, part) else { return false };
            let path = rule.pattern.path_to(input);
            let is_reached = path
                .iter()
                .all(|&(above, _)| !self.unsliced.contains(&rule.pattern[above].head.sort));
            let is_rest = path.last().is_some_and(|&(above, child)| {
                child == 1 && sorts.list(rule.pattern[above].head.sort).is_some()
            });
            let sort = rule.pattern[input].head.sort;
            let is_movable = if sorts.list(sort).is_some() {
                !is_rest
            } else {
                self.edits[call.callee] && sorts.name(sort).is_some()
            };
            !uses.is_last(part, input) || is_reached && is_movable
        };
        !uses.are_disjoint() || rule.right.heads().enumerate().all(can_run)
    }

    fn changes_nothing(&self, instance: &'a Instance) -> bool {
        let is_quiet = |rule: &Rule, call: &InPlace| {
            self.is_identity[call.callee]
                && Written::of_pass(self.body, rule).code_of(&rule.right[call.part].head).is_empty()
        };
        if instance.is_mapping {
            let member = |rule: &Rule| {
                rule.right.top().children.first().is_none_or(|&item| {
                    plain_call(rule, item).is_some_and(|(call, _)| is_quiet(rule, &call))
                })
            };
            return self.keeps_sort(instance) && instance.rules.iter().all(member);
        }
        let copies = |rule: &'a Rule| {
            let Some((part, calls)) = self.same_node(rule) else { return false };
            let keeps_payload =
                matches!(rule.right[part].head.output, Output::Node(_, None | Some(Payload::Kept)))
                    || !self.unchanged_fields(rule, part).contains(&false);
            rule.guards.is_empty()
                && rule.lets.is_empty()
                && keeps_payload
                && calls.iter().all(|call| is_quiet(rule, call))
        };
        let flat = instance.rules.iter().filter(|rule| {
            rule.pattern.heads().filter(|node| node.constructor.is_some()).count() == 1
        });
        let covered = BTreeSet::from_iter(flat.map(Rule::constructor));
        self.keeps_sort(instance)
            && covered.len() == self.pass.input.sorts[instance.sort].constructors.len()
            && instance.rules.iter().all(copies)
    }
}
