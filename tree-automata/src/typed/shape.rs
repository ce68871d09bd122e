//! How the engine sees an enum: a symbol and children for each value.

use std::vec::Drain;

use crate::support::walk;
use crate::{Alphabet, Position, Symbol};

/// An enum whose values are the trees over an alphabet.
///
/// `alphabet!` and `#[derive(Ranked)]` implement it; it cannot be implemented by hand.
#[diagnostic::on_unimplemented(
    note = "declare `{Self}` with `alphabet!`, or put `#[derive(Ranked)]` on it"
)]
pub trait Ranked: Shape {
    /// The symbols, in the order of the variants.
    fn alphabet() -> &'static Alphabet {
        Self::__alphabet()
    }

    /// The symbol at the root.
    fn symbol(&self) -> &'static Symbol {
        Self::__alphabet().symbol(symbol(self))
    }

    /// The direct subtrees.
    fn children(&self) -> impl Iterator<Item = &Self> {
        (0..).map_while(|index| child(self, index))
    }

    /// The subtree at `position`, if it has that position.
    fn subtree(&self, position: &Position) -> Option<&Self> {
        position.path().iter().try_fold(self, |tree, &n| child(tree, n.checked_sub(1)?))
    }
}

impl<T: Shape> Ranked for T {}

/// A kind of tree that a [`Flat`](crate::Flat) can hold.
pub trait Stored {
    /// The payload of any one node.
    type Payload;
}

/// The generated half of [`Ranked`]. The names keep clear of a user's own methods.
pub trait Shape: Stored + Sized {
    /// The symbols, in the order of the variants.
    fn __alphabet() -> &'static Alphabet;

    /// Whether the symbol has a payload.
    fn __has_payload(symbol: u32) -> bool;

    /// Hands the root's symbol and children to `visitor`.
    fn __visit<'a, V: Visitor<'a, Self>>(&'a self, visitor: V) -> V::Output;

    /// Builds a node. The payload and the number of children must be the symbol's.
    fn __assemble(
        symbol: u32,
        payload: Option<Self::Payload>,
        children: impl Iterator<Item = Self>,
    ) -> Self;
}

/// Receives one node. The rank is a constant, so each variant gets code of its own.
pub trait Visitor<'a, T: 'a> {
    /// What the visit gives.
    type Output;

    /// Takes the node's symbol and children.
    fn node<const N: usize>(self, symbol: u32, children: [&'a T; N]) -> Self::Output;
}

struct With<F>(F);

impl<'a, T: 'a, R, F: FnOnce(u32, &[&'a T]) -> R> Visitor<'a, T> for With<F> {
    type Output = R;

    #[inline]
    fn node<const N: usize>(self, symbol: u32, children: [&'a T; N]) -> R {
        self.0(symbol, &children)
    }
}

#[inline]
pub(crate) fn open<'a, T: Shape, R>(tree: &'a T, with: impl FnOnce(u32, &[&'a T]) -> R) -> R {
    tree.__visit(With(with))
}

#[inline]
pub(crate) fn symbol<T: Shape>(tree: &T) -> u32 {
    open(tree, |symbol, _| symbol)
}

#[inline]
pub(crate) fn child<T: Shape>(tree: &T, index: usize) -> Option<&T> {
    open(tree, |_, children| children.get(index).copied())
}

/// The nodes with their symbols, parents first and children from right to left: post-order, reversed.
pub(crate) fn backwards<T: Shape>(tree: &T) -> impl Iterator<Item = (&T, u32)> {
    let (mut next, mut pending) = (Some(tree), Vec::new());
    std::iter::from_fn(move || {
        let node = next.take().or_else(|| pending.pop())?;
        Some(open(node, |symbol, children| {
            if let Some((last, others)) = children.split_last() {
                pending.extend_from_slice(others);
                next = Some(*last);
            }
            (node, symbol)
        }))
    })
}

/// Computes a value for each node from its symbol and the values of its children, at any depth.
pub fn fold<'a, T: Shape, V>(
    tree: &'a T,
    mut combine: impl FnMut(&'a T, u32, Drain<'_, V>) -> V,
) -> V {
    walk::fold(tree, child, |node, below| combine(node, symbol(node), below))
}

/// The next child, which the symbol's rank guarantees.
#[inline]
pub fn next<T>(children: &mut impl Iterator<Item = T>) -> T {
    children.next().unwrap_or_else(|| impossible())
}

/// Marks a case that the checks made while expanding rule out.
#[cold]
pub fn impossible() -> ! {
    unreachable!("generated code disagrees with the engine")
}

/// How far recursion may go before an explicit stack takes over.
///
/// It measures stack bytes, not calls, so the large frames of a debug build use it up sooner.
#[derive(Clone, Copy, Debug)]
pub struct StackBudget {
    floor: usize,
}

impl StackBudget {
    const BYTES: usize = 64 << 10;

    /// A budget that begins at the caller's frame.
    #[inline(always)]
    pub fn start() -> Self {
        Self { floor: stack_address().saturating_sub(Self::BYTES) }
    }

    /// Whether the caller's frame lies past the budget.
    #[inline(always)]
    pub fn is_spent(self) -> bool {
        stack_address() < self.floor
    }
}

#[inline(always)]
fn stack_address() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}
