//! The Rust expressions that compute payloads.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};
use tree_automata::__private::expand::{Head, Origin, Payload, Production};

use super::Checked;
use crate::shape::{Enum, local};

/// The tuple of the `fields` values that `code` lists. A bare name among `bindings` is cloned.
pub fn tuple(code: TokenStream, fields: usize, bindings: &[Ident]) -> TokenStream {
    let trees: Vec<TokenTree> = code.clone().into_iter().collect();
    let is_comma =
        |tree: &TokenTree| matches!(tree, TokenTree::Punct(punct) if punct.as_char() == ',');
    let parts: Vec<&[TokenTree]> = match fields {
        1 => vec![&trees],
        _ => trees.split(is_comma).filter(|part| !part.is_empty()).collect(),
    };
    if parts.len() != fields {
        // Some commas belong to the expressions, or the number is wrong: the compiler knows which.
        let span = trees.first().map_or_else(proc_macro2::Span::call_site, TokenTree::span);
        return quote_spanned!(span=> (#code));
    }
    let values = parts.into_iter().map(|part| value(part.iter().cloned().collect(), bindings));
    quote!((#(#values,)*))
}

/// The expression for `code`. A bare name among `bindings` is cloned.
pub fn value(code: TokenStream, bindings: &[Ident]) -> TokenStream {
    match &code.clone().into_iter().collect::<Vec<_>>()[..] {
        [only] if bindings.iter().any(|binding| *binding == only.to_string()) => {
            quote_spanned!(only.span().resolved_at(proc_macro2::Span::call_site())=> ::core::clone::Clone::clone(#only))
        }
        _ => quote!({ #code }),
    }
}

/// An expression for the hash and the equality of an alphabet's payloads.
pub fn comparison(checked: &Checked<'_>, alphabet: &Enum) -> TokenStream {
    let (engine, path, [symbol, a, b]) =
        (&checked.engine, &alphabet.path, ["symbol", "a", "b"].map(|name| local(name, 0)));
    let (private, mut hashes, mut equalities) =
        (quote!(#engine::__private), Vec::new(), Vec::new());
    for (own, variant) in
        (0u32..).zip(&alphabet.shape.variants).filter(|(_, variant)| !variant.payloads.is_empty())
    {
        let fields: Vec<_> = (0..variant.payloads.len())
            .map(|index| quote!(<#path as #private::Field<#own, #index>>::__field))
            .collect();
        hashes.push(quote!(#own => 0u64 #(.rotate_left(7) .wrapping_add((&&#private::Probe(#fields(#a))).__hash(|| (&&&#private::Probe(#fields(#a))).__text())))*));
        equalities
            .push(quote!(#own => true #(&& ::core::cmp::PartialEq::eq(#fields(#a), #fields(#b)))*));
    }
    quote!({
        use #private::{HashByHash as _, HashByText as _, TextByDebug as _, TextByDisplay as _, TextByNothing as _};
        (|#symbol, #a| match #symbol { #(#hashes,)* _ => 0 }, |#symbol, #a, #b| match #symbol { #(#equalities,)* _ => true })
    })
}

/// The function that gives the payload fields of node `index` of `rule`, from the matched node.
pub fn function_name(rule: usize, index: usize) -> Ident {
    format_ident!("__payload_{rule}_{index}")
}

/// One function for each payload that the rules build, so that the user's code appears once, and
/// `__payloads`, which chooses among them for the engine.
pub fn functions(
    checked: &Checked<'_>,
    from: &Enum,
    to: &Enum,
    rules: &[Production],
    origins: &[Origin],
) -> TokenStream {
    let (engine, input, output, node) = (&checked.engine, &from.path, &to.path, local("node", 0));
    let (mut functions, mut arms) = (Vec::new(), Vec::new());
    for (number, (rule, origin)) in rules.iter().zip(origins).enumerate() {
        for (index, (head, payload)) in rule.right.heads().zip(&origin.payloads).enumerate() {
            let (&Head::Symbol(symbol), Some(payload)) = (head, payload) else { continue };
            let matched = from.variant(rule.symbol);
            let (bindings, code) = match *payload {
                Payload::Code(at) => {
                    (checked.body.bindings(origin.bindings), checked.body.code(at))
                }
                Payload::Kept(at) => {
                    let kept = |n| {
                        format_ident!(
                            "__kept{n}",
                            span = checked.body.span(at).resolved_at(node.span())
                        )
                    };
                    let fields: Vec<Ident> = (0..matched.payloads.len()).map(kept).collect();
                    (fields.clone(), quote!(#(#fields),*))
                }
            };
            let (name, pattern) =
                (function_name(number, index), matched.pattern(&from.owner(), &bindings, &[]));
            let value = tuple(code, to.variant(symbol).payloads.len(), &bindings);
            let used = bindings.iter().filter(|binding| *binding != "_");
            let fields = quote!(<#output as #engine::__private::Fields<#symbol>>);
            functions.push(quote! {
                #[inline]
                fn #name(#node: &#input) -> #fields::Tuple {
                    match *#node {
                        #pattern => { #(let _ = #used;)* #value }
                        _ => #engine::__private::impossible(),
                    }
                }
            });
            arms.push(quote!((#number, #index) => #fields::__payload(#name(#node))));
        }
    }
    let (rule, index) = (local("rule", 0), local("index", 0));
    quote! {
        #(#functions)*
        fn __payloads(#rule: ::core::primitive::usize, #index: ::core::primitive::usize, #node: &#input)
            -> <#output as #engine::__private::Stored>::Payload
        {
            match (#rule, #index) {
                #(#arms,)*
                _ => #engine::__private::impossible(),
            }
        }
    }
}
