//! The body of `alphabet!`.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Attribute, LitInt, LitStr, Token, Type, token};
use tree_automata::Alphabet;

use super::{Header, expected, punct};

pub struct AlphabetItem {
    pub header: Header,
    pub symbols: Vec<SymbolItem>,
    /// One for each symbol that was left out.
    pub errors: Vec<syn::Error>,
}

pub struct SymbolItem {
    pub attributes: Vec<Attribute>,
    pub name: Ident,
    pub payloads: Vec<Type>,
    pub rank: usize,
    pub spelling: Option<String>,
}

pub fn alphabet(input: ParseStream<'_>) -> syn::Result<AlphabetItem> {
    const FORM: &str = "Sigma { f/2, a/0 }";
    let (header, span) = (Header::parse(input, FORM)?, input.span());
    let body = input.parse::<Group>().ok().filter(|body| body.delimiter() == Delimiter::Brace);
    let body =
        body.ok_or_else(|| expected(span, &format!("the symbols in braces, as in `{FORM}`")))?;
    input.parse::<Option<Token![;]>>()?;
    let trees: Vec<TokenTree> = body.stream().into_iter().collect();
    let mut item = AlphabetItem { header, symbols: Vec::new(), errors: Vec::new() };
    for entry in
        trees.split(|tree| matches!(tree, TokenTree::Punct(punct) if punct.as_char() == ','))
    {
        let Some(last) = entry.last() else { continue };
        // The comma gives errors at the end of the entry a place to point at.
        let end = Token![,](last.span());
        match symbol
            .parse2(entry.iter().cloned().chain(quote::quote!(#end)).collect::<TokenStream>())
        {
            Ok(symbol) => item.symbols.push(symbol),
            Err(error) => item.errors.push(error),
        }
    }
    Ok(item)
}

fn symbol(input: ParseStream<'_>) -> syn::Result<SymbolItem> {
    let (attributes, span) = (Attribute::parse_outer(input)?, input.span());
    if let Some(condition) = attributes.iter().find(|attribute| attribute.path().is_ident("cfg")) {
        return Err(syn::Error::new_spanned(
            condition,
            "a symbol cannot be conditional; put `cfg` on the whole alphabet",
        ));
    }
    let name = Ident::parse_any(input).ok().filter(|name| name != "_");
    let name = name.ok_or_else(|| {
        expected(
            span,
            "an identifier for the symbol; a spelling can follow, as in `zero/0 = \"0\"`",
        )
    })?;
    let mut payloads = Vec::new();
    if input.peek(token::Brace) {
        payloads.extend(
            Punctuated::<Type, Token![,]>::parse_terminated
                .parse2(input.parse::<Group>()?.stream())?,
        );
    }
    let wanted = format!("`/` and the rank, as in `{name}/2`");
    punct(input, '/', &wanted)?;
    let rank: LitInt = input.parse().map_err(|error| expected(error.span(), &wanted))?;
    let too_high =
        || syn::Error::new(rank.span(), format!("a rank can be at most {}", Alphabet::MAX_RANK));
    let rank =
        rank.base10_parse().ok().filter(|&rank| rank <= Alphabet::MAX_RANK).ok_or_else(too_high)?;
    let spelling =
        input.parse::<Option<Token![=]>>()?.map(|_| input.parse::<LitStr>()).transpose()?;
    punct(input, ',', "`,` between symbols")?;
    Ok(SymbolItem { attributes, name, payloads, rank, spelling: spelling.map(|text| text.value()) })
}
