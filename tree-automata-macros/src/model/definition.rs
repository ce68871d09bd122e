//! A family in the place where it is declared, and its types can be named.

use std::collections::BTreeMap;

use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;
use syn::{Generics, Visibility};
use tree_automata::__private::expand::{Signature, SortId};

use super::{Layout, Model, Pointer, Record, SlotId, SortLayout, TypeId};
use crate::parse::mentions;

/// The type of some fields of payloads, or of some annotations.
pub struct Slot {
    pub ty: TokenStream,
    pub is_annotation: bool,
}

pub struct Definition {
    pub model: Model,
    pub visibility: Visibility,
    pub name: Ident,
    pub generics: Generics,
    /// What each [`TypeId`] stands for.
    pub types: Vec<TokenStream>,
    pub slots: Vec<Slot>,
    /// The enums that a `match` need not list whole, as a derive has seen all their variants.
    pub trusted: Vec<TypeId>,
    /// The text of each type and slot.
    keys: [Vec<String>; 2],
    slot_names: BTreeMap<SlotId, String>,
}

/// A field of a variant of an alphabet's enum.
pub enum VariantField {
    Child,
    Payload(TokenStream),
}

impl Definition {
    pub fn new(visibility: &Visibility, name: &Ident, generics: &Generics) -> Self {
        Self {
            model: Model::new(&name.to_string(), Signature::plain(&name.to_string())),
            visibility: visibility.clone(),
            name: name.clone(),
            generics: generics.clone(),
            types: Vec::new(),
            slots: Vec::new(),
            trusted: Vec::new(),
            keys: [Vec::new(), Vec::new()],
            slot_names: BTreeMap::new(),
        }
    }

    /// The enum of an alphabet, with no variant yet.
    pub fn plain(visibility: &Visibility, name: &Ident, generics: &Generics) -> Self {
        let mut definition = Self::new(visibility, name, generics);
        let ty = definition.add_type(&name.to_token_stream());
        definition.model.sorts.push(SortLayout {
            ty,
            layout: Layout::Variant,
            variants: Vec::new(),
        });
        definition.trusted.push(ty);
        definition
    }

    /// Adds a symbol to an alphabet. Each field comes with its name or number.
    pub fn add_variant(
        &mut self,
        [identifier, spelling]: [&str; 2],
        variant: &Ident,
        fields: Vec<(String, VariantField)>,
    ) -> Result<(), String> {
        let is_payload =
            |field: &&(String, VariantField)| matches!(field.1, VariantField::Payload(_));
        let names: Vec<String> =
            fields.iter().filter(is_payload).map(|field| field.0.clone()).collect();
        self.model.signature.declare(identifier, fields.len() - names.len(), spelling, names)?;
        let mut record =
            Record { ty: TypeId(0), variant: Some(variant.to_string()), fields: Vec::new() };
        let mut slots = Vec::new();
        for (member, field) in fields {
            let layout = match field {
                VariantField::Child => {
                    Layout::Pointer(Pointer::Any, Layout::Node(SortId::default()).into())
                }
                VariantField::Payload(ty) => {
                    slots.push(self.add_slot(&ty, false));
                    Layout::Payload(slots[slots.len() - 1])
                }
            };
            record.fields.push((member, layout));
        }
        self.model.payloads.push(slots);
        self.model.sorts[SortId::default()].variants.push(record);
        Ok(())
    }

    pub fn add_type(&mut self, ty: &TokenStream) -> TypeId {
        let number = number(&mut self.keys[0], ty.to_string());
        if number == self.types.len() {
            self.types.push(ty.clone());
        }
        TypeId(number)
    }

    pub fn add_slot(&mut self, ty: &TokenStream, is_annotation: bool) -> SlotId {
        let number = number(&mut self.keys[1], format!("{is_annotation} {ty}"));
        if number == self.slots.len() {
            self.model.generic_slots.push(self.is_generic(ty));
            self.slots.push(Slot { ty: ty.clone(), is_annotation });
        }
        SlotId(number)
    }

    /// A name for a slot that no other has: `text`, which is its type, if that is still free.
    pub fn slot_name(&mut self, slot: SlotId, text: &str) -> String {
        if let Some(name) = self.slot_names.get(&slot) {
            return name.clone();
        }
        let mut name = text.to_owned();
        while self.slot_names.values().any(|taken| *taken == name) {
            name.push('\'');
        }
        self.slot_names.insert(slot, name.clone());
        name
    }

    /// Whether a type mentions a type parameter.
    pub fn is_generic(&self, ty: &TokenStream) -> bool {
        let is_parameter =
            |ident: &Ident| self.generics.type_params().any(|parameter| parameter.ident == *ident);
        mentions(ty.clone(), &is_parameter)
    }
}

/// The place of `key`, which is added if it is new.
fn number(keys: &mut Vec<String>, key: String) -> usize {
    keys.iter().position(|known| *known == key).unwrap_or_else(|| {
        keys.push(key);
        keys.len() - 1
    })
}
