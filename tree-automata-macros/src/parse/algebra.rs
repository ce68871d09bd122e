//! The header of `algebra!`, and its right sides, which are Rust.

use proc_macro2::{Delimiter, Group, Ident, Spacing, TokenStream, TokenTree};
use quote::quote;
use syn::parse::ParseStream;
use syn::{Token, Type};

use super::header::parameters;
use super::{Declaration, Header, expected, is_punct, punct, target};

/// The types of the values of an algebra.
pub struct Domain {
    pub value: Type,
    /// The sorts that have another, as in `type Op = char;`.
    pub exceptions: Vec<(Ident, Type)>,
}

const FORM: &str = "Name: Alphabet -> i64;";

pub fn algebra(input: ParseStream<'_>) -> syn::Result<(Declaration<1>, Domain)> {
    let header = Header::parse(input, FORM)?;
    let parameters = parameters(input)?;
    punct(input, ':', &format!("`:` and an alphabet, as in `{FORM}`"))?;
    let targets = [target(input, &format!("an alphabet, as in `{FORM}`"))?];
    input.parse::<Token![->]>().map_err(|error| {
        expected(error.span(), &format!("`->` and the type of the values, as in `{FORM}`"))
    })?;
    let mut domain = Domain { value: input.parse()?, exceptions: Vec::new() };
    punct(input, ';', &format!("`;` after the header, as in `{FORM}`"))?;
    while input.peek(Token![type]) && input.peek2(syn::Ident) && input.peek3(Token![=]) {
        input.parse::<Token![type]>()?;
        let sort = input.parse()?;
        input.parse::<Token![=]>()?;
        domain.exceptions.push((sort, input.parse()?));
        punct(input, ';', "`;` after the type")?;
    }
    Ok((
        Declaration { header, parameters, targets, body: enclose_right_sides(input.parse()?) },
        domain,
    ))
}

/// Puts braces around all between each rule's arrow and its `;`.
fn enclose_right_sides(body: TokenStream) -> TokenStream {
    let trees: Vec<TokenTree> = body.into_iter().collect();
    let is_arrow = |pair: &[TokenTree]| {
        is_punct(&pair[0], '-')
            && is_punct(&pair[1], '>')
            && matches!(&pair[0], TokenTree::Punct(p) if p.spacing() == Spacing::Joint)
    };
    let enclose = |rule: &[TokenTree]| -> TokenStream {
        let (rule, end) = rule.split_at(
            rule.len() - usize::from(rule.last().is_some_and(|last| is_punct(last, ';'))),
        );
        let (left, right) =
            rule.split_at(rule.windows(2).position(is_arrow).map_or(rule.len(), |arrow| arrow + 2));
        let code = right.first().map(|first| {
            let mut code = Group::new(Delimiter::Brace, right.iter().cloned().collect());
            code.set_span(first.span());
            code
        });
        quote!(#(#left)* #code #(#end)*)
    };
    trees.split_inclusive(|tree| is_punct(tree, ';')).map(enclose).collect()
}
