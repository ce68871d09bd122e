//! Builds Rust values from the encoding of a tree.

use super::family::{Family, Lend, Sort, impossible, next};
use super::payload::DefaultPayload;
use super::stack::Stack;
use crate::tree::sorts::ConstructorId;

/// Sees each node once it is built, with the number of its constructor.
type Finish<'f, S> = Box<dyn for<'t> FnMut(u32, <S as Lend<'t>>::AnyNodeMut) + 'f>;

/// The constructors of a tree in pre-order, and their fields in the same order.
pub(crate) struct Encoding<S: Family> {
    pub constructors: Vec<u32>,
    pub fields: Vec<S::Payload>,
}

impl<S: Family> Encoding<S> {
    pub fn new() -> Self {
        Self { constructors: Vec::new(), fields: Vec::new() }
    }

    /// Adds a constructor with the default of each field.
    pub fn push_default(&mut self, constructor: ConstructorId)
    where
        S: DefaultPayload,
    {
        self.constructors.push(constructor.0);
        self.fields.extend(S::__schema().slots(constructor).iter().map(|&slot| S::__default(slot)));
    }

    /// The value, whose sort must be `T`.
    pub fn build<T: Sort<S>>(self) -> T {
        self.build_with(None)
    }

    pub fn build_with<T: Sort<S>>(self, finish: Option<Finish<'_, S>>) -> T {
        let constructors = self.constructors.into_iter();
        T::__read(
            &mut Parts { constructors, fields: self.fields.into_iter(), finish },
            Stack::start(),
        )
    }
}

/// What is left of an encoding, as [`Sort::__read`] takes it.
pub struct Parts<'f, S: Family> {
    constructors: std::vec::IntoIter<u32>,
    fields: std::vec::IntoIter<S::Payload>,
    finish: Option<Finish<'f, S>>,
}

impl<S: Family> Parts<'_, S> {
    /// The next constructor.
    #[inline]
    pub fn constructor(&mut self) -> u32 {
        self.constructors.next().unwrap_or_else(|| impossible())
    }

    /// The next field.
    #[inline]
    pub fn field(&mut self) -> S::Payload {
        next(&mut self.fields)
    }

    /// Shows a node that has been built.
    #[inline]
    pub fn finish(&mut self, constructor: u32, node: <S as Lend<'_>>::AnyNodeMut) {
        if let Some(finish) = &mut self.finish {
            finish(constructor, node);
        }
    }
}
