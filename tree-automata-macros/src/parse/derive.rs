//! Reads a user's enum as an alphabet.

use proc_macro2::Ident;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{Attribute, Data, DeriveInput, GenericArgument, LitStr, Member, PathArguments, Type};

use super::{last_name, mentions};
use crate::shape::{Shape, Variant};

/// An enum as an alphabet, with the types of its payloads and the faults that were found.
#[derive(Default)]
pub struct Derived {
    pub shape: Shape,
    pub payloads: Vec<Vec<Type>>,
    /// The payloads that no attribute declares as such.
    pub presumed: Vec<Type>,
    pub errors: Vec<syn::Error>,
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
fn snake_case(name: &str) -> String {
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

fn bare(ty: &Type) -> Option<&syn::Path> {
    match ty {
        Type::Group(group) => bare(&group.elem),
        Type::Paren(paren) => bare(&paren.elem),
        Type::Path(path) if path.qself.is_none() => Some(&path.path),
        _ => None,
    }
}

/// Whether `ty` is `Box<Self>`, or the same with another pointer or the enum's name.
fn is_child(ty: &Type, item: &DeriveInput) -> bool {
    let Some(pointer) = bare(ty).and_then(|path| path.segments.last()) else { return false };
    let PathArguments::AngleBracketed(arguments) = &pointer.arguments else { return false };
    let [GenericArgument::Type(inner)] = arguments.args.iter().collect::<Vec<_>>()[..] else {
        return false;
    };
    let is_enum = |path: &syn::Path| {
        let is_local = path.segments.len() == 1
            || ["crate", "self", "super", "$crate"]
                .iter()
                .any(|root| path.segments[0].ident == root);
        let own = item.generics.split_for_impl().1.to_token_stream().to_string();
        path.is_ident("Self")
            || is_local
                && path.segments.last().is_some_and(|last| {
                    last.ident == item.ident && last.arguments.to_token_stream().to_string() == own
                })
    };
    ["Box", "Rc", "Arc", "Child"].iter().any(|name| pointer.ident == name)
        && bare(inner).is_some_and(is_enum)
}

pub fn derived(item: &DeriveInput) -> syn::Result<Derived> {
    let Data::Enum(data) = &item.data else {
        return Err(syn::Error::new(
            item.ident.span(),
            "`Ranked` can be derived only for an enum, whose variants are the symbols",
        ));
    };
    let generics = &item.generics;
    let is_generic = generics.lifetimes().next().is_some()
        || generics.type_params().any(|p| p.default.is_none())
        || generics.const_params().any(|p| p.default.is_none());
    let mut derived = Derived {
        shape: Shape { name: item.ident.to_string(), is_generic, ..Shape::default() },
        ..Derived::default()
    };
    for variant in &data.variants {
        if let Err(error) = derived.add(variant, item) {
            derived.errors.push(error);
        }
    }
    derived.shape.is_broken = !derived.errors.is_empty();
    Ok(derived)
}

impl Derived {
    fn add(&mut self, variant: &syn::Variant, item: &DeriveInput) -> syn::Result<()> {
        let own = options(&variant.attrs, false)?;
        let identifier =
            own.rename.unwrap_or_else(|| snake_case(&variant.ident.unraw().to_string()));
        let (mut payloads, mut children, mut types) =
            (Vec::<Member>::new(), Vec::new(), Vec::new());
        for (field, member) in variant.fields.iter().zip(variant.fields.members()) {
            if !options(&field.attrs, true)?.is_payload {
                if is_child(&field.ty, item) {
                    children.push(member);
                    continue;
                } else if mentions(field.ty.to_token_stream(), &|ident: &Ident| {
                    ident == "Self" || *ident == item.ident
                }) {
                    self.errors.push(syn::Error::new_spanned(&field.ty, unsupported(&item.ident)));
                } else {
                    self.presumed.push(field.ty.clone());
                }
            }
            payloads.push(member);
            types.push(super::without_self(&field.ty, &item.ident, &item.generics));
        }
        let spelling = own.spelling.unwrap_or_else(|| identifier.clone());
        let described =
            Variant { identifier, spelling, name: variant.ident.clone(), payloads, children };
        let advice = |message| {
            syn::Error::new(
                variant.ident.span(),
                format!("{message}; give it another name with `#[ranked(rename = \"..\")]`"),
            )
        };
        self.shape.push(described).map_err(advice)?;
        self.payloads.push(types);
        Ok(())
    }
}

pub fn unsupported(name: &Ident) -> String {
    format!(
        "this field holds `{name}` in a way that is not supported: a child must be written `Box<{name}>`, `Rc<{name}>` or `Arc<{name}>`\n\
         for an optional child use two variants, and for many a list of two; to hide the field from automata, mark it `#[ranked(payload)]`"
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
