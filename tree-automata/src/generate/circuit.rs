//! A language as a circuit of sums and products, whose value at `n` counts its trees of `n` nodes.

use rustc_hash::FxHashMap;

use crate::limits::Meter;
use crate::support::groups::components;
use crate::support::interner::Interner;
use crate::{Alphabet, Automaton, LimitError, Limits};

/// A set of sequences of trees. Only empty lists have the size 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    /// A constant.
    Leaf(u32),
    /// A symbol over the sequences of a gate.
    Node(u32, u32),
    /// A sequence of one gate, then one of another.
    Pair(u32, u32),
    /// The disjoint union of gates.
    Sum(Vec<u32>),
}

#[derive(Clone, Debug)]
pub struct Circuit {
    pub alphabet: Alphabet,
    /// One for each state first, and the whole language last.
    pub gates: Vec<Gate>,
    /// The gates in an order in which each follows those whose values at the same size it needs.
    order: Vec<u32>,
}

/// The numbers in which to count.
pub trait Arithmetic {
    type Number: Copy + Default;

    fn one(&self) -> Self::Number;

    fn sum(&self, terms: impl Iterator<Item = Self::Number>) -> Self::Number;

    /// The sum of the products of `a` with `b` reversed.
    fn convolve(&self, a: &[Self::Number], b: &[Self::Number]) -> Self::Number;
}

/// An automaton of the same language in which no tree has two accepting runs, so that counting runs
/// counts trees. Its epsilon rules, if any, lead only from states that none leads to.
fn unambiguous(automaton: &Automaton, limits: &Limits) -> Result<Automaton, LimitError> {
    let limits = &limits.for_call();
    let plain = automaton.well_sorted().simplified(limits).remove_epsilons(limits)?.trim();
    // Two runs on one tree would put a pair of different states in the product.
    let is_diagonal = |square: Automaton| square.trim().state_count() == plain.state_count();
    if plain.is_deterministic()
        || plain.intersection(&plain, &limits.for_steps(5_000_000)).is_ok_and(is_diagonal)
    {
        return Ok(plain);
    }
    plain.determinize(limits)?.minimize(limits)?.to_grouped_automaton(limits)
}

impl Circuit {
    pub fn new(automaton: &Automaton, limits: &Limits) -> Result<Self, LimitError> {
        let automaton = unambiguous(automaton, limits)?;
        let (states, epsilons) = (automaton.state_count() as u32, automaton.epsilons_into());
        let mut terms: Vec<Vec<u32>> =
            automaton.state_ids().map(|state| epsilons[state].to_vec()).collect();
        let mut inner = Interner::default();
        let mut gate = |gate: Gate| match gate {
            Gate::Sum(ref terms) if terms.len() == 1 => terms[0],
            gate => states + inner.intern(gate),
        };
        for symbol in automaton.alphabet().indices() {
            // Rules that differ only in their last child share one product.
            let (mut starts, mut lasts) =
                (Interner::default(), FxHashMap::<u32, Vec<u32>>::default());
            for row in automaton.rows(symbol) {
                match *row {
                    [ref first @ .., last, target] => {
                        lasts.entry(starts.intern((first, target))).or_default().push(last)
                    }
                    _ => terms[row[0] as usize].push(gate(Gate::Leaf(symbol))),
                }
            }
            for (&(first, target), id) in starts.values().iter().zip(0..) {
                let last = gate(Gate::Sum(lasts.remove(&id).unwrap_or_default()));
                let children = first
                    .iter()
                    .copied()
                    .chain([last])
                    .reduce(|a, b| gate(Gate::Pair(a, b)))
                    .unwrap_or(last);
                terms[target as usize].push(gate(Gate::Node(symbol, children)));
            }
        }
        let gates: Vec<Gate> = terms
            .into_iter()
            .map(Gate::Sum)
            .chain(inner.into_values())
            .chain([Gate::Sum(automaton.finals().to_vec())])
            .collect();
        let mut circuit = Self { alphabet: automaton.alphabet().clone(), gates, order: Vec::new() };
        circuit.order = circuit.dependency_order();
        Ok(circuit)
    }

    /// What a node with this symbol adds to the size.
    pub fn weight(&self, symbol: u32) -> usize {
        self.alphabet.symbol(symbol).weight()
    }

    /// For each gate, whether it has a sequence of size 0.
    fn weightless_gates(&self) -> Vec<bool> {
        let mut weightless = vec![false; self.gates.len()];
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (id, gate) in self.gates.iter().enumerate() {
                let is = |gate: u32| weightless[gate as usize];
                let found = match *gate {
                    Gate::Leaf(symbol) => self.weight(symbol) == 0,
                    Gate::Node(symbol, children) => self.weight(symbol) == 0 && is(children),
                    Gate::Pair(a, b) => is(a) && is(b),
                    Gate::Sum(ref terms) => terms.iter().any(|&term| is(term)),
                };
                has_grown |= found != std::mem::replace(&mut weightless[id], found);
            }
        }
        weightless
    }

    /// The dependencies have no cycle, as each size has only finitely many trees.
    fn dependency_order(&self) -> Vec<u32> {
        let weightless = self.weightless_gates();
        let mut edges = Vec::new();
        for (id, gate) in (0..).zip(&self.gates) {
            match *gate {
                Gate::Node(symbol, children) if self.weight(symbol) == 0 => {
                    edges.push((children, id))
                }
                Gate::Leaf(_) | Gate::Node(..) => {}
                Gate::Pair(a, b) => {
                    edges.extend(weightless[b as usize].then_some((a, id)));
                    edges.extend(weightless[a as usize].then_some((b, id)));
                }
                Gate::Sum(ref terms) => edges.extend(terms.iter().map(|&term| (term, id))),
            }
        }
        let ranks = components(self.gates.len(), edges.into_iter());
        let mut order = Vec::from_iter(0..self.gates.len() as u32);
        order.sort_by_key(|&id| ranks[id as usize]);
        order
    }

    pub fn root(&self) -> usize {
        self.gates.len() - 1
    }

    /// The value of each gate at each size up to `size`. Quadratic in `size`.
    pub fn tabulate<A: Arithmetic>(
        &self,
        arithmetic: &A,
        size: usize,
        meter: &mut Meter,
    ) -> Result<Vec<Vec<A::Number>>, LimitError> {
        meter.holding((self.gates.len() as u64 * 16).saturating_mul(size as u64))?;
        let pairs = self.gates.iter().filter(|gate| matches!(gate, Gate::Pair(..))).count();
        meter
            .foresee((pairs as u64).saturating_mul(size as u64).saturating_mul(size as u64 / 8))?;
        let mut table = vec![vec![A::Number::default(); size + 1]; self.gates.len()];
        for n in 0..=size {
            for &id in &self.order {
                let values = |gate: u32| &table[gate as usize];
                table[id as usize][n] = match self.gates[id as usize] {
                    Gate::Leaf(symbol) if n == self.weight(symbol) => arithmetic.one(),
                    Gate::Node(symbol, children) if n >= self.weight(symbol) => {
                        values(children)[n - self.weight(symbol)]
                    }
                    Gate::Leaf(_) | Gate::Node(..) => A::Number::default(),
                    Gate::Pair(a, b) => arithmetic.convolve(&values(a)[..=n], &values(b)[..=n]),
                    Gate::Sum(ref terms) => {
                        arithmetic.sum(terms.iter().map(|&term| values(term)[n]))
                    }
                };
            }
            meter.step(2 * self.gates.len() + pairs * n / 4)?;
        }
        Ok(table)
    }
}

/// A count to 53 significant bits: `mantissa × 2^exponent`. A plain `f64` ends at about 500 nodes.
#[derive(Clone, Copy, Debug)]
pub struct Weight {
    mantissa: f64,
    exponent: i64,
}

impl Default for Weight {
    fn default() -> Self {
        Self { mantissa: 0.0, exponent: i64::MIN / 8 }
    }
}

impl Weight {
    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    pub fn times(self, other: Self) -> Self {
        Self { mantissa: self.mantissa * other.mantissa, exponent: self.exponent + other.exponent }
    }

    /// The value divided by 2^`exponent`, which must not be much less than its own.
    pub fn scaled(self, exponent: i64) -> f64 {
        self.mantissa
            * f64::from_bits(((self.exponent - exponent + 1023).clamp(0, 2046) as u64) << 52)
    }

    /// For the result of a sum, the greatest `e` with 2^`e` at most the value.
    pub fn exponent(self) -> i64 {
        self.exponent
    }
}

/// Counts in [`Weight`]s.
pub struct Approximate;

impl Arithmetic for Approximate {
    type Number = Weight;

    fn one(&self) -> Weight {
        Weight { mantissa: 1.0, exponent: 0 }
    }

    fn sum(&self, terms: impl Iterator<Item = Weight>) -> Weight {
        let sum = terms.fold(Weight::default(), |sum, term| match term.exponent > sum.exponent {
            true => Weight { mantissa: term.mantissa + sum.scaled(term.exponent), ..term },
            false => Weight { mantissa: sum.mantissa + term.scaled(sum.exponent), ..sum },
        });
        let exponent = sum.exponent + (sum.mantissa.to_bits() >> 52) as i64 - 1023;
        if sum.is_zero() {
            Weight::default()
        } else {
            Weight { mantissa: sum.scaled(exponent), exponent }
        }
    }

    fn convolve(&self, a: &[Weight], b: &[Weight]) -> Weight {
        self.sum(a.iter().zip(b.iter().rev()).map(|(a, b)| a.times(*b)))
    }
}
