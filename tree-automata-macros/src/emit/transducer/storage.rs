//! How generated code holds the parts of an output: as Rust values, or as numbers in a `Shared`.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use tree_automata::__private::expand::{ConstructorId, Shape, SortId, SortKind};

use super::functions::Emitter;
use super::plan::Passing;
use crate::emit::local;
use crate::emit::values::Ingredients;

impl Emitter<'_> {
    pub fn is_shared(&self) -> bool {
        self.plan.passing == Passing::Numbers
    }

    /// The type of an argument that has been computed, or of the output of a child.
    pub fn stored_type(&self, shape: Shape) -> TokenStream {
        let private = &self.private;
        let ty = self.to.value_type(shape.sort());
        match shape {
            _ if self.is_shared() => quote!(::core::primitive::u32),
            Shape::One(_) => ty,
            Shape::Many(_) => quote!(#private::VecDeque<#ty>),
        }
    }

    pub fn parameter_type(&self, shape: Shape) -> TokenStream {
        let private = &self.private;
        match (self.plan.passing, shape) {
            (Passing::Closures, Shape::One(_)) => {
                let result = self.result_type(&self.stored_type(shape));
                quote!(&dyn ::core::ops::Fn(#private::Stack) -> #result)
            }
            (Passing::Closures, Shape::Many(member)) => {
                let destination = self.destination_type(member);
                let result = self.result_type(&quote!(()));
                quote!(&dyn ::core::ops::Fn(#private::Stack, #destination) -> #result)
            }
            _ => self.stored_type(shape),
        }
    }

    /// The type of a reference to a list that a function adds to.
    pub fn destination_type(&self, member: SortId) -> TokenStream {
        let private = &self.private;
        let member = self.to.value_type(member);
        match self.plan.passing {
            Passing::Numbers => quote!(&mut ::core::primitive::u32),
            Passing::Closures => quote!(&mut dyn #private::Members<#member>),
            Passing::Values | Passing::UsedValues => {
                quote!(&mut impl #private::Members<#member>)
            }
        }
    }

    /// An empty list that is to end up as `shape`.
    pub fn new_list(&self, shape: Shape) -> TokenStream {
        let shared = local("shared", 0);
        let ty = self.stored_type(shape);
        if self.is_shared() {
            quote!(#shared.list())
        } else {
            quote!(<#ty as ::core::default::Default>::default())
        }
    }

    pub fn add(&self, list: &TokenStream, member: &TokenStream) -> TokenStream {
        let private = &self.private;
        let shared = local("shared", 0);
        if self.is_shared() {
            quote!(#shared.add(#list, #member);)
        } else {
            quote!(#private::Members::add(#list, #member);)
        }
    }

    pub fn add_all(&self, list: &TokenStream, members: &TokenStream) -> TokenStream {
        let private = &self.private;
        let shared = local("shared", 0);
        if self.is_shared() {
            quote!(#shared.add_all(#list, #members);)
        } else {
            quote!(#private::Members::add_all(#list, #members);)
        }
    }

    pub fn expect(&self, list: &TokenStream, members: &TokenStream) -> Option<TokenStream> {
        let private = &self.private;
        (!self.is_shared()).then(|| quote!(#private::Members::expect(#list, #members);))
    }

    pub fn node(&self, constructor: ConstructorId, ingredients: Ingredients) -> TokenStream {
        if !self.is_shared() {
            return self.to.build(constructor, ingredients);
        }
        let Ingredients { payloads, annotations, children } = ingredients;
        let shared = local("shared", 0);
        let number = constructor.0;
        let slots = self.to.model.slots(constructor).into_iter().map(|slot| self.to.slot(slot));
        let fields = payloads.iter().chain(&annotations);
        quote!({
            let __children = [#(#children),*];
            #shared.node(#number, [#(#slots::__wrap(#fields)),*], &__children)
        })
    }

    /// A tree that Rust code has built, as the pass holds it.
    pub fn adopt(&self, sort: SortId, value: &Ident) -> TokenStream {
        let shared = local("shared", 0);
        match self.to.signature().sorts[sort].kind {
            _ if !self.is_shared() => quote!(#value),
            SortKind::Named(_) => quote!(#shared.value(#value)),
            SortKind::List(member, _) => {
                let list = self.to.fresh("list");
                let adding = self.adopt_members(member, &quote!(&mut #list), value);
                quote!({ let mut #list = #shared.list(); #adding #list })
            }
            SortKind::Tuple => {
                let parts = self.to.tuple_parts(sort);
                let pattern = parts.pattern();
                let payloads = parts.payloads.iter().map(|payload| quote!(#payload)).collect();
                let children =
                    parts.children.iter().map(|(sort, child)| self.adopt(*sort, child)).collect();
                let node = self.node(
                    parts.constructor,
                    Ingredients { payloads, annotations: Vec::new(), children },
                );
                quote!({ let #pattern = #value; #node })
            }
        }
    }

    /// A loop that adds to `list` the trees that Rust code has built, in anything that iterates.
    pub fn adopt_members(&self, sort: SortId, list: &TokenStream, members: &Ident) -> TokenStream {
        let member = self.to.fresh("member");
        let ty = self.to.value_type(sort);
        let adopted = self.adopt(sort, &member);
        let adding = self.add(list, &quote!(#member));
        quote!(for #member in ::core::iter::IntoIterator::into_iter(#members) {
            let #member: #ty = #member;
            let #member = #adopted;
            #adding
        })
    }

    /// Whether a part of the output that is dropped could overflow the stack.
    pub fn must_hold(&self) -> bool {
        !self.to.model.drops_safely && !self.is_shared()
    }

    /// Whether arguments and the outputs of children are `Held`.
    pub fn holds_stored(&self) -> bool {
        self.must_hold()
            && self.plan.passing != Passing::Closures
            && (self.plan.is_fallible || self.plan.deletes)
    }

    /// A value that may never be used, guarded so that dropping it is safe.
    pub fn hold(&self, shape: Shape, value: &TokenStream) -> TokenStream {
        let private = &self.private;
        let held = local("held", 0);
        let ty = self.stored_type(shape);
        let height = match shape {
            Shape::One(sort) => self.to.height(sort, &quote!(#held)),
            Shape::Many(member) => self.to.height_of_members(member, &quote!(#held)),
        };
        quote!(#private::Held::<#ty>::new(#value, |#held| #height))
    }

    /// The statement that guards an argument or the output of a child, if it needs that.
    pub fn hold_stored(&self, index: usize, shape: Shape) -> Option<TokenStream> {
        let stored = local("stored", index);
        let held = self.holds_stored().then(|| self.hold(shape, &quote!(#stored)))?;
        Some(quote!(let #stored = #held;))
    }
}
