//! The fields of payloads and annotations: an enum for any one of them, and what they all can do.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::Type;
use tree_automata::__private::expand::{ListKind, SortId};

use super::{Family, implement};
use crate::emit::local;
use crate::model::SlotId;
use crate::parse::{bare_path, mentions};

/// A slot that some constructor has.
pub struct UsedSlot<'a> {
    pub id: SlotId,
    /// Its variant in `__Payload` and in `__Field`.
    pub case: Ident,
    pub ty: &'a TokenStream,
    is_annotation: bool,
}

pub fn case(slot: SlotId) -> Ident {
    format_ident!("S{}", slot.0)
}

impl<'a> Family<'a> {
    pub fn slots(&self) -> Vec<UsedSlot<'a>> {
        let used = |id: SlotId| {
            let slot = &self.definition.slots[id.0];
            UsedSlot { id, case: case(id), ty: &slot.ty, is_annotation: slot.is_annotation }
        };
        self.definition.model.used_slots().into_iter().map(used).collect()
    }

    /// Requires a standard trait of every payload. The binder defers the check to where the impl is
    /// used, so an impl whose bounds fail is simply absent. A payload that holds the enum itself is
    /// taken on trust, as its bound would be circular.
    pub fn where_payloads(&self, bound: &TokenStream) -> TokenStream {
        let slots = self.slots().into_iter().map(|slot| slot.ty);
        let types =
            slots.filter(|ty| !mentions((*ty).clone(), &|ident| *ident == self.definition.name));
        quote!(#(for<'__a> #types: #bound,)*)
    }

    pub(super) fn slot_items(&self) -> TokenStream {
        let mut items = self.slot_enums();
        for slot in self.slots() {
            items.extend(self.slot_impl(&slot));
        }
        items.extend([
            self.clone_impl(),
            self.default_impl(),
            self.print_impl(),
            self.parse_impl(),
        ]);
        items
    }

    fn slot_enums(&self) -> TokenStream {
        let private = &self.private;
        let visibility = &self.definition.visibility;
        let family = self.ty();
        let generics = &self.definition.generics;
        let (_, arguments, clause) = generics.split_for_impl();
        let borrowed = self.borrowed_generics();
        let borrowed_arguments = borrowed.split_for_impl().1;
        let (cases, types): (Vec<_>, Vec<_>) =
            self.slots().into_iter().map(|slot| (slot.case, slot.ty)).unzip();
        let root = &self.definition.types[self.definition.model.sorts[SortId::default()].ty.0];
        let root = if self.nodes.is_some() { root } else { &family };
        let stored = self.implement(
            &quote!(#private::Stored),
            &quote!(),
            &quote!(type Payload = __Payload #arguments; type FirstSort = #root;),
        );
        let field = quote!(__Field #borrowed_arguments);
        let clone = implement(
            &borrowed,
            &quote!(::core::clone::Clone for #field),
            &quote!(),
            &quote!(
                #[inline]
                fn clone(&self) -> Self {
                    *self
                }
            ),
        );
        let copy =
            implement(&borrowed, &quote!(::core::marker::Copy for #field), &quote!(), &quote!());
        quote! {
            #[doc(hidden)]
            #visibility enum __Payload #generics #clause {
                #(#cases(#types),)*
                Never(::core::convert::Infallible, ::core::marker::PhantomData<fn() -> #family>),
            }
            #[doc(hidden)]
            #visibility enum __Field #borrowed #clause {
                #(#cases(&'__t #types),)*
                Never(::core::convert::Infallible, ::core::marker::PhantomData<&'__t #family>),
            }
            #stored #clone #copy
        }
    }

    fn slot_impl(&self, UsedSlot { id, case, ty, .. }: &UsedSlot<'_>) -> TokenStream {
        let private = &self.private;
        let value = local("value", 0);
        let number = id.0;
        let payload = quote!(<Self as #private::Stored>::Payload);
        let items = quote! {
            type Type = #ty;
            #[inline]
            fn __get<'__t>(#value: <Self as #private::Family>::AnyField<'__t>) -> &'__t #ty where Self: '__t {
                match #value { __Field::#case(#value) => #value, _ => #private::impossible() }
            }
            #[inline]
            fn __take(#value: #payload) -> #ty {
                match #value { __Payload::#case(#value) => #value, _ => #private::impossible() }
            }
            #[inline]
            fn __wrap(#value: #ty) -> #payload { __Payload::#case(#value) }
        };
        self.implement(&quote!(#private::Slot<#number>), &quote!(), &items)
    }

    /// The functions of `Family` that deal with fields.
    pub(super) fn field_functions(&self) -> TokenStream {
        let private = &self.private;
        let value = local("value", 0);
        let cases = self.slots().into_iter().map(|slot| slot.case).collect::<Vec<_>>();
        let model = &self.definition.model;
        let sorts = &model.signature.sorts;
        let entries = sorts
            .ids()
            .filter_map(|sort| sorts.list(sort))
            .filter(|&(_, kind)| kind == ListKind::Map);
        let keys =
            entries.filter_map(|(entry, _)| model.payloads[sorts[entry].constructors[0]].first());
        let keys = std::collections::BTreeSet::from_iter(keys).into_iter().map(|&slot| case(slot));
        let key = sorts.has_maps().then(|| quote! {
            #[inline]
            fn __key(#value: Self::AnyField<'_>) -> ::core::option::Option<#private::String> {
                use #private::{TextByDebug as _, TextByDisplay as _, TextByNothing as _};
                match #value {
                    #(__Field::#keys(#value) => ::core::option::Option::Some((&&&#private::Probe(#value)).__text()),)*
                    _ => ::core::option::Option::None,
                }
            }
        });
        quote! {
            #[inline]
            fn __borrow(#value: &<Self as #private::Stored>::Payload) -> Self::AnyField<'_> {
                match *#value { #(__Payload::#cases(ref #value) => __Field::#cases(#value),)* _ => #private::impossible() }
            }
            #key
        }
    }

    fn clone_impl(&self) -> TokenStream {
        let private = &self.private;
        let value = local("value", 0);
        let (cases, types): (Vec<_>, Vec<_>) =
            self.slots().into_iter().map(|slot| (slot.case, slot.ty)).unzip();
        let items = quote! {
            #[inline]
            fn __clone(#value: <Self as #private::Family>::AnyField<'_>) -> <Self as #private::Stored>::Payload {
                match #value {
                    #(__Field::#cases(#value) => __Payload::#cases(::core::clone::Clone::clone(#value)),)*
                    _ => #private::impossible(),
                }
            }
        };
        self.implement(
            &quote!(#private::ClonePayload),
            &quote!(#(for<'__a> #types: ::core::clone::Clone,)*),
            &items,
        )
    }

    fn default_impl(&self) -> TokenStream {
        let private = &self.private;
        let slot = local("slot", 0);
        let slots = self.slots();
        let arms = slots.iter().map(|UsedSlot { id, case, .. }| {
            let number = id.0 as u32;
            quote!(#number => __Payload::#case(::core::default::Default::default()))
        });
        let items = quote! {
            #[inline]
            fn __default(#slot: ::core::primitive::u32) -> <Self as #private::Stored>::Payload {
                match #slot { #(#arms,)* _ => #private::impossible() }
            }
        };
        let types = slots.iter().map(|slot| slot.ty);
        self.implement(
            &quote!(#private::DefaultPayload),
            &quote!(#(for<'__a> #types: ::core::default::Default,)*),
            &items,
        )
    }

    fn print_impl(&self) -> TokenStream {
        let private = &self.private;
        let value = local("value", 0);
        let mut arms = Vec::new();
        let mut bounds = TokenStream::new();
        for UsedSlot { case, ty, .. } in self.slots().into_iter().filter(|slot| !slot.is_annotation)
        {
            arms.push(quote!(__Field::#case(#value) => (&&&#private::Probe(#value)).__text()));
            // Which trait prints a payload is chosen by its type, which for a generic one is not yet known.
            if self.definition.is_generic(ty) {
                let is_parameter = syn::parse2::<Type>(ty.clone())
                    .is_ok_and(|ty| bare_path(&ty).is_some_and(|path| path.get_ident().is_some()));
                bounds.extend(if is_parameter {
                    quote!(#ty: ::core::fmt::Display,)
                } else {
                    quote!(#ty: ::core::fmt::Debug,)
                });
            }
        }
        let items = quote! {
            #[inline]
            fn __print(#value: <Self as #private::Family>::AnyField<'_>) -> #private::String {
                use #private::{TextByDebug as _, TextByDisplay as _, TextByNothing as _};
                match #value { #(#arms,)* _ => #private::impossible() }
            }
        };
        self.implement(&quote!(#private::PrintPayload), &bounds, &items)
    }

    fn parse_impl(&self) -> TokenStream {
        let private = &self.private;
        let [slot, text] = ["slot", "text"].map(|name| local(name, 0));
        let mut arms = Vec::new();
        let mut bounds = TokenStream::new();
        for UsedSlot { id, case, ty, is_annotation } in self.slots() {
            let number = id.0 as u32;
            let (bound, value) = match is_annotation {
                true => {
                    (quote!(::core::default::Default), quote!(::core::default::Default::default()))
                }
                false => (quote!(::core::str::FromStr), quote!(#private::parse_field(#text)?)),
            };
            arms.push(quote!(#number => ::core::result::Result::Ok(__Payload::#case(#value))));
            bounds.extend(quote!(for<'__a> #ty: #bound,));
        }
        let items = quote! {
            #[inline]
            fn __parse(#slot: ::core::primitive::u32, #text: &::core::primitive::str)
                -> ::core::result::Result<<Self as #private::Stored>::Payload, #private::String>
            {
                match #slot { #(#arms,)* _ => #private::impossible() }
            }
        };
        self.implement(&quote!(#private::ParsePayload), &bounds, &items)
    }
}
