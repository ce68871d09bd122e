//! One function for each state at each sort, and the calls of those.

use std::cell::RefCell;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use tree_automata::__private::expand::{Instance, InstanceId, Pass, Rule, Shape, SortId};

use super::consuming::Abilities;
use super::matching::Action;
use super::plan::{Passing, Plan};
use super::right::{Borrowed, RightSide, Way};
use crate::emit::rules::{Code, Effects, Exit, Matched, Written};
use crate::emit::values::{Members, View};
use crate::emit::{Checked, local};
use crate::model::{Generics, Target};
use crate::parse::Parameter;

/// Where a function has more rules, each gets a stack frame of its own. Otherwise that of a debug
/// build would have room for the variables of them all.
const RULES_IN_ONE_FRAME: usize = 12;

/// How a function gets its input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// By reference.
    Borrow,
    /// By value.
    Own,
    /// By mutable reference, through which it leaves its result.
    Edit,
    /// As the current member of a `Splice`, which it keeps, or replaces by its results.
    Splice,
}

/// An instance, for one Rust type of its input. Lists of one sort can differ in that.
#[derive(Clone)]
struct Function {
    instance: InstanceId,
    mode: Mode,
    input: View,
    input_type: TokenStream,
}

pub struct Emitter<'a> {
    pub checked: &'a Checked<'a>,
    pub effects: &'a Effects,
    pub from: &'a Target,
    pub to: &'a Target,
    pub pass: &'a Pass,
    pub plan: Plan,
    pub generics: Generics,
    pub private: TokenStream,
    /// Present if it moves the parts of its input.
    pub abilities: Option<Abilities<'a>>,
    /// Those that have been called so far.
    functions: RefCell<Vec<Function>>,
}

/// What a call passes beyond its input.
#[derive(Default)]
pub struct Arguments {
    /// For the parameters of the header that it rebinds.
    pub rebound: Vec<(String, Ident)>,
    /// For the parameters of the state, and then the list that it adds to.
    pub own: Vec<TokenStream>,
}

impl<'a> Emitter<'a> {
    pub fn new(
        checked: &'a Checked<'a>,
        effects: &'a Effects,
        [from, to]: [&'a Target; 2],
        pass: &'a Pass,
    ) -> Self {
        let plan = Plan::new(pass, checked.is_valid.then_some(checked.body), effects, from);
        let generics = Generics::of(&[from, to]);
        let moves = pass.is_consuming && checked.is_valid && plan.allows_moves();
        let abilities = moves.then(|| Abilities::new(pass, checked.body, [from, to])).flatten();
        Self {
            checked,
            effects,
            from,
            to,
            pass,
            plan,
            generics,
            private: from.private(),
            abilities,
            functions: RefCell::default(),
        }
    }

    /// The type of the errors of `apply`, if it has any.
    pub fn error_type(&self) -> Option<TokenStream> {
        let engine = &self.checked.engine;
        let own = self.effects.error.as_ref().map(|error| quote!(#error));
        own.or_else(|| self.plan.is_partial.then(|| quote!(#engine::Stuck)))
    }

    /// What a function returns whose value is of type `ty`.
    pub fn result_type(&self, ty: &TokenStream) -> TokenStream {
        let private = &self.private;
        match self.error_type() {
            Some(error) if self.plan.is_partial => {
                quote!(::core::result::Result<#ty, #private::Failed<#error>>)
            }
            Some(error) => quote!(::core::result::Result<#ty, #error>),
            None => ty.clone(),
        }
    }

    pub fn success(&self, value: &TokenStream) -> TokenStream {
        if self.plan.is_fallible {
            quote!(::core::result::Result::Ok(#value))
        } else {
            value.clone()
        }
    }

    /// The end of a function that succeeds with no value.
    pub fn done(&self) -> TokenStream {
        if self.plan.is_fallible { self.success(&quote!(())) } else { quote!() }
    }

    /// The value of a result. A failure is returned, and if it is `Failed`, after the method call `step`.
    pub fn propagate(&self, result: &TokenStream, step: &TokenStream) -> TokenStream {
        if !self.plan.is_fallible {
            return result.clone();
        }
        let value = local("value", 0);
        let step = self.plan.is_partial.then_some(step);
        quote!(match #result {
            ::core::result::Result::Ok(#value) => #value,
            ::core::result::Result::Err(#value) => return ::core::result::Result::Err(#value #step),
        })
    }

    pub fn code(&self, rule: &Written<'a>) -> Code<'a> {
        let private = &self.private;
        let wrap = if self.plan.is_partial { quote!(#private::Failed::Error) } else { quote!() };
        Code::new(
            rule,
            private.clone(),
            self.effects.error.as_ref().map(|error| Exit { error: quote!(#error), wrap }),
        )
    }

    /// The name and the type of all that is handed from each function to the next.
    fn context(&self) -> Vec<(Ident, TokenStream)> {
        let private = &self.private;
        let mut context = vec![(local("stack", 0), quote!(#private::Stack))];
        if self.plan.watches {
            context.push((local("watch", 0), quote!(&#private::Watch<'_>)));
        }
        for index in 0..self.pass.languages.len() {
            let tables = format_ident!("__Ahead{index}");
            context.push((local("ahead", index), quote!(&#private::LookAhead<#tables>)));
        }
        if self.plan.passing == Passing::Numbers {
            let family = self.to.family();
            context.push((local("shared", 0), quote!(&mut #private::Shared<#family>)));
        }
        context.extend(
            self.effects
                .parameters
                .iter()
                .map(|Parameter { name, ty }| (name.clone(), quote!(#ty))),
        );
        context
    }

    /// An expression that calls an instance on a subtree.
    pub fn call(&self, instance: InstanceId, input: &View, arguments: &Arguments) -> TokenStream {
        let (prelude, input) = self.from.passable(input);
        let call =
            self.call_function(instance, Mode::Borrow, &input, &input.reference(), arguments);
        quote!(({ #prelude #call }))
    }

    /// The same in any mode, where the expression `input` gives a subtree like `template`.
    pub fn call_function(
        &self,
        instance: InstanceId,
        mode: Mode,
        template: &View,
        input: &TokenStream,
        arguments: &Arguments,
    ) -> TokenStream {
        let private = &self.private;
        let viewed = self.from.view_type(template);
        let input_type = match mode {
            Mode::Borrow => quote!(&#viewed),
            Mode::Own => self.from.owned_type(template),
            Mode::Edit => quote!(&mut #viewed),
            Mode::Splice => {
                quote!(&mut #private::Splice<'_, #viewed, impl #private::Holder<#viewed>>)
            }
        };
        let mut functions = self.functions.borrow_mut();
        let is_same = |known: &Function| {
            known.instance == instance
                && known.mode == mode
                && known.input_type.to_string() == input_type.to_string()
        };
        let number = functions.iter().position(is_same).unwrap_or(functions.len());
        if number == functions.len() {
            functions.push(Function { instance, mode, input: template.clone(), input_type });
        }
        let name = format_ident!("__state_{number}");
        let turbofish = self.generics.turbofish();
        let context = self.context().into_iter().map(|(name, _)| {
            let rebound = arguments.rebound.iter().rfind(|(own, _)| name == own);
            rebound.map_or(name, |(_, value)| value.clone())
        });
        let own = &arguments.own;
        quote!(#name #turbofish(#input, #(#context,)* #(#own,)*))
    }

    /// All functions that have been called, and those that they call.
    pub fn functions(&self) -> TokenStream {
        let mut functions = Vec::new();
        for number in 0.. {
            let Some(function) = self.functions.borrow().get(number).cloned() else { break };
            functions.push(self.function(number, &function));
        }
        let bounds = self.to.bounds_for_building();
        functions
            .into_iter()
            .map(|[head, body]| quote!(#[inline] #head where #bounds { #body }))
            .collect()
    }

    /// The name and the type of each parameter of an instance's own, and then of the list that it adds to.
    fn own_parameters(&self, id: InstanceId, mode: Mode) -> Vec<(Ident, TokenStream)> {
        let instance = &self.pass.instances[id];
        let passed = instance
            .parameters
            .iter()
            .enumerate()
            .filter(|&(index, _)| self.plan.passes(id, index));
        let mut parameters: Vec<_> = passed
            .map(|(index, &shape)| (local("stored", index), self.parameter_type(shape)))
            .collect();
        if let (Shape::Many(member), None, Mode::Borrow | Mode::Own) =
            (instance.result, &self.pass.bottom_up, mode)
        {
            parameters.push((local("out", 0), self.destination_type(member)));
        }
        parameters
    }

    /// The type that the function of an instance returns.
    fn return_type(&self, instance: &Instance, mode: Mode) -> TokenStream {
        let value = self.stored_type(instance.result);
        self.result_type(&match instance.result {
            _ if self.pass.bottom_up.is_some() => quote!((::core::primitive::u32, #value)),
            Shape::One(_) if matches!(mode, Mode::Borrow | Mode::Own) => value,
            _ => quote!(()),
        })
    }

    /// The head and the body of a function.
    fn function(&self, number: usize, function: &Function) -> [TokenStream; 2] {
        let private = &self.private;
        let instance = &self.pass.instances[function.instance];
        let [input, stack, watch] = ["input", "stack", "watch"].map(|name| local(name, 0));
        let view = function.input.received(&input);
        let Function { mode, input_type, .. } = function;
        let own = self.own_parameters(function.instance, *mode);
        let arguments = Arguments {
            rebound: Vec::new(),
            own: own.iter().map(|(name, _)| quote!(#name)).collect(),
        };
        let again = self.call_function(
            function.instance,
            *mode,
            &function.input,
            &quote!(#input),
            &arguments,
        );
        // A mapping calls only the state of its members, and a leaf none.
        let recurses = !instance.is_mapping
            && instance.rules.iter().any(|rule| rule.calls().next().is_some())
            || self.pass.bottom_up.is_some();
        let growing = recurses.then(
            || quote!(if #stack.is_spent() { return #private::Stack::grow(move |#stack| #again); }),
        );
        let holding = (0..instance.parameters.len())
            .filter(|&index| self.plan.passes(function.instance, index));
        let holding = holding.map(|index| self.hold_stored(index, instance.parameters[index]));
        let counting = self
            .plan
            .watches
            .then(|| self.propagate(&quote!(#watch.call()), &quote!()))
            .into_iter();
        let body = match &self.pass.bottom_up {
            _ if *mode != Mode::Borrow => {
                self.consuming_body(function.instance, &function.input, *mode)
            }
            Some(bottom_up) => self.bottom_up_body(bottom_up, instance, &view),
            None if instance.is_mapping => self.mapping_body(instance, &view),
            None => self.top_down_body(instance, &view, &|rule, matched, views| {
                let value =
                    RightSide::new(self, rule).whole(&Borrowed { emitter: self, matched, views });
                self.fire(instance, *mode, rule, matched, &self.success(&value))
            }),
        };
        let name = format_ident!("__state_{number}");
        let generics = self.generics.declarations();
        let (names, types): (Vec<_>, Vec<_>) = self.context().into_iter().chain(own).unzip();
        let used = self.effects.parameters.iter().map(|parameter| &parameter.name);
        let result = self.return_type(instance, *mode);
        [
            quote!(fn #name<#generics>(#input: #input_type, #(#names: #types),*) -> #result),
            quote!(#growing #(let _ = &#used;)* #(#holding)* #(#counting;)* #body),
        ]
    }

    /// Tries the rules of an instance on `input`, and is stuck if none returns.
    pub fn top_down_body(
        &self,
        instance: &'a Instance,
        input: &View,
        action: Action<'_, 'a>,
    ) -> TokenStream {
        let rules = self.match_rules(&instance.rules, input, action);
        let private = &self.private;
        if !self.plan.is_partial {
            return quote!(#rules #private::impossible());
        }
        let state = &instance.name;
        let constructor = self.constructor_of(input);
        quote!(#rules ::core::result::Result::Err(#private::Failed::no_rule(#state, #constructor)))
    }

    /// Statements that return `value` if the guards of a rule hold.
    pub fn fire(
        &self,
        instance: &Instance,
        mode: Mode,
        rule: &'a Rule,
        matched: &Matched,
        value: &TokenStream,
    ) -> TokenStream {
        let private = &self.private;
        let mut value = value.clone();
        if instance.rules.len() > RULES_IN_ONE_FRAME {
            let result = self.return_type(instance, mode);
            value = quote!(#private::evaluate::<#result>(|| #value));
        }
        let look_ahead = |node: usize, language: usize| {
            let [ahead, stack] = [local("ahead", language), local("stack", 0)];
            let family = self.from.family();
            let subtree = &matched.subtrees[node];
            quote!(#ahead.accepts::<#family, _>(#subtree, #stack))
        };
        let written = Written::of_pass(self.checked.body, rule);
        self.code(&written).enter(&written, matched, look_ahead, &quote!(return #value;))
    }

    /// An expression for the number of the constructor of a subtree.
    pub fn constructor_of(&self, view: &View) -> TokenStream {
        let private = &self.private;
        let reference = view.reference();
        let all = &self.pass.input.sorts[view.sort].constructors;
        let [first, last] = [all.first(), all.last()].map(|id| id.map_or(0, |id| id.0));
        if view.is_node() {
            let family = self.from.family();
            quote!(#private::constructor_of::<#family>(#reference))
        } else if view.is_list() {
            quote!(if (#reference).is_empty() { #first } else { #last })
        } else {
            quote!(#first)
        }
    }

    /// The rule of a mapping for a list that has a member.
    pub fn rule_for_members(instance: &Instance) -> Option<&Rule> {
        instance.rules.iter().find(|rule| !rule.pattern.top().children.is_empty())
    }

    /// A mutable reference to the list that the function adds to.
    pub fn out() -> TokenStream {
        let out = local("out", 0);
        quote!(&mut *#out)
    }

    /// The variable that counts in a loop over a list. Loops nest only for lists of different sorts.
    fn counter(list: SortId) -> Ident {
        local("passed", list.0 as usize)
    }

    /// A loop over the members of a list, which knows their number if it can be stuck.
    pub fn counted_loop(
        &self,
        list: SortId,
        head: &TokenStream,
        body: &TokenStream,
    ) -> TokenStream {
        let passed = Self::counter(list);
        if self.plan.is_partial {
            quote!(let mut #passed = 0; #head { #body #passed += 1; })
        } else {
            quote!(#head { #body })
        }
    }

    /// The method call that moves a failure up from the current member of such a loop.
    pub fn way_up_from_member(&self, list: SortId) -> TokenStream {
        let passed = Self::counter(list);
        let cell = self.from.cells(list).member;
        quote!(.under_list(#cell, #passed, true))
    }

    /// A loop, in place of the two rules that map a state over a list.
    fn mapping_body(&self, instance: &'a Instance, input: &View) -> TokenStream {
        let done = self.done();
        let members = Self::rule_for_members(instance).zip(self.from.members(input));
        let Some((rule, Members { prelude, slice, variable, member })) = members else {
            return done;
        };
        let matched = &Matched::nothing(rule.pattern.nodes().len());
        let views = &vec![Some(member); rule.pattern.nodes().len()];
        let mut right = RightSide::new(self, rule);
        right.way = Way::Loop(self.way_up_from_member(instance.sort));
        let item = right.first_item(&Borrowed { emitter: self, matched, views });
        let expecting = self.expect(&Self::out(), &quote!((#slice).len()));
        let looping = self.counted_loop(instance.sort, &quote!(for #variable in #slice), &item);
        quote!(#prelude #expecting #looping #done)
    }
}
