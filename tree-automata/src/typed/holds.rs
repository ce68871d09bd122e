//! Finds children that a type alias hides from `#[derive(Ranked)]`, which sees only tokens.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::marker::PhantomData;

/// The enum `E` itself, and the standard containers of what holds it.
pub trait Holds<E> {}

macro_rules! containers {
    ($([$($parameters:tt)*] $container:ty;)*) => { $(impl<E, T: Holds<E>, $($parameters)*> Holds<E> for $container {})* };
}

macro_rules! pointers {
    ($($pointer:ty),*) => { $(impl<E, T: Holds<E> + ?Sized> Holds<E> for $pointer {})* };
}

pointers!(
    &T,
    Box<T>,
    std::rc::Rc<T>,
    std::sync::Arc<T>,
    std::cell::RefCell<T>,
    std::sync::Mutex<T>
);

containers! {
    [] [T]; [const N: usize] [T; N]; [] Option<T>; [] Vec<T>; [] VecDeque<T>; [] super::Child<T>;
    [] BTreeSet<T>; [S] HashSet<T, S>; [K] BTreeMap<K, T>; [K, S] HashMap<K, T, S>;
    [A] (A, T); [A, B] (A, B, T);
}

/// `Holding::<F, E>::HOLDS` tells whether `F` holds `E`: an inherent constant wins over a trait's.
#[derive(Debug)]
pub struct Holding<F, E>(PhantomData<(F, E)>);

impl<F: Holds<E>, E> Holding<F, E> {
    /// It does.
    pub const HOLDS: bool = true;
}

/// The answer of [`Holding`] for all other types.
pub trait HoldsNothing {
    /// It does not.
    const HOLDS: bool = false;
}

impl<F, E> HoldsNothing for Holding<F, E> {}
