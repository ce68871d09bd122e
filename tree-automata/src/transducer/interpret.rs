//! Runs a deterministic transducer by name, with an explicit stack, and builds its output node by
//! node. Generated code falls back on it for deep trees, and for arguments that it may not need.

use super::program::{Head, Program};

/// The input tree, and the choice of rules on it.
pub trait Source {
    type Node: Copy;

    fn rule(&self, state: u32, node: Self::Node) -> Option<usize>;

    fn child(&self, node: Self::Node, index: usize) -> Self::Node;
}

/// What is output next, in post-order.
pub enum Event<N> {
    /// The symbol at node `index` of `rule`, applied to `input`.
    Symbol { symbol: u32, rule: usize, index: usize, input: N },
    /// An argument of the first call.
    Argument(usize),
}

/// One application of a rule.
struct Frame<N> {
    rule: usize,
    input: N,
    /// Where its arguments begin in the list of all.
    arguments: usize,
}

#[derive(Clone, Copy)]
enum Task {
    /// Rewrite this node of this frame's right side.
    Rewrite(usize, usize),
    Emit(usize, usize),
    Argument(usize),
    /// The call of this frame is done, so nothing refers to it or to later ones.
    Release(usize),
}

/// Reports the output of `state` on `input`, or `None` if it needs a rule that is missing.
pub fn interpret<S: Source>(
    program: &Program,
    source: &S,
    state: u32,
    input: S::Node,
    mut emit: impl FnMut(Event<S::Node>),
) -> Option<()> {
    let mut arguments: Vec<Task> = (0..program.parameters(state)).map(Task::Argument).collect();
    let mut frames = vec![Frame { rule: source.rule(state, input)?, input, arguments: 0 }];
    let mut tasks = vec![Task::Rewrite(0, program.rules[frames[0].rule].right.root())];
    while let Some(task) = tasks.pop() {
        let (at, index) = match task {
            Task::Rewrite(at, index) | Task::Emit(at, index) => (at, index),
            Task::Argument(index) => {
                emit(Event::Argument(index));
                continue;
            }
            Task::Release(at) => {
                arguments.truncate(frames[at].arguments);
                frames.truncate(at);
                continue;
            }
        };
        let Frame { rule, input, arguments: first } = frames[at];
        let right = &program.rules[rule].right;
        let children = &right[index].children;
        match right[index].head {
            Head::Symbol(symbol) if children.is_empty() || matches!(task, Task::Emit(..)) => {
                emit(Event::Symbol { symbol, rule, index, input });
            }
            Head::Symbol(_) => {
                tasks.push(Task::Emit(at, index));
                tasks.extend(children.iter().rev().map(|&child| Task::Rewrite(at, child)));
            }
            Head::Parameter(parameter) => tasks.push(arguments[first + parameter]),
            Head::Call { state, input: child } => {
                let input = child.map_or(input, |child| source.child(input, child));
                let rule = source.rule(state, input)?;
                tasks.extend([
                    Task::Release(frames.len()),
                    Task::Rewrite(frames.len(), program.rules[rule].right.root()),
                ]);
                frames.push(Frame { rule, input, arguments: arguments.len() });
                for &child in children {
                    // Passing a parameter on copies its task, so that no chain of them builds up.
                    arguments.push(match right[child].head {
                        Head::Parameter(parameter) => arguments[first + parameter],
                        _ => Task::Rewrite(at, child),
                    });
                }
            }
        }
    }
    Some(())
}
