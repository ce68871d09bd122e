//! The functions of a rewrite system.

use proc_macro2::TokenStream;
use quote::quote;
use tree_automata::__private::expand::{Label, RewriteRule};

use super::{Checked, payloads};
use crate::shape::{Enum, local};

pub fn rewrite_system(
    checked: &Checked<'_>,
    alphabet: &Enum,
    rules: &[RewriteRule],
) -> TokenStream {
    let (engine, name, path) = (&checked.engine, checked.name(), &alphabet.path);
    let [tree, order, limits, rule, index, matched] =
        ["tree", "order", "limits", "rule", "index", "matched"].map(|name| local(name, 0));
    let (private, option, rules) = (
        quote!(#engine::__private),
        quote!(::core::option::Option),
        if checked.is_valid { rules } else { &[] },
    );
    let mut arms = Vec::new();
    for (number, rule) in rules.iter().enumerate() {
        let (mut names, mut statements) = (Vec::new(), Vec::new());
        for (node, &label) in rule.left.heads().enumerate() {
            let Label::Symbol(symbol, code) = label else { continue };
            for (field, name) in
                checked.body.bindings(code).into_iter().enumerate().filter(|(_, name)| name != "_")
            {
                statements.push(quote!(let #name = <#path as #private::Field<#symbol, #field>>::__field(#matched.payload(#node)); let _ = #name;));
                names.push(name);
            }
        }
        for (node, &label) in rule.right.heads().enumerate() {
            let Label::Symbol(symbol, Some(code)) = label else { continue };
            let value = payloads::tuple(
                checked.body.code(code),
                alphabet.variant(symbol).payloads.len(),
                &names,
            );
            arms.push(quote!((#number, #node) => { #(#statements)* #option::Some((#symbol, <#path as #private::Fields<#symbol>>::__payload(#value))) }));
        }
    }
    let comparison = match rules.iter().all(RewriteRule::is_left_linear) {
        true => quote!(#option::None),
        false => {
            let comparison = payloads::comparison(checked, alphabet);
            quote!(#option::Some(#comparison))
        }
    };
    let helpers = quote! {
        #[inline]
        fn __rewriting() -> #private::Rewriting<#path> {
            #private::Rewriting {
                system: #name::system(),
                payloads: |#rule, #index, #matched| match (#rule, #index) { #(#arms)* _ => #option::None },
                comparison: #comparison,
            }
        }
    };
    let value = checked.engine_value(&quote!(#engine::RewriteSystem), "parse", &[alphabet]);
    let functions = quote! {
        /// The tree after one step at the leftmost innermost or outermost redex, if it has one.
        pub fn step(#tree: &#path, #order: #engine::Order) -> #option<#path> { __rewriting().step(#tree, #order) }

        /// The tree after each possible step, lazily: by position in pre-order, then by rule.
        pub fn successors(#tree: &#path) -> impl ::core::iter::Iterator<Item = #path> + use<> { __rewriting().successors(#tree) }

        /// The normal form that leftmost innermost or outermost steps lead to.
        ///
        /// # Errors
        /// A limit is passed, such as that on rewrites.
        pub fn normalize(#tree: &#path, #order: #engine::Order, #limits: &#engine::Limits) -> ::core::result::Result<#path, #engine::LimitError> {
            __rewriting().normalize(#tree, #order, #limits)
        }

        /// The rewrite system as an engine value, built at the first call. It builds no payloads.
        pub fn system() -> &'static #engine::RewriteSystem { #value }
    };
    let (shape, text) = (&alphabet.shape, checked.body.text());
    checked.declare(
        "trs",
        "A term rewrite system.",
        &quote!({ #shape } #text),
        &functions,
        &helpers,
    )
}
