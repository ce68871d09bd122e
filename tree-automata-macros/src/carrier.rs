//! How one declaration sees another, with no global state and no files.
//!
//! Each declaration emits a hidden `macro_rules!`, its *carrier*, under its own name. A macro that
//! needs the declaration expands to a call of the carrier, which appends a description and calls
//! `__resume!`. That starts the macro afresh, until it has all that it needs.

use std::hash::{DefaultHasher, Hash, Hasher};

use proc_macro2::{Group, Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::parse::{ParseStream, Parser};
use syn::{Path, PathArguments, Visibility};

use crate::parse::{self, Settings};
use crate::shape::{Enum, Shape};

/// Why a macro cannot go on.
pub enum Halt {
    /// It needs the declaration at this path.
    Needs(Path),
    Error(syn::Error),
}

impl From<syn::Error> for Halt {
    fn from(error: syn::Error) -> Self {
        Self::Error(error)
    }
}

/// A macro's input, and the descriptions that it has fetched so far.
pub struct Carried {
    pub kind: String,
    pub input: TokenStream,
    descriptions: Vec<(String, Group)>,
}

/// The path of the carrier that belongs to a type.
fn macro_path(path: &Path) -> Path {
    let mut path = path.clone();
    path.segments.iter_mut().for_each(|segment| segment.arguments = PathArguments::None);
    path
}

fn key(path: &Path) -> String {
    macro_path(path).to_token_stream().to_string()
}

impl Carried {
    pub fn new(kind: &str, input: TokenStream) -> Self {
        Self { kind: kind.to_owned(), input, descriptions: Vec::new() }
    }

    pub fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let mut carried = Self::new(&parse::string(input)?, input.parse::<Group>()?.stream());
        while !input.is_empty() {
            carried.descriptions.push((parse::string(input)?, input.parse()?));
        }
        Ok(carried)
    }

    fn state(&self) -> TokenStream {
        let Self { kind, input, descriptions } = self;
        let descriptions = descriptions.iter().map(|(key, description)| quote!(#key #description));
        quote!(#kind { #input } #(#descriptions)*)
    }

    fn resume_path(&self) -> TokenStream {
        let macros = Settings::peek(self.input.clone()).macros();
        quote!(#macros::__resume)
    }

    /// A call that starts the macro afresh.
    pub fn call_again(&self) -> TokenStream {
        let (resume, state) = (self.resume_path(), self.state());
        quote!(#resume! { #state })
    }

    /// A call that starts the macro afresh, with the description of `path`.
    pub fn fetch(&self, path: &Path) -> TokenStream {
        let (carrier, resume, state, key) =
            (macro_path(path), self.resume_path(), self.state(), key(path));
        quote!(#carrier! { { #resume } #state #key })
    }

    /// What kind of declaration `path` is, and the rest of its description.
    pub fn description(&self, path: &Path) -> Result<(String, TokenStream), Halt> {
        let key = key(path);
        let found = self.descriptions.iter().find(|(other, _)| *other == key);
        let (_, description) = found.ok_or_else(|| Halt::Needs(path.clone()))?;
        Ok((|input: ParseStream<'_>| Ok((parse::string(input)?, input.parse()?)))
            .parse2(description.stream())?)
    }

    /// The alphabet at `path`.
    pub fn alphabet(&self, path: &Path) -> Result<Enum, Halt> {
        let (kind, description) = self.description(path)?;
        let name = parse::last_name(path);
        if kind != "alphabet" {
            let message = format!("expected an alphabet, but `{name}` is declared by `{kind}!`");
            return Err(syn::Error::new_spanned(path, message).into());
        }
        let shape = Shape::parse.parse2(description)?;
        if shape.is_generic && path.segments.last().is_some_and(|last| last.arguments.is_none()) {
            let message =
                format!("`{name}` is generic; name one instance of it, as in `{name}<i64>`");
            return Err(syn::Error::new_spanned(path, message).into());
        }
        Ok(Enum { path: path.clone(), shape })
    }
}

/// The carrier of the declaration `name`, made by the macro `kind`.
pub fn carrier(
    visibility: &Visibility,
    name: &Ident,
    kind: &str,
    description: &TokenStream,
) -> TokenStream {
    // Exported macros share the crate's root. The `Debug` text of the call site holds the number of
    // this expansion, which differs even between two that one `macro_rules!` stamps out, and holds
    // no path.
    let mut hasher = DefaultHasher::new();
    (format!("{:?}", Span::call_site()), format!("{:?}", name.span()), description.to_string())
        .hash(&mut hasher);
    let carrier = format_ident!(
        "__tree_automata_{}_{:016x}",
        name,
        hasher.finish(),
        span = Span::call_site()
    );
    let export = matches!(visibility, Visibility::Public(_)).then(|| quote!(#[macro_export]));
    let name = crate::emit::quiet(name);
    quote! {
        #[doc(hidden)]
        #export
        macro_rules! #carrier {
            ({ $($resume:tt)* } $($state:tt)*) => { $($resume)*! { $($state)* { #kind #description } } };
        }
        #[doc(hidden)]
        #visibility use #carrier as #name;
    }
}
