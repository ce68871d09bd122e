//! Which parameters a deterministic transducer needs, as far as its rules tell.

use super::program::{Head, Program, Strategy};
use crate::support::groups::Groups;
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

/// For each state, the parameters that some input puts in the output, and those that all do.
#[derive(Clone, Debug)]
pub struct Usage {
    sometimes: Vec<Mask>,
    always: Vec<Mask>,
}

impl Usage {
    /// A least and a greatest fixed point over the rules.
    pub fn new(program: &Program) -> Self {
        let calls = program
            .rules
            .iter()
            .zip(0..)
            .flat_map(|(rule, id)| rule.calls().map(move |call| (call.0, id)));
        let callers = Groups::new(program.states.len(), calls);
        let solve = |start: Mask, combine: fn(Mask, Mask) -> Mask| {
            let mut masks = vec![start; program.states.len()];
            let mut pending: Vec<usize> = (0..program.rules.len()).collect();
            while let Some(rule) = pending.pop().map(|id| &program.rules[id]) {
                let (state, used) = (rule.state as usize, Self::live(&masks, &rule.right).1);
                if masks[state] != combine(masks[state], used) {
                    masks[state] = combine(masks[state], used);
                    pending.extend(&callers[rule.state]);
                }
            }
            masks
        };
        Self { sometimes: solve(0, |a, b| a | b), always: solve(Mask::MAX, |a, b| a & b) }
    }

    fn live(masks: &[Mask], right: &Term<Head>) -> (Vec<bool>, Mask) {
        let Ok(live) =
            live_nodes::<std::convert::Infallible>(right, |state, _, _| Ok(masks[state as usize]));
        live
    }

    /// Whether any input makes `state` use the parameter.
    pub fn is_used(&self, state: u32, parameter: usize) -> bool {
        self.sometimes[state as usize] & bit(parameter) != 0
    }

    /// The nodes of a right side that are not inside an argument which is never used.
    pub fn needed_nodes(&self, right: &Term<Head>) -> Vec<bool> {
        Self::live(&self.sometimes, right).0
    }

    /// Whether computing the used arguments before each call gives the right result, at a cost in
    /// proportion to the input or to what the rules would do anyway.
    pub fn allows_eager(&self, program: &Program, total: bool) -> bool {
        let may_skip = total || program.strategy == Strategy::Oi;
        let decided = |state: u32, parameter: usize| match self.is_used(state, parameter) {
            true => self.always[state as usize] & bit(parameter) != 0,
            false => may_skip,
        };
        total && program.is_linear()
            || (0..)
                .zip(&program.states)
                .all(|(state, &(_, n))| (0..n).all(|parameter| decided(state, parameter)))
    }
}
