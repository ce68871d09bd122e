//! Which parameters a deterministic transducer needs, as far as its rules tell.

use std::convert::Infallible;

use super::pass::{InstanceId, Pass};
use super::program::Head;
use crate::support::groups::Groups;
use crate::support::index::IdVec;
use crate::syntax::right::{Output, Part, Value};
use crate::tree::term::Term;

/// A set of parameters. The last bit stands for all from there on, which only helpers have.
pub type Mask = u64;

/// The most parameters that a state may be written with.
pub const MAX_PARAMETERS: usize = 63;

/// The set of one parameter.
pub fn bit(parameter: usize) -> Mask {
    1 << parameter.min(MAX_PARAMETERS)
}

/// Marks the nodes of `right` that end up in the output, and gives the parameters among them.
///
/// `needs` says which arguments a call needs. It is asked about the other calls too, with `false`.
pub fn live_nodes<E>(
    right: &Term<Head>,
    mut needs: impl FnMut(u32, Option<usize>, bool) -> Result<Mask, E>,
) -> Result<(Vec<bool>, Mask), E> {
    let (mut live, mut used) = (vec![false; right.nodes().len()], 0);
    live[right.root()] = true;
    for index in right.pre_order() {
        let mask = match right[index].head {
            Head::Symbol(_) => Mask::MAX,
            Head::Call { state, input } => needs(state, input, live[index])?,
            Head::Parameter(parameter) => {
                used |= if live[index] { bit(parameter) } else { 0 };
                continue;
            }
        };
        for (position, &child) in right[index].children.iter().enumerate() {
            live[child] = live[index] && mask & bit(position) != 0;
        }
    }
    Ok((live, used))
}

/// For each instance, the parameters that some input puts in the output, and those that all do.
#[derive(Clone, Debug)]
pub struct Usage {
    sometimes: IdVec<InstanceId, Mask>,
    always: IdVec<InstanceId, Mask>,
}

impl Usage {
    /// A least and a greatest fixed point over the rules.
    pub fn new(pass: &Pass) -> Self {
        let mut rules = Vec::new();
        let mut calls = Vec::new();
        for (id, instance) in pass.instances.entries() {
            for rule in &instance.rules {
                calls.extend(rule.calls().map(|(callee, _)| (callee.0, rules.len())));
                rules.push((id, rule));
            }
        }
        let callers = Groups::new(pass.instances.len(), calls.into_iter());
        let solve = |start: Mask, combine: fn(Mask, Mask) -> Mask| {
            let mut masks = pass.instances.filled(start);
            let mut pending: Vec<usize> = (0..rules.len()).collect();
            while let Some((id, rule)) = pending.pop().map(|number| rules[number]) {
                let mask = combine(masks[id], live_parts(&masks, &rule.right).1);
                if std::mem::replace(&mut masks[id], mask) != mask {
                    pending.extend(&callers[id.0]);
                }
            }
            masks
        };
        Self { sometimes: solve(0, |a, b| a | b), always: solve(Mask::MAX, |a, b| a & b) }
    }

    /// Whether some input makes the instance use the parameter.
    pub fn is_ever_used(&self, instance: InstanceId, parameter: usize) -> bool {
        self.sometimes[instance] & bit(parameter) != 0
    }

    /// Whether every input does.
    pub fn is_always_used(&self, instance: InstanceId, parameter: usize) -> bool {
        self.always[instance] & bit(parameter) != 0
    }

    /// For each part of a right side, whether it is outside the arguments that are never used.
    pub fn needed_parts(&self, right: &Term<Part>) -> Vec<bool> {
        live_parts(&self.sometimes, right).0
    }
}

/// Like [`live_nodes`], given the parameters that each instance uses.
fn live_parts(masks: &IdVec<InstanceId, Mask>, right: &Term<Part>) -> (Vec<bool>, Mask) {
    let heads = right.map(|node| match node.head.output {
        Output::Value(Value::Call { callee, .. }) => {
            Head::Call { state: callee as u32, input: None }
        }
        Output::Value(Value::Parameter(parameter)) => Head::Parameter(parameter),
        _ => Head::Symbol(0),
    });
    let Ok(live) = live_nodes::<Infallible>(&heads, |state, _, _| Ok(masks[InstanceId(state)]));
    live
}
