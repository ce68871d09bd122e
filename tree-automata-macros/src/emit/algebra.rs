//! The functions of an algebra: one for each rule, and for each sort one on values and one on arrays.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use tree_automata::__private::expand::{
    ConstructorId, ListKind, Operation, SortId, SortKind, evaluated_sorts,
};

use super::rules::{bound_names, cloned, split_commas};
use super::values::{Members, View};
use super::{Checked, local};
use crate::model::{self, Generics, Target};
use crate::parse::{Domain, Parameter};

struct Algebra<'a> {
    checked: &'a Checked<'a>,
    target: &'a Target,
    domain: &'a Domain,
    operations: &'a [Operation],
    /// The sort of each of the domain's exceptions.
    exceptions: Vec<SortId>,
    generics: Generics,
    /// The parameters of the header, as a function declares and passes them.
    parameters: TokenStream,
    arguments: TokenStream,
}

pub fn algebra(
    checked: &Checked<'_>,
    target: &Target,
    parameters: &[Parameter],
    domain: &Domain,
    operations: &[Operation],
) -> syn::Result<TokenStream> {
    let (names, types): (Vec<_>, Vec<_>) =
        parameters.iter().map(|own| (&own.name, &own.ty)).unzip();
    let exceptions =
        domain.exceptions.iter().map(|(sort, _)| model::sort_named(&target.model, Some(sort)));
    let algebra = Algebra {
        checked,
        target,
        domain,
        operations: if checked.is_valid { operations } else { &[] },
        exceptions: exceptions.collect::<syn::Result<_>>()?,
        generics: Generics::of(&[target]),
        parameters: quote!(#(#names: #types,)*),
        arguments: quote!(#(#names,)*),
    };
    let mut helpers: TokenStream =
        (0..algebra.operations.len()).map(|number| algebra.operation(number)).collect();
    for sort in evaluated_sorts(target.signature(), algebra.operations) {
        if target.signature().sorts.name(sort).is_some() {
            helpers.extend([algebra.on_values(sort), algebra.on_arrays(sort)]);
        }
    }
    if parameters.is_empty() && algebra.generics.is_empty() {
        helpers.extend(algebra.trait_impl());
    }
    helpers.extend(target.aliases());
    Ok(checked.declare("An algebra.", &quote!(), &algebra.evaluate(), &helpers))
}

impl Algebra<'_> {
    /// The type of the value of a sort. A tuple has references to its payload, and then its children.
    fn value_type(&self, sort: SortId) -> TokenStream {
        let private = self.target.private();
        let sorts = &self.target.signature().sorts;
        match sorts[sort].kind {
            SortKind::Named(_) => match self.exceptions.iter().position(|&own| own == sort) {
                Some(index) => self.domain.exceptions[index].1.to_token_stream(),
                None => self.domain.value.to_token_stream(),
            },
            SortKind::List(member, kind) => {
                let member = self.value_type(member);
                if kind == ListKind::Optional {
                    quote!(::core::option::Option<#member>)
                } else {
                    quote!(#private::Vec<#member>)
                }
            }
            SortKind::Tuple => {
                let tuple = sorts[sort].constructors[0];
                let slots =
                    self.target.model.payloads[tuple].iter().map(|&slot| self.target.slot(slot));
                let children = sorts[tuple].children.iter().map(|&child| self.value_type(child));
                quote!((#(&#slots::Type,)* #(#children,)*))
            }
        }
    }

    fn code(&self, operation: &Operation, names: &[Ident], ty: &TokenStream) -> TokenStream {
        let code = self.checked.body.code(operation.code);
        match syn::parse2::<Ident>(code.clone()) {
            Ok(name) if names.contains(&name) => cloned(ty, &quote!(#name), name.span()),
            _ => code,
        }
    }

    /// The function of a rule for a symbol. A default has none, as it may be of several types.
    fn operation(&self, number: usize) -> TokenStream {
        let operation = &self.operations[number];
        let Some(constructor) = operation.constructor else { return TokenStream::new() };
        let body = self.checked.body;
        let own = &self.target.signature()[constructor];
        let patterns = operation.bindings.map(|at| split_commas(body.code(at))).unwrap_or_default();
        let names: Vec<Ident> = patterns.iter().cloned().flat_map(bound_names).collect();
        let slots =
            self.target.model.payloads[constructor].iter().map(|&slot| self.target.slot(slot));
        let evaluated = operation
            .variables
            .iter()
            .zip(&own.children)
            .enumerate()
            .filter(|&(index, _)| self.is_evaluated(operation, index));
        let children = evaluated.map(|(_, (variable, &sort))| {
            let variable = variable.map_or(quote!(_), |at| body.code(at));
            let ty = self.value_type(sort);
            quote!(#variable: #ty)
        });
        let Self { parameters, arguments, .. } = self;
        let name = format_ident!("__operation_{number}");
        let generics = self.generics.declarations();
        let ty = self.value_type(own.sort);
        let code = self.code(operation, &names, &ty);
        quote! {
            #[inline]
            fn #name<#generics>(#parameters #(#patterns: &#slots::Type,)* #(#children,)*) -> #ty {
                let _ = (#arguments);
                #(let _ = &#names;)*
                #code
            }
        }
    }

    /// Of a signature, a child that has no name gets no value.
    fn is_evaluated(&self, operation: &Operation, child: usize) -> bool {
        operation
            .variables
            .get(child)
            .is_some_and(|variable| variable.is_some() || self.target.signature().is_plain())
    }

    fn rule(&self, constructor: ConstructorId) -> Option<(usize, &Operation)> {
        let find = |wanted| {
            self.operations
                .iter()
                .enumerate()
                .find(|(_, operation)| operation.constructor == wanted)
        };
        find(Some(constructor)).or_else(|| find(None))
    }

    /// The value of a node or a tuple, from references to its payload. `child` gives the value of a
    /// child, or with `false` the statements that pass over it.
    fn apply(
        &self,
        constructor: ConstructorId,
        payloads: &[TokenStream],
        mut child: impl FnMut(usize, bool) -> TokenStream,
    ) -> TokenStream {
        let private = self.target.private();
        let own = &self.target.signature()[constructor];
        let is_tuple = self.target.signature().sorts.name(own.sort).is_none();
        let rule = self.rule(constructor).filter(|_| !is_tuple);
        let mut statements = TokenStream::new();
        let mut values = Vec::new();
        for index in 0..own.children.len() {
            if is_tuple || rule.is_some_and(|(_, operation)| self.is_evaluated(operation, index)) {
                let name = self.target.fresh("value");
                let value = child(index, true);
                statements.extend(quote!(let #name = #value;));
                values.push(name);
            } else {
                statements.extend(child(index, false));
            }
        }
        let value = match rule {
            _ if is_tuple => quote!((#(#payloads,)* #(#values,)*)),
            None => quote!(#private::absent()),
            Some((_, default @ Operation { constructor: None, .. })) => {
                let code = self.code(default, &[], &quote!(_));
                let ty = self.value_type(own.sort);
                quote!(#private::evaluate::<#ty>(|| { #code }))
            }
            Some((number, operation)) => {
                let name = format_ident!("__operation_{number}");
                let turbofish = self.generics.turbofish();
                let arguments = &self.arguments;
                let payloads = if operation.bindings.is_some() { payloads } else { &[] };
                quote!(#name #turbofish(#arguments #(#payloads,)* #(#values,)*))
            }
        };
        quote!({ #statements #value })
    }

    /// A call of the function `prefix` of a sort.
    fn call(&self, prefix: &str, sort: SortId, input: &TokenStream) -> TokenStream {
        let name = format_ident!("__{prefix}_{}", sort.0);
        let turbofish = self.generics.turbofish();
        let stack = local("stack", 0);
        let arguments = &self.arguments;
        quote!(#name #turbofish(#input, #stack, #arguments))
    }

    /// The function `prefix` of a sort, whose input is of type `ty`.
    fn function(
        &self,
        prefix: &str,
        sort: SortId,
        ty: &TokenStream,
        body: &TokenStream,
    ) -> TokenStream {
        let private = self.target.private();
        let [input, stack] = ["input", "stack"].map(|name| local(name, 0));
        let name = format_ident!("__{prefix}_{}", sort.0);
        let generics = self.generics.declarations();
        let parameters = &self.parameters;
        let value = self.value_type(sort);
        let again = self.call(prefix, sort, &quote!(#input));
        quote! {
            #[inline]
            fn #name<#generics>(#input: #ty, #stack: #private::Stack, #parameters) -> #value {
                if #stack.is_spent() {
                    return #private::Stack::grow(move |#stack| #again);
                }
                #body
            }
        }
    }

    fn on_values(&self, sort: SortId) -> TokenStream {
        let ty = self.target.value_type(sort);
        self.function(
            "value",
            sort,
            &quote!(&#ty),
            &self.value_of_node(&View::node(sort, &local("input", 0))),
        )
    }

    fn value_of_node(&self, view: &View) -> TokenStream {
        self.target.match_all(view, |constructor, opened| {
            let payloads: Vec<TokenStream> =
                opened.payloads.into_iter().map(|field| field.reference).collect();
            self.apply(constructor, &payloads, |index, is_needed| {
                if is_needed { self.value_of(&opened.children[index]) } else { quote!() }
            })
        })
    }

    fn value_of(&self, view: &View) -> TokenStream {
        if view.is_node() {
            return self.call("value", view.sort, &view.reference());
        }
        let Some(Members { prelude, slice, variable, member }) = self.target.members(view) else {
            return self.value_of_node(view);
        };
        self.gather(view.sort, &quote!(#prelude for #variable in #slice), &self.value_of(&member))
    }

    /// The list of the values of `member` in the loop that begins with `head`.
    fn gather(&self, sort: SortId, head: &TokenStream, member: &TokenStream) -> TokenStream {
        let private = self.target.private();
        let list = self.target.fresh("list");
        let ty = self.value_type(sort);
        quote!({
            let mut #list: #ty = ::core::default::Default::default();
            #head { #private::Members::add(&mut #list, #member); }
            #list
        })
    }

    fn on_arrays(&self, sort: SortId) -> TokenStream {
        let private = self.target.private();
        let family = self.target.family();
        self.function(
            "flat",
            sort,
            &quote!(&mut #private::FlatCursor<'_, #family>),
            &self.next_node(sort),
        )
    }

    fn next_node(&self, sort: SortId) -> TokenStream {
        let private = self.target.private();
        let family = self.target.family();
        let input = local("input", 0);
        let [constructor, fields] =
            ["constructor", "fields"].map(|purpose| self.target.fresh(purpose));
        let mut arms = TokenStream::new();
        for &id in &self.target.signature().sorts[sort].constructors {
            let slots = self.target.model.payloads[id]
                .iter()
                .map(|&slot| self.target.slot(slot))
                .enumerate();
            let payloads: Vec<_> = slots.map(|(index, slot)| quote!(#slot::__get(<#family as #private::Family>::__borrow(&#fields[#index])))).collect();
            let children = &self.target.signature()[id].children;
            let value = self.apply(id, &payloads, |index, is_needed| {
                if is_needed { self.next_value(children[index]) } else { quote!(#input.skip(1);) }
            });
            let number = id.0;
            arms.extend(quote!(#number => #value));
        }
        quote!({
            let (#constructor, #fields) = #input.node();
            match #constructor { #arms _ => #private::impossible() }
        })
    }

    fn next_value(&self, sort: SortId) -> TokenStream {
        let input = local("input", 0);
        match self.target.signature().sorts[sort].kind {
            SortKind::Named(_) => self.call("flat", sort, &quote!(#input)),
            SortKind::Tuple => self.next_node(sort),
            SortKind::List(member, _) => {
                let cell = self.target.cells(sort).member;
                self.gather(sort, &quote!(while #input.node().0 == #cell), &self.next_value(member))
            }
        }
    }

    fn trait_impl(&self) -> TokenStream {
        let engine = &self.checked.engine;
        let private = self.target.private();
        let name = self.checked.name();
        let family = self.target.family();
        let ty = self.target.root_type();
        let value = self.value_type(self.target.signature().root());
        let [tree, limits] = ["tree", "limits"].map(|name| local(name, 0));
        quote! {
            impl #engine::Algebra for #name where for<'__a> #family: #private::DefaultPayload {
                type Value = #value;
                #[inline]
                fn value(&self, #tree: &#engine::Tree, #limits: &#engine::Limits) -> ::core::result::Result<#value, #engine::Error> {
                    #private::with_default_payloads::<#family, #ty>(#tree, #limits).map(|#tree| Self::evaluate(&#tree))
                }
            }
        }
    }

    fn evaluate(&self) -> TokenStream {
        let engine = &self.checked.engine;
        let private = self.target.private();
        let family = self.target.family();
        let ty = self.target.root_type();
        let root = self.target.signature().root();
        let value = self.value_type(root);
        let [tree, stack] = ["tree", "stack"].map(|name| local(name, 0));
        let generics = self.generics.declarations();
        let parameters = &self.parameters;
        let on_value = self.call("value", root, &quote!(#tree));
        let on_array = self.call("flat", root, &quote!(&mut #private::FlatCursor::new(#tree)));
        quote! {
            /// The value of the tree, a value or a `Flat`, at any depth.
            pub fn evaluate<#generics>(#tree: &impl #engine::Input<#family, #ty>, #parameters) -> #value {
                let #stack = #private::Stack::start();
                match #engine::Input::<#family, #ty>::__form(#tree) {
                    #private::Form::Value(#tree) => #on_value,
                    #private::Form::Flat(#tree) => #on_array,
                }
            }
        }
    }
}
