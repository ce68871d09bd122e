//! Declarations whose membership takes a search, which can pass a limit.

use proc_macro2::TokenStream;
use quote::quote;

use super::Checked;
use crate::shape::{Enum, local};

pub fn context_free_grammar(checked: &Checked<'_>, alphabet: &Enum) -> TokenStream {
    searcher(
        checked,
        alphabet,
        ("cftg", "A context-free tree grammar."),
        &quote!(grammar),
        &quote!(ContextFreeGrammar),
    )
}

pub fn walker(checked: &Checked<'_>, alphabet: &Enum) -> TokenStream {
    searcher(
        checked,
        alphabet,
        ("walker", "A tree-walking automaton."),
        &quote!(walker),
        &quote!(Walker),
    )
}

fn searcher(
    checked: &Checked<'_>,
    alphabet: &Enum,
    (kind, summary): (&str, &str),
    getter: &TokenStream,
    ty: &TokenStream,
) -> TokenStream {
    let (engine, path, tree) = (&checked.engine, &alphabet.path, local("tree", 0));
    let value = checked.engine_value(&quote!(#engine::#ty), "parse", &[alphabet]);
    let functions = quote! {
        /// Whether the tree, an enum or a `Flat`, is in the language.
        ///
        /// # Errors
        /// A default limit is passed. The engine value takes other limits.
        pub fn accepts(#tree: &impl #engine::Input<#path>) -> ::core::result::Result<::core::primitive::bool, #engine::LimitError> {
            Self::#getter().accepts(&#engine::Input::<#path>::__form(#tree), &::core::default::Default::default())
        }

        /// The declaration as an engine value, built at the first call.
        pub fn #getter() -> &'static #engine::#ty { #value }
    };
    checked.declare(kind, summary, &quote!(), &functions, &quote!())
}
