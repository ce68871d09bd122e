//! The functions of an algebra.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use tree_automata::__private::expand::Operation;

use super::{Checked, payloads};
use crate::parse::Domain;
use crate::shape::{Enum, local};

pub fn algebra(
    checked: &Checked<'_>,
    alphabet: &Enum,
    domain: &Domain,
    operations: &[Operation],
) -> TokenStream {
    let (engine, name, path, value) =
        (&checked.engine, checked.name(), &alphabet.path, &domain.value);
    let [tree, budget, symbol, payload, below, limits] =
        ["tree", "budget", "symbol", "payload", "below", "limits"].map(|name| local(name, 0));
    let (private, operations) =
        (quote!(#engine::__private), if checked.is_valid { operations } else { &[] });
    let (names, types): (Vec<_>, Vec<_>) = domain.parameters.iter().cloned().unzip();
    let (parameters, arguments) = (quote!(#(#names: #types,)*), quote!(#(#names,)*));
    let functions = operations.iter().enumerate().map(|(number, operation)| {
        let (function, bindings) = (format_ident!("__operation_{number}"), checked.body.bindings(operation.bindings));
        let fields = operation.symbol.iter().flat_map(|symbol| (0..bindings.len()).map(move |field| quote!(&<#path as #engine::__private::Field<#symbol, #field>>::Type)));
        let variables = operation.variables.iter().map(|&at| checked.body.code(at));
        let (code, used) = (payloads::value(checked.body.code(operation.code), &bindings), bindings.iter().chain(&names).filter(|name| *name != "_"));
        quote!(#[inline] fn #function(#parameters #(#bindings: #fields,)* #(#variables: #value,)*) -> #value { #(let _ = &#used;)* #code })
    });
    let (mut recursive, mut deep, mut flat) = (Vec::new(), Vec::new(), Vec::new());
    for (own, variant) in (0u32..).zip(&alphabet.shape.variants) {
        let rule = |symbol| {
            operations.iter().enumerate().find(|(_, operation)| operation.symbol == symbol)
        };
        let Some((number, operation)) = rule(Some(own)).or_else(|| rule(None)) else { continue };
        let (function, mut fields, mut children) = (
            format_ident!("__operation_{number}"),
            variant.payload_locals("field"),
            variant.child_locals(),
        );
        fields.truncate(if operation.bindings.is_some() { usize::MAX } else { 0 });
        children.truncate(operation.variables.len());
        let (pattern, taken) = (
            variant.pattern(&alphabet.owner(), &fields, &children),
            vec![quote!(#private::next(&mut #below)); children.len()],
        );
        let recursions =
            children.iter().map(|child| quote!(__evaluate(&**#child, #budget, #arguments)));
        let stored = (0..fields.len()).map(|field| quote!(<#path as #private::Field<#own, #field>>::__field(#payload.unwrap_or_else(|| #private::impossible()))));
        recursive.push(quote!(#pattern => #function(#arguments #(#fields,)* #(#recursions,)*)));
        deep.push(quote!(#pattern => #function(#arguments #(#fields,)* #(#taken,)*)));
        flat.push(quote!(#own => #function(#arguments #(#stored,)* #(#taken,)*)));
    }
    let as_algebra = names.is_empty().then(|| quote! {
        impl #engine::Algebra for #name where for<'__a> #path: #private::DefaultPayload {
            type Value = #value;
            #[inline]
            fn value(&self, #tree: &#engine::Tree, #limits: &#engine::Limits) -> ::core::result::Result<#value, #engine::Error> {
                #private::with_default_payloads::<#path>(#tree, #limits).map(|#tree| Self::evaluate(&#tree))
            }
        }
    });
    let helpers = quote! {
        #(#functions)*
        fn __evaluate(#tree: &#path, #budget: #private::StackBudget, #parameters) -> #value {
            if #budget.is_spent() {
                return __deep(#tree, #arguments);
            }
            match *#tree { #(#recursive,)* _ => #private::impossible() }
        }
        #[cold]
        #[inline(never)]
        fn __deep(#tree: &#path, #parameters) -> #value {
            #private::fold(#tree, |#tree, _, mut #below| match *#tree { #(#deep,)* _ => #private::impossible() })
        }
        #as_algebra
    };
    let evaluate = quote! {
        /// The value of the tree, an enum or a `Flat`, at any depth.
        pub fn evaluate(#tree: &impl #engine::Input<#path>, #parameters) -> #value {
            match #engine::Input::<#path>::__form(#tree) {
                #private::Form::Enum(#tree) => __evaluate(#tree, #private::StackBudget::start(), #arguments),
                #private::Form::Flat(#tree) => {
                    #private::fold_flat(#tree, |#symbol, #payload, mut #below| match #symbol { #(#flat,)* _ => #private::impossible() })
                }
            }
        }
    };
    checked.declare("algebra", "An algebra.", &quote!(), &evaluate, &helpers)
}
