//! The traits through which the engine sees an enum, declared by `alphabet!` or derived.

use std::collections::BTreeSet;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{Generics, Type, Visibility};

use super::quiet;
use crate::carrier::carrier;
use crate::parse::mentions;
use crate::shape::{Owner, Shape, Variant, local};

/// An enum in the place where it is defined, and its payload types can be named.
pub struct Definition {
    pub engine: TokenStream,
    pub visibility: Visibility,
    pub name: Ident,
    pub generics: Generics,
    pub shape: Shape,
    /// The types of the payload fields, by symbol.
    pub payloads: Vec<Vec<Type>>,
}

/// A symbol that has a payload.
pub struct Carrying<'a> {
    pub symbol: u32,
    pub variant: &'a Variant,
    types: &'a [Type],
    /// Its variant of the hidden enum of all payloads.
    case: TokenStream,
    fields: Vec<Ident>,
}

impl Definition {
    pub fn carrying(&self) -> impl Iterator<Item = Carrying<'_>> {
        let all = (0..)
            .zip(&self.shape.variants)
            .zip(&self.payloads)
            .filter(|(_, types)| !types.is_empty());
        all.map(|((symbol, variant), types)| {
            let case = format_ident!("S{symbol}");
            Carrying {
                symbol,
                variant,
                types,
                case: quote!(__Payload::#case),
                fields: variant.payload_locals("field"),
            }
        })
    }

    fn payload_types(&self) -> impl Iterator<Item = &Type> {
        let mut seen = BTreeSet::new();
        self.payloads
            .iter()
            .flatten()
            .filter(move |ty| seen.insert(ty.to_token_stream().to_string()))
    }

    /// Requires `bound` of every payload. The binder defers the check to where the impl is used, so
    /// an impl whose bounds fail is simply absent. A payload that holds the enum itself is taken on
    /// trust, as its bound would be circular.
    pub fn where_payloads(&self, bound: &TokenStream) -> TokenStream {
        let types = self
            .payload_types()
            .filter(|ty| !mentions(ty.to_token_stream(), &|ident| *ident == self.name));
        quote!(#(for<'__a> #types: #bound,)*)
    }

    /// `impl #what for Enum where #bounds { #items }`, with the enum's own generics.
    pub fn implement(
        &self,
        what: &TokenStream,
        bounds: &TokenStream,
        items: &TokenStream,
    ) -> TokenStream {
        let (parameters, arguments, own) = self.generics.split_for_impl();
        let (name, own) =
            (quiet(&self.name), own.into_iter().flat_map(|clause| &clause.predicates));
        quote! {
            #[automatically_derived]
            impl #parameters #what for #name #arguments where #(#own,)* #bounds { #items }
        }
    }

    /// All the impls, and the carrier.
    pub fn emit(&self) -> TokenStream {
        let parts = [
            self.payload_enum(),
            self.shape_impl(),
            self.fields(),
            self.payload_traits(),
            self.conversions(),
        ];
        let carrier =
            carrier(&self.visibility, &self.name, "alphabet", &self.shape.to_token_stream());
        quote!(const _: () = { #(#parts)* }; #carrier)
    }

    fn payload_enum(&self) -> TokenStream {
        let Self { engine, visibility, generics, .. } = self;
        let (name, (_, arguments, clause)) = (quiet(&self.name), generics.split_for_impl());
        let cases = self.carrying().map(|Carrying { symbol, types, .. }| {
            let case = format_ident!("S{symbol}");
            quote!(#case(#(#types),*))
        });
        let stored = self.implement(
            &quote!(#engine::__private::Stored),
            &quote!(),
            &quote!(type Payload = __Payload #arguments;),
        );
        quote! {
            #[doc(hidden)]
            #visibility enum __Payload #generics #clause {
                #(#cases,)*
                Never(::core::convert::Infallible, ::core::marker::PhantomData<fn() -> #name #arguments>),
            }
            #stored
        }
    }

    fn shape_impl(&self) -> TokenStream {
        let (engine, this) = (&self.engine, Owner::this());
        let [visitor, symbol, payload, children] =
            ["visitor", "symbol", "payload", "children"].map(|name| local(name, 0));
        let variants = || (0u32..).zip(&self.shape.variants);
        let visits = variants().map(|(number, variant)| {
            let locals = variant.child_locals();
            let pattern = variant.pattern(&this, &[], &locals);
            quote!(#pattern => #engine::__private::Visitor::node(#visitor, #number, [#(&**#locals),*]))
        });
        let assemblies = variants().map(|(number, variant)| {
            let (fields, case) = (variant.payload_locals("field"), format_ident!("S{number}"));
            let built = variant.build(&this, &fields, std::iter::repeat(quote!(#engine::__private::next(&mut #children))));
            match fields.is_empty() {
                true => quote!((#number, _) => #built),
                false => quote!((#number, ::core::option::Option::Some(__Payload::#case(#(#fields),*))) => #built),
            }
        });
        let (text, carrying) = (
            self.shape.signature.alphabet.to_string(),
            self.carrying().map(|carrying| carrying.symbol),
        );
        let items = quote! {
            fn __alphabet() -> &'static #engine::Alphabet {
                static __VALUE: #engine::__private::Lazy<#engine::Alphabet> = #engine::__private::Lazy::new(|| {
                    #engine::__private::checked(::core::str::FromStr::from_str(#text))
                });
                &__VALUE
            }
            #[inline]
            fn __has_payload(#symbol: ::core::primitive::u32) -> ::core::primitive::bool {
                match #symbol { #(#carrying => true,)* _ => false }
            }
            #[inline]
            fn __visit<'__a, __V: #engine::__private::Visitor<'__a, Self>>(&'__a self, #visitor: __V) -> __V::Output {
                match *self { #(#visits,)* _ => #engine::__private::impossible() }
            }
            #[inline]
            fn __assemble(
                #symbol: ::core::primitive::u32,
                #payload: ::core::option::Option<<Self as #engine::__private::Stored>::Payload>,
                mut #children: impl ::core::iter::Iterator<Item = Self>,
            ) -> Self {
                match (#symbol, #payload) { #(#assemblies,)* _ => #engine::__private::impossible() }
            }
        };
        self.implement(&quote!(#engine::__private::Shape), &quote!(), &items)
    }

    fn fields(&self) -> TokenStream {
        let (engine, value, none) = (&self.engine, local("value", 0), quote!());
        let payload = quote!(<Self as #engine::__private::Stored>::Payload);
        let per_symbol = self.carrying().map(|Carrying { symbol, types, case, fields, .. }| {
            let each = types.iter().zip(&fields).enumerate().map(|(index, (ty, field))| {
                let items = quote! {
                    type Type = #ty;
                    #[inline]
                    fn __field(#value: &#payload) -> &#ty {
                        match *#value { #case(#(ref #fields),*) => #field, _ => #engine::__private::impossible() }
                    }
                };
                self.implement(&quote!(#engine::__private::Field<#symbol, #index>), &none, &items)
            });
            let items = quote! {
                type Tuple = (#(#types,)*);
                #[inline]
                fn __payload((#(#fields,)*): (#(#types,)*)) -> #payload { #case(#(#fields),*) }
            };
            let all = self.implement(&quote!(#engine::__private::Fields<#symbol>), &none, &items);
            quote!(#all #(#each)*)
        });
        per_symbol.collect()
    }

    fn payload_traits(&self) -> TokenStream {
        let (engine, this) = (&self.engine, Owner::this());
        let (private, option) = (quote!(#engine::__private), quote!(::core::option::Option));
        let [symbol, value] = ["symbol", "value"].map(|name| local(name, 0));
        let payload = quote!(<Self as #private::Stored>::Payload);
        let (mut clones, mut copies, mut defaults, mut prints, mut parses) =
            (vec![], vec![], vec![], vec![], vec![]);
        for Carrying { symbol, variant, case, fields, types } in self.carrying() {
            let pattern = variant.pattern(&this, &fields, &[]);
            let cloned = quote!(#case(#(::core::clone::Clone::clone(#fields)),*));
            clones.push(quote!(#pattern => #option::Some(#cloned)));
            copies.push(quote!(#case(#(ref #fields),*) => #cloned));
            defaults.push(quote!(#symbol => #option::Some(#case(#(<#types as ::core::default::Default>::default()),*))));
            prints.push(quote!(#pattern => #option::Some(#private::join_fields([#((&&&#private::Probe(#fields)).__text()),*]))));
            parses.push(quote!(#symbol => {
                let [#(#fields),*] = #private::split_fields(#value)?;
                ::core::result::Result::Ok(#case(#(#private::parse_field(&#fields)?),*))
            }));
        }
        let clone = quote! {
            #[inline]
            fn __clone_payload(&self) -> #option<#payload> { match *self { #(#clones,)* _ => #option::None } }
            #[inline]
            fn __copy_payload(#value: &#payload) -> #payload { match *#value { #(#copies,)* _ => #private::impossible() } }
        };
        let default = quote! {
            #[inline]
            fn __default_payload(#symbol: ::core::primitive::u32) -> #option<#payload> {
                match #symbol { #(#defaults,)* _ => #option::None }
            }
        };
        let print = quote! {
            #[inline]
            fn __print_payload(&self) -> #option<#private::String> {
                use #private::{TextByDebug as _, TextByDisplay as _, TextByNothing as _};
                match *self { #(#prints,)* _ => #option::None }
            }
        };
        let parse = quote! {
            #[inline]
            fn __parse_payload(#symbol: ::core::primitive::u32, #value: &::core::primitive::str)
                -> ::core::result::Result<#payload, #private::String>
            {
                match #symbol { #(#parses,)* _ => #private::impossible() }
            }
        };
        [
            (quote!(ClonePayload), self.where_own_payloads(&quote!(::core::clone::Clone)), clone),
            (
                quote!(DefaultPayload),
                self.where_own_payloads(&quote!(::core::default::Default)),
                default,
            ),
            (quote!(PrintPayload), self.where_generic_payloads_print(), print),
            (quote!(ParsePayload), self.where_own_payloads(&quote!(::core::str::FromStr)), parse),
        ]
        .map(|(name, bounds, items)| self.implement(&quote!(#private::#name), &bounds, &items))
        .into_iter()
        .collect()
    }

    /// Like `where_payloads`, for a trait of ours, where no bound is circular.
    fn where_own_payloads(&self, bound: &TokenStream) -> TokenStream {
        let types = self.payload_types();
        quote!(#(for<'__a> #types: #bound,)*)
    }

    /// Which trait prints a payload is chosen by its type, which for a generic one is not yet known.
    fn where_generic_payloads_print(&self) -> TokenStream {
        let is_parameter =
            |ident: &Ident| self.generics.type_params().any(|parameter| parameter.ident == *ident);
        let bounds = self
            .payload_types()
            .filter(|ty| mentions(ty.to_token_stream(), &is_parameter))
            .map(|ty| match ty {
                Type::Path(bare) if bare.path.get_ident().is_some() => {
                    quote!(#ty: ::core::fmt::Display,)
                }
                _ => quote!(#ty: ::core::fmt::Debug,),
            });
        bounds.collect()
    }

    fn conversions(&self) -> TokenStream {
        let (engine, value, name) = (&self.engine, local("value", 0), quiet(&self.name));
        let arguments = self.generics.split_for_impl().1;
        let flat = quote!(#engine::Flat<#name #arguments>);
        let clones = quote!(for<'__a> Self: #engine::__private::ClonePayload);
        let from_flat = [quote!(&#flat), flat].map(|from| {
            let items = quote!(#[inline] fn from(#value: #from) -> Self { #engine::__private::unflatten::<Self>(&#value) });
            self.implement(&quote!(::core::convert::From<#from>), &clones, &items)
        });
        let items = quote! {
            type Error = #engine::Error;
            #[inline]
            fn try_from(#value: &#engine::Tree) -> ::core::result::Result<Self, #engine::Error> {
                #engine::__private::from_engine(#value)
            }
        };
        let parses = quote!(for<'__a> Self: #engine::__private::ParsePayload);
        let from_tree =
            self.implement(&quote!(::core::convert::TryFrom<&#engine::Tree>), &parses, &items);
        quote!(#(#from_flat)* #from_tree)
    }
}
