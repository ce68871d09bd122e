//! What `#[derive(Ranked)]` adds to an enum.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::DeriveInput;
use syn::spanned::Spanned;

use super::family::Family;
use super::hidden;
use crate::kind::Kind;
use crate::parse::{Derived, Presumed, Settings, allows_deprecated, unsupported, without_self};

pub fn derive(item: &DeriveInput, settings: &Settings, derived: &Derived) -> TokenStream {
    let engine = settings.engine();
    let name = &item.ident;
    let mut output: TokenStream = derived.errors.iter().map(syn::Error::to_compile_error).collect();
    // A constant cannot name the parameters of a generic enum, so that gets only the warning.
    if item.generics.params.is_empty() {
        let message = unsupported(name);
        output.extend(quote!(impl #engine::__private::Holds<#name> for #name {}));
        for Presumed { ty, .. } in &derived.presumed {
            let check = quote_spanned!(ty.span()=> ::core::assert!(!#engine::__private::Holding::<#ty, #name>::HOLDS, #message));
            output.extend(
                quote!(const _: () = { use #engine::__private::HoldsNothing as _; #check };),
            );
        }
    }
    for Presumed { field, ty } in
        derived.presumed.iter().filter(|_| !allows_deprecated(&item.attrs))
    {
        output.extend(hidden::unless_plain(
            &engine,
            name,
            &item.generics,
            field,
            &without_self(ty, name, &item.generics),
        ));
    }
    let family = Family::new(&derived.definition, engine.clone(), None);
    output.extend([hidden::findable(&engine, &family), family.emit(Kind::Alphabet)]);
    output
}
