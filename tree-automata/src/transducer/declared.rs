//! What the code generated for a transducer calls.

use std::marker::PhantomData;

use super::interpret::{Event, Source, interpret};
use super::{Stuck, Transducer};
use crate::typed::input::engine_tree;
use crate::typed::shape::{self, Shape, impossible};

/// Computes the payload of the output node at `index` in `rule`, for the input node that it matched.
pub type Payloads<I, O> = fn(rule: usize, index: usize, input: &I) -> <O as shape::Stored>::Payload;

/// A declared transducer from the enum `I` to the enum `O`.
pub struct Typed<I, O: Shape> {
    /// Its engine value.
    pub transducer: &'static Transducer,
    /// Its payload expressions.
    pub payloads: Payloads<I, O>,
}

struct Enum<'a, I>(&'a Transducer, PhantomData<&'a I>);

impl<'a, I: Shape> Source for Enum<'a, I> {
    type Node = &'a I;

    fn rule(&self, state: u32, node: &'a I) -> Option<usize> {
        self.0.rules_for(state, shape::symbol(node)).next()
    }

    fn child(&self, node: &'a I, index: usize) -> &'a I {
        shape::child(node, index).unwrap_or_else(|| impossible())
    }
}

impl<I: Shape, O: Shape> Typed<I, O> {
    /// Goes on where recursion has used up its budget. An argument that is never used is `None`.
    /// `copy` is given if a rule copies a parameter.
    #[cold]
    pub fn resume(
        &self,
        state: u32,
        tree: &I,
        mut arguments: Vec<Option<O>>,
        copy: Option<fn(&O) -> O>,
    ) -> Option<O> {
        let source = Enum(self.transducer, PhantomData);
        let mut uses = vec![0u64; arguments.len()];
        if copy.is_some() && !arguments.is_empty() {
            interpret(self.transducer.program(), &source, state, tree, |event| {
                if let Event::Argument(index) = event {
                    uses[index] += 1;
                }
            })?;
        }
        self.build(
            &source,
            state,
            tree,
            |node| node,
            |index| {
                uses[index] = uses[index].saturating_sub(1);
                match copy.filter(|_| uses[index] > 0) {
                    Some(copy) => arguments[index].as_ref().map(copy),
                    None => arguments[index].take(),
                }
            },
        )
    }

    /// The output, with each argument computed only where it is used.
    ///
    /// # Errors
    /// There is none. Unless `partial`, that is not looked for.
    pub fn by_name(&self, tree: &I, partial: bool) -> Result<O, Stuck> {
        if let Some(stuck) =
            partial.then(|| self.transducer.find_stuck(&engine_tree(tree))).flatten()
        {
            return Err(stuck);
        }
        Ok(self
            .resume(self.transducer.program().starts[0], tree, Vec::new(), None)
            .unwrap_or_else(|| impossible()))
    }

    /// Why `tree`, which has no output, has none.
    #[cold]
    pub fn stuck(&self, tree: &I) -> Stuck {
        self.transducer.find_stuck(&engine_tree(tree)).unwrap_or_else(|| impossible())
    }

    fn build<'a, S: Source>(
        &self,
        source: &S,
        state: u32,
        root: S::Node,
        tree: impl Fn(S::Node) -> &'a I,
        mut argument: impl FnMut(usize) -> Option<O>,
    ) -> Option<O>
    where
        I: 'a,
    {
        let (program, mut values) = (self.transducer.program(), Vec::new());
        interpret(program, source, state, root, |event| {
            let value = match event {
                Event::Argument(index) => argument(index).unwrap_or_else(|| impossible()),
                Event::Symbol { symbol, rule, index, input } => {
                    let payload =
                        O::__has_payload(symbol).then(|| (self.payloads)(rule, index, tree(input)));
                    O::__assemble(
                        symbol,
                        payload,
                        values.drain(values.len() - program.output.rank(symbol)..),
                    )
                }
            };
            values.push(value);
        })?;
        values.pop()
    }
}
