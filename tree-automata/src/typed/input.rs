//! The kinds of tree that functions accept.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

use super::flat::PostOrder;
use super::shape::{Shape, Stored};
use super::{Child, Flat};
use crate::Tree;

/// Any tree that an engine value can read: a [`Tree`], a [`Flat`], or a [`Ranked`](crate::Ranked)
/// enum. Symbols are matched by name and rank.
pub trait AnyTree {
    #[doc(hidden)]
    fn __view(&self) -> View<'_>;
}

/// The symbols of a tree, in the form that is cheapest to get.
#[derive(Debug)]
pub enum View<'a> {
    Shared(&'a Tree),
    Array(Cow<'a, PostOrder>),
}

/// The engine tree of the same symbols. Only an engine tree keeps its payloads.
pub(crate) fn engine_tree(tree: &impl AnyTree) -> Tree {
    match tree.__view() {
        View::Shared(tree) => tree.clone(),
        View::Array(nodes) => nodes.to_tree(|| None),
    }
}

impl AnyTree for Tree {
    fn __view(&self) -> View<'_> {
        View::Shared(self)
    }
}

impl<T: Stored> AnyTree for Flat<T> {
    fn __view(&self) -> View<'_> {
        View::Array(Cow::Borrowed(&self.nodes))
    }
}

impl<T: Shape> AnyTree for T {
    fn __view(&self) -> View<'_> {
        View::Array(Cow::Owned(PostOrder::of(self, |_| ())))
    }
}

/// A tree that a declaration over the enum `T` can read: a `T`, a pointer to one, or a [`Flat<T>`].
#[diagnostic::on_unimplemented(
    message = "expected a `{T}` or a `Flat<{T}>`, found `{Self}`",
    note = "an engine value, such as `automaton()`, reads trees of any kind"
)]
pub trait Input<T: Shape> {
    #[doc(hidden)]
    fn __form(&self) -> Form<'_, T>;
}

/// The two forms of an [`Input`].
pub enum Form<'a, T: Shape> {
    /// The enum.
    Enum(&'a T),
    /// Its array.
    Flat(&'a Flat<T>),
}

impl<T: Shape> AnyTree for Form<'_, T> {
    fn __view(&self) -> View<'_> {
        match self {
            Form::Enum(tree) => tree.__view(),
            Form::Flat(tree) => tree.__view(),
        }
    }
}

impl<T: Shape> Input<T> for T {
    #[inline]
    fn __form(&self) -> Form<'_, T> {
        Form::Enum(self)
    }
}

impl<T: Shape> Input<T> for Flat<T> {
    #[inline]
    fn __form(&self) -> Form<'_, T> {
        Form::Flat(self)
    }
}

macro_rules! through_pointers {
    ($($pointer:ty),*) => {$(
        impl<T: Shape> Input<T> for $pointer {
            #[inline]
            fn __form(&self) -> Form<'_, T> {
                T::__form(self)
            }
        }
    )*};
}

through_pointers!(&T, Box<T>, Rc<T>, Arc<T>, Child<T>);

impl<T: Shape> Input<T> for &Flat<T> {
    #[inline]
    fn __form(&self) -> Form<'_, T> {
        Form::Flat(self)
    }
}
