//! Runs the emitted code. A variable that is not bound is 0, and arithmetic wraps.

use crate::syntax::Code;

#[derive(Default)]
struct Machine {
    stack: Vec<i64>,
    bindings: Vec<(char, i64)>,
}

pub fn run(code: &Code) -> i64 {
    let mut machine = Machine::default();
    machine.run(code);
    machine.pop()
}

impl Machine {
    fn pop(&mut self) -> i64 {
        self.stack.pop().expect("the code pushes what it pops")
    }

    fn combine<R>(&mut self, operation: fn(i64, i64) -> R) -> R {
        let (right, left) = (self.pop(), self.pop());
        operation(left, right)
    }

    /// Runs to an end, and says whether that was `yes`.
    fn run(&mut self, mut code: &Code) -> bool {
        loop {
            let (pushed, next) = match code {
                Code::Push(n, next) => (Some(*n), next),
                Code::Load(name, next) => (
                    Some(
                        self.bindings
                            .iter()
                            .rfind(|bound| bound.0 == *name)
                            .map_or(0, |bound| bound.1),
                    ),
                    next,
                ),
                Code::Add(next) => (Some(self.combine(i64::wrapping_add)), next),
                Code::Subtract(next) => (Some(self.combine(i64::wrapping_sub)), next),
                Code::Multiply(next) => (Some(self.combine(i64::wrapping_mul)), next),
                Code::IfLess(then, otherwise) => {
                    (None, if self.combine(|a, b| a < b) { then } else { otherwise })
                }
                Code::IfEqual(then, otherwise) => {
                    (None, if self.combine(|a, b| a == b) { then } else { otherwise })
                }
                Code::Bind(name, next) => {
                    let value = self.pop();
                    self.bindings.push((*name, value));
                    (None, next)
                }
                Code::Unbind(next) => {
                    self.bindings.pop();
                    (None, next)
                }
                Code::Choose(test, then, otherwise, next) => {
                    let block = if self.run(test) { then } else { otherwise };
                    self.run(block);
                    (None, next)
                }
                Code::Yes => return true,
                Code::No | Code::End | Code::Halt => return false,
            };
            self.stack.extend(pushed);
            code = next;
        }
    }
}
