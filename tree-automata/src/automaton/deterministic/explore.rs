//! Builds the reachable part of a deterministic automaton that is given by a function.
//!
//! States, classes and nodes are numbered in the order in which they are met, which depends only on
//! which of them the function tells apart.

use once_cell::sync::OnceCell;

use super::{DeterministicAutomaton, Diagram, Level};
use crate::limits::Meter;
use crate::support::NONE;
use crate::support::interner::Interner;
use crate::{Alphabet, LimitError};

/// A deterministic automaton on demand. It names states, classes and nodes by keys of its own;
/// those of states must be small.
pub trait Transitions {
    /// The first node of a symbol; for a constant, its state.
    fn start(&mut self, symbol: u32) -> u32;

    /// Whether the children of `symbol` make no difference. It spares asking for their classes.
    fn ignores_children(&self, symbol: u32) -> bool;

    fn class(&mut self, symbol: u32, position: usize, state: u32) -> u32;

    /// The node after `node`; at the last position, the state.
    fn next(&mut self, symbol: u32, position: usize, node: u32, class: u32) -> u32;

    fn is_final(&self, state: u32) -> bool;

    /// Accounts for the work since the last call, and gives the bytes held.
    fn account(&mut self, meter: &mut Meter) -> Result<usize, LimitError>;
}

#[derive(Default)]
struct GrowingLevel {
    class_of: Vec<u32>,
    classes: Interner<u32>,
    nodes: Interner<u32>,
    rows: Vec<Vec<u32>>,
}

#[derive(Default)]
struct States {
    keys: Vec<u32>,
    numbers: Vec<u32>,
}

impl States {
    #[inline]
    fn number(&mut self, key: u32) -> u32 {
        if self.numbers.len() <= key as usize {
            self.numbers.resize(key as usize + 1, NONE);
        }
        if self.numbers[key as usize] == NONE {
            self.numbers[key as usize] = self.keys.len() as u32;
            self.keys.push(key);
        }
        self.numbers[key as usize]
    }
}

struct Explorer<'a, T> {
    transitions: &'a mut T,
    meter: &'a mut Meter,
    states: States,
    bytes: usize,
}

/// The automaton, and the key of each of its states.
pub fn explore(
    alphabet: &Alphabet,
    transitions: &mut impl Transitions,
    meter: &mut Meter,
) -> Result<(DeterministicAutomaton, Vec<u32>), LimitError> {
    let mut explorer = Explorer { transitions, meter, states: States::default(), bytes: 0 };
    let mut diagrams: Vec<(u32, Vec<GrowingLevel>)> = Vec::new();
    for symbol in alphabet.indices() {
        let mut levels: Vec<_> =
            (0..alphabet.rank(symbol)).map(|_| GrowingLevel::default()).collect();
        let start = explorer.transitions.start(symbol);
        let start = match levels.first_mut() {
            Some(level) => level.nodes.intern(start),
            None => explorer.states.number(start),
        };
        diagrams.push((start, levels));
    }
    let mut seen = 0;
    while seen < explorer.states.keys.len() {
        let new = seen..explorer.states.keys.len();
        seen = new.end;
        for (symbol, (_, levels)) in (0..).zip(&mut diagrams) {
            for position in 0..levels.len() {
                let (level, after) = levels[position..].split_first_mut().expect("in range");
                explorer.classify(symbol, position, level, new.clone())?;
                explorer.fill(symbol, position, level, after.first_mut())?;
            }
        }
    }
    let finish = |level: GrowingLevel| Level {
        class_of: level.class_of,
        classes: level.classes.len(),
        next: level.rows.concat(),
    };
    let keys = explorer.states.keys;
    let diagrams = diagrams.into_iter().filter(|_| !keys.is_empty());
    let automaton = DeterministicAutomaton {
        alphabet: alphabet.clone(),
        finals: keys.iter().map(|&key| transitions.is_final(key)).collect(),
        diagrams: diagrams
            .map(|(start, levels)| Diagram {
                start,
                levels: levels.into_iter().map(finish).collect(),
            })
            .collect(),
        tables: OnceCell::new(),
    };
    Ok((automaton, keys))
}

impl<T: Transitions> Explorer<'_, T> {
    fn account(&mut self, steps: usize) -> Result<(), LimitError> {
        self.meter.step(steps)?;
        let held = self.transitions.account(self.meter)?;
        self.meter.holding((held + self.bytes) as u64)
    }

    fn classify(
        &mut self,
        symbol: u32,
        position: usize,
        level: &mut GrowingLevel,
        mut new: std::ops::Range<usize>,
    ) -> Result<(), LimitError> {
        if self.transitions.ignores_children(symbol) {
            new.end = 1;
        }
        for state in new {
            let class = level.classes.intern(self.transitions.class(
                symbol,
                position,
                self.states.keys[state],
            ));
            if class != 0 {
                self.bytes += 4 * (state + 1 - level.class_of.len());
                level.class_of.resize(state, 0);
                level.class_of.push(class);
            }
            self.account(4)?;
        }
        Ok(())
    }

    /// Gives every node an edge for every class.
    fn fill(
        &mut self,
        symbol: u32,
        position: usize,
        level: &mut GrowingLevel,
        mut after: Option<&mut GrowingLevel>,
    ) -> Result<(), LimitError> {
        let classes = level.classes.values();
        let complete = if level.rows.first().is_some_and(|row| row.len() == classes.len()) {
            level.rows.len()
        } else {
            0
        };
        level.rows.resize(level.nodes.len(), Vec::new());
        for (row, &node) in level.rows.iter_mut().zip(level.nodes.values()).skip(complete) {
            for classes in classes[row.len()..].chunks(256) {
                for &class in classes {
                    let key = self.transitions.next(symbol, position, node, class);
                    row.push(match &mut after {
                        Some(after) => after.nodes.intern(key),
                        None => self.states.number(key),
                    });
                }
                self.bytes += 8 * classes.len();
                self.account(classes.len())?;
            }
        }
        Ok(())
    }
}
