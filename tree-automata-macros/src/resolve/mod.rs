//! From the types that a signature lists to its sorts and their layouts.
//!
//! `types` tells what each field is, and `symbols` spreads the fields of each struct or variant into
//! one constructor. The result is written as the text of a signature, which the engine reads, so that
//! macros and programs number sorts and constructors in the same way.

mod standard;
mod symbols;
mod types;

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::{DeriveInput, Path};
use tree_automata::__private::expand::{ConstructorId, Signature, SortId, SortKind};

use self::symbols::{Symbols, quoted};
use self::types::{Types, parameter_name, sort_name};
use crate::carrier::{Carried, Halt};
use crate::kind::Kind;
use crate::model::{Definition, Layout, Model, Parameter, SlotId, TypeId};
use crate::parse::{Entry, Role, SignatureItem, bare_path, last_name, mentions};

/// A struct or an enum of the signature.
pub struct Described {
    pub item: DeriveInput,
    /// Whether the derive has described it, so that it has no other variants or fields.
    pub is_derived: bool,
}

/// A signature whose types are resolved.
pub struct Resolution {
    pub definition: Definition,
    /// The name of each sort.
    pub sorts: Vec<Ident>,
    /// If there are any, the definition is a stub.
    pub errors: Vec<syn::Error>,
}

pub fn signature(item: &SignatureItem, carried: &Carried) -> Result<Resolution, Halt> {
    let header = &item.header;
    let mut errors = item.errors.clone();
    let described = describe(item, carried, &mut errors)?;
    let mut definition = Definition::new(&header.visibility, &header.name, &item.generics);
    let sorts = sort_names(item, &mut errors);
    let engine = header.settings.engine();
    let types = Types::new(item, quote!(#engine::__private::std));
    let mut text = String::new();
    if errors.is_empty() {
        let mut symbols = Symbols::new(item, &types, &described, &mut definition, &mut errors);
        let entries = item.entries.iter().enumerate().filter(|(_, entry)| entry.role == Role::Sort);
        for ((entry, _), name) in entries.zip(&sorts) {
            text += &format!("sort {}{};", quoted(&name.unraw().to_string()), symbols.sort(entry));
        }
    }
    if errors.is_empty() {
        match text.parse() {
            Ok(alphabet) => link(&mut definition.model, Signature::of(&alphabet)),
            Err(error) => errors.push(syn::Error::new(
                header.name.span(),
                tree_automata::ParseError::message(&error),
            )),
        }
    }
    if !errors.is_empty() {
        definition = Definition::plain(&header.visibility, &header.name, &item.generics);
        definition.model.is_broken = true;
    }
    definition.model.parameters = parameters(item, &definition.types);
    Ok(Resolution { definition, sorts, errors })
}

fn parameters(item: &SignatureItem, types: &[TokenStream]) -> Vec<Parameter> {
    let mut parameters = Vec::new();
    for parameter in &item.generics.params {
        let mut bounded = parameter.clone();
        match &mut bounded {
            syn::GenericParam::Type(own) => own.default = None,
            syn::GenericParam::Const(own) => own.default = None,
            syn::GenericParam::Lifetime(_) => {}
        }
        let name = parameter_name(parameter).to_string();
        let users = types
            .iter()
            .enumerate()
            .filter(|(_, ty)| mentions((*ty).clone(), &|ident| *ident == name));
        let types = users.map(|(number, _)| TypeId(number)).collect();
        parameters.push(Parameter {
            name,
            declaration: bounded.to_token_stream().to_string(),
            types,
        });
    }
    parameters
}

fn sort_names(item: &SignatureItem, errors: &mut Vec<syn::Error>) -> Vec<Ident> {
    let mut names: Vec<Ident> = Vec::new();
    for entry in item.entries.iter().filter(|entry| entry.role == Role::Sort) {
        let Some(name) = sort_name(entry) else { continue };
        if names.contains(&name) {
            let message = format!(
                "two sorts are called `{name}`; give one another name, as in `{name} as Other{name}`"
            );
            errors.push(syn::Error::new(name.span(), message));
        }
        names.push(name);
    }
    if names.is_empty() && errors.is_empty() {
        let message =
            "a signature needs sorts, as in `sorts Stmt, Expr;`; the first is that of whole trees";
        errors.push(syn::Error::new(item.header.name.span(), message));
    }
    names
}

/// The definition of each entry that is a sort or inline.
fn describe(
    item: &SignatureItem,
    carried: &Carried,
    errors: &mut Vec<syn::Error>,
) -> Result<Vec<Option<Described>>, Halt> {
    let paths: Vec<Option<&Path>> =
        item.entries.iter().map(|entry| described_path(entry, errors)).collect();
    let restatement = |index: usize| {
        let entry = &item.entries[index];
        let name = last_name(paths[index]?);
        let renamed =
            item.restated.iter().find(|restated| Some(&restated.ident) == entry.rename.as_ref());
        renamed.or_else(|| {
            item.restated
                .iter()
                .find(|restated| restated.ident == name && !is_taken(item, index, restated))
        })
    };
    let restatements: Vec<_> = (0..paths.len()).map(restatement).collect();
    for restated in &item.restated {
        if !restatements.iter().flatten().any(|used| std::ptr::eq(*used, restated)) {
            let message = format!(
                "`{}` is restated twice, or is listed under neither `sorts` nor `inline`",
                restated.ident
            );
            errors.push(syn::Error::new(restated.ident.span(), message));
        }
    }
    let derived = paths.iter().zip(&restatements).filter(|(_, restated)| restated.is_none());
    if errors.is_empty() {
        carried.need(derived.filter_map(|(path, _)| *path))?;
    }
    let mut described = Vec::new();
    for (path, restated) in paths.into_iter().zip(restatements) {
        described.push(match (path, restated) {
            (_, Some(restated)) => Some(Described { item: restated.clone(), is_derived: false }),
            (Some(path), None) if errors.is_empty() => derived_type(path, carried, errors)?,
            _ => None,
        });
    }
    Ok(described)
}

/// Whether the entry at `index` has been renamed away from a restatement that another entry has the name of.
fn is_taken(item: &SignatureItem, index: usize, restated: &DeriveInput) -> bool {
    let has_name = |entry: &Entry| {
        matches!(entry.role, Role::Sort | Role::Inline)
            && sort_name(entry).as_ref() == Some(&restated.ident)
    };
    let own = &item.entries[index];
    !has_name(own) && item.entries.iter().any(|other| has_name(other) && !same_type(own, other))
}

fn same_type(a: &Entry, b: &Entry) -> bool {
    let text = |entry: &Entry| {
        bare_path(&entry.ty).map(crate::carrier::without_arguments).to_token_stream().to_string()
    };
    text(a) == text(b)
}

fn described_path<'a>(entry: &'a Entry, errors: &mut Vec<syn::Error>) -> Option<&'a Path> {
    let path = bare_path(&entry.ty);
    if path.is_none() && entry.role != Role::Payload {
        errors.push(syn::Error::new_spanned(&entry.ty, "expected the name of a type"));
    }
    path.filter(|_| matches!(entry.role, Role::Sort | Role::Inline))
}

fn derived_type(
    path: &Path,
    carried: &Carried,
    errors: &mut Vec<syn::Error>,
) -> Result<Option<Described>, Halt> {
    let (kind, description) = carried.description(path)?;
    if kind == Kind::Sort {
        return Ok(Some(Described { item: syn::parse2(description)?, is_derived: true }));
    }
    let message = format!(
        "`{}` is declared by `{}`; a type of a signature has `#[derive(Sort)]`, or is restated in it",
        last_name(path),
        if kind == Kind::Alphabet { "alphabet!` or `derive(Ranked)" } else { kind.name() }
    );
    errors.push(syn::Error::new_spanned(path, message));
    Ok(None)
}

/// Gives the layouts the sorts that the engine has numbered, and each constructor its slots.
fn link(model: &mut Model, signature: Signature) {
    model.payloads = signature.sorts.constructors().filled(Vec::new());
    for sort in model.sorts.ids() {
        let own = &mut model.sorts[sort];
        for (index, &constructor) in signature.sorts[sort].constructors.iter().enumerate() {
            let parts = match own.variants.get_mut(index) {
                Some(variant) => variant.fields.iter_mut().map(|(_, field)| field).collect(),
                None => vec![&mut own.layout],
            };
            link_constructor(&signature, constructor, parts, &mut model.payloads);
        }
    }
    model.signature = signature;
}

type Payloads = tree_automata::__private::expand::IdVec<ConstructorId, Vec<SlotId>>;

fn link_constructor(
    signature: &Signature,
    constructor: ConstructorId,
    mut pending: Vec<&mut Layout>,
    payloads: &mut Payloads,
) {
    let mut children = signature[constructor].children.iter();
    let mut slots = Vec::new();
    pending.reverse();
    while let Some(layout) = pending.pop() {
        match layout {
            Layout::Payload(slot) => slots.push(*slot),
            Layout::Node(_) | Layout::List(_) => link_child(
                signature,
                children.next().copied().unwrap_or_default(),
                layout,
                payloads,
            ),
            _ => pending.extend(layout.parts_mut().into_iter().rev()),
        }
    }
    payloads[constructor] = slots;
}

fn link_child(signature: &Signature, sort: SortId, layout: &mut Layout, payloads: &mut Payloads) {
    match (&signature.sorts[sort].kind, layout) {
        (SortKind::Tuple, layout) => link_constructor(
            signature,
            signature.sorts[sort].constructors[0],
            vec![layout],
            payloads,
        ),
        (&SortKind::List(member, _), Layout::List(list)) => {
            list.sort = sort;
            link_child(signature, member, &mut list.member, payloads);
        }
        (_, Layout::Pointer(_, inner)) => link_child(signature, sort, inner, payloads),
        _ => {}
    }
}
