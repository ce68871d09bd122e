//! What the code generated for a transducer calls.

use std::marker::PhantomData;

use super::interpret::{Event, Source, interpret};
use super::outputs::Evaluator;
use super::program::{Head, Program};
use super::{Stuck, Transducer};
use crate::Limits;
use crate::support::{NONE, walk};
use crate::tree::store::Store;
use crate::typed::input::engine_tree;
use crate::typed::payload::ClonePayload;
use crate::typed::shape::{self, Shape, impossible};
use crate::typed::tags::{Comparison, Tags};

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

/// A tree with the bottom-up rule at each node.
struct Run<'a, I> {
    program: &'a Program,
    /// The rule, where the children begin in the list of all, and the node.
    nodes: Vec<(usize, usize, &'a I)>,
    children: Vec<usize>,
}

impl<I> Source for Run<'_, I> {
    type Node = usize;

    fn rule(&self, state: u32, node: usize) -> Option<usize> {
        let rule = self.nodes[node].0;
        Some(if self.program.rules[rule].state == state { rule } else { rule + 1 })
    }

    fn child(&self, node: usize, index: usize) -> usize {
        self.children[self.nodes[node].1 + index]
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

    /// The output, with each argument or child computed only where it is used.
    ///
    /// # Errors
    /// There is none. Unless `partial`, that is not looked for.
    pub fn by_name(&self, tree: &I, partial: bool) -> Result<O, Stuck> {
        if let Some(stuck) =
            partial.then(|| self.transducer.find_stuck(&engine_tree(tree))).flatten()
        {
            return Err(stuck);
        }
        let output = match self.transducer.program() {
            program if program.bottom_up => self.bottom_up(tree).map(|(_, output)| output),
            program => self.resume(program.starts[0], tree, Vec::new(), None),
        };
        Ok(output.unwrap_or_else(|| impossible()))
    }

    /// The state and the output of a deterministic bottom-up transducer. It finds the run first, so
    /// that only what is kept is built.
    #[cold]
    pub fn bottom_up(&self, tree: &I) -> Option<(u32, O)> {
        let (program, mut run, mut left) = (
            self.transducer.program(),
            Run { program: self.transducer.program(), nodes: Vec::new(), children: Vec::new() },
            Vec::new(),
        );
        let step = |node, children: std::vec::Drain<'_, usize>| {
            left.clear();
            left.push(shape::symbol(node));
            left.extend(
                children.as_slice().iter().map(|&child| program.rules[run.nodes[child].0].state),
            );
            run.nodes.push((
                *self.transducer.bottom_up_rules_for(&left).first().ok_or(())?,
                run.children.len(),
                node,
            ));
            run.children.extend(children);
            Ok::<_, ()>(run.nodes.len() - 1)
        };
        let root = walk::try_fold(tree, shape::child, step).ok()?;
        let state = program.rules[run.nodes[root].0].state;
        Some((state, self.build(&run, state, root, |node| run.nodes[node].2, |_| None)?))
    }

    /// The distinct outputs of a nondeterministic transducer, with no limits.
    pub fn outputs<'a>(
        self,
        tree: &'a I,
        comparison: Comparison<O>,
    ) -> impl Iterator<Item = O> + use<'a, I, O>
    where
        O: ClonePayload,
    {
        // Nodes with payloads stay apart, as rules may compute something else from each.
        let (mut input, mut nodes, mut tags) =
            (Store::default(), Vec::new(), Tags::new(Some(comparison)));
        let root = shape::fold(tree, |node, symbol, children| {
            let id = input.add(
                symbol,
                if I::__has_payload(symbol) { nodes.len() as u32 } else { NONE },
                children.as_slice(),
            );
            nodes.extend((id as usize == nodes.len()).then_some(node));
            id
        });
        let mut evaluator = Evaluator::new(self.transducer, input, root, &Limits::none());
        std::iter::from_fn(move || {
            let mut tagger =
                |rule: usize, index: usize, node: u32| match self.transducer.program().rules[rule]
                    .right[index]
                    .head
                {
                    Head::Symbol(symbol) if O::__has_payload(symbol) => {
                        tags.add(symbol, (self.payloads)(rule, index, nodes[node as usize]))
                    }
                    _ => NONE,
                };
            let output = evaluator.next(&mut tagger).ok()??;
            Some(tags.unfold(&evaluator.store, output))
        })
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
