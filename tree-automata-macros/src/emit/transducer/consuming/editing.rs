//! Rules that change the node that they have matched in place.
//!
//! All that can fail or panic runs first, while the tree is whole: the calls, each in the place of its
//! input, and the Rust code. Only then are nodes moved, if the rule changes the shape at all.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use tree_automata::__private::expand::{
    Instance, InstanceId, ListKind, Output, Rule, Shape, SortId,
};

use super::abilities::{InPlace, plain_call};
use super::owning::Pieces;
use crate::emit::rules::{Matched, Written};
use crate::emit::transducer::functions::{Arguments, Emitter, Mode};
use crate::emit::transducer::right::{Call, Inputs, RightSide, Step};
use crate::emit::values::{Field, Members, Owned, View};
use crate::model::{Container, Layout, ListLayout, Pointer};

/// The input of a rule that changes the shape: whole at first, and in the end in `pieces`.
struct Reshaping<'a> {
    emitter: &'a Emitter<'a>,
    rule: &'a Rule,
    root: &'a View,
    pieces: Pieces<'a>,
    /// Copies of the annotations of the root, if a call may replace that.
    annotations: Option<Vec<Field>>,
}

impl Inputs for Reshaping<'_> {
    fn defers(&self) -> bool {
        true
    }

    fn before_code(&self) -> (TokenStream, Matched) {
        let Some(annotations) = &self.annotations else {
            return self.emitter.look_again(self.rule, self.root);
        };
        // The root is only used whole, and may have another shape by now.
        let mut matched = Matched {
            annotations: annotations.clone(),
            ..Matched::nothing(self.rule.pattern.nodes().len())
        };
        matched.subtrees[self.rule.pattern.root()] = Some(self.root.reference());
        let written = Written::of_pass(self.emitter.checked.body, self.rule);
        (self.emitter.code(&written).bind_again(&written, &matched), matched)
    }

    fn moves(&self, part: usize, count: usize) -> Vec<Option<Ident>> {
        self.pieces.moves(part, count)
    }

    fn call(&self, call: Call) -> Step {
        let emitter = self.emitter;
        let is_last = self.pieces.uses.is_last(call.part, call.input);
        let (opening, view) = emitter.descend(
            self.rule,
            call.input,
            &if is_last { self.root.mutable() } else { self.root.clone() },
        );
        if is_last && view.is_node() {
            let editing = emitter.edit_child(call.callee, &view, &call.arguments, &call.way_up);
            let value = self.pieces.subtrees[call.input].as_ref().map(|owned| owned.value.clone());
            return Step { computing: quote!(#opening #editing), value: value.unwrap_or_default() };
        }
        let result = emitter.to.fresh("result");
        let shape = emitter.pass.instances[call.callee].result;
        let (computing, value) = emitter.collected(
            shape,
            &result,
            &call.arguments,
            &call.way_up,
            |arguments| match view.container() {
                Some(list) if is_last => {
                    emitter.call_owning(call.callee, &emitter.take_out(&view, list), arguments)
                }
                _ => emitter.call(call.callee, &view, arguments),
            },
        );
        let value = call.destination.map_or(value.clone(), |list| {
            let adding = emitter.add_all(&list, &value);
            quote!({ #adding })
        });
        Step { computing: quote!(#opening #computing), value }
    }
}

impl<'a> Emitter<'a> {
    /// A block that gives the input of a function that [edits](Mode::Edit) the value of a rule.
    pub(super) fn edit(&self, instance: &Instance, rule: &'a Rule, input: &View) -> TokenStream {
        let private = &self.private;
        let place = input.place();
        let old = self.from.fresh("old");
        let owned = Owned::of(input, &old);
        if let Some((part, calls)) = self.abilities().same_node(rule) {
            return self.edit_same_node(rule, part, &calls, input);
        } else if !self.abilities().uses(rule).are_disjoint() {
            let value = self.borrowing(rule, input);
            let (dropping, _) = self.guard_input(owned, true);
            return quote!({ let #old = #value; let #old = ::core::mem::replace(&mut #place, #old); #dropping });
        }
        let (unpacking, pieces) = Pieces::of(self, rule, owned, false);
        let copies =
            pieces.uses.is_whole(rule.pattern.root()).then(|| self.copy_annotations(rule, input));
        let (copying, annotations) = copies.unzip();
        let reshaping = Reshaping { emitter: self, rule, root: input, pieces, annotations };
        let (early, late) = RightSide::new(self, rule).in_two_phases(&reshaping);
        let ty = self.to.value_type(instance.sort);
        quote!({ #copying #early #private::replace_with(&mut #place, |#old| -> #ty { #unpacking #late }); })
    }

    /// Statements that bind the names of a rule anew, after a change of its input has ended their borrows.
    fn look_again(&self, rule: &'a Rule, root: &View) -> (TokenStream, Matched) {
        let written = Written::of_pass(self.checked.body, rule);
        let uses = self.abilities().uses(rule);
        let (opening, matched, _) = self.reopen(rule, root, |node| !uses.is_whole(node));
        let names = self.code(&written).bind_again(&written, &matched);
        (quote!(#opening #names), matched)
    }

    /// Statements that lead from `root` to a node of the left side of a rule.
    fn descend(&self, rule: &Rule, node: usize, root: &View) -> (TokenStream, View) {
        let mut statements = TokenStream::new();
        let mut view = root.clone();
        for (above, child) in rule.pattern.path_to(node) {
            let Some(constructor) = rule.pattern[above].head.constructor else { break };
            let (opening, mut opened) = self.from.open(&view, constructor);
            statements.extend(opening);
            view = opened.children.swap_remove(child);
        }
        (statements, view)
    }

    /// A block for a rule that builds the node which it reads.
    pub(super) fn edit_same_node(
        &self,
        rule: &'a Rule,
        part: usize,
        calls: &[InPlace],
        node: &View,
    ) -> TokenStream {
        let Output::Node(constructor, _) = rule.right[part].head.output else {
            return TokenStream::new();
        };
        let right = RightSide::new(self, rule);
        let mut statements = TokenStream::new();
        // The node is opened anew only where Rust code has looked at it.
        let mut opened = None;
        for (position, call) in calls.iter().enumerate() {
            let (rebinding, arguments) = right.rebind(call.part);
            if !rebinding.is_empty() {
                statements.extend([self.look_again(rule, node).0, rebinding]);
                opened = None;
            }
            if self.abilities().is_identity(call.callee) {
                continue;
            }
            let children = opened.get_or_insert_with(|| {
                let (opening, opened) = self.from.open(&node.mutable(), constructor);
                statements.extend(opening);
                opened.children
            });
            let way_up = right.way_up(rule.pattern.top().children[position], false);
            statements.extend(self.edit_child(
                call.callee,
                &children[position],
                &arguments,
                &way_up,
            ));
        }
        let unchanged = self.abilities().unchanged_fields(rule, part);
        if unchanged.contains(&false) {
            let stay: Vec<Option<Ident>> =
                unchanged.iter().map(|&stays| stays.then(|| self.to.fresh("unchanged"))).collect();
            let (looking, matched) = self.look_again(rule, node);
            let (computing, values) = right.code.payload(
                self.to,
                &matched.payloads[rule.pattern.root()],
                &rule.right[part].head,
                &stay,
            );
            let (opening, opened) = self.from.open(&node.mutable(), constructor);
            let changed =
                opened.payloads.iter().zip(values).zip(unchanged).filter(|(_, stays)| !stays);
            let assignments =
                changed.map(|((Field { reference, .. }, value), _)| quote!(*#reference = #value;));
            statements.extend(quote!(#looking #computing #opening #(#assignments)*));
        }
        quote!({ #statements })
    }

    /// Statements that leave the result of a call in the place of its input.
    fn edit_child(
        &self,
        callee: InstanceId,
        child: &View,
        arguments: &Arguments,
        way_up: &TokenStream,
    ) -> TokenStream {
        let abilities = self.abilities();
        let instance = &self.pass.instances[callee];
        if abilities.is_identity(callee) {
            return TokenStream::new();
        }
        let Some(list) =
            child.container().filter(|list| !abilities.edits(callee) || !list.is_mutable_slice())
        else {
            let (prelude, child) = self.from.passable(child);
            let result =
                self.call_function(callee, Mode::Edit, &child, &child.reference(), arguments);
            let editing = self.propagate(&result, way_up);
            return quote!(#prelude #editing;);
        };
        if let Some(member) =
            self.spliced_by(instance, list).filter(|_| list.container == Container::Vec)
        {
            return self.splice_members(member, (child.sort, child.place()), arguments, way_up);
        }
        let members = self.to.fresh("members");
        let shape = Shape::One(child.sort);
        let (computing, value) = self.collected(shape, &members, arguments, way_up, |arguments| {
            self.call_owning(callee, &self.take_out(child, list), arguments)
        });
        let container = self.to.container(list, &value);
        let place = child.place();
        quote!(#computing #place = #container;)
    }

    /// A list of the input, which is left empty.
    fn take_out(&self, view: &View, list: &ListLayout) -> Owned {
        let place = view.place();
        let empty = self.from.empty_container(list);
        Owned {
            view: view.owned_by(place),
            place: place.clone(),
            value: self.from.taken(list, &quote!(::core::mem::replace(&mut #place, #empty))),
        }
    }

    /// Statements that leave all that a call gives in `variable`, and an expression that takes it from there.
    fn collected(
        &self,
        shape: Shape,
        variable: &Ident,
        arguments: &Arguments,
        way_up: &TokenStream,
        call: impl FnOnce(&Arguments) -> TokenStream,
    ) -> (TokenStream, TokenStream) {
        let is_held = self.plan.is_fallible && self.must_hold();
        let hold = |value: TokenStream| if is_held { self.hold(shape, &value) } else { value };
        let value = if is_held { quote!(#variable.take()) } else { quote!(#variable) };
        if !shape.is_many() && self.pass.output.sorts.list(shape.sort()).is_none() {
            let result = hold(self.propagate(&call(arguments), way_up));
            return (quote!(let #variable = #result;), value);
        }
        let list = if is_held { quote!(&mut *#variable) } else { quote!(&mut #variable) };
        let adding = self.propagate(
            &call(&Arguments { rebound: arguments.rebound.clone(), own: vec![list] }),
            way_up,
        );
        let empty = hold(self.new_list(shape));
        (quote!(let mut #variable = #empty; #adding;), value)
    }

    /// If an instance maps over a list of bare or boxed nodes that keep their sort, what it calls on each.
    fn spliced_by(&self, instance: &Instance, list: &ListLayout) -> Option<InstanceId> {
        let node = match &list.member {
            Layout::Pointer(Pointer::Box, inner) => inner,
            bare => bare,
        };
        let is_plain = instance.is_mapping
            && self.abilities().keeps_sort(instance)
            && matches!(node, Layout::Node(_));
        let rule = Self::rule_for_members(instance).filter(|_| is_plain)?;
        plain_call(rule, rule.right.top().children[0]).map(|(call, _)| call.callee)
    }

    /// Statements that change a list which has been taken in place, and then add it to `out`.
    pub(super) fn splice_taken(&self, instance: &Instance, list: &Owned) -> Option<TokenStream> {
        let is_sequence =
            matches!(self.pass.input.sorts.list(instance.sort), Some((_, ListKind::Sequence)));
        let bare = list.view.list().filter(|list| matches!(list.member, Layout::Node(_)))?;
        let member = self.spliced_by(instance, bare).filter(|_| is_sequence)?;
        let private = &self.private;
        let members = self.to.fresh("members");
        let taken = &list.value;
        let mut value = quote!(#taken.into_vec());
        let mut place = quote!(#members);
        let mut taking = None;
        if self.plan.is_fallible && self.must_hold() {
            value = self.hold(Shape::One(instance.sort), &value);
            place = quote!((*#members));
            taking = Some(quote!(.take()));
        }
        let splicing =
            self.splice_members(member, (instance.sort, &place), &Arguments::default(), &quote!());
        let out = Self::out();
        Some(
            quote!(let mut #members = #value; #splicing #private::Members::add_taken(#out, #members #taking);),
        )
    }

    /// A loop in which `callee` keeps or replaces each member of the `Vec` at `place`.
    fn splice_members(
        &self,
        callee: InstanceId,
        (sort, place): (SortId, &TokenStream),
        arguments: &Arguments,
        way_up: &TokenStream,
    ) -> TokenStream {
        let private = &self.private;
        let splice = self.from.fresh("splice");
        let member = View::node(self.pass.instances[callee].sort, &splice);
        let result =
            self.call_function(callee, Mode::Splice, &member, &quote!(&mut #splice), arguments);
        let from_member = self.way_up_from_member(sort);
        let splicing = self.propagate(&result, &quote!(#from_member #way_up));
        let looping =
            self.counted_loop(sort, &quote!(while !#splice.is_done()), &quote!(#splicing;));
        quote!({ let mut #splice = #private::Splice::new(&mut #place); #looping })
    }

    /// The body of a mapping that edits each member of a slice.
    pub(super) fn edit_members(&self, instance: &Instance, list: &View) -> TokenStream {
        let done = self.done();
        let item = Self::rule_for_members(instance)
            .and_then(|rule| plain_call(rule, rule.right.top().children[0]));
        let Some(((item, _), Members { slice, variable, member, .. })) =
            item.zip(self.from.members(&list.mutable()))
        else {
            return done;
        };
        let editing = self.edit_child(
            item.callee,
            &member,
            &Arguments::default(),
            &self.way_up_from_member(instance.sort),
        );
        let looping = self.counted_loop(instance.sort, &quote!(for #variable in #slice), &editing);
        quote!(#looping #done)
    }
}
