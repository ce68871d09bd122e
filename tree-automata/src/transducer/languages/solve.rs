//! The value of a transducer on one input, or of a context-free grammar, as a least fixed point.

use rustc_hash::FxHashSet;

use super::values::{Atoms, NOTHING, Values};
use crate::LimitError;
use crate::support::interner::SliceInterner;
use crate::transducer::Transducer;
use crate::transducer::demand::target;
use crate::tree::store::Store;

enum Halt {
    /// A call that was not known, to be looked at first.
    New(u32),
    Limit(LimitError),
}

impl From<LimitError> for Halt {
    fn from(error: LimitError) -> Self {
        Self::Limit(error)
    }
}

/// The value of the start states on `root`. Only the calls that arise are evaluated, and each again
/// only when a value that it used has grown, so left recursion ends too.
pub fn solve<A: Atoms>(
    transducer: &Transducer,
    input: &Store,
    root: u32,
    values: &mut Values<A>,
) -> Result<u32, LimitError> {
    // A call is a state, an input node and the values of its arguments.
    let mut calls = SliceInterner::default();
    let starts: Vec<u32> =
        transducer.program().starts.iter().map(|&state| calls.intern(&[state, root])).collect();
    let (mut results, mut users, mut edges) =
        (vec![NOTHING; calls.len()], vec![Vec::new(); calls.len()], FxHashSet::default());
    let (mut pending, mut is_pending) =
        (Vec::from_iter(0..calls.len() as u32), vec![true; calls.len()]);
    while let Some(&current) = pending.last() {
        let call = calls[current].to_vec();
        let mut callee =
            |_: &mut Values<A>, state: u32, child: Option<usize>, arguments: &[u32]| {
                let other =
                    calls.intern(&[&[state, target(input, call[1], child)], arguments].concat());
                let &result = results.get(other as usize).ok_or(Halt::New(other))?;
                users[other as usize].extend(edges.insert((other, current)).then_some(current));
                Ok::<_, Halt>(result)
            };
        let value =
            transducer.rules_for(call[0], input.label(call[1])).try_fold(NOTHING, |value, rule| {
                let more = values.evaluate(
                    &transducer.program().rules[rule].right,
                    &call[2..],
                    &mut callee,
                )?;
                Ok(values.union(value, more))
            });
        match value {
            Err(Halt::Limit(error)) => return Err(error),
            Err(Halt::New(other)) => {
                results.push(NOTHING);
                users.push(Vec::new());
                is_pending.push(true);
                pending.push(other);
            }
            Ok(value) => {
                pending.pop();
                is_pending[current as usize] = false;
                let grown = values.union(results[current as usize], value);
                if std::mem::replace(&mut results[current as usize], grown) != grown {
                    pending.extend(
                        users[current as usize].iter().filter(|&&user| {
                            !std::mem::replace(&mut is_pending[user as usize], true)
                        }),
                    );
                }
            }
        }
        values.meter.step(32)?;
        values.account(calls.bytes() + 48 * calls.len() + 24 * edges.len())?;
    }
    Ok(starts
        .into_iter()
        .fold(NOTHING, |value, start| values.union(value, results[start as usize])))
}
