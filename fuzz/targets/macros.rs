//! The macros, on token streams. The input is a list of calls, and this file plays the compiler's
//! part: it expands each, and answers calls of carriers. `derive! { .. }` and `sort! { .. }` stand
//! for the derives.
#![no_main]

#[path = "../../tree-automata-macros/src/carrier.rs"]
mod carrier;
#[path = "../../tree-automata-macros/src/emit/mod.rs"]
mod emit;
#[path = "../../tree-automata-macros/src/expand.rs"]
mod expand;
#[path = "../../tree-automata-macros/src/kind.rs"]
mod kind;
#[path = "../../tree-automata-macros/src/model/mod.rs"]
mod model;
#[path = "../../tree-automata-macros/src/parse/mod.rs"]
mod parse;
#[path = "../../tree-automata-macros/src/prove/mod.rs"]
mod prove;
#[path = "../../tree-automata-macros/src/resolve/mod.rs"]
mod resolve;

use std::collections::BTreeMap;

use proc_macro2::{TokenStream, TokenTree};

use crate::kind::Kind;

/// The last group in a carrier's body, which holds its description.
fn description(body: &TokenTree) -> Option<TokenTree> {
    let last_group = |tree: TokenTree| match tree {
        TokenTree::Group(group) => {
            group.stream().into_iter().filter(|tree| matches!(tree, TokenTree::Group(_))).last()
        }
        _ => None,
    };
    last_group(last_group(last_group(body.clone())?)?)
}

/// What a carrier expands to: a call of the macro that its input names first.
fn call_next(input: TokenStream, description: &TokenTree) -> TokenStream {
    let mut input = input.into_iter();
    let Some(TokenTree::Group(next)) = input.next() else { return TokenStream::new() };
    let next = next.stream();
    quote::quote!(#next! { #(#input)* #description })
}

fn compile(source: TokenStream, is_written: bool, carriers: &mut BTreeMap<String, TokenTree>) {
    let tokens: Vec<TokenTree> = source.into_iter().collect();
    let word = |index: usize| tokens.get(index).map(ToString::to_string).unwrap_or_default();
    let mut latest = None;
    for (index, token) in tokens.iter().enumerate() {
        let TokenTree::Ident(name) = token else { continue };
        let output = match (name.to_string().as_str(), tokens.get(index + 2)) {
            ("macro_rules", _) if !is_written => {
                latest = tokens.get(index + 3).and_then(description);
                continue;
            }
            ("as", _) => {
                carriers.extend(latest.take().map(|found| (word(index + 1), found)));
                continue;
            }
            (name, Some(TokenTree::Group(input))) if word(index + 1) == "!" => {
                let input = input.stream();
                match (name, is_written, carriers.get(name)) {
                    ("prove", true, _) => expand::claims(input),
                    ("derive", true, _) => expand::derive_ranked(input),
                    ("sort", true, _) => expand::derive_sort(input),
                    (_, true, _) => match Kind::from_name(&format!("{name}!")) {
                        Some(kind) => expand::begin(kind, input),
                        None => continue,
                    },
                    ("__resume", false, _) => expand::resume(input),
                    (_, false, Some(found)) => call_next(input, found),
                    _ => continue,
                }
            }
            _ => continue,
        };
        compile(output, false, carriers);
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(source) = text.parse() {
        compile(source, true, &mut BTreeMap::new());
    }
});
