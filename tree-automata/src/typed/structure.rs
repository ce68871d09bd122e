//! The standard traits of a generated enum, at any depth.

use std::cmp::Ordering;
use std::fmt;
use std::hash::Hasher;

use super::payload::{ClonePayload, PrintPayload};
use super::shape::{self, Shape, StackBudget, Visitor};
use crate::tree::print;

/// Clones a tree.
pub fn clone<T: ClonePayload>(tree: &T) -> T {
    clone_within(tree, StackBudget::start())
}

fn clone_within<T: ClonePayload>(tree: &T, budget: StackBudget) -> T {
    if budget.is_spent() {
        return shape::fold(tree, |node, symbol, children| {
            T::__assemble(symbol, node.__clone_payload(), children)
        });
    }
    tree.__visit(Cloner(tree, budget))
}

struct Cloner<'a, T>(&'a T, StackBudget);

impl<'a, T: ClonePayload> Visitor<'a, T> for Cloner<'a, T> {
    type Output = T;

    #[inline]
    fn node<const N: usize>(self, symbol: u32, children: [&'a T; N]) -> T {
        let children = children.into_iter().map(|child| clone_within(child, self.1));
        T::__assemble(symbol, self.0.__clone_payload(), children)
    }
}

/// Compares by the first node in pre-order that differs, as the derived traits would.
/// `payloads` compares two nodes of the same symbol.
pub fn compare<T: Shape>(
    a: &T,
    b: &T,
    payloads: impl Fn(&T, &T) -> Option<Ordering>,
) -> Option<Ordering> {
    let (mut next, mut pending) = (Some((a, b)), Vec::new());
    while let Some((a, b)) = next.take().or_else(|| pending.pop()) {
        let order = match shape::symbol(a).cmp(&shape::symbol(b)) {
            Ordering::Equal => payloads(a, b),
            unequal => Some(unequal),
        };
        if order != Some(Ordering::Equal) {
            return order;
        }
        let mut pairs = (0..).map_while(|index| shape::child(a, index).zip(shape::child(b, index)));
        next = pairs.next();
        let first = pending.len();
        pending.extend(pairs);
        pending[first..].reverse();
    }
    Some(Ordering::Equal)
}

/// Whether two trees are equal. `payloads` compares two nodes of the same symbol.
pub fn equal<T: Shape>(a: &T, b: &T, payloads: impl Fn(&T, &T) -> bool) -> bool {
    compare(a, b, |a, b| payloads(a, b).then_some(Ordering::Equal)).is_some_and(Ordering::is_eq)
}

/// Hashes a tree. `payload` hashes that of one node.
pub fn hash<T: Shape, H: Hasher>(tree: &T, state: &mut H, payload: impl Fn(&T, &mut H)) {
    for (node, symbol) in shape::backwards(tree) {
        state.write_u32(symbol);
        payload(node, state);
    }
}

/// Prints the text form.
///
/// # Errors
/// Those of the formatter.
pub fn print<T: PrintPayload>(tree: &T, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    print::tree(f, tree, shape::child, |out, node| {
        let name = T::__alphabet().symbol(shape::symbol(node)).name();
        print::label(out, name, node.__print_payload().as_deref())
    })
}
