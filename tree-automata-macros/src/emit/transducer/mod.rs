//! The functions of a transducer.

mod bottom_up;
mod top_down;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use tree_automata::__private::expand::{Head, Mode, Production, Written};
use tree_automata::TransducerKind;

use super::{Checked, payloads};
use crate::shape::{Enum, local};

/// A transducer that is being emitted.
struct Context<'a> {
    checked: &'a Checked<'a>,
    from: &'a Enum,
    to: &'a Enum,
    written: &'a Written,
}

/// How generated functions deal with a missing rule: through `Option`, or not at all.
struct Style {
    result: TokenStream,
    wrap: TokenStream,
    propagate: TokenStream,
    missing: TokenStream,
    /// Turns an `Option` of the engine into the result.
    settle: TokenStream,
}

pub fn transducer(
    checked: &Checked<'_>,
    kind: TransducerKind,
    from: &Enum,
    to: &Enum,
    written: &Written,
) -> TokenStream {
    let (engine, name, input, output, tree) =
        (&checked.engine, checked.name(), &from.path, &to.path, local("tree", 0));
    let context = Context { checked, from, to, written };
    let (macro_name, summary, parse) = match kind {
        TransducerKind::TopDown => {
            ("td_transducer", "A top-down tree transducer.", "parse_top_down")
        }
        TransducerKind::BottomUp => {
            ("bu_transducer", "A bottom-up tree transducer.", "parse_bottom_up")
        }
        _ => ("mtt", "A macro tree transducer.", "parse_macro"),
    };
    let stub = (quote!(#engine::__private::impossible()), quote!());
    let (apply, states) = match written.mode {
        Mode::Nondeterministic => stub,
        _ if !checked.is_valid => stub,
        _ if written.program.bottom_up => context.bottom_up(),
        _ => context.top_down(),
    };
    let (apply, outputs) = match written.mode {
        Mode::Total => {
            let apply = quote! {
                /// The output for `tree`, at any depth.
                pub fn apply(#tree: &#input) -> #output { #apply }
            };
            (apply, quote!(::core::iter::once_with(move || Self::apply(#tree))))
        }
        Mode::Partial => {
            let apply = quote! {
                /// The output for `tree`, at any depth.
                ///
                /// # Errors
                /// The state, symbol and position for which there is no rule.
                pub fn apply(#tree: &#input) -> ::core::result::Result<#output, #engine::Stuck> { #apply }
            };
            (
                apply,
                quote!(::core::iter::Iterator::flatten(::core::iter::once_with(move || Self::apply(#tree)))),
            )
        }
        Mode::Nondeterministic => {
            let comparison = payloads::comparison(checked, to);
            (quote!(), quote!(__typed().outputs(#tree, #comparison)))
        }
    };
    let value = checked.engine_value(&quote!(#engine::Transducer), parse, &[from, to]);
    let functions = quote! {
        #apply

        /// The distinct outputs for `tree`, lazily.
        pub fn outputs(#tree: &#input) -> impl ::core::iter::Iterator<Item = #output> + '_ { #outputs }

        /// The transducer as an engine value, built at the first call. It leaves payloads out.
        pub fn transducer() -> &'static #engine::Transducer { #value }
    };
    let rules = if checked.is_valid { &written.program.rules[..] } else { &[] };
    let payloads = payloads::functions(checked, from, to, rules, &written.origins);
    let helpers = quote! {
        #payloads
        #states
        #[inline]
        fn __typed() -> #engine::__private::Typed<#input, #output> {
            #engine::__private::Typed { transducer: #name::transducer(), payloads: __payloads }
        }
        impl #engine::__private::Over<#input> for #name {}
    };
    let (from, to, text) = (&from.shape, &to.shape, checked.body.text());
    checked.declare(macro_name, summary, &quote!({ #from } #text { #to }), &functions, &helpers)
}

impl Context<'_> {
    fn is_partial(&self) -> bool {
        self.written.mode == Mode::Partial
    }

    fn style(&self, output: &impl ToTokens) -> Style {
        let (engine, option) = (&self.checked.engine, quote!(::core::option::Option));
        let impossible = quote!(#engine::__private::impossible());
        match self.is_partial() {
            true => Style {
                result: quote!(#option<#output>),
                wrap: quote!(#option::Some),
                propagate: quote!(?),
                missing: quote!(#option::None),
                settle: quote!(),
            },
            false => Style {
                result: quote!(#output),
                wrap: quote!(),
                propagate: quote!(),
                settle: quote!(.unwrap_or_else(|| #impossible)),
                missing: impossible,
            },
        }
    }

    /// The body of an `apply` that leaves it to the engine to compute only what is needed.
    fn by_name(&self) -> (TokenStream, TokenStream) {
        let (engine, tree, partial) = (&self.checked.engine, local("tree", 0), self.is_partial());
        let settle =
            (!partial).then(|| quote!(.unwrap_or_else(|_| #engine::__private::impossible())));
        (quote!(__typed().by_name(#tree, #partial) #settle), quote!())
    }

    /// Statements that compute the `needed` nodes of a rule's right side, then its value.
    /// `call` gives the expression for a call, from its state, input and arguments.
    fn right(
        &self,
        number: usize,
        needed: &[bool],
        call: impl Fn(u32, Option<usize>, Vec<TokenStream>) -> TokenStream,
    ) -> TokenStream {
        let (Production { right, .. }, engine) =
            (&self.written.program.rules[number], &self.checked.engine);
        let (tree, nodes) = (local("tree", 0), || {
            right.nodes().iter().enumerate().filter(|&(index, _)| needed[index])
        });
        let statements = nodes().map(|(index, node)| {
            let children = node
                .children
                .iter()
                .filter(|&&child| needed[child])
                .map(|&child| local("node", child));
            let value = match node.head {
                Head::Call { state, input } => {
                    call(state, input, children.map(|child| quote!(#child)).collect())
                }
                Head::Parameter(parameter) => {
                    let parameter = local("parameter", parameter);
                    match nodes().any(|(later, other)| later > index && other.head == node.head) {
                        true => quote!(#engine::__private::clone(&#parameter)),
                        false => quote!(#parameter),
                    }
                }
                Head::Symbol(symbol) => {
                    let (variant, function) =
                        (self.to.variant(symbol), payloads::function_name(number, index));
                    let fields = variant.payload_locals("field");
                    let built = variant.build(&self.to.owner(), &fields, children);
                    if fields.is_empty() {
                        built
                    } else {
                        quote!({ let (#(#fields,)*) = #function(#tree); #built })
                    }
                }
            };
            let node = local("node", index);
            quote!(let #node = #value;)
        });
        let root = local("node", right.root());
        quote!({ #(#statements)* #root })
    }
}
