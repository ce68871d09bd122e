//! What other declarations know of an alphabet's enum. It holds no payload types, as those would
//! be resolved in the wrong place.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::parse::ParseStream;
use syn::{LitBool, Member, Path, PathArguments, bracketed};
use tree_automata::__private::expand::Signature;

use crate::emit::quiet;
use crate::parse;

/// The variant of one symbol.
#[derive(Clone)]
pub struct Variant {
    pub identifier: String,
    pub spelling: String,
    pub name: Ident,
    pub payloads: Vec<Member>,
    pub children: Vec<Member>,
}

#[derive(Clone, Default)]
pub struct Shape {
    pub name: String,
    pub variants: Vec<Variant>,
    pub signature: Signature,
    /// Whether it has parameters without defaults.
    pub is_generic: bool,
    /// Whether its declaration had errors, of which those in its users may be mere consequences.
    pub is_broken: bool,
}

const UNRANKED: &str = "unranked trees";

impl Shape {
    /// What stands for the alphabet of a hedge automaton, which has none.
    pub fn unranked() -> Self {
        Self { name: UNRANKED.to_owned(), ..Self::default() }
    }

    pub fn is_unranked(&self) -> bool {
        self.name == UNRANKED
    }

    pub fn push(&mut self, variant: Variant) -> Result<(), String> {
        self.signature.declare(
            &variant.identifier,
            variant.children.len(),
            &variant.spelling,
            variant.payloads.iter().map(|member| member.to_token_stream().to_string()).collect(),
        )?;
        self.variants.push(variant);
        Ok(())
    }

    pub fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let name = parse::string(input)?;
        let (is_generic, is_broken) =
            (input.parse::<LitBool>()?.value, input.parse::<LitBool>()?.value);
        let mut shape = Self { name, is_generic, is_broken, ..Self::default() };
        let members = |input: ParseStream<'_>| {
            let list;
            bracketed!(list in input);
            std::iter::from_fn(|| (!list.is_empty()).then(|| list.parse()))
                .collect::<syn::Result<_>>()
        };
        while !input.is_empty() {
            let (identifier, spelling, name) =
                (parse::string(input)?, parse::string(input)?, input.parse()?);
            let variant = Variant {
                identifier,
                spelling,
                name,
                payloads: members(input)?,
                children: members(input)?,
            };
            shape.push(variant).map_err(|message| input.error(message))?;
        }
        Ok(shape)
    }
}

impl ToTokens for Shape {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Self { name, is_generic, is_broken, .. } = self;
        let variants = self.variants.iter().map(|Variant { identifier, spelling, name, payloads, children }| {
            quote!(#identifier #spelling #name [#(#payloads)*] [#(#children)*])
        });
        tokens.extend(quote!(#name #is_generic #is_broken #(#variants)*));
    }
}

/// A local variable of generated code, which users' code cannot see.
pub fn local(name: &str, index: usize) -> Ident {
    format_ident!("__{}{}", name, index, span = Span::mixed_site())
}

impl Variant {
    /// A pattern for a place of the enum `owner`, which binds references to the given payload fields
    /// and child pointers. Either list may stop short.
    pub fn pattern(&self, owner: &Owner, payloads: &[Ident], children: &[Ident]) -> TokenStream {
        let fields = self.payloads.iter().zip(payloads).chain(self.children.iter().zip(children));
        let fields = fields
            .filter(|(_, binding)| *binding != "_")
            .map(|(member, binding)| quote!(#member: ref #binding));
        let name = owner.variant(&self.name);
        quote!(#name { #(#fields,)* .. })
    }

    /// A value of the enum `owner`.
    pub fn build(
        &self,
        owner: &Owner,
        payloads: impl IntoIterator<Item = impl ToTokens>,
        children: impl IntoIterator<Item = impl ToTokens>,
    ) -> TokenStream {
        let payloads =
            self.payloads.iter().zip(payloads).map(|(member, value)| quote!(#member: #value));
        let children = self
            .children
            .iter()
            .zip(children)
            .map(|(member, value)| quote!(#member: ::core::convert::From::from(#value)));
        let name = owner.variant(&self.name);
        quote!(#name { #(#payloads,)* #(#children,)* })
    }

    /// A local for each payload field.
    pub fn payload_locals(&self, name: &str) -> Vec<Ident> {
        (0..self.payloads.len()).map(|index| local(name, index)).collect()
    }

    /// A local for each child.
    pub fn child_locals(&self) -> Vec<Ident> {
        (0..self.children.len()).map(|index| local("child", index)).collect()
    }
}

/// An alphabet as a declaration names it.
pub struct Enum {
    pub path: Path,
    pub shape: Shape,
}

impl Enum {
    pub fn variant(&self, symbol: u32) -> &Variant {
        &self.shape.variants[symbol as usize]
    }

    pub fn owner(&self) -> Owner {
        let (mut path, mut arguments) = (self.path.clone(), TokenStream::new());
        for segment in &mut path.segments {
            segment.ident = quiet(&segment.ident);
            if let PathArguments::AngleBracketed(own) = std::mem::take(&mut segment.arguments) {
                let own = own.args;
                arguments = quote!(::<#own>);
            }
        }
        Owner { path: path.into_token_stream(), arguments }
    }
}

/// An enum as expressions and patterns name it. Its generic arguments follow the variant, which is
/// the only place where lifetimes are allowed.
pub struct Owner {
    path: TokenStream,
    arguments: TokenStream,
}

impl Owner {
    /// `Self`.
    pub fn this() -> Self {
        Self { path: quote!(Self), arguments: TokenStream::new() }
    }

    fn variant(&self, name: &Ident) -> TokenStream {
        let (Self { path, arguments }, name) = (self, quiet(name));
        quote!(#path::#name #arguments)
    }
}
