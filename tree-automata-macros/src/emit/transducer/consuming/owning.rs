//! Rules that own the node that they have matched.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use tree_automata::__private::expand::{BottomUp, Instance, InstanceId, Output, Rule};

use super::uses::Uses;
use crate::emit::local;
use crate::emit::rules::{Matched, Written};
use crate::emit::transducer::functions::{Arguments, Emitter, Mode};
use crate::emit::transducer::right::{Call, Inputs, RightSide, Step, Way};
use crate::emit::values::{Field, Owned, Unpacked, View};

/// A matched input that has been taken apart as far as its rule allows.
pub struct Pieces<'a> {
    emitter: &'a Emitter<'a>,
    pub uses: Uses<'a>,
    pub matched: Matched,
    /// For each node of the left side that has not been opened, what owns it.
    pub subtrees: Vec<Option<Owned>>,
    /// For each that has, the variables of its payload.
    payloads: Vec<Vec<Ident>>,
}

impl<'a> Pieces<'a> {
    fn empty(emitter: &'a Emitter<'a>, rule: &'a Rule) -> Self {
        let nodes = rule.pattern.nodes().len();
        let uses = emitter.abilities().uses(rule);
        Self {
            emitter,
            uses,
            matched: Matched::nothing(nodes),
            subtrees: vec![None; nodes],
            payloads: vec![Vec::new(); nodes],
        }
    }

    /// The statements that take `root` apart, and the pieces. If `may_fail`, none is sure to be used.
    pub fn of(
        emitter: &'a Emitter<'a>,
        rule: &'a Rule,
        root: Owned,
        may_fail: bool,
    ) -> (TokenStream, Self) {
        let mut this = Self::empty(emitter, rule);
        let mut statements = TokenStream::new();
        this.subtrees[rule.pattern.root()] = Some(root);
        for node in rule.pattern.pre_order() {
            let Some(owned) = this.subtrees[node].take() else { continue };
            let head = rule.pattern[node].head;
            let Some(constructor) = head.constructor.filter(|_| !this.uses.is_whole(node)) else {
                let is_sure = !may_fail && this.uses.is_moved(node) && !emitter.plan.skips();
                let (holding, owned) = emitter.guard_input(owned, !is_sure);
                statements.extend(holding);
                this.matched.subtrees[node] = Some(owned.view.reference());
                this.subtrees[node] = Some(owned);
                continue;
            };
            let unpacked = emitter.from.unpack(&owned, constructor, this.uses.name(node));
            statements.extend(this.add(rule, node, &unpacked));
        }
        (statements, this)
    }

    fn add(&mut self, rule: &Rule, node: usize, unpacked: &Unpacked) -> TokenStream {
        self.payloads[node] =
            unpacked.payloads.iter().map(|(_, variable)| variable.clone()).collect();
        self.matched.payloads[node] = unpacked
            .payloads
            .iter()
            .map(|(slot, variable)| Field { slot: *slot, reference: quote!(&#variable) })
            .collect();
        if node == rule.pattern.root() {
            self.matched.annotations.clone_from(&unpacked.annotations);
        }
        for (&child, owned) in rule.pattern[node].children.iter().zip(&unpacked.children) {
            self.subtrees[child] = Some(owned.clone());
        }
        unpacked.statements.clone()
    }
}

impl Inputs for Pieces<'_> {
    fn before_code(&self) -> (TokenStream, Matched) {
        (TokenStream::new(), self.matched.clone())
    }

    fn moves(&self, part: usize, count: usize) -> Vec<Option<Ident>> {
        let moves = self.uses.moves(part, count).into_iter();
        moves
            .map(|field| field.map(|field| self.payloads[field.node][field.index].clone()))
            .collect()
    }

    fn call(&self, call: Call) -> Step {
        let emitter = self.emitter;
        let Some(owned) = &self.subtrees[call.input] else { return Step::default() };
        let result = match self.uses.is_last(call.part, call.input) {
            true => emitter.call_owning(call.callee, owned, &call.arguments()),
            false => emitter.call(call.callee, &owned.view, &call.arguments()),
        };
        Step { computing: TokenStream::new(), value: emitter.propagate(&result, &call.way_up) }
    }
}

impl<'a> Emitter<'a> {
    pub fn call_owning(
        &self,
        callee: InstanceId,
        input: &Owned,
        arguments: &Arguments,
    ) -> TokenStream {
        self.call_function(callee, Mode::Own, &input.view, &input.value, arguments)
    }

    /// Copies the annotations that new nodes may inherit from a root which will be gone by then.
    pub(super) fn copy_annotations(&self, rule: &Rule, root: &View) -> (TokenStream, Vec<Field>) {
        let builds = rule.right.heads().any(|part| matches!(part.output, Output::Node(..)));
        let mut statements = TokenStream::new();
        let mut copies = Vec::new();
        for Field { slot, reference } in self.from.annotations(root).into_iter().filter(|_| builds)
        {
            let copy = self.from.fresh("annotation");
            statements.extend(quote!(let #copy = ::core::clone::Clone::clone(#reference);));
            copies.push(Field { slot, reference: quote!(&#copy) });
        }
        (statements, copies)
    }

    /// The value of the right side of a rule that has matched `input`.
    pub(super) fn own(&self, instance: &Instance, rule: &'a Rule, input: &Owned) -> TokenStream {
        let node = self.from.fresh("node");
        let value = &input.value;
        let moved = Owned::of(&input.view, &node);
        if let Some((part, calls)) =
            self.abilities().same_node(rule).filter(|_| input.view.is_node())
        {
            let (holding, held) = self.guard_input(moved, self.plan.is_fallible);
            let editing = self.edit_same_node(rule, part, &calls, &held.view);
            let value_again = &held.value;
            let giving = if instance.result.is_many() {
                self.add(&Self::out(), value_again)
            } else {
                value_again.clone()
            };
            return quote!({ let mut #node = #value; #holding #editing #giving });
        }
        if !self.abilities().uses(rule).are_disjoint() {
            let (dropping, _) = self.guard_input(moved, true);
            let right = self.borrowing(rule, &input.view);
            let result = self.to.fresh("result");
            return quote!({ let #result = #right; let #node = #value; #dropping #result });
        }
        let (mut unpacking, mut pieces) =
            Pieces::of(self, rule, input.clone(), self.plan.is_fallible);
        if let Some(root) = &pieces.subtrees[rule.pattern.root()] {
            let (copying, copies) = self.copy_annotations(rule, &root.view);
            unpacking.extend(copying);
            pieces.matched.annotations = copies;
        }
        let written = Written::of_pass(self.checked.body, rule);
        let names = self.code(&written).bind_again(&written, &pieces.matched);
        let right = RightSide::new(self, rule).whole(&pieces);
        quote!({ #unpacking #names #right })
    }

    /// A loop that hands each member of a list to a state.
    pub(super) fn own_members(&self, instance: &'a Instance, list: &Owned) -> TokenStream {
        let done = self.done();
        let Some(rule) = Self::rule_for_members(instance) else { return done };
        if let Some(splicing) = self.splice_taken(instance, list) {
            return quote!(#splicing #done);
        }
        let rest = list.view.reference();
        let place = &list.place;
        let unpacked = self.from.pop(&list.view, &quote!(&mut #place));
        let mut pieces = Pieces::empty(self, rule);
        pieces.subtrees[rule.pattern.top().children[0]] = unpacked.children.first().cloned();
        let mut right = RightSide::new(self, rule);
        right.way = Way::Loop(self.way_up_from_member(instance.sort));
        let popping = &unpacked.statements;
        let item = right.first_item(&pieces);
        let expecting = self.expect(&Self::out(), &quote!((#rest).len()));
        let looping = self.counted_loop(
            instance.sort,
            &quote!(while !(#rest).is_empty()),
            &quote!(#popping #item),
        );
        let value = &list.value;
        quote!(#expecting #looping let _ = #value; #done)
    }

    pub(super) fn owning_bottom_up(
        &self,
        bottom_up: &BottomUp,
        instance: &'a Instance,
        input: &Owned,
    ) -> TokenStream {
        self.from.match_all(&input.view, |constructor, _| {
            let rules =
                instance.rules.iter().filter(|rule| rule.constructor() == Some(constructor));
            let mut unpacked = self.from.unpack(input, constructor, None);
            let mut statements = std::mem::take(&mut unpacked.statements);
            for child in &mut unpacked.children {
                let (holding, held) = self.guard_input(child.clone(), self.plan.is_fallible);
                statements.extend(holding);
                *child = held;
            }
            for (index, child) in unpacked.children.iter().enumerate() {
                statements.extend(self.run_child(constructor, index, |callee| {
                    self.call_owning(callee, child, &Arguments::default())
                }));
            }
            for rule in rules {
                let mut pieces = Pieces::empty(self, rule);
                pieces.add(rule, rule.pattern.root(), &unpacked);
                statements.extend(self.step(bottom_up, instance, rule, &pieces.matched, &pieces));
            }
            let stuck = self.no_step(bottom_up, constructor);
            quote!(#statements #stuck)
        })
    }

    /// The value of a rule of a function that [splices](Mode::Splice).
    pub(super) fn splice(&self, instance: &Instance, rule: &'a Rule) -> TokenStream {
        let [input, out, node] = ["input", "out", "node"].map(|name| local(name, 0));
        let view = View::node(instance.sort, &node);
        if let Some((part, calls)) = self.abilities().same_node(rule) {
            let editing = self.edit_same_node(rule, part, &calls, &view);
            return quote!({ let #node = #input.current(); #editing #input.keep(); });
        } else if !self.abilities().uses(rule).are_disjoint() {
            return self.splice_copy(instance, rule);
        }
        let taken = Owned::of(&view, &node);
        let value = self.own(instance, rule, &taken);
        let adding = (!instance.result.is_many()).then(|| self.add(&Self::out(), &quote!(#node)));
        quote!({ let #node = #input.take(); let #out = #input; let #node = #value; #adding })
    }

    /// Like `splice`, for a rule that needs the member where it is until its value is complete.
    fn splice_copy(&self, instance: &Instance, rule: &'a Rule) -> TokenStream {
        let [input, out, node] = ["input", "out", "node"].map(|name| local(name, 0));
        let result = self.to.fresh("result");
        let value = self.borrowing(rule, &View::node(instance.sort, &quote!(#input.peek())));
        let (dropping, _) =
            self.guard_input(Owned::of(&View::node(instance.sort, &node), &node), true);
        let removing = quote!(let #node = #input.take(); #dropping);
        if !instance.result.is_many() {
            let adding = self.add(&quote!(&mut *#input), &quote!(#result));
            return quote!({ let #result = #value; #removing #adding });
        }
        let mut empty = self.new_list(instance.result);
        let mut list = quote!(&mut #result);
        let mut members = quote!(#result);
        if self.plan.is_fallible && self.must_hold() {
            empty = self.hold(instance.result, &empty);
            list = quote!(&mut *#result);
            members = quote!(#result.take());
        }
        let adding = self.add_all(&quote!(&mut *#input), &members);
        quote!({ let mut #result = #empty; { let #out = #list; #value; } #removing #adding })
    }
}
