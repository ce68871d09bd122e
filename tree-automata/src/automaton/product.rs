//! Intersection.

use rustc_hash::FxHashMap;

use super::{Automaton, Draft};
use crate::limits::Meter;
use crate::support::NONE;
use crate::support::groups::Groups;
use crate::{LimitError, Limits};

/// The numbers of the pairs of states that have been reached.
struct Pairs {
    list: Vec<(u32, u32)>,
    /// A table with rows of `width`, where that is affordable, and otherwise the map.
    table: Vec<u32>,
    width: usize,
    map: FxHashMap<(u32, u32), u32>,
}

impl Pairs {
    fn new(height: usize, width: usize) -> Self {
        let cells = height.checked_mul(width).filter(|&cells| cells <= 1 << 23).unwrap_or(0);
        Self { list: Vec::new(), table: vec![NONE; cells], width, map: FxHashMap::default() }
    }

    #[inline]
    fn get(&self, p: u32, q: u32) -> u32 {
        match self.table.get(p as usize * self.width + q as usize) {
            Some(&number) => number,
            None => self.map.get(&(p, q)).copied().unwrap_or(NONE),
        }
    }

    #[inline]
    fn number(&mut self, p: u32, q: u32) -> u32 {
        let number = match self.table.get_mut(p as usize * self.width + q as usize) {
            Some(number) => number,
            None => self.map.entry((p, q)).or_insert(NONE),
        };
        if *number == NONE {
            *number = self.list.len() as u32;
            self.list.push((p, q));
        }
        *number
    }
}

/// A place where a state is a child: the symbol in the product, the position, and the rule.
type Occurrence<'a> = (u32, u32, &'a [u32]);

/// The occurrences of each state, by symbol and position. `symbols` pairs those of the product
/// with the automaton's own.
fn occurrences<'a>(
    automaton: &'a Automaton,
    symbols: impl Iterator<Item = (u32, u32)> + Clone,
) -> Groups<Occurrence<'a>> {
    let slots = symbols.flat_map(|(symbol, own)| {
        (0..automaton.alphabet().rank(own)).map(move |position| (symbol, own, position))
    });
    let all = slots.flat_map(|(symbol, own, position)| {
        automaton.rows(own).map(move |row| (row[position], (symbol, position as u32, row)))
    });
    Groups::new(automaton.state_count(), all)
}

struct Product {
    pairs: Pairs,
    draft: Draft,
    meter: Meter,
}

impl Automaton {
    /// The trees that both accept, over the symbols of both.
    ///
    /// The states are the pairs that some tree reaches. The time is that of comparing the rules
    /// which have such a pair at the same position.
    ///
    /// # Errors
    /// A limit is passed.
    pub fn intersection(
        &self,
        other: &Automaton,
        limits: &Limits,
    ) -> Result<Automaton, LimitError> {
        let shared: Vec<(u32, u32)> = (0..)
            .zip(self.alphabet().indices_in(other.alphabet()))
            .filter_map(|(own, theirs)| Some((own, theirs?)))
            .collect();
        let left = occurrences(self, shared.iter().map(|&(own, _)| (own, own)));
        let right = occurrences(other, shared.iter().copied());
        let mut product = Product {
            pairs: Pairs::new(self.state_count(), other.state_count()),
            draft: Draft::new(&self.alphabet().union(other.alphabet()), 0),
            meter: limits.meter("intersection"),
        };
        for &(own, theirs) in shared.iter().filter(|&&(own, _)| self.alphabet().rank(own) == 0) {
            for a in self.rows(own) {
                product.meter.store(32 * other.rows(theirs).len())?;
                other
                    .rows(theirs)
                    .for_each(|b| product.draft.rule(own, [], product.pairs.number(a[0], b[0])));
            }
        }
        let (epsilons, mut current) = ([self, other].map(Automaton::epsilons_from), 0);
        while let Some(&(p, q)) = product.pairs.list.get(current as usize) {
            product.join(current, &left[p], &right[q])?;
            let moves = epsilons[0][p]
                .iter()
                .map(|&to| (to, q))
                .chain(epsilons[1][q].iter().map(|&to| (p, to)));
            product
                .draft
                .epsilons
                .extend(moves.map(|(p, q)| (current, product.pairs.number(p, q))));
            product.meter.store(24 + 8 * (epsilons[0][p].len() + epsilons[1][q].len()))?;
            product.draft.finals.extend((self.is_final(p) && other.is_final(q)).then_some(current));
            current += 1;
        }
        Ok(Draft { states: current, ..product.draft }.finish_distinct())
    }
}

impl Product {
    /// Adds the rules whose last child to be reached is the pair `current`.
    fn join(
        &mut self,
        current: u32,
        left: &[Occurrence<'_>],
        mut right: &[Occurrence<'_>],
    ) -> Result<(), LimitError> {
        self.meter.step(8 + left.len())?;
        for left in left.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (symbol, position, first) = left[0];
            right = &right[right.partition_point(|b| (b.0, b.1) < (symbol, position))..];
            let partners = &right[..right.partition_point(|b| (b.0, b.1) == (symbol, position))];
            let (rank, position, rows) =
                (first.len() - 1, position as usize, &mut self.draft.rows[symbol as usize]);
            for &(_, _, a) in left {
                let before = rows.len();
                // Where `current` is several children, the first of them adds the rule.
                let is_ready =
                    |index: usize, number: u32| number < current + u32::from(index > position);
                for &(_, _, b) in partners {
                    if let (&[a0, a1, p], &[b0, b1, q]) = (a, b) {
                        let other = if position == 0 {
                            self.pairs.get(a1, b1)
                        } else {
                            self.pairs.get(a0, b0)
                        };
                        if is_ready(1 - position, other) {
                            let target = self.pairs.number(p, q);
                            rows.extend(if position == 0 {
                                [current, other, target]
                            } else {
                                [other, current, target]
                            });
                        }
                    } else if (0..rank).all(|index| {
                        index == position || is_ready(index, self.pairs.get(a[index], b[index]))
                    }) {
                        rows.extend((0..=rank).map(|index| self.pairs.number(a[index], b[index])));
                    }
                }
                self.meter.step(partners.len())?;
                self.meter.store(4 * (rows.len() - before))?;
            }
        }
        Ok(())
    }
}
