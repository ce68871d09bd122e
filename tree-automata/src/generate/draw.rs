//! Uniform sampling, by the recursive method (Flajolet, Zimmermann and Van Cutsem, 1994).

use std::sync::Arc;

use super::circuit::{Approximate, Circuit, Gate, Weight};
use crate::{Alphabet, Automaton, LimitError, Limits, Tree};

/// A circuit with its values up to some size.
pub(super) struct Weighted {
    circuit: Circuit,
    table: Vec<Vec<Weight>>,
}

enum Task {
    Draw(u32, usize),
    Build(u32),
}

impl Weighted {
    pub fn new(
        automaton: &Automaton,
        size: usize,
        limits: &Limits,
    ) -> Result<Arc<Self>, LimitError> {
        let limits = &limits.for_call();
        let circuit = Circuit::new(automaton, limits)?;
        Ok(Arc::new(Self {
            table: circuit.tabulate(&Approximate, size, &mut limits.meter("sampling"))?,
            circuit,
        }))
    }

    pub fn has_size(&self, size: usize) -> bool {
        !self.table[self.circuit.root()][size].is_zero()
    }

    /// Draws a tree of a size that the language has, and builds it in post-order.
    /// Both functions get `source`.
    pub fn draw<R: ?Sized, V>(
        &self,
        size: usize,
        source: &mut R,
        random: fn(&mut R) -> u64,
        mut build: impl FnMut(&mut R, u32, std::vec::Drain<'_, V>) -> V,
    ) -> V {
        let (mut tasks, mut values) =
            (vec![Task::Draw(self.circuit.root() as u32, size)], Vec::new());
        let weight = |gate: u32, size: usize| self.table[gate as usize][size];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Build(symbol) => {
                    let value = build(
                        source,
                        symbol,
                        values.drain(values.len() - self.circuit.alphabet.rank(symbol)..),
                    );
                    values.push(value);
                }
                Task::Draw(gate, size) => match self.circuit.gates[gate as usize] {
                    Gate::Leaf(symbol) => tasks.push(Task::Build(symbol)),
                    Gate::Node(symbol, children) => tasks.extend([
                        Task::Build(symbol),
                        Task::Draw(children, size - self.circuit.weight(symbol)),
                    ]),
                    Gate::Sum(ref terms) => {
                        let term = choose(
                            terms.iter().map(|&term| (term, weight(term, size))),
                            weight(gate, size),
                            random(source),
                        );
                        tasks.push(Task::Draw(term, size));
                    }
                    Gate::Pair(a, b) => {
                        // Trying the splits from both ends makes a whole tree cost n log n.
                        let splits = (0..=size)
                            .map(|step| if step % 2 == 0 { step / 2 } else { size - step / 2 });
                        let splits = splits
                            .map(|left| (left, weight(a, left).times(weight(b, size - left))));
                        let left = choose(splits, weight(gate, size), random(source));
                        tasks.extend([Task::Draw(b, size - left), Task::Draw(a, left)]);
                    }
                },
            }
        }
        values.swap_remove(0)
    }

    pub fn draw_tree<R: ?Sized>(
        &self,
        size: usize,
        source: &mut R,
        random: fn(&mut R) -> u64,
    ) -> Tree {
        self.draw(size, source, random, |_, symbol, children| {
            Tree::from_parts(self.alphabet().symbol(symbol).clone(), None, children.collect())
        })
        .decoded()
    }

    pub fn alphabet(&self) -> &Alphabet {
        &self.circuit.alphabet
    }
}

/// One of the options, in proportion to their weights, which add up to `total`.
fn choose<T: Copy>(options: impl Iterator<Item = (T, Weight)>, total: Weight, random: u64) -> T {
    let mut rest = total.scaled(total.exponent()) * (random >> 11) as f64 / (1u64 << 53) as f64;
    let mut chosen = None;
    for (option, weight) in options.filter(|(_, weight)| !weight.is_zero()) {
        (chosen, rest) = (Some(option), rest - weight.scaled(total.exponent()));
        if rest < 0.0 {
            break;
        }
    }
    chosen.expect("the total is not zero")
}
