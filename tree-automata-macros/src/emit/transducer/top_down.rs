//! `apply` for a deterministic top-down or macro transducer: one function for each state.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use tree_automata::__private::expand::Usage;

use super::{Context, Style};
use crate::shape::local;

fn function_name(state: u32) -> Ident {
    format_ident!("__state_{state}")
}

impl Context<'_> {
    /// The body of `apply`, and the functions that it calls.
    pub(super) fn top_down(&self) -> (TokenStream, TokenStream) {
        let (program, engine, tree) =
            (&self.written.program, &self.checked.engine, local("tree", 0));
        let (usage, partial) = (Usage::new(program), self.is_partial());
        if !usage.allows_eager(program, !partial) {
            return self.by_name();
        }
        let mut rules = vec![Vec::new(); program.states.len()];
        program
            .rules
            .iter()
            .enumerate()
            .for_each(|(number, rule)| rules[rule.state as usize].push(number));
        let states = (0..).zip(program.reachable()).filter(|&(_, reachable)| reachable);
        let copies = program.copies_parameters();
        let functions =
            states.map(|(state, _)| self.state(&usage, state, &rules[state as usize], copies));
        let (start, explain) = (
            function_name(program.starts[0]),
            partial.then(|| quote!(.ok_or_else(|| __typed().stuck(#tree)))),
        );
        (
            quote!(#start(#tree, #engine::__private::StackBudget::start()) #explain),
            functions.collect(),
        )
    }

    fn state(&self, usage: &Usage, state: u32, rules: &[usize], copies: bool) -> TokenStream {
        let (program, engine, input, output) =
            (&self.written.program, &self.checked.engine, &self.from.path, &self.to.path);
        let ([tree, budget], option) =
            (["tree", "budget"].map(|name| local(name, 0)), quote!(::core::option::Option));
        let Style { result, wrap, propagate, missing, settle } = self.style(output);
        let arms = rules.iter().map(|&number| {
            let rule = &program.rules[number];
            let (variant, children) =
                (self.from.variant(rule.symbol), self.from.variant(rule.symbol).child_locals());
            let value =
                self.right(number, &usage.needed_nodes(&rule.right), |callee, input, arguments| {
                    let (callee, child) =
                        (function_name(callee), input.map(|input| &children[input]));
                    quote!(#callee(&**#child, #budget, #(#arguments),*) #propagate)
                });
            let pattern = variant.pattern(&self.from.owner(), &[], &children);
            quote!(#pattern => #wrap(#value))
        });
        let used: Vec<Option<Ident>> = (0..program.parameters(state))
            .map(|p| usage.is_used(state, p).then(|| local("parameter", p)))
            .collect();
        let arguments = used.iter().map(|used| {
            used.as_ref().map_or(quote!(#option::None), |used| quote!(#option::Some(#used)))
        });
        let copy = if copies {
            quote!(#option::Some(#engine::__private::clone))
        } else {
            quote!(#option::None)
        };
        let (name, deep, parameters) = (
            function_name(state),
            format_ident!("__deep_{state}"),
            used.iter().flatten().collect::<Vec<_>>(),
        );

        quote! {
            fn #name(#tree: &#input, #budget: #engine::__private::StackBudget, #(#parameters: #output),*) -> #result {
                if #budget.is_spent() {
                    return #deep(#tree, #(#parameters),*);
                }
                match *#tree { #(#arms,)* _ => #missing }
            }
            #[cold]
            #[inline(never)]
            fn #deep(#tree: &#input, #(#parameters: #output),*) -> #result {
                __typed().resume(#state, #tree, ::core::convert::From::from([#(#arguments),*]), #copy) #settle
            }
        }
    }
}
