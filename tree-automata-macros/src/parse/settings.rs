//! The attribute `#[tree_automata(..)]`, and the paths of the two crates.

use proc_macro_crate::{FoundCrate, crate_name};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, LitInt, Path};
use tree_automata::Limits;

/// What a declaration says about its own expansion.
#[derive(Clone, Default)]
pub struct Settings {
    engine: Option<Path>,
    macros: Option<Path>,
    steps: Option<u64>,
    memory: Option<u64>,
    subsets: Option<u64>,
}

/// The name under which the user's manifest lists a package.
fn dependency(package: &str) -> TokenStream {
    let name = match crate_name(package) {
        Ok(FoundCrate::Name(name)) => name,
        _ => package.replace('-', "_"),
    };
    let name = Ident::new(&name, Span::call_site());
    quote!(::#name)
}

impl Settings {
    /// Reads the attributes that come next, and gives back those that are not ours.
    pub fn parse_attributes(input: ParseStream<'_>) -> syn::Result<(Self, Vec<Attribute>)> {
        Self::extract(Attribute::parse_outer(input)?)
    }

    pub fn extract(attributes: Vec<Attribute>) -> syn::Result<(Self, Vec<Attribute>)> {
        let (ours, others): (Vec<_>, _) =
            attributes.into_iter().partition(|a| a.path().is_ident("tree_automata"));
        let mut settings = Self::default();
        for attribute in ours {
            attribute.parse_nested_meta(|meta| {
                let number = || meta.value()?.parse::<LitInt>()?.base10_parse().map(Some);
                match super::last_name(&meta.path).as_str() {
                    "crate" => settings.engine = Some(meta.value()?.parse()?),
                    "macros" => settings.macros = Some(meta.value()?.parse()?),
                    "steps" => settings.steps = number()?,
                    "memory" => settings.memory = number()?,
                    "subsets" => settings.subsets = number()?,
                    _ => {
                        return Err(meta
                            .error("expected `crate`, `macros`, `steps`, `memory` or `subsets`"));
                    }
                }
                Ok(())
            })?;
        }
        Ok((settings, others))
    }

    /// The settings at the start of a macro's input. Errors are left for its parser to report.
    pub fn peek(input: TokenStream) -> Self {
        let parser = |input: ParseStream<'_>| {
            Ok((Self::parse_attributes(input)?.0, input.parse::<TokenStream>()?).0)
        };
        parser.parse2(input).unwrap_or_default()
    }

    pub fn engine(&self) -> TokenStream {
        self.engine.as_ref().map_or_else(|| dependency("tree-automata"), ToTokens::to_token_stream)
    }

    pub fn macros(&self) -> TokenStream {
        self.macros
            .as_ref()
            .map_or_else(|| dependency("tree-automata-macros"), ToTokens::to_token_stream)
    }

    /// The limits while expanding, given the default number of steps.
    pub fn limits(&self, steps: u64) -> Limits {
        Limits::default()
            .with_steps(self.steps.unwrap_or(steps))
            .with_memory(self.memory.unwrap_or(1 << 30))
            .with_subsets(self.subsets.unwrap_or(200_000))
    }
}
