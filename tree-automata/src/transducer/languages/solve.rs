//! The value of a transducer on one input, or of a context-free grammar, as a least fixed point.

use rustc_hash::FxHashSet;

use super::values::{Atoms, NOTHING, Values};
use crate::LimitError;
use crate::support::interner::SliceInterner;
use crate::transducer::Transducer;
use crate::transducer::subject::Subject;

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

/// Evaluates only the calls that arise, and each again only when a value that it used has grown, so
/// left recursion ends too.
pub struct Solver<A> {
    transducer: Transducer,
    input: Subject,
    pub values: Values<A>,
    /// The bytes that the caller holds.
    pub held: usize,
    /// A call is a state, an input node and the values of its arguments.
    calls: SliceInterner<u32>,
    known: Vec<Known>,
    edges: FxHashSet<(u32, u32)>,
}

#[derive(Default)]
struct Known {
    value: u32,
    users: Vec<u32>,
    is_settled: bool,
}

impl<A: Atoms> Solver<A> {
    pub fn new(transducer: &Transducer, input: Subject, values: Values<A>) -> Self {
        let (calls, known, edges) = Default::default();
        Self { transducer: transducer.clone(), input, values, held: 0, calls, known, edges }
    }

    /// The value of a state on a node of the input.
    pub fn solve(&mut self, state: u32, node: u32, arguments: &[u32]) -> Result<u32, LimitError> {
        let goal = self.calls.intern(&[&[state, node], arguments].concat());
        let mut pending = Vec::from_iter((goal as usize == self.known.len()).then_some(goal));
        while let Some(&current) = pending.last() {
            self.known.resize_with(self.calls.len(), Known::default);
            match self.evaluate(current) {
                Err(Halt::Limit(error)) => return Err(error),
                Err(Halt::New(other)) => pending.push(other),
                Ok(value) => {
                    pending.pop();
                    let known = &mut self.known[current as usize];
                    let (old, grown) = (known.value, self.values.union(known.value, value));
                    (known.value, known.is_settled) = (grown, true);
                    let users = if grown == old { Vec::new() } else { known.users.clone() };
                    self.values.meter.step(users.len())?;
                    pending.extend(
                        users.into_iter().filter(|&user| {
                            std::mem::take(&mut self.known[user as usize].is_settled)
                        }),
                    );
                }
            }
            self.values.meter.step(32)?;
            self.values.account(
                self.held + self.calls.bytes() + 48 * self.calls.len() + 24 * self.edges.len(),
            )?;
        }
        Ok(self.known[goal as usize].value)
    }

    fn evaluate(&mut self, current: u32) -> Result<u32, Halt> {
        let Self { transducer, input, values, calls, known, edges, .. } = self;
        let call = calls[current].to_vec();
        let mut callee =
            |_: &mut Values<A>, state: u32, child: Option<usize>, arguments: &[u32]| {
                let other =
                    calls.intern(&[&[state, input.target(call[1], child)], arguments].concat());
                let known = known.get_mut(other as usize).ok_or(Halt::New(other))?;
                known.users.extend(edges.insert((other, current)).then_some(current));
                Ok::<_, Halt>(known.value)
            };
        input.rules(transducer, call[0], call[1]).try_fold(NOTHING, |value, rule| {
            let more = values.evaluate(
                &transducer.program().rules[rule].right,
                &call[2..],
                &mut callee,
            )?;
            Ok(values.union(value, more))
        })
    }
}
