//! A model as one string, which passes through carriers much faster than as many tokens.
//!
//! It is a sequence of numbers, each ended by a space. A string is its length and then its bytes,
//! and a list its length and then its items.

use std::fmt::Write;

use tree_automata::__private::expand::{Signature, SortId};

use super::{
    Container, Layout, ListLayout, Model, Parameter, Pointer, Record, SlotId, SortLayout, TypeId,
};

const POINTERS: [Pointer; 5] =
    [Pointer::Box, Pointer::Rc, Pointer::Arc, Pointer::Any, Pointer::Reference];

const CONTAINERS: [Container; 7] = [
    Container::Vec,
    Container::Option,
    Container::Other,
    Container::Map,
    Container::Slice(Pointer::Box),
    Container::Slice(Pointer::Rc),
    Container::Slice(Pointer::Arc),
];

#[derive(Default)]
struct Writer(String);

impl Writer {
    fn number(&mut self, number: usize) {
        let _ = write!(self.0, "{number} ");
    }

    fn choice<T: PartialEq>(&mut self, choices: &[T], chosen: &T) {
        self.number(choices.iter().position(|choice| choice == chosen).unwrap_or(0));
    }

    fn string(&mut self, text: &str) {
        self.number(text.len());
        self.0 += text;
    }

    fn list<'a, T: 'a>(
        &mut self,
        items: impl ExactSizeIterator<Item = &'a T>,
        write: impl Fn(&mut Self, &T),
    ) {
        self.number(items.len());
        for item in items {
            write(self, item);
        }
    }

    fn tagged(&mut self, tag: usize, number: usize) {
        self.number(tag);
        self.number(number);
    }

    fn layout(&mut self, layout: &Layout) {
        match layout {
            Layout::Payload(slot) => self.tagged(0, slot.0),
            Layout::Annotation(slot) => self.tagged(1, slot.0),
            Layout::Node(sort) => self.tagged(2, sort.0 as usize),
            Layout::List(list) => {
                self.tagged(3, list.sort.0 as usize);
                self.choice(&CONTAINERS, &list.container);
                self.number(list.ty.0);
                self.list(list.member_types.iter(), |this, ty| this.number(ty.0));
                self.layout(&list.member);
            }
            Layout::Variant => self.number(4),
            Layout::Pointer(pointer, inner) => {
                self.number(5);
                self.choice(&POINTERS, pointer);
                self.layout(inner);
            }
            Layout::Record(record) => {
                self.number(6);
                self.record(record);
            }
            Layout::Tuple(parts) | Layout::Array(parts) => {
                self.number(if matches!(layout, Layout::Tuple(_)) { 7 } else { 8 });
                self.list(parts.iter(), Self::layout);
            }
        }
    }

    fn record(&mut self, record: &Record) {
        self.number(record.ty.0);
        self.string(record.variant.as_deref().unwrap_or(""));
        self.list(record.fields.iter(), |this, (name, field)| {
            this.string(name);
            this.layout(field);
        });
    }

    fn signature(&mut self, signature: &Signature) {
        if !signature.is_plain() {
            return self.string(&signature.alphabet.to_string());
        }
        self.string("");
        self.list(signature.sorts.constructors().iter(), |this, constructor| {
            this.string(&constructor.name);
            this.string(constructor.symbol.name());
            this.number(constructor.children.len());
            this.list(constructor.payloads.iter(), |this, name| this.string(name));
        });
    }
}

struct Reader<'a>(&'a str);

impl Reader<'_> {
    fn number(&mut self) -> Option<usize> {
        let (digits, rest) = self.0.split_once(' ')?;
        self.0 = rest;
        digits.parse().ok()
    }

    fn flag(&mut self) -> Option<bool> {
        Some(self.number()? == 1)
    }

    fn choice<T: Copy>(&mut self, choices: &[T]) -> Option<T> {
        choices.get(self.number()?).copied()
    }

    fn string(&mut self) -> Option<String> {
        let length = self.number()?;
        let (text, rest) = self.0.split_at_checked(length)?;
        self.0 = rest;
        Some(text.to_owned())
    }

    fn list<T>(&mut self, read: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.number()?).map(|_| read(self)).collect()
    }

    fn sort(&mut self) -> Option<SortId> {
        Some(SortId(self.number()? as u32))
    }

    fn layout(&mut self) -> Option<Layout> {
        Some(match self.number()? {
            0 => Layout::Payload(SlotId(self.number()?)),
            1 => Layout::Annotation(SlotId(self.number()?)),
            2 => Layout::Node(self.sort()?),
            3 => Layout::List(Box::new(ListLayout {
                sort: self.sort()?,
                container: self.choice(&CONTAINERS)?,
                ty: TypeId(self.number()?),
                member_types: self.list(|this| this.number().map(TypeId))?,
                member: self.layout()?,
            })),
            4 => Layout::Variant,
            5 => Layout::Pointer(self.choice(&POINTERS)?, self.layout()?.into()),
            6 => Layout::Record(self.record()?),
            7 => Layout::Tuple(self.list(Self::layout)?),
            _ => Layout::Array(self.list(Self::layout)?),
        })
    }

    fn record(&mut self) -> Option<Record> {
        Some(Record {
            ty: TypeId(self.number()?),
            variant: Some(self.string()?).filter(|name| !name.is_empty()),
            fields: self.list(|this| Some((this.string()?, this.layout()?)))?,
        })
    }

    fn signature(&mut self, name: &str) -> Option<Signature> {
        let text = self.string()?;
        if !text.is_empty() {
            return Some(Signature::of(&text.parse().ok()?));
        }
        let mut signature = Signature::plain(name);
        for _ in 0..self.number()? {
            let name = self.string()?;
            let spelling = self.string()?;
            signature.declare(&name, self.number()?, &spelling, self.list(Self::string)?).ok()?;
        }
        Some(signature)
    }
}

impl Model {
    pub fn to_text(&self) -> String {
        let mut writer = Writer::default();
        writer.string(&self.name);
        writer.signature(&self.signature);
        writer.list(self.sorts.iter(), |writer, sort| {
            writer.number(sort.ty.0);
            writer.layout(&sort.layout);
            writer.list(sort.variants.iter(), Writer::record);
        });
        writer.list(self.payloads.iter(), |writer, slots| {
            writer.list(slots.iter(), |writer, slot| writer.number(slot.0))
        });
        writer.list(self.generic_slots.iter(), |writer, &is_generic| {
            writer.number(is_generic.into())
        });
        writer.list(self.parameters.iter(), |writer, parameter| {
            writer.string(&parameter.name);
            writer.string(&parameter.declaration);
            writer.list(parameter.types.iter(), |writer, ty| writer.number(ty.0));
        });
        for flag in [self.needs_arguments, self.shares, self.drops_safely, self.is_broken] {
            writer.number(flag.into());
        }
        writer.0
    }

    pub fn from_text(text: &str) -> Option<Self> {
        let mut reader = Reader(text);
        let name = reader.string()?;
        let sort = |reader: &mut Reader<'_>| {
            Some(SortLayout {
                ty: TypeId(reader.number()?),
                layout: reader.layout()?,
                variants: reader.list(Reader::record)?,
            })
        };
        Some(Self {
            signature: reader.signature(&name)?,
            sorts: reader.list(sort)?.into(),
            payloads: reader
                .list(|reader| reader.list(|reader| reader.number().map(SlotId)))?
                .into(),
            generic_slots: reader.list(Reader::flag)?,
            parameters: reader.list(|reader| {
                Some(Parameter {
                    name: reader.string()?,
                    declaration: reader.string()?,
                    types: reader.list(|reader| reader.number().map(TypeId))?,
                })
            })?,
            needs_arguments: reader.flag()?,
            shares: reader.flag()?,
            drops_safely: reader.flag()?,
            is_broken: reader.flag()?,
            name,
        })
    }
}
