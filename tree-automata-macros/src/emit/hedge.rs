//! The table and functions of a hedge automaton.

use proc_macro2::TokenStream;
use quote::quote;
use tree_automata::{Automaton, HedgeAutomaton};

use super::tables::tables;
use super::{Checked, local};
use crate::model::Model;

/// The body of `accepts`, and the tables that it needs, unless those are too large.
fn by_tables(checked: &Checked<'_>, curried: &Automaton) -> Option<(TokenStream, TokenStream)> {
    let engine = &checked.engine;
    let tree = local("tree", 0);
    let tables = tables(checked, &quote::format_ident!("__Tables"), curried)?;
    let constants =
        curried.alphabet().symbols().iter().zip(0u32..).filter(|(symbol, _)| symbol.rank() == 0);
    let mut labels: Vec<_> = constants.map(|(symbol, index)| (symbol.name(), index)).collect();
    labels.sort_unstable();
    let labels = labels.iter().map(|(name, index)| quote!((#name, #index)));
    let private = quote!(#engine::__private);
    Some((
        quote!(#private::Stepwise { labels: &[#(#labels),*], tables: <__Tables as #private::Tabled>::TABLES }.accepts(#tree)),
        tables,
    ))
}

/// `automaton` is `None` for a stub.
pub fn hedge(checked: &Checked<'_>, automaton: Option<&HedgeAutomaton>) -> TokenStream {
    let engine = &checked.engine;
    let private = quote!(#engine::__private);
    let [tree, source] = ["tree", "source"].map(|name| local(name, 0));
    let tuned = automaton.and_then(|automaton| by_tables(checked, automaton.curried()));
    let (accepts, helpers) =
        tuned.unwrap_or_else(|| (quote!(Self::automaton().accepts(#tree)), quote!()));
    let value = checked.engine_value(&quote!(#engine::HedgeAutomaton), "parse", &[]);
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
        pub fn automaton() -> &'static #engine::HedgeAutomaton { #value }
    };
    checked.declare(
        "An automaton on unranked trees.",
        &checked.description(&Model::unranked(), None),
        &functions,
        &helpers,
    )
}
