//! The header of `algebra!`, and its right sides, which are Rust.

use proc_macro2::{Delimiter, Group, Ident, Spacing, TokenStream, TokenTree};
use quote::quote;
use syn::parse::ParseStream;
use syn::{Path, Token, Type, parenthesized, token};

use super::{Header, expected, path, punct};

/// The domain of an algebra, and the parameters that all its operations see.
pub struct Domain {
    pub value: Type,
    pub parameters: Vec<(Ident, Type)>,
}

const FORM: &str = "Name: Alphabet -> i64;";

pub fn algebra(input: ParseStream<'_>) -> syn::Result<(Header, Path, Domain, TokenStream)> {
    let (header, mut parameters) = (Header::parse(input, FORM)?, Vec::new());
    if input.peek(token::Paren) {
        let list;
        parenthesized!(list in input);
        let parameter = |input: ParseStream<'_>| {
            Ok((input.parse()?, input.parse::<Token![:]>().and_then(|_| input.parse())?))
        };
        parameters.extend(list.parse_terminated(parameter, Token![,])?);
    }
    punct(input, ':', &format!("`:` and an alphabet, as in `{FORM}`"))?;
    let alphabet = path(input, &format!("an alphabet, as in `{FORM}`"))?;
    input.parse::<Token![->]>().map_err(|error| {
        expected(error.span(), &format!("`->` and the type of the values, as in `{FORM}`"))
    })?;
    let value = input.parse()?;
    punct(input, ';', &format!("`;` after the header, as in `{FORM}`"))?;
    Ok((header, alphabet, Domain { value, parameters }, enclose_right_sides(input.parse()?)))
}

/// Puts braces around all between each rule's arrow and its `;`.
fn enclose_right_sides(body: TokenStream) -> TokenStream {
    let trees: Vec<TokenTree> = body.into_iter().collect();
    let is = |tree: &TokenTree, wanted: char| matches!(tree, TokenTree::Punct(punct) if punct.as_char() == wanted);
    let is_arrow = |pair: &[TokenTree]| {
        is(&pair[0], '-')
            && is(&pair[1], '>')
            && matches!(&pair[0], TokenTree::Punct(p) if p.spacing() == Spacing::Joint)
    };
    let enclose = |rule: &[TokenTree]| -> TokenStream {
        let (rule, end) =
            rule.split_at(rule.len() - usize::from(rule.last().is_some_and(|last| is(last, ';'))));
        let (left, right) =
            rule.split_at(rule.windows(2).position(is_arrow).map_or(rule.len(), |arrow| arrow + 2));
        let code = right.first().map(|first| {
            let mut code = Group::new(Delimiter::Brace, right.iter().cloned().collect());
            code.set_span(first.span());
            code
        });
        quote!(#(#left)* #code #(#end)*)
    };
    trees.split_inclusive(|tree| is(tree, ';')).map(enclose).collect()
}
