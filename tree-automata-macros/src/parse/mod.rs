//! From token streams to headers, alphabets and the engine's tokens.

mod algebra;
mod alphabet;
mod body;
mod header;
mod settings;

pub use algebra::{Domain, algebra};
pub use alphabet::{AlphabetItem, SymbolItem, alphabet};
pub use body::Body;
pub use header::{Header, documented, split_conditions};
pub use settings::Settings;

use proc_macro2::{Span, TokenTree};
use syn::parse::ParseStream;
use syn::{LitStr, Path};

pub fn string(input: ParseStream<'_>) -> syn::Result<String> {
    Ok(input.parse::<LitStr>()?.value())
}

fn expected(span: Span, what: &str) -> syn::Error {
    syn::Error::new(span, format!("expected {what}"))
}

pub fn path(input: ParseStream<'_>, what: &str) -> syn::Result<Path> {
    let span = input.span();
    input.parse().map_err(|_| expected(span, what))
}

pub fn punct(input: ParseStream<'_>, wanted: char, what: &str) -> syn::Result<()> {
    let span = input.span();
    match input.parse() {
        Ok(TokenTree::Punct(punct)) if punct.as_char() == wanted => Ok(()),
        _ => Err(expected(span, what)),
    }
}

pub fn last_span(path: &Path) -> Span {
    path.segments.last().map_or_else(Span::call_site, |last| last.ident.span())
}

pub fn last_name(path: &Path) -> String {
    path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default()
}
