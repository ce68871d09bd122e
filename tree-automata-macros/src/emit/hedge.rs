//! The table and functions of a hedge automaton.

use proc_macro2::TokenStream;
use quote::quote;
use tree_automata::HedgeAutomaton;

use super::Checked;
use super::tables::tables;
use crate::shape::local;

/// `text` is the rules for the engine value. `automaton` is `None` for a stub.
pub fn hedge(checked: &Checked<'_>, automaton: Option<&HedgeAutomaton>, text: &str) -> TokenStream {
    let (engine, [tree, source]) = (&checked.engine, ["tree", "source"].map(|name| local(name, 0)));
    let (private, curried) = (quote!(#engine::__private), automaton.map(HedgeAutomaton::curried));
    let (accepts, helpers) = match curried
        .and_then(|curried| Some((curried, tables(checked, curried)?)))
    {
        None => (quote!(Self::automaton().accepts(#tree)), quote!()),
        Some((curried, tables)) => {
            let labels = curried
                .alphabet()
                .symbols()
                .iter()
                .zip(0u32..)
                .filter(|(symbol, _)| symbol.rank() == 0);
            let mut labels: Vec<_> = labels.map(|(symbol, index)| (symbol.name(), index)).collect();
            labels.sort_unstable();
            let labels = labels.iter().map(|(name, index)| quote!((#name, #index)));
            (
                quote!(#private::Stepwise { labels: &[#(#labels),*], tables: __TABLES }.accepts(#tree)),
                tables,
            )
        }
    };
    let functions = quote! {
        /// Whether the tree, of any kind and with its ranks ignored, is in the language. Linear time.
        pub fn accepts(#tree: &impl #engine::AnyTree) -> ::core::primitive::bool { #accepts }

        /// Like `accepts`, with a reason.
        ///
        /// # Errors
        /// The place where the tree leaves the language, and what would have fitted there.
        pub fn check(#tree: &impl #engine::AnyTree) -> ::core::result::Result<(), #engine::Mismatch> {
            if Self::accepts(#tree) { ::core::result::Result::Ok(()) } else { Self::automaton().check(#tree) }
        }

        /// A validator for one tree that comes as a stream of events.
        pub fn validator() -> #engine::Validator { Self::automaton().validator() }

        #private::if_xml! {
            /// Checks the elements and text of an XML document, but not its attributes.
            ///
            /// # Errors
            /// The document is invalid or cannot be read, with line and column.
            pub fn validate_xml(#source: impl #private::Read) -> ::core::result::Result<(), #engine::xml::XmlError> {
                #engine::xml::validate(Self::automaton(), #source, &::core::default::Default::default())
            }
        }

        /// The hedge automaton as an engine value, built at the first call.
        pub fn automaton() -> &'static #engine::HedgeAutomaton {
            static __VALUE: #private::Lazy<#engine::HedgeAutomaton> = #private::Lazy::new(|| #private::checked(#engine::HedgeAutomaton::parse(#text)));
            &__VALUE
        }
    };
    let unranked = crate::shape::Shape::unranked();
    checked.declare(
        "hedge",
        "An automaton on unranked trees.",
        &quote!({ #unranked } #text),
        &functions,
        &helpers,
    )
}
