//! A stack machine with labels.

use std::collections::BTreeMap;

use tree_automata_macros::{Sort, signature};

use crate::syntax::{Op, Slot};

pub type Label = usize;

#[derive(Sort)]
pub struct Module {
    pub routines: Vec<Routine>,
}

#[derive(Sort)]
pub struct Routine {
    pub code: Vec<Instruction>,
}

#[derive(Sort)]
pub enum Instruction {
    Push(i64),
    Load(Slot),
    Store(Slot),
    Not,
    Apply(Op),
    Call { routine: usize, arguments: usize },
    Print,
    Return,
    Label(Label),
    Jump(Label),
    JumpUnless(Label),
}

signature! {
    pub Code;
    sorts Module, Routine, Instruction, Op;
    type Slot = usize;
    type Label = usize;
}

/// Why a program stops early.
#[derive(Debug, PartialEq)]
pub enum Trap {
    Division,
    OutOfSteps,
}

/// A routine that is running.
struct Frame<'a> {
    code: &'a [Instruction],
    next: usize,
    variables: BTreeMap<Slot, i64>,
}

impl<'a> Frame<'a> {
    fn new(routine: &'a Routine, arguments: impl Iterator<Item = i64>) -> Self {
        Self { code: &routine.code, next: 0, variables: arguments.enumerate().collect() }
    }

    fn jump(&mut self, label: Label) {
        let place = self
            .code
            .iter()
            .position(|own| matches!(own, Instruction::Label(own) if *own == label));
        self.next = place.expect("each jump has its label");
    }
}

fn pop(stack: &mut Vec<i64>) -> i64 {
    stack.pop().expect("the code is proved to be balanced")
}

/// Runs the routine at `main` for at most `steps` instructions, and hands `print` what it prints.
pub fn run(
    module: &Module,
    main: usize,
    steps: usize,
    mut print: impl FnMut(i64),
) -> Result<(), Trap> {
    let mut frames = vec![Frame::new(&module.routines[main], std::iter::empty())];
    let mut stack = Vec::new();
    for _ in 0..steps {
        let Some(frame) = frames.last_mut() else { return Ok(()) };
        frame.next += 1;
        match frame.code[frame.next - 1] {
            Instruction::Push(number) => stack.push(number),
            Instruction::Load(slot) => stack.push(frame.variables[&slot]),
            Instruction::Store(slot) => _ = frame.variables.insert(slot, pop(&mut stack)),
            Instruction::Not => {
                let value = pop(&mut stack);
                stack.push((value == 0).into());
            }
            Instruction::Apply(op) => {
                let right = pop(&mut stack);
                let left = pop(&mut stack);
                stack.push(op.apply(left, right).ok_or(Trap::Division)?);
            }
            Instruction::Call { routine, arguments } => {
                frames.push(Frame::new(
                    &module.routines[routine],
                    stack.drain(stack.len() - arguments..),
                ));
            }
            Instruction::Print => print(pop(&mut stack)),
            Instruction::Return => _ = frames.pop(),
            Instruction::Label(_) => {}
            Instruction::Jump(label) => frame.jump(label),
            Instruction::JumpUnless(label) => {
                if pop(&mut stack) == 0 {
                    frame.jump(label);
                }
            }
        }
    }
    Err(Trap::OutOfSteps)
}
