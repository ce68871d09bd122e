//! What a transducer with `consuming;` calls to take its input apart, or to change it in place.

use std::rc::Rc;
use std::sync::Arc;
use std::vec::IntoIter;

pub use replace_with::replace_with_or_abort as replace_with;

use super::Members;
use crate::Child;
use crate::typed::family::next;

/// What holds a child.
#[diagnostic::on_unimplemented(
    message = "`consuming;` cannot take a child out of `{Self}` unless it is `Clone`"
)]
pub trait Pointer {
    /// What it points to.
    type Target;

    /// That, as the only owner has it.
    fn unique(&mut self) -> &mut Self::Target;

    /// That, as a value.
    fn unwrap(self) -> Self::Target;
}

macro_rules! pointers {
    ($([$($bound:tt)*] $pointer:ty, $unique:expr, $unwrap:expr;)*) => {$(
        impl<T: $($bound)*> Pointer for $pointer {
            type Target = T;

            #[inline]
            fn unique(&mut self) -> &mut T {
                $unique(self)
            }

            #[inline]
            fn unwrap(self) -> T {
                $unwrap(self)
            }
        }
    )*};
}

pointers! {
    [] Box<T>, AsMut::as_mut, |boxed: Self| *boxed;
    [] Child<T>, AsMut::as_mut, Child::into_inner;
    [Clone] Rc<T>, Rc::make_mut, Rc::unwrap_or_clone;
    [Clone] Arc<T>, Arc::make_mut, Arc::unwrap_or_clone;
}

/// A list that has been taken out of its node, and gives up its members from the front.
#[derive(Debug)]
pub enum Taken<T> {
    /// What is left of an `Option`.
    Optional(Option<T>),
    /// What is left of any other list.
    Many(IntoIter<T>),
}

impl<T> Taken<T> {
    /// All members of a list. A `Vec` keeps its allocation.
    #[inline]
    pub fn of(list: impl IntoIterator<Item = T>) -> Self {
        Self::Many(Vec::from_iter(list).into_iter())
    }

    /// The members that are left.
    #[inline]
    pub fn as_slice(&self) -> &[T] {
        match self {
            Self::Optional(member) => member.as_slice(),
            Self::Many(members) => members.as_slice(),
        }
    }

    /// The members that are left, in the allocation that they had.
    #[inline]
    pub fn into_vec(self) -> Vec<T> {
        match self {
            Self::Optional(member) => Vec::from_iter(member),
            Self::Many(members) => members.collect(),
        }
    }

    /// Takes the first member, which must be there.
    #[inline]
    pub fn pop(&mut self) -> T {
        match self {
            Self::Optional(member) => next(&mut member.take().into_iter()),
            Self::Many(members) => next(members),
        }
    }
}

/// Goes through a `Vec`, and keeps each member or replaces it by any number. Nothing is moved or
/// allocated before the first that is replaced.
#[derive(Debug)]
pub struct Splice<'a, T> {
    list: &'a mut Vec<T>,
    /// The members that have been kept so far, while none has been replaced.
    kept: usize,
    /// From then on, the members that are to come.
    rest: Option<IntoIter<T>>,
}

impl<'a, T> Splice<'a, T> {
    /// The start of a list.
    #[inline]
    pub fn new(list: &'a mut Vec<T>) -> Self {
        Self { list, kept: 0, rest: None }
    }

    /// The current member, and those after it.
    #[inline]
    pub fn rest(&self) -> &[T] {
        self.rest.as_ref().map_or_else(|| &self.list[self.kept..], IntoIter::as_slice)
    }

    /// The current member.
    #[inline]
    pub fn current(&mut self) -> &mut T {
        match &mut self.rest {
            Some(rest) => &mut rest.as_mut_slice()[0],
            None => &mut self.list[self.kept],
        }
    }

    /// Leaves the current member where it is.
    #[inline]
    pub fn keep(&mut self) {
        match &mut self.rest {
            Some(rest) => self.list.push(next(rest)),
            None => self.kept += 1,
        }
    }

    /// Takes the current member out. What is added next stands in its place.
    #[inline]
    pub fn take(&mut self) -> T {
        next(self.rest.get_or_insert_with(|| {
            let room = self.list.len() * 3 / 2 + 2;
            let mut members = std::mem::replace(self.list, Vec::with_capacity(room)).into_iter();
            self.list.extend(members.by_ref().take(self.kept));
            members
        }))
    }
}

impl<T> Members<T> for Splice<'_, T> {
    #[inline]
    fn add(&mut self, member: T) {
        self.list.push(member);
    }

    #[inline]
    fn add_taken(&mut self, mut members: Vec<T>) {
        self.list.append(&mut members);
    }
}

/// After a failure the rest goes back in the list, whose owner knows how to drop it at any depth.
impl<T> Drop for Splice<'_, T> {
    #[inline]
    fn drop(&mut self) {
        if let Some(rest) = self.rest.take() {
            self.list.extend(rest);
        }
    }
}
