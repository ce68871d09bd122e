//! Exact counts.

use num_bigint::BigUint;

use super::circuit::{Approximate, Arithmetic, Circuit, Gate};
use crate::support::groups::components;
use crate::{Automaton, LimitError, Limits};

/// Counts modulo a number below 2^56, so that 2^15 products add up without overflow.
struct Modular(u64);

impl Arithmetic for Modular {
    type Number = u64;

    fn one(&self) -> u64 {
        1
    }

    fn sum(&self, terms: impl Iterator<Item = u64>) -> u64 {
        (terms.map(u128::from).sum::<u128>() % u128::from(self.0)) as u64
    }

    fn convolve(&self, a: &[u64], b: &[u64]) -> u64 {
        let dot = |(a, b): (&[u64], &[u64])| {
            a.iter().zip(b.iter().rev()).map(|(&a, &b)| u128::from(a) * u128::from(b)).sum::<u128>()
        };
        self.sum(
            a.chunks(1 << 15)
                .zip(b.rchunks(1 << 15))
                .map(|chunks| (dot(chunks) % u128::from(self.0)) as u64),
        )
    }
}

impl Automaton {
    /// The number of accepted trees of exactly `size` nodes. A tree with several runs counts once.
    ///
    /// It determinizes if the automaton is ambiguous. The count is then taken modulo word-sized
    /// numbers and put together by the Chinese remainder theorem, in time cubic in `size`.
    ///
    /// ```
    /// use tree_automata::{Automaton, Limits};
    ///
    /// let all = Automaton::universal(&"f/2, a/0".parse()?);
    /// assert_eq!(all.count(101, &Limits::default())?.to_string(), "1978261657756160653623774456");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// A limit is passed.
    pub fn count(&self, size: usize, limits: &Limits) -> Result<BigUint, LimitError> {
        let limits = &limits.for_call();
        let (circuit, mut meter) = (Circuit::new(self, limits)?, limits.meter("counting"));
        let estimate = circuit.tabulate(&Approximate, size, &mut meter)?[circuit.root()][size];
        let (mut count, mut product) = (BigUint::ZERO, BigUint::from(1u8));
        for modulus in (1..1u64 << 56).rev().step_by(2) {
            if product.bits() as i64 > estimate.exponent() + 3 {
                break;
            }
            let big = BigUint::from(modulus);
            let Some(inverse) = (&product % &big).modinv(&big) else { continue };
            let residue =
                circuit.tabulate(&Modular(modulus), size, &mut meter)?[circuit.root()][size];
            count += (residue + &big - &count % &big) * inverse % &big * &product;
            product *= big;
        }
        Ok(count)
    }

    /// The number of accepted trees, or `None` if there are infinitely many.
    ///
    /// # Errors
    /// A limit is passed. The number can have exponentially many digits.
    pub fn count_all(&self, limits: &Limits) -> Result<Option<BigUint>, LimitError> {
        let limits = &limits.for_call();
        if !self.is_finite() {
            return Ok(None);
        }
        let (circuit, mut meter) = (Circuit::new(self, limits)?, limits.meter("counting"));
        let inputs = |gate: &Gate| match *gate {
            Gate::Leaf(_) => Vec::new(),
            Gate::Node(_, children) => vec![children],
            Gate::Pair(a, b) => vec![a, b],
            Gate::Sum(ref terms) => terms.clone(),
        };
        let edges = circuit
            .gates
            .iter()
            .zip(0..)
            .flat_map(|(gate, id)| inputs(gate).into_iter().map(move |input| (input, id)));
        let (ranks, mut order) =
            (components(circuit.gates.len(), edges), Vec::from_iter(0..circuit.gates.len()));
        order.sort_by_key(|&id| ranks[id]);
        let mut counts = vec![BigUint::ZERO; circuit.gates.len()];
        for id in order {
            let inputs: Vec<&BigUint> = inputs(&circuit.gates[id])
                .into_iter()
                .map(|input| &counts[input as usize])
                .collect();
            let words = inputs.iter().map(|count| count.bits() as usize / 64 + 1).sum::<usize>();
            meter.store(8 * words)?;
            counts[id] = match circuit.gates[id] {
                Gate::Sum(_) => inputs.into_iter().sum(),
                _ => {
                    meter.step(16 * words * words.isqrt()).map(|()| inputs.into_iter().product())?
                }
            };
        }
        Ok(counts.pop())
    }
}
