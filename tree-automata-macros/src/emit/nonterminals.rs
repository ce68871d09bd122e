//! One enum for each nonterminal of a grammar, which can hold only that nonterminal's trees.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::ext::IdentExt;
use tree_automata::__private::expand::{Atom, ConstructorId, Patterns, SortId, Term};

use super::Checked;
use super::names::{camel_case, distinct, local};
use super::values::{Ingredients, View};
use crate::model::Target;

/// Larger grammars get no enums: at its default recursion limit, the compiler refuses to instantiate
/// a chain of many more types that hold each other.
const MAX_NONTERMINALS: usize = 100;

/// What a field of a variant holds, for the node of the rule's pattern at some index.
#[derive(Clone, Copy)]
enum Field {
    Payload { symbol: u32, index: usize },
    Nonterminal(u32),
    Any,
}

struct Context<'a> {
    checked: &'a Checked<'a>,
    alphabet: &'a Target,
    patterns: &'a Patterns,
    /// The enum of each nonterminal.
    names: Vec<Ident>,
    /// Holds where the alphabet's payloads can be cloned.
    bounds: TokenStream,
}

/// The code for one rule.
struct Case {
    variant: TokenStream,
    parts: TokenStream,
    tree: TokenStream,
    copy: TokenStream,
    build: TokenStream,
}

pub fn enums(checked: &Checked<'_>, alphabet: &Target, patterns: &Patterns) -> TokenStream {
    // The types of a signature are the user's own, and there is no place to declare more of them.
    if patterns.states.len() > MAX_NONTERMINALS
        || !alphabet.signature().is_plain()
        || !alphabet.model.parameters.is_empty()
    {
        return TokenStream::new();
    }
    let (engine, path) = (&checked.engine, &alphabet.path);
    let choices: Vec<_> =
        patterns.states.iter().map(|name| [camel_case(name), name.clone()]).collect();
    let names =
        distinct(&choices).iter().map(|name| checked.suffixed(&name.unraw().to_string())).collect();
    let slots = alphabet.model.used_slots().into_iter().map(|slot| alphabet.slot(slot));
    let bounds = quote!(for<'__a> #path: #engine::__private::ClonePayload, #(for<'__a> #slots::Type: ::core::clone::Clone,)*);
    let context = Context { checked, alphabet, patterns, names, bounds };
    let mut rules = vec![Vec::new(); patterns.states.len()];
    patterns
        .rules
        .iter()
        .zip(0u32..)
        .for_each(|((state, pattern), number)| rules[*state as usize].push((number, pattern)));
    let (mut types, mut impls, mut builds) = (Vec::new(), Vec::new(), Vec::new());
    for (state, rules) in (0..).zip(rules) {
        let variants = distinct(
            &rules.iter().map(|(_, pattern)| context.variant_choices(pattern)).collect::<Vec<_>>(),
        );
        let cases: Vec<Case> = rules
            .iter()
            .zip(&variants)
            .map(|(&(number, pattern), name)| context.case(state, number, pattern, name))
            .collect();
        let (name, visibility, variants) = (
            &context.names[state as usize],
            &checked.header.visibility,
            cases.iter().map(|case| &case.variant),
        );
        let summary = format!(
            "A tree that `{}` derives in [`{}`].",
            patterns.states[state as usize],
            checked.name()
        );
        types.push(quote!(#[doc = #summary] #visibility enum #name { #(#variants,)* }));
        impls.push(context.impls(state, &cases));
        builds.extend(cases.into_iter().map(|case| case.build));
    }
    let ([rule, nodes, parts], bounds) =
        (["rule", "nodes", "parts"].map(|name| local(name, 0)), &context.bounds);
    quote! {
        #(#types)*
        const _: () = {
            #[inline]
            fn __build(#rule: ::core::primitive::u32, #nodes: &[&#path], mut #parts: #engine::__private::Values<'_>)
                -> #engine::__private::Box<dyn ::core::any::Any> where #bounds
            {
                match #rule { #(#builds,)* _ => #engine::__private::impossible() }
            }
            #(#impls)*
        };
    }
}

impl Context<'_> {
    /// A variant is named after the root of its rule, or if that is not enough, after all of it.
    fn variant_choices(&self, pattern: &Term<Atom>) -> [String; 2] {
        let word = |node: usize| match pattern[node].head {
            Atom::Symbol(symbol) => {
                let variant = self
                    .alphabet
                    .model
                    .variant(ConstructorId(symbol))
                    .and_then(|record| record.variant.as_deref());
                variant.unwrap_or_default().trim_start_matches("r#").to_owned()
            }
            Atom::State(state) => camel_case(&self.patterns.states[state as usize]),
            Atom::Any => "Any".to_owned(),
        };
        [word(pattern.root()), pattern.pre_order().take(12).map(word).collect()]
    }

    /// The fields in the order of the text, each with its node.
    fn fields(&self, pattern: &Term<Atom>) -> Vec<(usize, Field)> {
        let fields = |node: usize| match pattern[node].head {
            Atom::Symbol(symbol) => (0..self.alphabet.model.payloads[ConstructorId(symbol)].len())
                .map(|index| (node, Field::Payload { symbol, index }))
                .collect(),
            Atom::State(state) => vec![(node, Field::Nonterminal(state))],
            Atom::Any => vec![(node, Field::Any)],
        };
        pattern.pre_order().flat_map(fields).collect()
    }

    /// The type of a field of the payload at `node` of a rule, and an expression for a copy of it.
    fn payload(
        &self,
        node: usize,
        constructor: ConstructorId,
        index: usize,
    ) -> (TokenStream, TokenStream) {
        let nodes = local("nodes", 0);
        let private = self.alphabet.private();
        let mut switch =
            self.alphabet.switch(&View::node(SortId::default(), &quote!(#nodes[#node])));
        switch.add(constructor, |opened| {
            let field = &opened.payloads[index].reference;
            quote!(::core::clone::Clone::clone(#field))
        });
        let slot = self.alphabet.slot(self.alphabet.model.payloads[constructor][index]);
        (quote!(#slot::Type), switch.finish(Some(quote!(#private::impossible()))))
    }

    fn case(&self, state: u32, number: u32, pattern: &Term<Atom>, name: &Ident) -> Case {
        let (engine, path, owner) =
            (&self.checked.engine, &self.alphabet.path, &self.names[state as usize]);
        let private = quote!(#engine::__private);
        let [nodes, parts, index] = ["nodes", "parts", "index"].map(|name| local(name, 0));
        let fields = self.fields(pattern);
        let locals: Vec<Ident> = (0..fields.len()).map(|index| local("field", index)).collect();
        let (types, values): (Vec<_>, Vec<_>) = fields
            .iter()
            .map(|&(node, field)| match field {
                Field::Payload { symbol, index } => {
                    self.payload(node, ConstructorId(symbol), index)
                }
                Field::Nonterminal(state) => {
                    let part = &self.names[state as usize];
                    (quote!(#engine::Child<#part>), quote!(#private::part(&mut #parts)))
                }
                Field::Any => (
                    quote!(#engine::Child<#path>),
                    quote!(#engine::Child::new(#private::clone::<#path, #path>(#nodes[#node]))),
                ),
            })
            .unzip();
        let own = |node: usize| fields.iter().zip(&locals).filter(move |((at, _), _)| *at == node);
        let steps = pattern.nodes().iter().enumerate().map(|(at, node)| {
            let (value, mut locals) = (local("node", at), own(at).map(|(_, local)| local));
            let built = match node.head {
                Atom::State(_) => quote!(#private::next(&mut #parts)),
                Atom::Any => locals
                    .next()
                    .map(|any| quote!(#private::clone::<#path, #path>(#any)))
                    .unwrap_or_default(),
                Atom::Symbol(symbol) => {
                    let payloads = locals.map(|field| quote!(::core::clone::Clone::clone(#field)));
                    let children = node
                        .children
                        .iter()
                        .map(|&child| local("node", child))
                        .map(|child| quote!(#child));
                    let ingredients = Ingredients {
                        payloads: payloads.collect(),
                        annotations: Vec::new(),
                        children: children.collect(),
                    };
                    self.alphabet.build(ConstructorId(symbol), ingredients)
                }
            };
            quote!(let #value = #built;)
        });
        let nested = fields
            .iter()
            .zip(&locals)
            .filter(|((_, field), _)| matches!(field, Field::Nonterminal(_)));
        let nested = nested.enumerate().map(
            |(position, (_, field))| quote!(#position => ::core::option::Option::Some(&**#field)),
        );
        let copies = fields.iter().zip(&locals).map(|((_, field), local)| match field {
            Field::Payload { .. } => quote!(::core::clone::Clone::clone(#local)),
            Field::Nonterminal(_) => quote!(#private::part(&mut #parts)),
            Field::Any => quote!(#engine::Child::new(#private::clone::<#path, #path>(#local))),
        });
        let listed = |items: TokenStream| (!fields.is_empty()).then(|| quote!((#items)));
        let copies = listed(quote!(#(#copies),*));
        let (types, values, locals) = (
            listed(quote!(#(#types),*)),
            listed(quote!(#(#values),*)),
            listed(quote!(#(ref #locals),*)),
        );
        let (doc, root) =
            (format!("The rule `{}`.", self.patterns.text(pattern)), local("node", pattern.root()));
        Case {
            variant: quote!(#[doc = #doc] #name #types),
            parts: quote!(Self::#name #locals => match #index { #(#nested,)* _ => ::core::option::Option::None }),
            tree: quote!(Self::#name #locals => { #(#steps)* #root }),
            copy: quote!(Self::#name #locals => #private::Box::new(Self::#name #copies)),
            build: quote!(#number => #private::Box::new(#owner::#name #values)),
        }
    }

    /// The conversions, and the standard traits, which go through the alphabet's enum.
    fn impls(&self, state: u32, cases: &[Case]) -> TokenStream {
        let (engine, path, bounds) = (&self.checked.engine, &self.alphabet.path, &self.bounds);
        let (name, grammar, private) =
            (&self.names[state as usize], self.checked.name(), quote!(#engine::__private));
        let [parts, index, value] = ["parts", "index", "value"].map(|name| local(name, 0));
        let (part_arms, tree_arms) =
            (cases.iter().map(|case| &case.parts), cases.iter().map(|case| &case.tree));
        let copy_arms = cases.iter().map(|case| &case.copy);
        let (wide, other) =
            (quote!(&#private::widen::<#path>(self)), quote!(&#private::widen::<#path>(#value)));
        let print = |what: TokenStream| quote!(#[inline] fn fmt(&self, #value: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result { ::core::fmt::#what::fmt(#wide, #value) });
        let standard = [
            (quote!(fmt::Debug), print(quote!(Debug))),
            (quote!(fmt::Display), print(quote!(Display))),
            (quote!(cmp::Eq), quote!()),
            (
                quote!(cmp::PartialEq),
                quote!(#[inline] fn eq(&self, #value: &Self) -> ::core::primitive::bool { ::core::cmp::PartialEq::eq(#wide, #other) }),
            ),
            (
                quote!(hash::Hash),
                quote!(#[inline] fn hash<__H: ::core::hash::Hasher>(&self, #value: &mut __H) { ::core::hash::Hash::hash(#wide, #value) }),
            ),
        ];
        let standard = standard.map(|(what, items)| quote!(impl ::core::#what for #name where #bounds for<'__a> #path: ::core::#what { #items }));
        quote! {
            impl #private::Nonterminal<#path> for #name where #bounds {
                #[inline]
                fn __part(&self, #index: ::core::primitive::usize) -> ::core::option::Option<&dyn #private::Nonterminal<#path>> {
                    match *self { #(#part_arms,)* }
                }
                #[inline]
                fn __tree(&self, mut #parts: #private::Drain<'_, #path>) -> #path { match *self { #(#tree_arms)* } }
                #[inline]
                fn __copy(&self, mut #parts: #private::Values<'_>) -> #private::Box<dyn ::core::any::Any> {
                    match *self { #(#copy_arms,)* }
                }
            }
            impl ::core::convert::From<&#name> for #path where #bounds {
                #[inline]
                fn from(#value: &#name) -> Self { #private::widen::<#path>(#value) }
            }
            impl ::core::convert::From<#name> for #path where #bounds {
                #[inline]
                fn from(#value: #name) -> Self { #private::widen::<#path>(&#value) }
            }
            impl ::core::convert::TryFrom<&#path> for #name where #bounds {
                type Error = #engine::Rejection;
                #[inline]
                fn try_from(#value: &#path) -> ::core::result::Result<Self, #engine::Rejection> {
                    #private::narrow(#grammar::grammar(), #state, #value, __build)
                }
            }
            impl ::core::clone::Clone for #name where #bounds {
                #[inline]
                fn clone(&self) -> Self { #private::copy::<#path, Self>(self) }
            }
            #(#standard)*
        }
    }
}
