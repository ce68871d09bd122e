//! Tells what the type of a field is to the tree.
//!
//! A macro sees only names, and a field's were written in another module. So this *guesses*, by the
//! last segment of a path, and spells each type anew from the paths in the signature and those of the
//! standard library. Generated code then builds each field as that type. If a guess is wrong, the
//! program does not compile: no tree can pass for payload because of its name.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::{Expr, GenericArgument, GenericParam, Generics, Lit, Path, PathArguments, Type};

use super::standard::{self, Holder};
use crate::carrier::without_arguments;
use crate::model::{Container, Pointer};
use crate::parse::{Entry, Role, SignatureItem, bare_path, last_name};

/// How deep aliases and generic arguments may nest.
const MAX_DEPTH: usize = 48;

/// A type whose names are resolved.
#[derive(Clone)]
pub struct Resolved {
    /// How the signature's module spells it.
    pub rust: TokenStream,
    /// How messages spell it.
    pub text: String,
    pub meaning: Meaning,
}

#[derive(Clone)]
pub enum Meaning {
    /// It holds no tree. A lifetime or a constant is this too.
    Data,
    /// The sort at this entry.
    Sort(usize),
    /// The inline type at this entry, with its arguments.
    Inline(usize, Vec<Resolved>),
    Pointer(Pointer, Box<Resolved>),
    /// With a member, or with a key and a value.
    List(Container, Vec<Resolved>),
    /// `[T]`, which only a pointer can hold.
    Slice(Box<Resolved>),
    Tuple(Vec<Resolved>),
    Array(usize, Box<Resolved>),
}

impl Resolved {
    fn data(rust: impl ToTokens) -> Self {
        let rust = rust.into_token_stream();
        Self { text: rust.to_string().replace(' ', ""), rust, meaning: Meaning::Data }
    }

    pub fn is_data(&self) -> bool {
        matches!(self.meaning, Meaning::Data)
    }
}

/// Where a type is written.
#[derive(Clone, Default)]
pub struct Scope {
    /// What generic parameters and `Self` stand for.
    bindings: Vec<(String, Resolved)>,
    /// The module of the type that it is in, as the signature's path to that type has it.
    module: Vec<String>,
    depth: usize,
}

impl Scope {
    /// That of the signature itself, whose parameters are payload.
    pub fn of_signature(generics: &Generics) -> Self {
        let binding = |parameter: &GenericParam| {
            (parameter_name(parameter).to_string(), Resolved::data(parameter_name(parameter)))
        };
        Self { bindings: generics.params.iter().map(binding).collect(), ..Self::default() }
    }

    fn get(&self, name: &str) -> Option<&Resolved> {
        self.bindings.iter().find(|binding| binding.0 == name).map(|binding| &binding.1)
    }

    pub fn with_self(mut self, own: &Resolved) -> Self {
        self.bindings.push(("Self".to_owned(), own.clone()));
        self
    }
}

pub fn parameter_name(parameter: &GenericParam) -> TokenStream {
    match parameter {
        GenericParam::Lifetime(own) => own.lifetime.to_token_stream(),
        GenericParam::Type(own) => own.ident.to_token_stream(),
        GenericParam::Const(own) => own.ident.to_token_stream(),
    }
}

fn segments(path: &Path) -> Vec<String> {
    path.segments.iter().map(|segment| segment.ident.to_string()).collect()
}

fn written_arguments(path: &Path) -> Vec<&GenericArgument> {
    match path.segments.last().map(|last| &last.arguments) {
        Some(PathArguments::AngleBracketed(own)) => own.args.iter().collect(),
        _ => Vec::new(),
    }
}

/// `path<arguments>`, which messages call `name<arguments>`.
fn applied(path: impl ToTokens, name: &str, arguments: &[Resolved], meaning: Meaning) -> Resolved {
    if arguments.is_empty() {
        return Resolved { rust: path.into_token_stream(), text: name.to_owned(), meaning };
    }
    let rust = arguments.iter().map(|argument| &argument.rust);
    Resolved {
        rust: quote!(#path<#(#rust),*>),
        text: format!("{name}<{}>", texts(arguments)),
        meaning,
    }
}

fn texts(types: &[Resolved]) -> String {
    types.iter().map(|ty| ty.text.as_str()).collect::<Vec<_>>().join(", ")
}

fn error<T>(place: impl ToTokens, message: impl std::fmt::Display) -> syn::Result<T> {
    Err(syn::Error::new_spanned(place, message))
}

pub struct Types<'a> {
    item: &'a SignatureItem,
    /// The path of the standard library.
    std: TokenStream,
    /// The last name in the path of each entry.
    names: Vec<String>,
}

impl<'a> Types<'a> {
    pub fn new(item: &'a SignatureItem, std: TokenStream) -> Self {
        let name = |entry: &Entry| bare_path(&entry.ty).map(last_name).unwrap_or_default();
        Self { item, std, names: item.entries.iter().map(name).collect() }
    }

    fn own_scope(&self, depth: usize) -> Scope {
        Scope { depth, ..Scope::of_signature(&self.item.generics) }
    }

    /// The arguments that the signature gives the type at an entry.
    pub fn entry_arguments(&self, entry: usize, depth: usize) -> syn::Result<Vec<Resolved>> {
        match bare_path(&self.item.entries[entry].ty) {
            Some(path) => self.arguments(path, &self.own_scope(depth)),
            None => Ok(Vec::new()),
        }
    }

    /// The scope inside the type at an entry, which has these parameters and arguments.
    pub fn scope_inside(
        &self,
        entry: usize,
        generics: &Generics,
        arguments: &[Resolved],
    ) -> syn::Result<Scope> {
        let place = &self.item.entries[entry].ty;
        let mut module = bare_path(place).map(segments).unwrap_or_default();
        module.pop();
        self.bind(Scope { module, ..Scope::default() }, generics, arguments, place)
    }

    fn bind(
        &self,
        mut scope: Scope,
        generics: &Generics,
        arguments: &[Resolved],
        place: &dyn ToTokens,
    ) -> syn::Result<Scope> {
        for (index, parameter) in generics.params.iter().enumerate() {
            let name = parameter_name(parameter).to_string();
            let argument = match (arguments.get(index), parameter) {
                (Some(argument), _) => argument.clone(),
                (None, GenericParam::Type(syn::TypeParam { default: Some((_, ty)), .. })) => {
                    self.resolve(ty, &scope)?
                }
                (None, GenericParam::Const(syn::ConstParam { default: Some((_, value)), .. })) => {
                    Resolved::data(value)
                }
                (None, _) => {
                    let message = format!(
                        "this type needs an argument for `{name}`; declare it in the header, as in `Ast<{name}>; sorts Expr<{name}>;`"
                    );
                    return error(place, message);
                }
            };
            scope.bindings.insert(0, (name, argument));
        }
        Ok(scope)
    }

    pub fn resolve(&self, ty: &Type, scope: &Scope) -> syn::Result<Resolved> {
        if scope.depth > MAX_DEPTH {
            return error(ty, "this type nests too deeply; does an alias hold itself?");
        }
        let scope = &Scope { depth: scope.depth + 1, ..scope.clone() };
        if let Some(whole) = self.hidden_whole(ty) {
            return Ok(Resolved::data(&whole.ty));
        }
        match ty {
            Type::Group(inner) => self.resolve(&inner.elem, scope),
            Type::Paren(inner) => self.resolve(&inner.elem, scope),
            Type::Path(path) if path.qself.is_none() => self.path(&path.path, scope),
            Type::Tuple(tuple) => {
                let parts: Vec<_> = tuple
                    .elems
                    .iter()
                    .map(|part| self.resolve(part, scope))
                    .collect::<Result<_, _>>()?;
                let rust = parts.iter().map(|part| &part.rust);
                let rust = quote!((#(#rust,)*));
                let text = format!("({})", texts(&parts));
                let meaning = if parts.iter().all(Resolved::is_data) {
                    Meaning::Data
                } else {
                    Meaning::Tuple(parts)
                };
                Ok(Resolved { rust, text, meaning })
            }
            Type::Slice(slice) => {
                let member = self.resolve(&slice.elem, scope)?;
                let rust = &member.rust;
                let meaning = if member.is_data() {
                    Meaning::Data
                } else {
                    Meaning::Slice(member.clone().into())
                };
                Ok(Resolved { rust: quote!([#rust]), text: format!("[{}]", member.text), meaning })
            }
            Type::Array(array) => self.array(array, scope),
            Type::Reference(reference) => self.reference(reference, scope),
            _ => error(
                ty,
                "a signature cannot see into this type; if it holds no tree, list it whole under `payloads`",
            ),
        }
    }

    /// The entry under `payloads` that spells out this very type, as in `Box<dyn Any>`.
    fn hidden_whole(&self, ty: &Type) -> Option<&Entry> {
        let is_whole = |entry: &&Entry| {
            entry.role == Role::Payload
                && bare_path(&entry.ty).is_none_or(|path| !written_arguments(path).is_empty())
        };
        let mut entries = self.item.entries.iter().filter(is_whole);
        entries.find(|entry| {
            entry.ty.to_token_stream().to_string() == ty.to_token_stream().to_string()
        })
    }

    fn constant(value: &dyn ToTokens, scope: &Scope) -> Resolved {
        scope
            .get(&value.to_token_stream().to_string())
            .cloned()
            .unwrap_or_else(|| Resolved::data(value))
    }

    fn array(&self, array: &syn::TypeArray, scope: &Scope) -> syn::Result<Resolved> {
        let member = self.resolve(&array.elem, scope)?;
        let length = Self::constant(&array.len, scope);
        let meaning = match syn::parse2(length.rust.clone()) {
            _ if member.is_data() => Meaning::Data,
            Ok(Expr::Lit(syn::ExprLit { lit: Lit::Int(number), .. })) => {
                Meaning::Array(number.base10_parse()?, member.clone().into())
            }
            _ => return error(&array.len, "an array of children needs a number as its length"),
        };
        let [rust, count] = [&member.rust, &length.rust];
        Ok(Resolved {
            rust: quote!([#rust; #count]),
            text: format!("[{}; {}]", member.text, length.text),
            meaning,
        })
    }

    fn reference(&self, reference: &syn::TypeReference, scope: &Scope) -> syn::Result<Resolved> {
        let inner = self.resolve(&reference.elem, scope)?;
        if !inner.is_data() {
            return error(
                reference,
                "a child cannot be a reference, as passes build their own; hold it bare or in a `Box`, `Rc` or `Arc`",
            );
        }
        let lifetime = Self::constant(&reference.lifetime, scope).rust;
        let mutability = &reference.mutability;
        let rust = &inner.rust;
        Ok(Resolved {
            rust: quote!(&#lifetime #mutability #rust),
            text: format!("&{}", inner.text),
            meaning: Meaning::Data,
        })
    }

    fn arguments(&self, path: &Path, scope: &Scope) -> syn::Result<Vec<Resolved>> {
        let resolve = |argument: &GenericArgument| match argument {
            GenericArgument::Type(ty) => self.resolve(ty, scope),
            other => Ok(Self::constant(other, scope)),
        };
        written_arguments(path).into_iter().map(resolve).collect()
    }

    fn path(&self, path: &Path, scope: &Scope) -> syn::Result<Resolved> {
        if let Some(bound) = path.get_ident().and_then(|name| scope.get(&name.to_string())) {
            return Ok(bound.clone());
        }
        let name = last_name(path);
        let is_standard =
            ["std", "core", "alloc"].iter().any(|root| path.segments[0].ident == root);
        let alias = self.item.aliases.iter().find(|alias| alias.name == name && !is_standard);
        // Inside an alias, a longer path of the same name is what it explains.
        if let Some(alias) = alias.filter(|_| scope.get(&format!("alias {name}")).is_none()) {
            let mut inner = self.bind(
                self.own_scope(scope.depth),
                &alias.generics,
                &self.arguments(path, scope)?,
                path,
            )?;
            inner.bindings.push((format!("alias {name}"), Resolved::data(&alias.name)));
            return self.resolve(&alias.ty, &inner);
        }
        if let Some(entry) = self.entry(path, scope, is_standard)? {
            return self.declared(entry, path, scope);
        }
        let Some((own, holder)) = standard::find(&name) else {
            return error(path, self.unknown(&name));
        };
        let std = &self.std;
        self.holder(quote!(#std::#own), holder, path, scope)
    }

    fn unknown(&self, name: &str) -> String {
        format!(
            "the signature `{}` does not say what `{name}` is\n\
             if it is a part of the tree, add it to `sorts` or `inline`; if it holds no tree, to `payloads`\n\
             a collection goes under `lists` or `maps`, and an alias is explained by `type {name} = ..;`",
            self.item.header.name
        )
    }

    /// The entry that a path most likely means.
    fn entry(&self, path: &Path, scope: &Scope, is_standard: bool) -> syn::Result<Option<usize>> {
        let name = last_name(path);
        let mut scored = Vec::new();
        for (index, entry) in
            self.item.entries.iter().enumerate().filter(|&(index, _)| self.names[index] == name)
        {
            let Some(own) = bare_path(&entry.ty) else { continue };
            let is_rival = self.names.iter().filter(|other| **other == name).count() > 1
                || entry.role == Role::Payload;
            if is_rival && !written_arguments(own).is_empty() {
                let arguments = self.entry_arguments(index, scope.depth);
                if !arguments.is_ok_and(|own| {
                    self.arguments(path, scope).is_ok_and(|found| texts(&own) == texts(&found))
                }) {
                    continue;
                }
            }
            if !is_standard
                || own.segments[0].ident == path.segments[0].ident
                || standard::find(&name).is_none()
            {
                scored.push((likeness(&segments(own), &segments(path), &scope.module), index));
            }
        }
        scored.sort_unstable();
        match scored[..] {
            [.., (second, _), (best, _)] if second == best => {
                let message = format!(
                    "several types of the signature are called `{name}`, and this path does not tell which it is\n\
                     write each with its module, here and in the signature"
                );
                error(path, message)
            }
            _ => Ok(scored.last().map(|&(_, index)| index)),
        }
    }

    /// A type that the signature lists.
    fn declared(&self, index: usize, path: &Path, scope: &Scope) -> syn::Result<Resolved> {
        let Entry { role, ty, .. } = &self.item.entries[index];
        let name = &self.names[index];
        let own = bare_path(ty).map(without_arguments).to_token_stream();
        let has_arguments = bare_path(ty).is_some_and(|own| !written_arguments(own).is_empty());
        match role {
            Role::Sort => Ok(Resolved { meaning: Meaning::Sort(index), ..Resolved::data(ty) }),
            Role::Payload if has_arguments => Ok(Resolved::data(ty)),
            Role::Payload => {
                let arguments = self.arguments(path, scope)?;
                let payload = applied(own, name, &arguments, Meaning::Data);
                if arguments.iter().all(Resolved::is_data) {
                    return Ok(payload);
                }
                let whole = &payload.text;
                error(
                    path,
                    format!(
                        "this `{name}` holds trees; list it under `inline`, or to hide them write `payloads {whole};`"
                    ),
                )
            }
            Role::Inline => {
                let arguments = self.arguments(path, scope)?;
                Ok(applied(own, name, &arguments, Meaning::Inline(index, arguments.clone())))
            }
            Role::List => self.holder(own, Holder::List(Container::Other), path, scope),
            Role::Map => self.holder(own, Holder::List(Container::Map), path, scope),
        }
    }

    /// A pointer or a collection, whose own path is `own`.
    fn holder(
        &self,
        own: TokenStream,
        holder: Holder,
        path: &Path,
        scope: &Scope,
    ) -> syn::Result<Resolved> {
        let name = last_name(path);
        let arguments = self.arguments(path, scope)?;
        let is_custom = standard::find(&name).is_none();
        if is_custom && arguments.is_empty() {
            return error(
                path,
                format!(
                    "`{name}` must have the types of its members as arguments; explain it with `type {name} = ..;`"
                ),
            );
        }
        let types: Vec<&Resolved> =
            arguments.iter().filter(|argument| !argument.text.starts_with('\'')).collect();
        let meaning = match (holder, &types[..]) {
            _ if arguments.iter().all(Resolved::is_data) => Meaning::Data,
            (Holder::List(_), _) if standard::is_set(&name) => {
                Meaning::Slice(types[0].clone().into())
            }
            (Holder::Pointer(pointer), [Resolved { meaning: Meaning::Slice(member), .. }]) => {
                Meaning::List(Container::Slice(pointer), vec![(**member).clone()])
            }
            (Holder::Pointer(pointer), [inner]) => {
                Meaning::Pointer(pointer, (*inner).clone().into())
            }
            (Holder::List(Container::Map), [key, value, others @ ..])
                if key.is_data() && others.iter().all(|other| other.is_data()) =>
            {
                Meaning::List(Container::Map, vec![(*key).clone(), (*value).clone()])
            }
            (Holder::List(Container::Map), _) => {
                return error(path, "only the values of a map can be trees");
            }
            // These name their inline capacity by an array.
            (Holder::List(container), [Resolved { meaning: Meaning::Array(_, member), .. }])
                if ["SmallVec", "TinyVec"].contains(&&*name) =>
            {
                Meaning::List(container, vec![(**member).clone()])
            }
            (Holder::List(container), [member, others @ ..])
                if others.iter().all(|other| other.is_data()) =>
            {
                Meaning::List(container, vec![(*member).clone()])
            }
            _ => Meaning::Slice(types[0].clone().into()),
        };
        if matches!(meaning, Meaning::Slice(_)) {
            let message = format!(
                "a `{name}` cannot hold children: they can be bare, in a `Box`, `Rc` or `Arc`, or in a list, an `Option` or a map\n\
                 to hide them from all rules and proofs, list the whole type under `payloads`"
            );
            return error(path, message);
        }
        Ok(applied(own, &name, &arguments, meaning))
    }
}

/// How well the path of an entry agrees with one that is written in `module`.
fn likeness(entry: &[String], written: &[String], module: &[String]) -> (usize, bool) {
    let mut full = match written[0].as_str() {
        _ if written.len() == 1 => module.to_vec(),
        "self" | "super" => module.to_vec(),
        _ => Vec::new(),
    };
    for segment in written {
        match segment.as_str() {
            "super" => _ = full.pop(),
            "self" | "crate" | "$crate" => {}
            _ => full.push(segment.clone()),
        }
    }
    let is_name =
        |segment: &&String| !["self", "super", "crate", "$crate"].contains(&segment.as_str());
    let entry: Vec<&String> = entry.iter().filter(is_name).collect();
    let full: Vec<&String> = full.iter().filter(is_name).collect();
    let common = entry.iter().rev().zip(full.iter().rev()).take_while(|(a, b)| a == b).count();
    (common, common == entry.len())
}

/// The name of the sort at an entry.
pub fn sort_name(entry: &Entry) -> Option<Ident> {
    let last = bare_path(&entry.ty).and_then(|path| path.segments.last());
    entry.rename.clone().or_else(|| last.map(|last| last.ident.clone()))
}

#[cfg(test)]
mod tests {
    use super::likeness;

    fn best(entries: &[&'static str], written: &str, module: &str) -> &'static str {
        let split = |path: &str| {
            path.split("::").filter(|name| !name.is_empty()).map(str::to_owned).collect::<Vec<_>>()
        };
        entries
            .iter()
            .max_by_key(|entry| likeness(&split(entry), &split(written), &split(module)))
            .unwrap()
    }

    #[test]
    fn a_path_means_the_entry_of_its_own_module() {
        let entries = ["ir::Expr", "crate::ast::Expr", "Expr"];
        assert_eq!(best(&entries, "Expr", "ir"), "ir::Expr");
        assert_eq!(best(&entries, "Expr", "crate::ast"), "crate::ast::Expr");
        assert_eq!(best(&entries, "Expr", ""), "Expr");
        assert_eq!(best(&entries, "crate::ast::Expr", "ir"), "crate::ast::Expr");
        assert_eq!(best(&entries, "super::ast::Expr", "ir"), "crate::ast::Expr");
        assert_eq!(best(&entries, "super::Expr", "ir"), "Expr");
    }
}
