//! Reads a user's enum as an alphabet.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{Attribute, Data, DeriveInput, GenericArgument, LitStr, PathArguments, Type};

use super::{bare_path, last_name, without_self};
use crate::model::{Definition, VariantField};

/// An enum as an alphabet, with the faults that were found.
pub struct Derived {
    pub definition: Definition,
    pub presumed: Vec<Presumed>,
    pub errors: Vec<syn::Error>,
}

/// A payload that no attribute declares as such.
pub struct Presumed {
    /// As in `Call.0`.
    pub field: String,
    pub ty: Type,
}

#[derive(Default)]
struct Options {
    rename: Option<String>,
    spelling: Option<String>,
    is_payload: bool,
}

fn options(attributes: &[Attribute], on_field: bool) -> syn::Result<Options> {
    let mut options = Options::default();
    for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("ranked")) {
        attribute.parse_nested_meta(|meta| {
            let text = || Ok::<_, syn::Error>(Some(meta.value()?.parse::<LitStr>()?.value()));
            match (last_name(&meta.path).as_str(), on_field) {
                ("rename", false) => options.rename = text()?,
                ("spelling", false) => options.spelling = text()?,
                ("payload", true) => options.is_payload = true,
                (_, false) => {
                    return Err(meta.error("expected `rename = \"..\"` or `spelling = \"..\"`"));
                }
                (_, true) => return Err(meta.error("expected `payload`")),
            }
            Ok(())
        })?;
    }
    Ok(options)
}

/// `IfThen` as `if_then`, and `HTMLTag` as `html_tag`.
pub fn snake_case(name: &str) -> String {
    let letters: Vec<char> = name.chars().collect();
    let starts_word = |index: usize| {
        let (before, after) = (letters[index - 1], letters.get(index + 1));
        letters[index].is_uppercase()
            && before != '_'
            && (!before.is_uppercase() || after.is_some_and(|after| after.is_lowercase()))
    };
    let letter = |index: usize| {
        (index > 0 && starts_word(index))
            .then_some('_')
            .into_iter()
            .chain(letters[index].to_lowercase())
    };
    (0..letters.len()).flat_map(letter).collect()
}

/// The name of the pointer, if `ty` is `Box<Self>`, or the same with another pointer or the enum's name.
fn child_pointer(ty: &Type, item: &DeriveInput) -> Option<String> {
    let pointer = bare_path(ty)?.segments.last()?;
    let PathArguments::AngleBracketed(arguments) = &pointer.arguments else { return None };
    let [GenericArgument::Type(inner)] = arguments.args.iter().collect::<Vec<_>>()[..] else {
        return None;
    };
    let is_pointer = ["Box", "Rc", "Arc", "Child"].iter().any(|name| pointer.ident == name);
    (is_pointer && is_own(bare_path(inner)?, item)).then(|| pointer.ident.to_string())
}

fn is_own(path: &syn::Path, item: &DeriveInput) -> bool {
    let is_local = path.segments.len() == 1
        || ["crate", "self", "super", "$crate"].iter().any(|root| path.segments[0].ident == root);
    let arguments = item.generics.split_for_impl().1.to_token_stream().to_string();
    let has_name = path.segments.last().is_some_and(|last| {
        last.ident == item.ident && last.arguments.to_token_stream().to_string() == arguments
    });
    path.is_ident("Self") || is_local && has_name
}

/// Whether a type names the enum without a path. With one, it may well be another of that name.
fn mentions_own(ty: TokenStream, name: &Ident) -> bool {
    let trees: Vec<TokenTree> = ty.into_iter().collect();
    trees.iter().enumerate().any(|(index, tree)| match tree {
        TokenTree::Ident(ident) => {
            (ident == "Self" || ident == name)
                && (index == 0 || !super::is_punct(&trees[index - 1], ':'))
        }
        TokenTree::Group(group) => mentions_own(group.stream(), name),
        _ => false,
    })
}

pub fn derived(item: &DeriveInput) -> syn::Result<Derived> {
    let Data::Enum(data) = &item.data else {
        let message = "`Ranked` can be derived only for an enum, whose variants are the symbols; \
                       for a tree of several types, use `#[derive(Sort)]` and `signature!`";
        return Err(syn::Error::new(item.ident.span(), message));
    };
    let generics = &item.generics;
    let mut definition = Definition::plain(&item.vis, &item.ident, generics);
    definition.model.needs_arguments = generics.lifetimes().next().is_some()
        || generics.type_params().any(|parameter| parameter.default.is_none())
        || generics.const_params().any(|parameter| parameter.default.is_none());
    let mut derived = Derived { definition, presumed: Vec::new(), errors: Vec::new() };
    for variant in &data.variants {
        if let Err(error) = derived.add(variant, item) {
            derived.errors.push(error);
        }
    }
    derived.definition.model.is_broken = !derived.errors.is_empty();
    Ok(derived)
}

impl Derived {
    fn add(&mut self, variant: &syn::Variant, item: &DeriveInput) -> syn::Result<()> {
        let own = options(&variant.attrs, false)?;
        let identifier =
            own.rename.unwrap_or_else(|| snake_case(&variant.ident.unraw().to_string()));
        let spelling = own.spelling.unwrap_or_else(|| identifier.clone());
        let mut fields = Vec::new();
        for (field, member) in variant.fields.iter().zip(variant.fields.members()) {
            let member = member.to_token_stream().to_string();
            let kind = self.field(field, format!("{}.{member}", variant.ident), item)?;
            fields.push((member, kind));
        }
        self.definition.add_variant([&identifier, &spelling], &variant.ident, fields).map_err(
            |message| {
                let message =
                    format!("{message}; give it another name with `#[ranked(rename = \"..\")]`");
                syn::Error::new(variant.ident.span(), message)
            },
        )
    }

    fn field(
        &mut self,
        field: &syn::Field,
        name: String,
        item: &DeriveInput,
    ) -> syn::Result<VariantField> {
        let ty = without_self(&field.ty, &item.ident, &item.generics);
        if options(&field.attrs, true)?.is_payload {
            return Ok(VariantField::Payload(ty.into_token_stream()));
        }
        if let Some(pointer) = child_pointer(&field.ty, item) {
            self.definition.model.shares |= pointer == "Rc" || pointer == "Arc";
            return Ok(VariantField::Child);
        }
        if mentions_own(field.ty.to_token_stream(), &item.ident) {
            self.errors.push(syn::Error::new_spanned(&field.ty, unsupported(&item.ident)));
        } else {
            self.presumed.push(Presumed { field: name, ty: field.ty.clone() });
        }
        Ok(VariantField::Payload(ty.into_token_stream()))
    }
}

pub fn unsupported(name: &Ident) -> String {
    format!(
        "this field holds `{name}` in a way that `derive(Ranked)` does not support: a child must be written `Box<{name}>`, `Rc<{name}>` or `Arc<{name}>`\n\
         for lists, options and structs, use `#[derive(Sort)]` and `signature!`"
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn variants_are_named_in_snake_case() {
        let names =
            ["Add", "IfThen", "HTMLTag", "U8", "Vec2D", "Keep_It", "x"].map(super::snake_case);
        assert_eq!(names, ["add", "if_then", "html_tag", "u8", "vec2_d", "keep_it", "x"]);
    }
}
