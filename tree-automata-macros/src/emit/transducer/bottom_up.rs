//! The functions of a deterministic bottom-up transducer: one for each sort, which gives a state and
//! an output.

use proc_macro2::TokenStream;
use quote::quote;
use tree_automata::__private::expand::{
    BottomUp, ConstructorId, Instance, InstanceId, Rule, Shape,
};

use super::functions::{Arguments, Emitter, Mode};
use super::matching::Row;
use super::right::{Borrowed, Inputs, RightSide};
use crate::emit::local;
use crate::emit::rules::Matched;
use crate::emit::values::View;

impl<'a> Emitter<'a> {
    pub fn bottom_up_body(
        &self,
        bottom_up: &BottomUp,
        instance: &'a Instance,
        input: &View,
    ) -> TokenStream {
        self.from.match_all(input, |constructor, opened| {
            let mut statements = TokenStream::new();
            for (index, child) in opened.children.iter().enumerate() {
                statements.extend(self.run_child(constructor, index, |callee| {
                    self.call(callee, child, &Arguments::default())
                }));
            }
            for rule in instance.rules.iter().filter(|rule| rule.constructor() == Some(constructor))
            {
                let mut row = Row::new(self, rule, input);
                row.pass(0, &opened);
                let inputs = Borrowed { emitter: self, matched: &row.matched, views: &row.views };
                statements.extend(self.step(bottom_up, instance, rule, &row.matched, &inputs));
            }
            let stuck = self.no_step(bottom_up, constructor);
            quote!(#statements #stuck)
        })
    }

    /// Statements that bind the state and the output of a child, given a way to call an instance on it.
    pub fn run_child(
        &self,
        constructor: ConstructorId,
        index: usize,
        call: impl FnOnce(InstanceId) -> TokenStream,
    ) -> Option<TokenStream> {
        let sort = self.pass.input[constructor].children[index];
        let (id, instance) =
            self.pass.instances.entries().find(|(_, instance)| instance.sort == sort)?;
        let number = constructor.0;
        let result = self.propagate(&call(id), &quote!(.under(&[(#number, #index)])));
        let [state, stored] = ["state", "stored"].map(|name| local(name, index));
        let holding = self.hold_stored(index, instance.result);
        Some(quote!(let (#state, #stored) = #result; #holding))
    }

    /// Statements that return the result of a rule if the children are in its states.
    pub fn step(
        &self,
        bottom_up: &BottomUp,
        instance: &Instance,
        rule: &'a Rule,
        matched: &Matched,
        inputs: &dyn Inputs,
    ) -> Option<TokenStream> {
        let step = rule.step.as_ref()?;
        let mut tests = Vec::new();
        for (index, (wanted, &sort)) in
            step.children.iter().zip(&self.pass.input[rule.constructor()?].children).enumerate()
        {
            let state = local("state", index);
            let empty =
                self.pass.input.sorts.list(sort).map(|_| bottom_up.empty_state()).into_iter();
            tests.extend(wanted.map(|wanted| quote!((#state == #wanted #(|| #state == #empty)*))));
        }
        let target = step.target;
        let mut value = RightSide::new(self, rule).whole(inputs);
        if instance.result.is_many() {
            value = self.gathered(instance, &value);
        }
        let firing = self.fire(
            instance,
            Mode::Borrow,
            rule,
            matched,
            &self.success(&quote!((#target, #value))),
        );
        Some(quote!(if true #(&& #tests)* { #firing }))
    }

    /// The list of all that `adding` adds to `out`.
    fn gathered(&self, instance: &Instance, adding: &TokenStream) -> TokenStream {
        let [list, out] = ["list", "out"].map(|name| local(name, 0));
        let empty = self.new_list(instance.result);
        if self.effects.error.is_none() || !self.must_hold() {
            return quote!({ let mut #list = #empty; let #out = &mut #list; #adding; #list });
        }
        let held = self.hold(instance.result, &empty);
        quote!({ let mut #list = #held; let #out = &mut *#list; #adding; #list.take() })
    }

    pub fn no_step(&self, bottom_up: &BottomUp, constructor: ConstructorId) -> TokenStream {
        let private = &self.private;
        if !self.plan.is_partial {
            return quote!(#private::impossible());
        }
        let names = &bottom_up.states;
        let states =
            (0..self.pass.input[constructor].children.len()).map(|index| local("state", index));
        let number = constructor.0;
        quote!(::core::result::Result::Err(#private::Failed::no_rule_over(&[#(#names,)* "[]"], &[#(#states),*], #number)))
    }

    /// The output at the root, from an expression for the result of its function.
    pub fn at_root(&self, bottom_up: &BottomUp, root: &View, result: &TokenStream) -> TokenStream {
        let private = &self.private;
        let [state, stored] = ["state", "stored"].map(|name| local(name, 0));
        let pair = self.propagate(result, &quote!());
        if !self.plan.is_partial {
            return self.success(&quote!((#pair).1));
        }
        let BottomUp { states, finals, .. } = bottom_up;
        let constructor = self.constructor_of(root);
        let holding = self.hold_stored(0, Shape::One(self.pass.output.root()));
        let taking = holding.is_some().then(|| quote!(.take()));
        let root = local("root", 0);
        quote!({
            let #root = #constructor;
            let (#state, #stored) = #pair;
            #holding
            match #state {
                #(#finals => ::core::result::Result::Ok(#stored #taking),)*
                _ => ::core::result::Result::Err(#private::Failed::not_final([#(#states),*][#state as ::core::primitive::usize], #root)),
            }
        })
    }
}
