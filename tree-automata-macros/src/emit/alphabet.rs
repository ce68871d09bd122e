//! The enum that `alphabet!` declares, and its standard traits.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::ext::IdentExt;
use syn::punctuated::Punctuated;
use syn::{Attribute, Member, Path, Token};

use super::names::{camel_case, distinct, quiet};
use super::ranked::Definition;
use crate::parse::{self, AlphabetItem, SymbolItem, documented};
use crate::shape::{Owner, Shape, Variant, local};

pub fn alphabet(item: &AlphabetItem) -> TokenStream {
    let (header, engine) = (&item.header, item.header.settings.engine());
    let (name, visibility, mut errors) =
        (quiet(&header.name), &header.visibility, item.errors.clone());
    let mut shape = Shape { name: header.name.to_string(), ..Shape::default() };
    let (mut variants, mut payloads) = (Vec::new(), Vec::new());
    for (symbol, mut variant) in item.symbols.iter().zip(variant_names(&item.symbols)) {
        let (identifier, fields) = (symbol.name.unraw().to_string(), symbol.payloads.len());
        let spelling = symbol.spelling.clone().unwrap_or_else(|| identifier.clone());
        let attributes =
            documented(&symbol.attributes, &format!("The symbol `{identifier}/{}`.", symbol.rank));
        let members = |range: std::ops::Range<usize>| range.map(Member::from).collect();
        variant.set_span(quiet(&symbol.name).span());
        let described = Variant {
            identifier,
            spelling,
            name: variant.clone(),
            payloads: members(0..fields),
            children: members(fields..fields + symbol.rank),
        };
        if let Err(message) = shape.push(described) {
            errors.push(syn::Error::new(symbol.name.span(), message));
            continue;
        }
        let (types, children) =
            (&symbol.payloads, std::iter::repeat_n(quote!(#engine::Child<#name>), symbol.rank));
        let fields = (fields + symbol.rank > 0).then(|| quote!((#(#types,)* #(#children,)*)));
        variants.push(quote!(#attributes #variant #fields));
        payloads.push(
            types
                .iter()
                .map(|ty| parse::without_self(ty, &name, &syn::Generics::default()))
                .collect(),
        );
    }
    shape.is_broken = !errors.is_empty();
    let errors = errors.iter().map(syn::Error::to_compile_error);
    let attributes: Vec<Attribute> =
        header.attributes.iter().map(without_standard_derives).collect();
    let attributes =
        documented(&attributes, &format!("The trees over `{}`.", shape.signature.alphabet));
    let definition = Definition {
        engine,
        visibility: visibility.clone(),
        name: header.name.clone(),
        generics: syn::Generics::default(),
        shape,
        payloads,
    };
    let (ranked, standard) = (definition.emit(), standard_traits(&definition));
    quote! {
        #(#errors)*
        #attributes
        #visibility enum #name { #(#variants,)* }
        #ranked
        #standard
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

fn standard_traits(definition: &Definition) -> TokenStream {
    let (engine, this) = (&definition.engine, Owner::this());
    let private = quote!(#engine::__private);
    let [a, b, other, state] = ["a", "b", "other", "state"].map(|name| local(name, 0));
    let (mut pairs, mut hashes) = (Vec::new(), Vec::new());
    for carrying in definition.carrying() {
        let variant = carrying.variant;
        let (left, right) = (variant.payload_locals("left"), variant.payload_locals("right"));
        let (first, second) =
            (variant.pattern(&this, &left, &[]), variant.pattern(&this, &right, &[]));
        hashes.push(quote!(#first => { #(::core::hash::Hash::hash(#left, #state);)* }));
        pairs.push((quote!((&#first, &#second)), quote!(&(#(#left,)*), &(#(#right,)*))));
    }
    // A closure that applies `method` to the payloads of two nodes, and passes the result to `wrap`.
    let on_payloads = |method: TokenStream, wrap: TokenStream| {
        let arms = pairs.iter().map(|(pattern, arguments)| quote!(#pattern => #method(#arguments)));
        quote!(|#a, #b| #wrap(match (#a, #b) { #(#arms,)* _ => #method(&(), &()) }))
    };
    let (ordering, option) = (quote!(::core::cmp::Ordering), quote!(::core::option::Option));
    let equal = on_payloads(quote!(::core::cmp::PartialEq::eq), quote!());
    let partial = on_payloads(quote!(::core::cmp::PartialOrd::partial_cmp), quote!());
    let total = on_payloads(quote!(::core::cmp::Ord::cmp), quote!(#option::Some));
    let conditional = [
        (quote!(::core::clone::Clone), quote!(fn clone(&self) -> Self { #private::clone(self) })),
        (
            quote!(::core::cmp::PartialEq),
            quote!(fn eq(&self, #other: &Self) -> ::core::primitive::bool { #private::equal(self, #other, #equal) }),
        ),
        (
            quote!(::core::cmp::PartialOrd),
            quote!(fn partial_cmp(&self, #other: &Self) -> #option<#ordering> { #private::compare(self, #other, #partial) }),
        ),
        (
            quote!(::core::cmp::Ord),
            quote!(fn cmp(&self, #other: &Self) -> #ordering { #private::compare(self, #other, #total).unwrap_or(#ordering::Equal) }),
        ),
        (
            quote!(::core::hash::Hash),
            quote! {
                fn hash<__H: ::core::hash::Hasher>(&self, #state: &mut __H) {
                    #private::hash(self, #state, |#a, #state| match *#a { #(#hashes)* _ => {} });
                }
            },
        ),
    ];
    let conditional = conditional.map(|(what, item)| {
        definition.implement(&what, &definition.where_payloads(&what), &quote!(#[inline] #item))
    });
    let eq = quote!(::core::cmp::Eq);
    let eq = definition.implement(&eq, &definition.where_payloads(&eq), &quote!());
    let print = quote! {
        #[inline]
        fn fmt(&self, #other: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result { #private::print(self, #other) }
    };
    let printing = [quote!(Display), quote!(Debug)]
        .map(|what| definition.implement(&quote!(::core::fmt::#what), &quote!(), &print));
    let parse = quote! {
        type Err = #engine::ParseError;
        #[inline]
        fn from_str(#other: &::core::primitive::str) -> ::core::result::Result<Self, #engine::ParseError> { #private::parse(#other) }
    };
    let parse = definition.implement(
        &quote!(::core::str::FromStr),
        &quote!(for<'__a> Self: #private::ParsePayload),
        &parse,
    );
    quote!(#(#conditional)* #eq #(#printing)* #parse)
}
