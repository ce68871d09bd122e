//! The tables and functions of a recognizer, and the enum of its states.

use proc_macro2::TokenStream;
use quote::quote;
use tree_automata::__private::expand::Patterns;
use tree_automata::{Automaton, TreeRegex};

use super::names::{camel_case, distinct};
use super::tables::tables;
use super::{Checked, nonterminals};
use crate::shape::{Enum, local};

/// A recognizer as it is written.
pub enum Notation {
    BottomUp(Patterns),
    TopDown(Patterns),
    Grammar(Patterns),
    Expression(TreeRegex),
}

pub fn recognizer(checked: &Checked<'_>, alphabet: &Enum, notation: &Notation) -> TokenStream {
    let (engine, name, path) = (&checked.engine, checked.name(), &alphabet.path);
    let value = |ty: TokenStream| checked.engine_value(&quote!(#engine::#ty), "parse", &[alphabet]);
    let getter = |function: TokenStream, ty: TokenStream| {
        let value = value(ty.clone());
        quote! {
            /// The declaration as an engine value, built at the first call.
            pub fn #function() -> &'static #engine::#ty { #value }
        }
    };
    let (kind, summary, automaton, (types, own)) = match notation {
        Notation::BottomUp(patterns) => (
            "nfta",
            "A bottom-up tree automaton.",
            value(quote!(Automaton)),
            states(checked, alphabet, patterns),
        ),
        Notation::TopDown(patterns) => {
            let value = value(quote!(TopDownAutomaton));
            (
                "td_nfta",
                "A top-down tree automaton.",
                quote!(#engine::TopDownAutomaton::automaton({ #value })),
                states(checked, alphabet, patterns),
            )
        }
        Notation::Grammar(patterns) => {
            let parts = (
                nonterminals::enums(checked, alphabet, patterns),
                getter(quote!(grammar), quote!(Grammar)),
            );
            ("rtg", "A regular tree grammar.", quote!(Self::grammar().automaton()), parts)
        }
        Notation::Expression(_) => (
            "tree_regex",
            "A regular tree expression.",
            quote!(Self::regex().automaton()),
            (quote!(), getter(quote!(regex), quote!(TreeRegex))),
        ),
    };
    let lowered = checked.is_valid.then(|| match notation {
        Notation::BottomUp(patterns)
        | Notation::TopDown(patterns)
        | Notation::Grammar(patterns) => patterns.automaton(),
        Notation::Expression(regex) => regex.automaton().clone(),
    });
    let trees = Trees { ty: quote!(#path), generics: quote!(), bounds: quote!() };
    let (functions, helpers) = functions(checked, &trees, lowered.as_ref(), &automaton);
    let (shape, text) = (&alphabet.shape, checked.body.text());
    let helpers = quote!(#helpers impl #engine::__private::Over<#path> for #name {});
    let declaration = checked.declare(
        kind,
        summary,
        &quote!({ #shape } #text),
        &quote!(#functions #own),
        &helpers,
    );
    quote!(#declaration #types)
}

/// How the functions of a recognizer name the enum of its trees.
pub struct Trees {
    pub ty: TokenStream,
    /// Parameters and bounds for those functions; each list ends with a comma.
    pub generics: TokenStream,
    pub bounds: TokenStream,
}

/// The functions of every recognizer, and their helpers. `value` is the body of `automaton()`.
pub fn functions(
    checked: &Checked<'_>,
    trees: &Trees,
    automaton: Option<&Automaton>,
    value: &TokenStream,
) -> (TokenStream, TokenStream) {
    let (engine, Trees { ty, generics, bounds }) = (&checked.engine, trees);
    let [tree, budget, size] = ["tree", "budget", "size"].map(|name| local(name, 0));
    let (input, form) =
        (quote!(#tree: &impl #engine::Input<#ty>), quote!(#engine::Input::<#ty>::__form(#tree)));
    let (accepts, helpers) = match automaton.and_then(|automaton| tables(checked, automaton)) {
        None => (quote!(Self::automaton().accepts(&#form)), quote!()),
        Some(tables) => {
            let helpers = quote! {
                #tables
                #[inline]
                fn __run<#generics>(#tree: &#ty, #budget: #engine::__private::StackBudget) -> ::core::primitive::u32 {
                    __TABLES.run_enum(#tree, #budget, __run)
                }
            };
            (quote!(__TABLES.accepts(#form, __run)), helpers)
        }
    };
    let functions = quote! {
        /// Whether the tree, an enum or a `Flat`, is in the language. Linear time, at any depth.
        #[inline]
        pub fn accepts<#generics>(#input) -> ::core::primitive::bool where #bounds { #accepts }

        /// Like `accepts`, with a reason.
        ///
        /// # Errors
        /// The position where the tree leaves the language, and what would have fitted there.
        pub fn check<#generics>(#input) -> ::core::result::Result<(), #engine::Rejection> where #bounds {
            if Self::accepts(#tree) { ::core::result::Result::Ok(()) } else { Self::automaton().check(&#form) }
        }

        /// The positions of all subtrees that are in the language, in pre-order. `Ranked::subtree`
        /// gives the node at one.
        pub fn matches<#generics>(#input) -> #engine::__private::Vec<#engine::Position> where #bounds {
            ::core::iter::Iterator::collect(Self::automaton().matches(&#form))
        }

        /// An accepting run, if there is one: a tree of the same shape whose labels are states.
        pub fn run<#generics>(#input) -> ::core::option::Option<#engine::Tree> where #bounds {
            Self::automaton().run(&#form)
        }

        /// The trees of the language, lazily and smallest first, each once, with default payloads.
        /// It ends when the language does, or at a tree of more than 33 million nodes.
        pub fn trees<#generics>() -> impl ::core::iter::Iterator<Item = #ty> where #bounds for<'__a> #ty: #engine::__private::DefaultPayload {
            #engine::__private::trees(Self::automaton())
        }

        #engine::__private::if_counting! {
            /// The number of trees of exactly `size` nodes, in time cubic in it. It has no limits, and
            /// determinizes an ambiguous automaton; `automaton().count` takes limits.
            pub fn count(#size: ::core::primitive::usize) -> #engine::BigUint { #engine::__private::count(Self::automaton(), #size) }
        }

        #engine::__private::if_sampling! {
            /// Prepares to draw trees of exactly `size` nodes, uniformly.
            ///
            /// # Errors
            /// There is no such tree, or a default limit is passed.
            pub fn sampler<#generics>(#size: ::core::primitive::usize) -> ::core::result::Result<#engine::Sampler<#ty>, #engine::Error> where #bounds {
                #engine::__private::sampler(Self::automaton(), #size, &::core::default::Default::default())
            }
        }

        #engine::__private::if_proptest! {
            /// A `proptest` strategy for the trees of up to `size` nodes, which shrinks inside the language.
            ///
            /// # Errors
            /// There is no such tree, or a default limit is passed.
            pub fn proptest_strategy<#generics>(#size: ::core::primitive::usize) -> ::core::result::Result<#engine::TreeStrategy<#ty>, #engine::Error>
            where #bounds for<'__a> #ty: #engine::__private::DefaultPayload {
                #engine::__private::strategy(Self::automaton(), #size)
            }
        }

        /// The bottom-up automaton as an engine value, built at the first call.
        pub fn automaton() -> &'static #engine::Automaton { #value }
    };
    (functions, helpers)
}

/// The enum of the states, and the function that gives those which a tree reaches.
fn states(
    checked: &Checked<'_>,
    alphabet: &Enum,
    patterns: &Patterns,
) -> (TokenStream, TokenStream) {
    let (engine, visibility, path) = (&checked.engine, &checked.header.visibility, &alphabet.path);
    let (name, names, count) = (checked.suffixed("State"), &patterns.states, patterns.states.len());
    let variants =
        distinct(&names.iter().map(|name| [camel_case(name), name.clone()]).collect::<Vec<_>>());
    let docs = names.iter().map(|name| format!("The state `{name}`."));
    let (summary, value) = (format!("A state of [`{}`].", checked.name()), local("value", 0));
    let index =
        if count == 0 { quote!(match self {}) } else { quote!(self as ::core::primitive::usize) };
    let print = quote! {
        fn fmt(&self, #value: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result { #value.pad(self.name()) }
    };
    let types = quote! {
        #[doc = #summary]
        #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::cmp::PartialEq, ::core::cmp::Eq)]
        #[derive(::core::cmp::PartialOrd, ::core::cmp::Ord, ::core::hash::Hash)]
        #visibility enum #name { #(#[doc = #docs] #variants,)* }
        impl #name {
            /// Every state, in order of definition.
            pub fn all() -> &'static [Self] { &[#(Self::#variants),*] }

            /// The name as the rules write it.
            pub fn name(self) -> &'static ::core::primitive::str {
                static __NAMES: [&::core::primitive::str; #count] = [#(#names),*];
                __NAMES[#index]
            }
        }
        impl ::core::fmt::Display for #name { #print }
        impl ::core::fmt::Debug for #name { #print }
    };
    let function = quote! {
        /// The states that the tree reaches at its root, in order of definition.
        pub fn reached(#value: &impl #engine::Input<#path>) -> #engine::__private::Vec<#name> {
            #engine::__private::reached(Self::automaton(), &#engine::Input::<#path>::__form(#value), #name::all())
        }
    };
    (types, function)
}
