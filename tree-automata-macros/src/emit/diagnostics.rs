//! Errors and warnings at the user's tokens, and the parts that every declaration has.

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use tree_automata::__private::expand::{Diagnostic, Reader};

use super::quiet;
use crate::carrier::carrier;
use crate::parse::{Body, Header};
use crate::shape::Enum;

fn error(body: &Body, found: &Diagnostic) -> TokenStream {
    let ends = [found.extent.0, found.extent.1].map(|at| Ident::new("_", body.span(at)));
    syn::Error::new_spanned(quote!(#(#ends)*), &found.message).into_compile_error()
}

/// Stable Rust lets a macro warn only by using something deprecated.
fn warning(body: &Body, found: &Diagnostic, name: &str) -> TokenStream {
    let (used, message) = (Ident::new(name, body.span(found.extent.0)), &found.message);
    let defined = quiet(&used);
    let usage = quote_spanned!(used.span()=> #used);
    quote! {
        const _: () = {
            #[deprecated = #message]
            const #defined: () = ();
            #usage
        };
    }
}

/// The errors that `reader` found. There are none if an alphabet is broken, as it has its own.
pub fn errors(body: &Body, reader: Reader<'_>, alphabets: &[&Enum]) -> TokenStream {
    report(body, reader, alphabets, false)
}

fn report(body: &Body, reader: Reader<'_>, alphabets: &[&Enum], warn: bool) -> TokenStream {
    let found = reader
        .finish()
        .into_iter()
        .filter(|_| alphabets.iter().all(|alphabet| !alphabet.shape.is_broken));
    let report = |found: Diagnostic| match found.warning {
        None => Some(error(body, &found)),
        Some(name) => warn.then(|| warning(body, &found, name)),
    };
    found.filter_map(report).collect()
}

/// A declaration whose checks are done. One that failed them still gets its items, as stubs.
pub struct Checked<'a> {
    pub header: Header,
    pub body: &'a Body,
    pub is_valid: bool,
    /// The path of the engine crate.
    pub engine: TokenStream,
    diagnostics: TokenStream,
}

impl<'a> Checked<'a> {
    pub fn new(header: Header, body: &'a Body, reader: Reader<'_>, alphabets: &[&Enum]) -> Self {
        let is_valid =
            !reader.has_errors() && alphabets.iter().all(|alphabet| !alphabet.shape.is_broken);
        let diagnostics = report(body, reader, alphabets, !header.allows_warnings());
        Self { engine: header.settings.engine(), header, body, is_valid, diagnostics }
    }

    /// A declaration without rules of its own.
    pub fn derived(
        header: Header,
        body: &'a Body,
        is_valid: bool,
        error: Option<syn::Error>,
    ) -> Self {
        let diagnostics = error.map(syn::Error::into_compile_error).unwrap_or_default();
        Self { engine: header.settings.engine(), header, body, is_valid, diagnostics }
    }

    pub fn name(&self) -> Ident {
        quiet(&self.header.name)
    }

    /// The name of a generated type: the declaration's, then `suffix`.
    pub fn suffixed(&self, suffix: &str) -> Ident {
        quote::format_ident!("{}{}", self.name(), suffix, span = self.name().span())
    }

    /// The unit struct with its `functions`, the `helpers` that only they see, and the carrier.
    ///
    /// `description` is what the carrier hands to proofs, after whether the declaration is valid.
    pub fn declare(
        &self,
        kind: &str,
        summary: &str,
        description: &TokenStream,
        functions: &TokenStream,
        helpers: &TokenStream,
    ) -> TokenStream {
        let Self { header, diagnostics, is_valid, .. } = self;
        let (attributes, visibility, name) =
            (header.documented(summary), &header.visibility, self.name());
        let carrier = carrier(visibility, &header.name, kind, &quote!(#is_valid #description));
        quote! {
            #diagnostics
            #attributes
            #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
            #visibility struct #name;
            const _: () = {
                #helpers
                impl #name { #functions }
            };
            #carrier
        }
    }

    /// An expression for the `&'static` engine value of type `ty`, which `parse` reads from the rules
    /// at its first use. `alphabets` come before the rules.
    pub fn engine_value(&self, ty: &TokenStream, parse: &str, alphabets: &[&Enum]) -> TokenStream {
        let (engine, text, parse) =
            (&self.engine, self.body.text(), quote::format_ident!("{parse}"));
        let alphabets = alphabets.iter().map(|alphabet| &alphabet.path);
        quote! {
            static __VALUE: #engine::__private::Lazy<#ty> = #engine::__private::Lazy::new(|| {
                #engine::__private::checked(#ty::#parse(#(<#alphabets as #engine::Ranked>::alphabet(),)* #text))
            });
            &__VALUE
        }
    }
}
