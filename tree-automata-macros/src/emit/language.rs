//! The recognizer that `language!` declares.

use proc_macro2::TokenStream;
use quote::quote;
use tree_automata::Automaton;

use super::Checked;
use super::recognizer::{Trees, functions};
use crate::model::{Model, Target};
use crate::prove::Anchor;

/// `target` is there if the language names its alphabet. `automaton` is `None` for a stub.
pub fn language(
    checked: &Checked<'_>,
    anchor: Option<&Anchor>,
    target: Option<&Target>,
    automaton: Option<&Automaton>,
) -> TokenStream {
    let engine = &checked.engine;
    let unknown = Model::unranked();
    let model = anchor.map_or(&unknown, |anchor| &anchor.model);
    let trees = target.map_or_else(|| inferred(checked, model), Trees::of);
    let link = match (target, anchor) {
        (Some(_), _) => trees.link(checked),
        // A carrier cannot name the alphabet's type, but a trait can lead from an operand to it.
        (None, operand) => {
            let name = checked.name();
            let over = quote!(#engine::__private::Over<__S, __T>);
            let operand = operand.map(|operand| &operand.name.path).into_iter();
            quote!(impl<__S, __T> #over for #name where #(#operand: #over)* {})
        }
    };
    let value = checked.engine_value(&quote!(#engine::Automaton), "parse", &[model]);
    let (functions, tables) = functions(checked, &trees, automaton, &value);
    checked.declare(
        "A regular tree language.",
        &checked.description(model, None),
        &functions,
        &quote!(#tables #link),
    )
}

/// The trees as generic parameters, which the compiler infers from the link.
fn inferred(checked: &Checked<'_>, model: &Model) -> Trees {
    let engine = &checked.engine;
    let private = quote!(#engine::__private);
    let (family, generics) = match model.signature.is_plain() {
        true => (quote!(__T), quote!(__T: #engine::Ranked,)),
        false => (quote!(__S), quote!(__S: #private::Family, __T: #private::Sort<__S>,)),
    };
    Trees { bounds: quote!(Self: #private::Over<#family, __T>,), family, ty: quote!(__T), generics }
}
