//! The tables and functions of a recognizer, and the enum of its states.

use proc_macro2::TokenStream;
use quote::quote;
use tree_automata::__private::expand::Recognized;
use tree_automata::{Automaton, TreeRegex};

use super::names::{camel_case, distinct, local};
use super::tables::tables;
use super::{Checked, nonterminals};
use crate::model::{Generics, Target};

/// A recognizer as it is written.
pub enum Notation {
    BottomUp(Recognized),
    TopDown(Recognized),
    Grammar(Recognized),
    Expression(TreeRegex),
}

/// What only one kind of recognizer has.
struct Specifics {
    summary: &'static str,
    /// The body of `automaton()`.
    automaton: TokenStream,
    types: TokenStream,
    functions: TokenStream,
}

fn specifics(checked: &Checked<'_>, target: &Target, notation: &Notation) -> Specifics {
    let engine = &checked.engine;
    let value =
        |ty: TokenStream| checked.engine_value(&quote!(#engine::#ty), "parse", &[&target.model]);
    let getter = |function: TokenStream, ty: TokenStream| {
        let value = value(ty.clone());
        quote! {
            /// The declaration as an engine value, built at the first call.
            pub fn #function() -> &'static #engine::#ty { #value }
        }
    };
    match notation {
        Notation::BottomUp(recognized) => {
            let (types, functions) = states(checked, &Trees::of(target), recognized);
            Specifics {
                summary: "A bottom-up tree automaton.",
                automaton: value(quote!(Automaton)),
                types,
                functions,
            }
        }
        Notation::TopDown(recognized) => {
            let (types, functions) = states(checked, &Trees::of(target), recognized);
            let value = value(quote!(TopDownAutomaton));
            let automaton = quote!(#engine::TopDownAutomaton::automaton({ #value }));
            Specifics { summary: "A top-down tree automaton.", automaton, types, functions }
        }
        Notation::Grammar(recognized) => Specifics {
            summary: "A regular tree grammar.",
            automaton: quote!(Self::grammar().automaton()),
            types: nonterminals::enums(checked, target, &recognized.patterns),
            functions: getter(quote!(grammar), quote!(Grammar)),
        },
        Notation::Expression(_) => Specifics {
            summary: "A regular tree expression.",
            automaton: quote!(Self::regex().automaton()),
            types: TokenStream::new(),
            functions: getter(quote!(regex), quote!(TreeRegex)),
        },
    }
}

pub fn recognizer(checked: &Checked<'_>, target: &Target, notation: &Notation) -> TokenStream {
    let Specifics { summary, automaton, types, functions: own } =
        specifics(checked, target, notation);
    let lowered = checked.is_valid.then(|| match notation {
        Notation::BottomUp(own) | Notation::TopDown(own) | Notation::Grammar(own) => {
            own.patterns.automaton()
        }
        Notation::Expression(regex) => regex.automaton().clone(),
    });
    let trees = Trees::of(target);
    let (functions, tables) = functions(checked, &trees, lowered.as_ref(), &automaton);
    let link = trees.link(checked);
    let description = checked.description(&target.model, None);
    let declaration =
        checked.declare(summary, &description, &quote!(#functions #own), &quote!(#tables #link));
    quote!(#declaration #types)
}

/// How the functions of a declaration name the trees that it reads.
pub struct Trees {
    pub family: TokenStream,
    pub ty: TokenStream,
    /// Parameters and bounds for those functions; each list ends with a comma.
    pub generics: TokenStream,
    pub bounds: TokenStream,
}

impl Trees {
    pub fn of(target: &Target) -> Self {
        Self {
            family: target.family(),
            ty: target.root_type(),
            generics: Generics::of(&[target]).declarations(),
            bounds: TokenStream::new(),
        }
    }

    /// The impl that ties the declaration to them.
    pub fn link(&self, checked: &Checked<'_>) -> TokenStream {
        let Self { family, ty, generics, .. } = self;
        let engine = &checked.engine;
        let name = checked.name();
        quote!(impl<#generics> #engine::__private::Over<#family, #ty> for #name {})
    }
}

/// The functions of every recognizer, and its tables. `value` is the body of `automaton()`.
pub fn functions(
    checked: &Checked<'_>,
    trees: &Trees,
    automaton: Option<&Automaton>,
    value: &TokenStream,
) -> (TokenStream, Option<TokenStream>) {
    let engine = &checked.engine;
    let Trees { family, ty, generics, bounds } = trees;
    let [tree, size] = ["tree", "size"].map(|name| local(name, 0));
    let input = quote!(#tree: &impl #engine::Input<#family, #ty>);
    let form = quote!(#engine::Input::<#family, #ty>::__form(#tree));
    let tables = automaton
        .and_then(|automaton| tables(checked, &quote::format_ident!("__Tables"), automaton));
    let accepts = match tables {
        None => quote!(Self::automaton().accepts(&#form)),
        Some(_) => quote!(#engine::__private::accepts::<__Tables, #family, #ty>(#form)),
    };
    let functions = quote! {
        /// Whether the tree, a value or a `Flat`, is in the language. Linear time, at any depth.
        #[inline]
        pub fn accepts<#generics>(#input) -> ::core::primitive::bool where #bounds { #accepts }

        /// Like `accepts`, with a reason.
        ///
        /// # Errors
        /// The position where the tree leaves the language, and what would have fitted there.
        pub fn check<#generics>(#input) -> ::core::result::Result<(), #engine::Rejection> where #bounds {
            if #accepts { ::core::result::Result::Ok(()) } else { Self::automaton().check(&#form) }
        }

        /// The positions of all subtrees that are in the language, in pre-order. `subtree` of the
        /// alphabet or signature gives the node at one.
        pub fn matches<#generics>(#input) -> #engine::__private::Vec<#engine::Position> where #bounds {
            ::core::iter::Iterator::collect(Self::automaton().matches(&#form))
        }

        /// An accepting run, if there is one: a tree of the same shape whose labels are states.
        pub fn run<#generics>(#input) -> ::core::option::Option<#engine::Tree> where #bounds {
            Self::automaton().run(&#form)
        }

        /// The trees of the language, lazily and smallest first, each once, with default payloads.
        /// It ends when the language does, or at a tree of more than 33 million nodes.
        pub fn trees<#generics>() -> impl ::core::iter::Iterator<Item = #ty> where #bounds for<'__a> #family: #engine::__private::DefaultPayload {
            #engine::__private::trees::<#family, #ty>(Self::automaton())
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
            pub fn sampler<#generics>(#size: ::core::primitive::usize) -> ::core::result::Result<#engine::Sampler<#ty, #family>, #engine::Error> where #bounds {
                #engine::__private::sampler(Self::automaton(), #size, &::core::default::Default::default())
            }
        }

        #engine::__private::if_proptest! {
            /// A `proptest` strategy for the trees of up to `size` nodes, which shrinks inside the language.
            ///
            /// # Errors
            /// There is no such tree, or a default limit is passed.
            pub fn proptest_strategy<#generics>(#size: ::core::primitive::usize) -> ::core::result::Result<#engine::TreeStrategy<#ty>, #engine::Error>
            where #bounds for<'__a> #family: #engine::__private::DefaultPayload {
                #engine::__private::strategy::<#family, #ty>(Self::automaton(), #size)
            }
        }

        /// The bottom-up automaton as an engine value, built at the first call.
        pub fn automaton() -> &'static #engine::Automaton { #value }
    };
    (functions, tables)
}

/// The enum of the states, and the function that gives those which a tree reaches.
fn states(
    checked: &Checked<'_>,
    trees: &Trees,
    recognized: &Recognized,
) -> (TokenStream, TokenStream) {
    let engine = &checked.engine;
    let visibility = &checked.header.visibility;
    let Trees { family, ty, generics, .. } = trees;
    let name = checked.suffixed("State");
    let count = recognized.declared;
    let names = &recognized.patterns.states[..count];
    let variants =
        distinct(&names.iter().map(|name| [camel_case(name), name.clone()]).collect::<Vec<_>>());
    let docs = names.iter().map(|name| format!("The state `{name}`."));
    let summary = format!("A state of [`{}`].", checked.name());
    let value = local("value", 0);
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
        pub fn reached<#generics>(#value: &impl #engine::Input<#family, #ty>) -> #engine::__private::Vec<#name> {
            #engine::__private::reached(Self::automaton(), &#engine::Input::<#family, #ty>::__form(#value), #name::all())
        }
    };
    (types, function)
}
