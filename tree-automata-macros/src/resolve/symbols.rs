//! Spreads the fields of each struct or variant into a constructor.

use proc_macro2::Ident;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{Attribute, Data, Fields, Member, Type};
use tree_automata::__private::expand::SortId;

use super::Described;
use super::types::{Meaning, Resolved, Scope, Types, sort_name};
use crate::model::{
    Container, Definition, Layout, ListLayout, Pointer, Record, SortLayout, TypeId,
};
use crate::parse::{Role, SignatureItem, renamed, snake_case};

/// A name in the text of a signature.
pub fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\""))
}

/// What has been spread into one constructor so far.
#[derive(Default)]
struct Spread {
    /// The name and the type of each payload field.
    payloads: Vec<(String, Resolved)>,
    /// The label and the sort of each child, as text.
    children: Vec<String>,
    /// The inline enum that has been met, with its arguments.
    variants: Option<(usize, Resolved, Vec<Resolved>)>,
    /// Whether an inline enum may still come.
    allows_variants: bool,
    /// The first field that holds a child.
    first_child: Option<Type>,
}

/// A field, or a part of one.
#[derive(Clone, Copy)]
struct Place<'p> {
    /// The field's type as it is written, for errors.
    written: &'p Type,
    /// The name of the innermost field.
    name: &'p str,
    /// The way to it from the node, as positions print it.
    label: &'p str,
}

pub struct Symbols<'a> {
    item: &'a SignatureItem,
    types: &'a Types<'a>,
    described: &'a [Option<Described>],
    definition: &'a mut Definition,
    errors: &'a mut Vec<syn::Error>,
    /// The inline types that are being spread.
    open: Vec<String>,
}

fn member_name(member: &Member) -> String {
    member.to_token_stream().to_string()
}

fn joined(label: &str, part: &str) -> String {
    let part = part.trim_start_matches("r#");
    if label.is_empty() { part.to_owned() } else { format!("{label}.{part}") }
}

impl<'a> Symbols<'a> {
    pub fn new(
        item: &'a SignatureItem,
        types: &'a Types<'a>,
        described: &'a [Option<Described>],
        definition: &'a mut Definition,
        errors: &'a mut Vec<syn::Error>,
    ) -> Self {
        Self { item, types, described, definition, errors, open: Vec::new() }
    }

    /// Adds the layout of the sort at an entry, and gives the text of its constructors.
    pub fn sort(&mut self, entry: usize) -> String {
        self.try_sort(entry).unwrap_or_else(|error| {
            self.errors.push(error);
            String::new()
        })
    }

    fn try_sort(&mut self, entry: usize) -> syn::Result<String> {
        let Some(described) = &self.described[entry] else { return Ok(String::new()) };
        let written = &self.item.entries[entry].ty;
        let own = Resolved {
            rust: written.to_token_stream(),
            text: String::new(),
            meaning: Meaning::Sort(entry),
        };
        let arguments = self.types.entry_arguments(entry, 0)?;
        let ty = self.definition.add_type(&own.rust);
        let mut spread = Spread { allows_variants: true, ..Spread::default() };
        let mut layout = match &described.item.data {
            Data::Struct(_) => {
                Layout::Record(self.record(entry, &own, &arguments, "", &mut spread)?)
            }
            _ => {
                spread.variants = Some((entry, own, arguments));
                Layout::Variant
            }
        };
        let Some((entry, own, arguments)) = spread.variants.take() else {
            let name = self.item.entries[entry].rename.as_ref().unwrap_or(&described.item.ident);
            let text = format!(" = {}", spread.text(&symbol_name(&described.item.attrs, name)?));
            self.definition.model.sorts.push(SortLayout { ty, layout, variants: Vec::new() });
            return Ok(text);
        };
        if let Some(field) = spread.first_child {
            let message = "beside an inline enum, a field is an annotation, which cannot hold trees; make the enum a sort instead";
            return Err(syn::Error::new_spanned(field, message));
        }
        self.annotate(&mut layout);
        let (variants, text) = self.variants(entry, &own, &arguments)?;
        self.definition.model.sorts.push(SortLayout { ty, layout, variants });
        Ok(text)
    }

    /// Makes annotations of the payloads around an inline enum.
    fn annotate(&mut self, layout: &mut Layout) {
        if let Layout::Payload(slot) = *layout {
            let ty = self.definition.slots[slot.0].ty.clone();
            *layout = Layout::Annotation(self.definition.add_slot(&ty, true));
        }
        for part in layout.parts_mut() {
            self.annotate(part);
        }
    }

    fn variants(
        &mut self,
        entry: usize,
        own: &Resolved,
        arguments: &[Resolved],
    ) -> syn::Result<(Vec<Record>, String)> {
        let Some(Described { item, is_derived }) = &self.described[entry] else {
            return Ok(Default::default());
        };
        let Data::Enum(data) = &item.data else { return Ok(Default::default()) };
        let scope = self.types.scope_inside(entry, &item.generics, arguments)?.with_self(own);
        let ty = self.definition.add_type(&own.rust);
        self.definition.trusted.extend(is_derived.then_some(ty));
        let mut records = Vec::new();
        let mut text = String::new();
        let mut symbols = Vec::new();
        for variant in &data.variants {
            let mut spread = Spread::default();
            let fields = self.fields(&variant.fields, &scope, "", &mut spread);
            let name = symbol_name(&variant.attrs, &variant.ident)?;
            text += if records.is_empty() { " = " } else { " | " };
            text += &spread.text(&name);
            records.push(Record { ty, variant: Some(variant.ident.to_string()), fields });
            let symbol = (name, spread.children.len());
            if symbols.contains(&symbol) {
                let message = format!(
                    "two variants are called `{}`; give this one another name with `#[sort(rename = \"..\")]`",
                    symbol.0
                );
                self.errors.push(syn::Error::new(variant.ident.span(), message));
            }
            symbols.push(symbol);
        }
        Ok((records, text))
    }

    /// The struct at an entry.
    fn record(
        &mut self,
        entry: usize,
        own: &Resolved,
        arguments: &[Resolved],
        label: &str,
        spread: &mut Spread,
    ) -> syn::Result<Record> {
        let ty = self.definition.add_type(&own.rust);
        let mut record = Record { ty, variant: None, fields: Vec::new() };
        if let Some(Described { item, .. }) = &self.described[entry]
            && let Data::Struct(data) = &item.data
        {
            let scope = self.types.scope_inside(entry, &item.generics, arguments)?.with_self(own);
            record.fields = self.fields(&data.fields, &scope, label, spread);
        }
        Ok(record)
    }

    fn fields(
        &mut self,
        fields: &Fields,
        scope: &Scope,
        label: &str,
        spread: &mut Spread,
    ) -> Vec<(String, Layout)> {
        let mut layouts = Vec::new();
        for (field, member) in fields.iter().zip(fields.members()) {
            let name = member_name(&member);
            let layout = self.types.resolve(&field.ty, scope).and_then(|resolved| {
                // `Binary(Binary)` adds nothing to the way to `left`.
                let is_wrapper = fields.len() == 1 && field.ident.is_none() && is_inline(&resolved);
                let label = if is_wrapper { label.to_owned() } else { joined(label, &name) };
                self.layout(
                    &resolved,
                    Place { written: &field.ty, name: &name, label: &label },
                    spread,
                )
            });
            match layout {
                Ok(layout) => layouts.push((name, layout)),
                Err(error) => self.errors.push(error),
            }
        }
        layouts
    }

    fn layout(
        &mut self,
        ty: &Resolved,
        place: Place<'_>,
        spread: &mut Spread,
    ) -> syn::Result<Layout> {
        match &ty.meaning {
            Meaning::Data => {
                spread.payloads.push((place.name.to_owned(), ty.clone()));
                Ok(Layout::Payload(self.definition.add_slot(&ty.rust, false)))
            }
            Meaning::Sort(_) | Meaning::List(..) => {
                let Some((layout, sort)) = self.child(ty, place.written)? else {
                    return self.layout(
                        &Resolved { meaning: Meaning::Data, ..ty.clone() },
                        place,
                        spread,
                    );
                };
                spread.children.push(format!("{}: {sort}", quoted(place.label)));
                spread.first_child.get_or_insert_with(|| place.written.clone());
                Ok(layout)
            }
            Meaning::Pointer(pointer, inner) => {
                self.note_pointer(*pointer);
                Ok(Layout::Pointer(*pointer, self.layout(inner, place, spread)?.into()))
            }
            Meaning::Tuple(parts) => {
                let mut layouts = Vec::new();
                for (index, part) in parts.iter().enumerate() {
                    let name = index.to_string();
                    layouts.push(self.layout(
                        part,
                        Place { name: &name, label: &joined(place.label, &name), ..place },
                        spread,
                    )?);
                }
                Ok(Layout::Tuple(layouts))
            }
            Meaning::Array(length, member) => {
                let mut layouts = Vec::new();
                for index in 0..(*length).min(tree_automata::Alphabet::MAX_RANK + 1) {
                    layouts.push(self.layout(
                        member,
                        Place { label: &format!("{}[{index}]", place.label), ..place },
                        spread,
                    )?);
                }
                Ok(Layout::Array(layouts))
            }
            Meaning::Inline(entry, arguments) => self.inline(*entry, ty, arguments, place, spread),
            Meaning::Slice(_) => Err(syn::Error::new_spanned(
                place.written,
                "a slice of children needs a `Box`, `Rc` or `Arc`",
            )),
        }
    }

    fn note_pointer(&mut self, pointer: Pointer) {
        self.definition.model.shares |= pointer != Pointer::Box;
    }

    fn inline(
        &mut self,
        entry: usize,
        ty: &Resolved,
        arguments: &[Resolved],
        place: Place<'_>,
        spread: &mut Spread,
    ) -> syn::Result<Layout> {
        let name = &ty.text;
        let is_enum = matches!(&self.described[entry], Some(described) if matches!(described.item.data, Data::Enum(_)));
        let message = if is_enum && std::mem::take(&mut spread.allows_variants) {
            spread.variants = Some((entry, ty.clone(), arguments.to_vec()));
            return Ok(Layout::Variant);
        } else if is_enum {
            format!(
                "the enum `{name}` cannot be inline here: only a struct that is a sort can hold one, and only one; list it under `sorts`"
            )
        } else if self.open.contains(name) || self.open.len() > 32 {
            format!("`{name}` holds itself, so it cannot be inline; list it under `sorts`")
        } else {
            self.open.push(name.clone());
            let record = self.record(entry, ty, arguments, place.label, spread);
            self.open.pop();
            return record.map(Layout::Record);
        };
        Err(syn::Error::new_spanned(place.written, message))
    }

    /// The layout and the sort of a child or a member. `None` for a list of inline structs that hold no tree.
    fn child(&mut self, ty: &Resolved, written: &Type) -> syn::Result<Option<(Layout, String)>> {
        match &ty.meaning {
            Meaning::Sort(entry) => {
                let entries = &self.item.entries;
                let sort = SortId(
                    entries[..*entry].iter().filter(|entry| entry.role == Role::Sort).count()
                        as u32,
                );
                let name = sort_name(&entries[*entry]).map(|name| name.unraw().to_string());
                Ok(Some((Layout::Node(sort), quoted(&name.unwrap_or_default()))))
            }
            Meaning::Pointer(pointer, inner) => {
                self.note_pointer(*pointer);
                Ok(self
                    .child(inner, written)?
                    .map(|(layout, sort)| (Layout::Pointer(*pointer, layout.into()), sort)))
            }
            Meaning::List(container, members) => self.list(ty, *container, members, written),
            _ => self.tuple(ty, written),
        }
    }

    fn list(
        &mut self,
        ty: &Resolved,
        container: Container,
        members: &[Resolved],
        written: &Type,
    ) -> syn::Result<Option<(Layout, String)>> {
        if let Container::Slice(pointer) = container {
            self.note_pointer(pointer);
        }
        let member = match members {
            [member] => self.child(member, written)?,
            _ => self.tuple(
                &Resolved { meaning: Meaning::Tuple(members.to_vec()), ..ty.clone() },
                written,
            )?,
        };
        let Some((member, sort)) = member else { return Ok(None) };
        let member_types: Vec<TypeId> =
            members.iter().map(|member| self.definition.add_type(&member.rust)).collect();
        let list = ListLayout {
            sort: SortId::default(),
            container,
            ty: self.definition.add_type(&ty.rust),
            member_types,
            member,
        };
        let sort = match container {
            Container::Option => format!("[{sort}?]"),
            Container::Map => format!("map[{sort}]"),
            _ => format!("[{sort}*]"),
        };
        Ok(Some((Layout::List(list.into()), sort)))
    }

    /// A member whose fields are spread into the symbol `tuple`.
    fn tuple(&mut self, ty: &Resolved, written: &Type) -> syn::Result<Option<(Layout, String)>> {
        let mut spread = Spread::default();
        let layout = self.layout(ty, Place { written, name: "0", label: "" }, &mut spread)?;
        // Tuples are the same sort if their texts are, so their payloads are named by their types.
        for (name, ty) in &mut spread.payloads {
            let slot = self.definition.add_slot(&ty.rust, false);
            *name = self.definition.slot_name(slot, &ty.text);
        }
        Ok((!spread.children.is_empty())
            .then(|| (layout, spread.text("tuple").replacen("\"tuple\"", "tuple", 1))))
    }
}

impl Spread {
    /// The constructor, in the text of a signature.
    fn text(&self, name: &str) -> String {
        let mut text = quoted(name);
        if !self.payloads.is_empty() {
            let names: Vec<String> = self.payloads.iter().map(|(name, _)| quoted(name)).collect();
            text += &format!("{{{}}}", names.join(", "));
        }
        if !self.children.is_empty() {
            text += &format!("({})", self.children.join(", "));
        }
        text
    }
}

fn is_inline(ty: &Resolved) -> bool {
    match &ty.meaning {
        Meaning::Pointer(_, inner) => is_inline(inner),
        meaning => matches!(meaning, Meaning::Inline(..)),
    }
}

fn symbol_name(attributes: &[Attribute], name: &Ident) -> syn::Result<String> {
    Ok(renamed(attributes)?.unwrap_or_else(|| snake_case(&name.unraw().to_string())))
}
