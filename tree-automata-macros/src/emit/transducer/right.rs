//! Evaluates the right side of a rule: children before parents, from left to right, each once.
//!
//! A part that gives one tree leaves it in a variable. A part that gives many adds them straight to the
//! list that they end up in, its *destination*.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use tree_automata::__private::expand::{InstanceId, Output, Part, Rule, Shape, Term, Value};

use super::functions::{Arguments, Emitter};
use super::plan::Passing;
use crate::emit::local;
use crate::emit::rules::{Code, Matched, Written};
use crate::emit::values::View;

/// How the subtrees that a rule calls states on are reached from the input of its function.
pub enum Way {
    /// Through its left side.
    Pattern,
    /// In a loop, which makes this method call on a failure. Its parameters are needed again.
    Loop(TokenStream),
}

/// Statements, and then an expression.
#[derive(Default)]
pub struct Step {
    pub computing: TokenStream,
    pub value: TokenStream,
}

/// A call whose arguments have been computed.
pub struct Call {
    pub part: usize,
    pub callee: InstanceId,
    /// The node of the left side that it goes on with.
    pub input: usize,
    pub arguments: Arguments,
    /// The list that it adds to, if it gives many trees.
    pub destination: Option<TokenStream>,
    /// The method call that moves a failure up from its input.
    pub way_up: TokenStream,
}

impl Call {
    /// The arguments with the destination.
    pub fn arguments(&self) -> Arguments {
        let own = self.arguments.own.iter().chain(&self.destination);
        Arguments { rebound: self.arguments.rebound.clone(), own: own.cloned().collect() }
    }
}

/// How a right side gets at what its left side has matched.
pub trait Inputs {
    /// Whether all that is computed must come before any node is built.
    fn defers(&self) -> bool {
        false
    }

    /// The statements that Rust code needs before it, and what it can then read.
    fn before_code(&self) -> (TokenStream, Matched);

    /// For each of the `count` fields that a part builds, the variable to move there, if there is one.
    fn moves(&self, _part: usize, _count: usize) -> Vec<Option<Ident>> {
        Vec::new()
    }

    fn call(&self, call: Call) -> Step;
}

/// An input that is only read.
pub struct Borrowed<'a> {
    pub emitter: &'a Emitter<'a>,
    pub matched: &'a Matched,
    pub views: &'a [Option<View>],
}

impl Inputs for Borrowed<'_> {
    fn before_code(&self) -> (TokenStream, Matched) {
        (TokenStream::new(), self.matched.clone())
    }

    fn call(&self, call: Call) -> Step {
        let result = self.views[call.input]
            .as_ref()
            .map(|view| self.emitter.call(call.callee, view, &call.arguments()));
        Step {
            computing: TokenStream::new(),
            value: self.emitter.propagate(&result.into_token_stream(), &call.way_up),
        }
    }
}

pub struct RightSide<'a> {
    emitter: &'a Emitter<'a>,
    pub rule: Written<'a>,
    pub code: Code<'a>,
    pub way: Way,
    right: &'a Term<Part>,
    parents: Vec<Option<usize>>,
    is_needed: Vec<bool>,
}

/// Some parts of a right side that are evaluated together: all, or those of an argument by name.
#[derive(Clone, Copy)]
struct Scope<'v> {
    root: usize,
    inputs: &'v dyn Inputs,
}

fn variable(part: usize) -> Ident {
    local("part", part)
}

impl<'a> RightSide<'a> {
    pub fn new(emitter: &'a Emitter<'a>, rule: &'a Rule) -> Self {
        let written = Written::of_pass(emitter.checked.body, rule);
        Self {
            emitter,
            code: emitter.code(&written),
            rule: written,
            way: Way::Pattern,
            right: &rule.right,
            parents: rule
                .right
                .parents()
                .into_iter()
                .map(|parent| parent.map(|(parent, _)| parent))
                .collect(),
            is_needed: emitter.plan.needed_parts(rule),
        }
    }

    /// An expression for the tree that the rule gives. If it gives many, it adds them to `out`.
    pub fn whole(&self, inputs: &dyn Inputs) -> TokenStream {
        let private = &self.emitter.private;
        let frame = local("frame", 0);
        let has_frame =
            self.emitter.plan.is_partial && self.emitter.plan.passing == Passing::Closures;
        let frame = has_frame.then(
            || quote!(let #frame = <#private::Frame as ::core::default::Default>::default();),
        );
        let (_, value) = self.in_two_phases(inputs);
        quote!({ #frame #value })
    }

    /// For inputs that defer: the statements that compute, and then the expression that builds.
    pub fn in_two_phases(&self, inputs: &dyn Inputs) -> (TokenStream, TokenStream) {
        let Step { computing, value } = self.evaluate(Scope { root: self.right.root(), inputs });
        (computing, value)
    }

    /// Statements that add to `out` what the first item of the rule's list gives.
    pub fn first_item(&self, inputs: &dyn Inputs) -> TokenStream {
        let root = self.right.top().children[0];
        let value = self.evaluate(Scope { root, inputs }).value;
        if self.right[root].head.shape.is_many() {
            return quote!(#value;);
        }
        let [out, member] = ["out", "member"].map(|name| local(name, 0));
        let adding = self.emitter.add(&quote!(&mut *#out), &quote!(#member));
        quote!(let #member = #value; #adding)
    }

    fn evaluate(&self, scope: Scope<'_>) -> Step {
        let mut is_here = self.is_needed.clone();
        for index in self.right.below(scope.root).rev().filter(|&index| index != scope.root) {
            let parent = self.parents[index].unwrap_or(index);
            is_here[index] &= is_here[parent] && !self.is_by_name(index);
        }
        let mut lists = TokenStream::new();
        let mut early = TokenStream::new();
        let mut statements = TokenStream::new();
        for index in self.right.below(scope.root).filter(|&index| is_here[index]) {
            let is_many = self.right[index].head.shape.is_many();
            lists.extend(is_many.then(|| self.declare_list(index, scope)).flatten());
            let [computing, finishing] =
                if is_many { self.many(index, scope) } else { self.one(index, scope) };
            let phase = if scope.inputs.defers() { &mut early } else { &mut statements };
            phase.extend(computing);
            statements.extend(finishing);
        }
        let value = (!self.right[scope.root].head.shape.is_many()).then(|| variable(scope.root));
        Step { computing: early, value: quote!({ #lists #statements #value }) }
    }

    fn parent(&self, index: usize, scope: Scope<'_>) -> Option<(usize, Part)> {
        self.parents[index]
            .filter(|_| index != scope.root)
            .map(|parent| (parent, self.right[parent].head))
    }

    /// Whether a part is an argument that is passed by name.
    fn is_by_name(&self, index: usize) -> bool {
        let is_argument = self.parents[index]
            .is_some_and(|parent| matches!(self.right[parent].head.output, Output::Value(_)));
        is_argument && self.emitter.plan.passing == Passing::Closures
    }

    /// Whether a failure can come between the computing of a part and its use.
    fn is_held(&self, index: usize, scope: Scope<'_>) -> bool {
        let Some((parent, own)) = self.parent(index, scope) else { return false };
        let has_errors = |part: &Part| {
            self.emitter.effects.error.is_some() && !self.rule.code_of(part).is_empty()
        };
        let may_fail = |part: usize| {
            has_errors(&self.right[part].head)
                || matches!(self.right[part].head.output, Output::Value(_))
        };
        let is_at_risk = match self.right[index].head.output {
            _ if self.right[index].head.shape.is_many() => true,
            Output::Node(..) if self.right[index].children.is_empty() => false,
            _ => {
                own.output != Output::List
                    && (has_errors(&own) || (index + 1..parent).any(may_fail))
            }
        };
        is_at_risk
            && self.emitter.plan.is_fallible
            && self.emitter.must_hold()
            && !scope.inputs.defers()
    }

    /// The value of a part that has been computed.
    fn take(&self, index: usize, scope: Scope<'_>) -> TokenStream {
        let variable = variable(index);
        if self.is_held(index, scope) { quote!(#variable.take()) } else { quote!(#variable) }
    }

    /// Declares the variable of a part that gives many trees, if it is their destination.
    fn declare_list(&self, index: usize, scope: Scope<'_>) -> Option<TokenStream> {
        let (_, parent) =
            self.parent(index, scope).filter(|(_, parent)| parent.output != Output::List)?;
        let shape =
            if parent.output == Output::Pack { parent.shape } else { self.right[index].head.shape };
        let mut list = self.emitter.new_list(shape);
        if self.is_held(index, scope) {
            list = self.emitter.hold(shape, &list);
        }
        let variable = variable(index);
        let items = &self.right[index].children;
        let is_fixed = self.right[index].head.output == Output::List
            && items.iter().all(|&item| !self.right[item].head.shape.is_many());
        let length = items.len();
        let expecting = is_fixed
            .then(|| self.emitter.expect(&self.destination(index, scope), &quote!(#length)))
            .flatten();
        Some(quote!(let mut #variable = #list; #expecting))
    }

    /// A mutable reference to the list that the trees of a part go to.
    fn destination(&self, mut index: usize, scope: Scope<'_>) -> TokenStream {
        while let Some((parent, part)) = self.parent(index, scope) {
            if part.output != Output::List {
                let variable = variable(index);
                return if self.is_held(index, scope) {
                    quote!(&mut *#variable)
                } else {
                    quote!(&mut #variable)
                };
            }
            index = parent;
        }
        let out = local("out", 0);
        quote!(&mut *#out)
    }

    /// The statements that a part needs before its Rust code, if it has any.
    fn before_code(&self, index: usize, scope: Scope<'_>) -> Option<TokenStream> {
        (!self.rule.code_of(&self.right[index].head).is_empty())
            .then(|| scope.inputs.before_code().0)
    }

    /// The statements that compute for a part that gives one tree, and those that build it.
    fn one(&self, index: usize, scope: Scope<'_>) -> [TokenStream; 2] {
        let emitter = self.emitter;
        let part = &self.right[index].head;
        let children = &self.right[index].children;
        let variable = variable(index);
        let Step { computing, mut value } = match part.output {
            Output::Node(constructor, _) => {
                let (looking, matched) = scope.inputs.before_code();
                let moves = scope.inputs.moves(index, emitter.to.model.payloads[constructor].len());
                let (computing, mut ingredients) = self.code.fields(
                    [emitter.from, emitter.to],
                    (&self.rule, &matched),
                    part,
                    &moves,
                );
                ingredients.children =
                    children.iter().map(|&child| self.take(child, scope)).collect();
                let looking = (!computing.is_empty()).then_some(looking);
                Step {
                    computing: quote!(#looking #computing),
                    value: emitter.node(constructor, ingredients),
                }
            }
            Output::Code => {
                let sort = part.shape.sort();
                let looking = self.before_code(index, scope);
                let computing = self.code.bind(&variable, part.at, &emitter.to.value_type(sort));
                Step {
                    computing: quote!(#looking #computing),
                    value: emitter.adopt(sort, &variable),
                }
            }
            Output::Value(value) => self.value(index, value, scope),
            Output::Pack | Output::List => {
                Step { computing: TokenStream::new(), value: self.take(children[0], scope) }
            }
        };
        if self.is_held(index, scope) {
            value = emitter.hold(part.shape, &value);
        }
        let list = self.parent(index, scope).filter(|(_, parent)| parent.output == Output::List);
        let adding =
            list.map(|(list, _)| emitter.add(&self.destination(list, scope), &quote!(#variable)));
        [computing, quote!(let #variable = #value; #adding)]
    }

    /// The same for a part that gives many trees.
    fn many(&self, index: usize, scope: Scope<'_>) -> [TokenStream; 2] {
        let part = &self.right[index].head;
        match part.output {
            Output::Value(value) => {
                let Step { computing, value } = self.value(index, value, scope);
                [computing, quote!(#value;)]
            }
            Output::Code => {
                let looking = self.before_code(index, scope);
                let members = self.emitter.to.fresh("members");
                let whole =
                    self.parent(index, scope).filter(|(_, parent)| parent.output == Output::Pack);
                let ty = whole
                    .map_or(quote!(_), |(_, pack)| self.emitter.to.value_type(pack.shape.sort()));
                let mut computing = self.code.bind(&members, part.at, &ty);
                if scope.inputs.defers() {
                    // An iterator may borrow the input, and have effects.
                    let private = &self.emitter.private;
                    computing.extend(quote!(let #members: #private::Vec<_> = ::core::iter::FromIterator::from_iter(#members);));
                }
                let adding = self.emitter.adopt_members(
                    part.shape.sort(),
                    &self.destination(index, scope),
                    &members,
                );
                [quote!(#looking #computing), adding]
            }
            _ => Default::default(),
        }
    }

    /// Which parameter, or from the leaves up which child's output, a part stands for.
    fn stored(&self, part: &Part) -> Option<usize> {
        match part.output {
            Output::Value(Value::Parameter(index)) => Some(index),
            Output::Value(Value::Call { input, .. }) if self.emitter.pass.bottom_up.is_some() => {
                self.rule.pattern.top().children.iter().position(|&child| child == input)
            }
            _ => None,
        }
    }

    /// Statements, and then an expression that gives the tree of a value, or adds its trees to their list.
    fn value(&self, index: usize, value: Value, scope: Scope<'_>) -> Step {
        match (self.stored(&self.right[index].head), value) {
            (Some(stored), _) => Step {
                computing: TokenStream::new(),
                value: self.place_stored(index, stored, scope),
            },
            (None, Value::Call { callee, input, .. }) => {
                self.call(index, InstanceId(callee as u32), input, scope)
            }
            (None, _) => unreachable!("only rewrite rules have variables"),
        }
    }

    fn place_stored(&self, index: usize, number: usize, scope: Scope<'_>) -> TokenStream {
        let emitter = self.emitter;
        let [stored, stack] = [local("stored", number), local("stack", 0)];
        let shape = self.right[index].head.shape;
        let destination = shape.is_many().then(|| self.destination(index, scope));
        if emitter.plan.passing == Passing::Closures {
            return emitter.propagate(&quote!(#stored(#stack, #destination)), &quote!());
        }
        let is_used_later = |later: usize| {
            self.is_needed[later] && self.stored(&self.right[later].head) == Some(number)
        };
        let is_kept = matches!(self.way, Way::Loop(_))
            || (index + 1..self.is_needed.len()).any(is_used_later);
        let (reference, value) = match emitter.holds_stored() {
            true => (quote!(&*#stored), quote!(#stored.take())),
            false => (quote!(&#stored), quote!(#stored)),
        };
        let statement = match (destination, is_kept && !emitter.is_shared()) {
            (None, true) => return emitter.to.copy(shape.sort(), &reference),
            (None, false) => return value,
            (Some(list), true) => emitter.to.copy_members(shape.sort(), &reference, &list),
            (Some(list), false) => emitter.add_all(&list, &value),
        };
        quote!({ #statement })
    }

    fn call(&self, index: usize, callee: InstanceId, input: usize, scope: Scope<'_>) -> Step {
        let mut statements = TokenStream::new();
        let (rebinding, mut arguments) = self.rebind(index);
        let mut has_closures = false;
        for &argument in
            self.right[index].children.iter().filter(|&&argument| self.is_needed[argument])
        {
            arguments.own.push(match self.stored(&self.right[argument].head) {
                _ if !self.is_by_name(argument) => self.take(argument, scope),
                Some(number) => local("stored", number).into_token_stream(),
                None => {
                    has_closures = true;
                    statements.extend(self.closure(Scope { root: argument, ..scope }));
                    variable(argument).into_token_stream()
                }
            });
        }
        let looking = self.before_code(index, scope);
        let destination =
            self.right[index].head.shape.is_many().then(|| self.destination(index, scope));
        let way_up = self.way_up(input, has_closures);
        let Step { computing, value } =
            scope.inputs.call(Call { part: index, callee, input, arguments, destination, way_up });
        Step { computing: quote!(#statements #looking #rebinding #computing), value }
    }

    /// The statements that compute what a call rebinds, and the arguments that then hold it.
    pub fn rebind(&self, call: usize) -> (TokenStream, Arguments) {
        let mut statements = TokenStream::new();
        let mut arguments = Arguments::default();
        for rebind in self.rule.rebinds(&self.right[call].head) {
            let name = rebind.name.to_string();
            let value = self.emitter.to.fresh("rebound");
            let parameter =
                self.emitter.effects.parameters.iter().find(|parameter| parameter.name == name);
            let ty = parameter.map(|parameter| &parameter.ty).into_token_stream();
            statements.extend(self.code.bind(&value, rebind.code, &ty));
            arguments.rebound.push((name, value));
        }
        (statements, arguments)
    }

    /// The method call that moves a failure up from a node of the left side.
    pub fn way_up(&self, input: usize, has_closures: bool) -> TokenStream {
        let frame = local("frame", 0);
        let pattern = self.rule.pattern;
        let steps = pattern.path_to(input).into_iter().map(|(node, child)| {
            let constructor = pattern[node].head.constructor.map_or(0, |id| id.0);
            quote!((#constructor, #child))
        });
        match &self.way {
            Way::Loop(step) => step.clone(),
            Way::Pattern if has_closures => quote!(.under_call(&#frame, &[#(#steps),*])),
            Way::Pattern => quote!(.under(&[#(#steps),*])),
        }
    }

    /// Declares the closure for an argument that is passed by name.
    fn closure(&self, scope: Scope<'_>) -> TokenStream {
        let emitter = self.emitter;
        let [stack, out, frame, watch] =
            ["stack", "out", "frame", "watch"].map(|name| local(name, 0));
        let shape = self.right[scope.root].head.shape;
        let variable = variable(scope.root);
        let ty = emitter.parameter_type(shape);
        let (out, value) = match shape {
            Shape::One(_) => (None, emitter.stored_type(shape)),
            Shape::Many(_) => (Some(out), quote!(())),
        };
        let result = emitter.result_type(&value);
        let counting = emitter
            .plan
            .watches
            .then(|| emitter.propagate(&quote!(#watch.call()), &quote!()))
            .into_iter();
        let body = emitter.success(&self.evaluate(scope).value);
        let leaving = emitter
            .plan
            .is_partial
            .then(|| quote!(.map_err(|__failed| __failed.in_argument(&#frame))));
        quote!(let #variable: #ty = &|#stack, #out| #stack.ensure(|#stack| -> #result { #(#counting;)* #body }) #leaving;)
    }
}
