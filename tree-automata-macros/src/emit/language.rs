//! The recognizer that `language!` declares.

use proc_macro2::TokenStream;
use quote::quote;
use tree_automata::Automaton;

use super::Checked;
use super::recognizer::{Trees, functions};
use crate::prove::Anchor;

/// `automaton` is `None` for a stub.
pub fn language(
    checked: &Checked<'_>,
    anchor: Option<&Anchor>,
    automaton: Option<&Automaton>,
) -> TokenStream {
    let (engine, name, shape) = (
        &checked.engine,
        checked.name(),
        anchor.map(|anchor| anchor.shape.clone()).unwrap_or_default(),
    );
    let (over, text) =
        (quote!(#engine::__private::Over), automaton.map(Automaton::to_string).unwrap_or_default());
    // A carrier cannot name the alphabet's type, but a trait can lead from an operand to it.
    let generic = Trees {
        ty: quote!(__T),
        generics: quote!(__T: #engine::Ranked,),
        bounds: quote!(Self: #over<__T>,),
    };
    let (trees, link) = match anchor {
        Some(Anchor { path, is_alphabet: true, .. }) => (
            Trees { ty: quote!(#path), generics: quote!(), bounds: quote!() },
            quote!(impl #over<#path> for #name {}),
        ),
        Some(Anchor { path, .. }) => {
            (generic, quote!(impl<__T> #over<__T> for #name where #path: #over<__T> {}))
        }
        None => (generic, quote!(impl<__T> #over<__T> for #name {})),
    };
    let symbols = shape.signature.alphabet.to_string();
    let value = quote! {
        static __VALUE: #engine::__private::Lazy<#engine::Automaton> = #engine::__private::Lazy::new(|| {
            #engine::__private::checked(#engine::Automaton::parse(&#engine::__private::checked(::core::str::FromStr::from_str(#symbols)), #text))
        });
        &__VALUE
    };
    let (functions, helpers) = functions(checked, &trees, automaton, &value);
    checked.declare(
        "language",
        "A regular tree language.",
        &quote!({ #shape } #text),
        &functions,
        &quote!(#helpers #link),
    )
}
