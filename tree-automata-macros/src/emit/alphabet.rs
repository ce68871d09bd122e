//! The enum that `alphabet!` declares, and its standard traits.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::punctuated::Punctuated;
use syn::{Attribute, Generics, Path, Token};

use super::family::Family;
use super::hidden;
use super::names::{camel_case, distinct, local, quiet};
use crate::kind::Kind;
use crate::model::{Definition, VariantField};
use crate::parse::{self, AlphabetItem, SymbolItem, allows_deprecated, documented};

pub fn alphabet(item: &AlphabetItem) -> TokenStream {
    let header = &item.header;
    let engine = header.settings.engine();
    let name = quiet(&header.name);
    let visibility = &header.visibility;
    let mut errors = item.errors.clone();
    let mut definition = Definition::plain(visibility, &header.name, &Generics::default());
    let mut variants = Vec::new();
    let mut warnings = TokenStream::new();
    for (symbol, mut variant) in item.symbols.iter().zip(variant_names(&item.symbols)) {
        let identifier = symbol.name.unraw().to_string();
        let spelling = symbol.spelling.as_ref().unwrap_or(&identifier);
        let types: Vec<_> = symbol
            .payloads
            .iter()
            .map(|ty| parse::without_self(ty, &name, &Generics::default()))
            .collect();
        let payloads = types.iter().map(|ty| VariantField::Payload(ty.to_token_stream()));
        let fields = payloads.chain((0..symbol.rank).map(|_| VariantField::Child));
        let fields = fields.enumerate().map(|(index, field)| (index.to_string(), field)).collect();
        if let Err(message) = definition.add_variant([&identifier, spelling], &variant, fields) {
            errors.push(syn::Error::new(symbol.name.span(), message));
            continue;
        }
        if !allows_deprecated(&header.attributes) && !allows_deprecated(&symbol.attributes) {
            warnings.extend(types.iter().map(|ty| hidden::if_holding(&engine, &identifier, ty)));
        }
        variant.set_span(quiet(&symbol.name).span());
        let attributes =
            documented(&symbol.attributes, &format!("The symbol `{identifier}/{}`.", symbol.rank));
        let written = &symbol.payloads;
        let children = std::iter::repeat_n(quote!(#engine::Child<#name>), symbol.rank);
        let fields =
            (written.len() + symbol.rank > 0).then(|| quote!((#(#written,)* #(#children,)*)));
        variants.push(quote!(#attributes #variant #fields));
    }
    definition.model.is_broken = !errors.is_empty();
    definition.model.drops_safely = true;
    let errors = errors.iter().map(syn::Error::to_compile_error);
    let attributes: Vec<Attribute> =
        header.attributes.iter().map(without_standard_derives).collect();
    let attributes = documented(
        &attributes,
        &format!("The trees over `{}`.", definition.model.signature.alphabet),
    );
    let family = Family::new(&definition, engine.clone(), None);
    let impls = [
        hidden::findable(&engine, &family),
        family.emit(Kind::Alphabet),
        standard_traits(&engine, &family),
    ];
    quote! {
        #(#errors)*
        #warnings
        #attributes
        #visibility enum #name { #(#variants,)* }
        #(#impls)*
    }
}

/// `if_then` is `IfThen`. One name at several ranks gets the rank, as in `S2`, and names that differ
/// only in case stay as they are written.
fn variant_names(symbols: &[SymbolItem]) -> Vec<Ident> {
    let choices = symbols.iter().map(|symbol| {
        let name = symbol.name.unraw().to_string();
        let has_other_ranks =
            symbols.iter().any(|other| other.name == symbol.name && other.rank != symbol.rank);
        let name = if has_other_ranks { format!("{name}{}", symbol.rank) } else { name };
        [camel_case(&name), name]
    });
    distinct(&choices.collect::<Vec<_>>())
}

/// The enum has these traits anyway, in versions that are safe at any depth.
fn without_standard_derives(attribute: &Attribute) -> Attribute {
    const STANDARD: [&str; 7] = ["Clone", "Debug", "PartialEq", "Eq", "PartialOrd", "Ord", "Hash"];
    match attribute.parse_args_with(Punctuated::<Path, Token![,]>::parse_terminated) {
        Ok(paths) if attribute.path().is_ident("derive") => {
            let kept =
                paths.iter().filter(|path| !STANDARD.contains(&parse::last_name(path).as_str()));
            syn::parse_quote!(#[derive(#(#kept),*)])
        }
        _ => attribute.clone(),
    }
}

/// A closure that applies `method` to two fields of the same slot, and passes the result to `wrap`.
fn on_fields(family: &Family<'_>, method: &TokenStream, wrap: &TokenStream) -> TokenStream {
    let [a, b] = ["a", "b"].map(|name| local(name, 0));
    let cases: Vec<Ident> = family.slots().into_iter().map(|slot| slot.case).collect();
    quote!(|#a, #b| #wrap(match (#a, #b) { #((__Field::#cases(#a), __Field::#cases(#b)) => #method(#a, #b),)* _ => #method(&(), &()) }))
}

/// Each trait that the enum has if its payloads do, with its items.
fn structural_traits(
    private: &TokenStream,
    family: &Family<'_>,
) -> [(TokenStream, TokenStream); 6] {
    let [other, state, field] = ["other", "state", "field"].map(|name| local(name, 0));
    let ordering = quote!(::core::cmp::Ordering);
    let option = quote!(::core::option::Option);
    let equal = on_fields(family, &quote!(::core::cmp::PartialEq::eq), &quote!());
    let partial = on_fields(family, &quote!(::core::cmp::PartialOrd::partial_cmp), &quote!());
    let total = on_fields(family, &quote!(::core::cmp::Ord::cmp), &quote!(#option::Some));
    let cases = family.slots().into_iter().map(|slot| slot.case);
    let hash = quote! {
        #[inline]
        fn hash<__H: ::core::hash::Hasher>(&self, #state: &mut __H) {
            #private::hash(self, #state, |#field, #state| match #field {
                #(__Field::#cases(#field) => ::core::hash::Hash::hash(#field, #state),)*
                _ => {}
            });
        }
    };
    [
        (
            quote!(::core::clone::Clone),
            quote!(#[inline] fn clone(&self) -> Self { #private::clone::<Self, Self>(self) }),
        ),
        (
            quote!(::core::cmp::PartialEq),
            quote!(#[inline] fn eq(&self, #other: &Self) -> ::core::primitive::bool { #private::equal(self, #other, #equal) }),
        ),
        (quote!(::core::cmp::Eq), quote!()),
        (
            quote!(::core::cmp::PartialOrd),
            quote!(#[inline] fn partial_cmp(&self, #other: &Self) -> #option<#ordering> { #private::compare(self, #other, #partial) }),
        ),
        (
            quote!(::core::cmp::Ord),
            quote!(#[inline] fn cmp(&self, #other: &Self) -> #ordering { #private::compare(self, #other, #total).unwrap_or(#ordering::Equal) }),
        ),
        (quote!(::core::hash::Hash), hash),
    ]
}

fn standard_traits(engine: &TokenStream, family: &Family<'_>) -> TokenStream {
    let private = quote!(#engine::__private);
    let other = local("other", 0);
    let mut impls = TokenStream::new();
    for (what, items) in structural_traits(&private, family) {
        impls.extend(family.implement(&what, &family.where_payloads(&what), &items));
    }
    let print = quote! {
        #[inline]
        fn fmt(&self, #other: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result { #private::print(self, #other) }
    };
    for what in [quote!(::core::fmt::Display), quote!(::core::fmt::Debug)] {
        impls.extend(family.implement(&what, &quote!(), &print));
    }
    let parse = quote! {
        type Err = #engine::ParseError;
        #[inline]
        fn from_str(#other: &::core::primitive::str) -> ::core::result::Result<Self, #engine::ParseError> {
            #private::parse::<Self, Self>(#other)
        }
    };
    impls.extend(family.implement(
        &quote!(::core::str::FromStr),
        &quote!(for<'__a> Self: #private::ParsePayload),
        &parse,
    ));
    let ty = family.ty();
    quote!(const _: () = { type __Field<'__t> = <#ty as #private::Family>::AnyField<'__t>; #impls };)
}
