//! What `#[derive(Ranked)]` adds to an enum.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::DeriveInput;
use syn::spanned::Spanned;

use super::ranked::Definition;
use crate::parse::{Derived, Settings, unsupported};

pub fn derive(item: &DeriveInput, settings: &Settings, derived: Derived) -> TokenStream {
    let (engine, name, message) = (settings.engine(), &item.ident, unsupported(&item.ident));
    let errors = derived.errors.iter().map(syn::Error::to_compile_error);
    // A constant cannot name the parameters of a generic enum, so there aliases go unnoticed.
    let checks = derived.presumed.iter().filter(|_| item.generics.params.is_empty()).map(|ty| {
        let check = quote_spanned!(ty.span()=> ::core::assert!(!#engine::__private::Holding::<#ty, #name>::HOLDS, #message));
        quote!(const _: () = { use #engine::__private::HoldsNothing as _; #check };)
    });
    let checks: TokenStream = checks.collect();
    let holds = item
        .generics
        .params
        .is_empty()
        .then(|| quote!(impl #engine::__private::Holds<#name> for #name {}));
    let (shape, payloads) = (derived.shape, derived.payloads);
    let ranked = Definition {
        engine,
        visibility: item.vis.clone(),
        name: name.clone(),
        generics: item.generics.clone(),
        shape,
        payloads,
    }
    .emit();
    quote!(#(#errors)* #holds #checks #ranked)
}
