//! `apply` for a deterministic bottom-up transducer: one function that gives a state and an output.

use proc_macro2::TokenStream;
use quote::quote;

use super::Context;
use crate::shape::local;

impl Context<'_> {
    /// The body of `apply`, and the function that it calls.
    pub(super) fn bottom_up(&self) -> (TokenStream, TokenStream) {
        let (program, engine, input, output) =
            (&self.written.program, &self.checked.engine, &self.from.path, &self.to.path);
        // Copies that are deleted later, or lost to a missing rule, could take exponential time.
        if !(program.is_linear() || program.is_nondeleting() && !self.is_partial()) {
            return self.by_name();
        }
        let [tree, budget, state, value] =
            ["tree", "budget", "state", "value"].map(|name| local(name, 0));
        let style = self.style(&quote!((::core::primitive::u32, #output)));
        let (wrap, propagate, missing) = (&style.wrap, &style.propagate, &style.missing);
        let mut cases = vec![Vec::new(); self.from.shape.variants.len()];
        for (number, rule) in program.bottom_up_rules().enumerate() {
            let (states, target) = (&rule.children, rule.target);
            let right = self.right(
                2 * number + 1,
                &vec![true; rule.right.nodes().len()],
                |_, _, _| quote!(),
            );
            cases[rule.symbol as usize].push(quote!((#(#states,)*) => #wrap((#target, #right))));
        }
        let arms = self.from.shape.variants.iter().zip(cases).map(|(variant, cases)| {
            let (children, locals) = (variant.child_locals(), |name| {
                (0..variant.children.len()).map(|index| local(name, index)).collect::<Vec<_>>()
            });
            let (pattern, states, outputs) = (
                variant.pattern(&self.from.owner(), &[], &children),
                locals("state"),
                locals("parameter"),
            );
            quote!(#pattern => {
                #(let (#states, #outputs) = __up(&**#children, #budget) #propagate;)*
                match (#(#states,)*) { #(#cases,)* _ => #missing }
            })
        });
        let (result, settle, finals) = (&style.result, &style.settle, &program.starts);
        let function = quote! {
            fn __up(#tree: &#input, #budget: #engine::__private::StackBudget) -> #result {
                if #budget.is_spent() {
                    return __typed().bottom_up(#tree) #settle;
                }
                match *#tree { #(#arms)* _ => #missing }
            }
        };
        let call = quote!(__up(#tree, #engine::__private::StackBudget::start()));
        let apply = match self.is_partial() {
            false => quote!(#call.1),
            true => quote! {
                match #call {
                    ::core::option::Option::Some((#state, #value)) if [#(#finals),*].contains(&#state) => ::core::result::Result::Ok(#value),
                    _ => ::core::result::Result::Err(__typed().stuck(#tree)),
                }
            },
        };
        (apply, function)
    }
}
