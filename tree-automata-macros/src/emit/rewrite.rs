//! The functions of a rewrite system.

use proc_macro2::TokenStream;
use quote::quote;
use tree_automata::__private::expand::RewriteRule;

use super::rules::{Effects, Written, comparison, fire};
use super::{Checked, local};
use crate::model::{Generics, Target};

pub fn rewrite_system(
    mut checked: Checked<'_>,
    target: &Target,
    rules: &[RewriteRule],
) -> TokenStream {
    let mut errors = Vec::new();
    for rule in rules {
        Written::of_system(checked.body, rule).check(
            &Effects::default(),
            "a rewrite system has no errors",
            &mut errors,
        );
    }
    checked.report(errors);
    let rules = if checked.is_valid { rules } else { &[] };
    let engine = &checked.engine;
    let private = target.private();
    let option = quote!(::core::option::Option);
    let [tree, order, limits] = ["tree", "order", "limits"].map(|name| local(name, 0));
    let compares = !rules.iter().all(RewriteRule::is_left_linear);
    let written = rules
        .iter()
        .enumerate()
        .map(|(number, rule)| ([0, number], Written::of_system(checked.body, rule)));
    let helpers = fire([target; 2], written);
    let mut bounds = target.bounds_for_building();
    bounds.extend(compares.then(|| target.bounds_on_slots(&quote!(::core::cmp::PartialEq))));
    let comparison = compares
        .then(|| comparison(target))
        .map_or(quote!(#option::None), |own| quote!(#option::Some(#own)));
    let family = target.family();
    let ty = target.root_type();
    let generics = Generics::of(&[target]);
    let [parameters, names, turbofish] =
        [generics.declarations(), generics.names(), generics.turbofish()];
    let rewriting =
        quote!(#private::Rewriting::<#family>::new(Self::system(), __fire #turbofish, #comparison));
    let value = checked.engine_value(&quote!(#engine::RewriteSystem), "parse", &[&target.model]);
    let functions = quote! {
        /// The tree after one step at the leftmost innermost or outermost redex, if it has one.
        pub fn step<#parameters>(#tree: &#ty, #order: #engine::Order) -> #option<#ty> where #bounds { #rewriting.step(#tree, #order) }

        /// The tree after each possible step, lazily: by position in pre-order, then by rule.
        pub fn successors<#parameters>(#tree: &#ty) -> impl ::core::iter::Iterator<Item = #ty> + use<#names> where #bounds {
            #rewriting.successors(#tree)
        }

        /// The normal form that leftmost innermost or outermost steps lead to.
        ///
        /// # Errors
        /// A limit is passed, such as that on rewrites.
        pub fn normalize<#parameters>(#tree: &#ty, #order: #engine::Order, #limits: &#engine::Limits)
            -> ::core::result::Result<#ty, #engine::LimitError> where #bounds
        {
            #rewriting.normalize(#tree, #order, #limits)
        }

        /// The rewrite system as an engine value, built at the first call. It builds no payloads.
        pub fn system() -> &'static #engine::RewriteSystem { #value }
    };
    let link = super::recognizer::Trees::of(target).link(&checked);
    checked.declare(
        "A term rewrite system.",
        &checked.description(&target.model, None),
        &functions,
        &quote!(#helpers #link),
    )
}
