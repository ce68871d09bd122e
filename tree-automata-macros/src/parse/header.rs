//! The start of a declaration: attributes, visibility, name and alphabets.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Meta, Path, Token, Visibility};

use super::{Settings, expected, path, punct};

pub struct Header {
    pub settings: Settings,
    pub attributes: Vec<Attribute>,
    pub visibility: Visibility,
    pub name: Ident,
}

/// Takes the `cfg` attributes off the start of a declaration.
pub fn split_conditions(input: TokenStream) -> (TokenStream, TokenStream) {
    let parser = |input: ParseStream<'_>| {
        let attributes = Attribute::parse_outer(input)?.into_iter();
        let (conditions, others): (Vec<_>, Vec<_>) =
            attributes.partition(|a| a.path().is_ident("cfg"));
        let rest: TokenStream = input.parse()?;
        Ok((quote!(#(#conditions)*), quote!(#(#others)* #rest)))
    };
    parser.parse2(input.clone()).unwrap_or((TokenStream::new(), input))
}

impl Header {
    /// Reads up to the name. `form` shows the whole header, for messages.
    pub fn parse(input: ParseStream<'_>, form: &str) -> syn::Result<Self> {
        let (settings, attributes) = Settings::parse_attributes(input)?;
        let (visibility, span) = (input.parse()?, input.span());
        let name = input.parse().map_err(|_| expected(span, &format!("a name, as in `{form}`")))?;
        Ok(Self { settings, attributes, visibility, name })
    }

    /// Splits a declaration into `Name: A -> B -> ..;` with `N` alphabets, and its body.
    pub fn split<const N: usize>(
        input: TokenStream,
        form: &str,
    ) -> syn::Result<(Self, [Path; N], TokenStream)> {
        let parser = |input: ParseStream<'_>| {
            let header = Self::parse(input, form)?;
            let mut paths = Vec::new();
            for index in 0..N {
                if index == 0 {
                    punct(input, ':', &format!("`:` and an alphabet, as in `{form}`"))?;
                } else if input.parse::<Option<Token![->]>>()?.is_none() {
                    return Err(expected(
                        input.span(),
                        &format!("`->` and the output alphabet, as in `{form}`"),
                    ));
                }
                paths.push(path(input, &format!("an alphabet, as in `{form}`"))?);
            }
            punct(input, ';', &format!("`;` after the header, as in `{form}`"))?;
            Ok((header, std::array::from_fn(|index| paths[index].clone()), input.parse()?))
        };
        parser.parse2(input)
    }

    /// Whether an `allow` attribute turns the declaration's warnings off.
    pub fn allows_warnings(&self) -> bool {
        self.attributes.iter().any(|attribute| match &attribute.meta {
            Meta::List(list) if list.path.is_ident("allow") => {
                let silences =
                    |lint: &str| matches!(lint, "unused" | "dead_code" | "deprecated" | "warnings");
                list.tokens.clone().into_iter().any(|lint| silences(&lint.to_string()))
            }
            _ => false,
        })
    }

    /// The attributes for the declared item, with `summary` as its doc if it has none.
    pub fn documented(&self, summary: &str) -> TokenStream {
        documented(&self.attributes, summary)
    }
}

pub fn documented(attributes: &[Attribute], summary: &str) -> TokenStream {
    let mut tokens: TokenStream = attributes.iter().map(ToTokens::to_token_stream).collect();
    if !attributes.iter().any(|attribute| attribute.path().is_ident("doc")) {
        tokens.extend(quote!(#[doc = #summary]));
    }
    tokens
}
