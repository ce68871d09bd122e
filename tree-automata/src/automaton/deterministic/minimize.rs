//! Minimization to a canonical form.

use super::explore::{Transitions, explore};
use super::{DeterministicAutomaton, Diagram};
use crate::limits::Meter;
use crate::support::groups::Groups;
use crate::support::interner::{SliceInterner, first_alike};
use crate::support::refinement::{Incoming, coarsest};
use crate::{Automaton, LimitError, Limits};

impl Automaton {
    /// The [minimal](DeterministicAutomaton::minimize) deterministic automaton of the language.
    /// It reduces before it determinizes, which often spares most subsets.
    ///
    /// # Errors
    /// A limit is passed.
    pub fn minimize(&self, limits: &Limits) -> Result<DeterministicAutomaton, LimitError> {
        let limits = &limits.for_call();
        self.simplified(limits).determinize(limits)?.minimize(limits)
    }
}

impl DeterministicAutomaton {
    /// The smallest deterministic automaton of the language, with its symbols sorted and its states
    /// numbered in an order that depends on the language alone.
    ///
    /// It takes time n log n in the size of the diagrams. Most automata need only a few rounds of
    /// Moore's refinement, each of which is linear; Hopcroft's finishes the others.
    ///
    /// # Errors
    /// A limit is passed.
    pub fn minimize(&self, limits: &Limits) -> Result<DeterministicAutomaton, LimitError> {
        let mut meter = limits.meter("minimization");
        let mut blocks: Vec<u32> = self.finals.iter().map(|&is_final| is_final.into()).collect();
        let mut count = 0;
        let mut rounds = 0;
        let merged = loop {
            rounds += 1;
            if rounds == 3 + 2 * self.state_count().max(1).ilog2() {
                blocks = self.refine(&blocks, &mut meter)?;
            }
            let merged: Vec<_> = self
                .diagrams
                .iter()
                .map(|d| merge(d, &blocks, &mut meter))
                .collect::<Result<_, _>>()?;
            let mut refined = self.split(&blocks, &merged, &mut meter)?;
            let refined_count = refined.iter().max().map_or(0, |&last| last + 1);
            if std::mem::replace(&mut count, refined_count) == refined_count {
                break merged;
            }
            std::mem::swap(&mut blocks, &mut refined);
        };
        let alphabet = self.alphabet.sorted();
        if self.finals.is_empty() {
            return Ok(Self { alphabet, ..self.clone() });
        }
        let symbols = alphabet.indices_in(&self.alphabet).into_iter().flatten().collect();
        let mut quotient =
            Quotient { automaton: self, symbols, states: first_alike(&blocks), merged };
        Ok(explore(&alphabet, &mut quotient, &mut meter)?.0)
    }

    /// The final blocks. States, classes and nodes are the elements of one graph: a state leads to its
    /// class at each level, and a class and a node each lead to the entries of their column or row.
    fn refine(&self, blocks: &[u32], meter: &mut Meter) -> Result<Vec<u32>, LimitError> {
        let mut keys = blocks.to_vec();
        let mut edges = Vec::new();
        for diagram in &self.diagrams {
            // The first of the elements that the entries of a level name. For the last, those are states.
            let mut targets = 0;
            for level in diagram.levels.iter().rev() {
                let telling = if level.classes > 1 { self.state_count() } else { 0 };
                meter.store(32 * (2 * level.next.len() + telling))?;
                let classes = keys.len() as u32;
                keys.resize(keys.len() + level.classes, classes);
                let nodes = keys.len() as u32;
                keys.resize(keys.len() + level.rows().len(), nodes);
                for state in 0..telling as u32 {
                    edges.push((
                        classes + level.class(state) as u32,
                        Incoming { tail: state, label: classes },
                    ));
                }
                for (node, row) in (0..).zip(level.rows()) {
                    for (class, &next) in (0..).zip(row) {
                        edges.push((
                            targets + next,
                            Incoming { tail: classes + class, label: node },
                        ));
                        edges.push((targets + next, Incoming { tail: nodes + node, label: class }));
                    }
                }
                targets = nodes;
            }
        }
        let mut refined = coarsest(&keys, &Groups::new(keys.len(), edges.iter().copied()), meter)?;
        refined.truncate(self.state_count());
        Ok(refined)
    }

    /// Splits the blocks by the classes that their states have in the merged diagrams.
    fn split(
        &self,
        blocks: &[u32],
        merged: &[Vec<Merged>],
        meter: &mut Meter,
    ) -> Result<Vec<u32>, LimitError> {
        let levels = self
            .diagrams
            .iter()
            .zip(merged)
            .flat_map(|(diagram, merged)| diagram.levels.iter().zip(merged));
        let telling: Vec<_> =
            levels.filter(|(_, merged)| merged.classes.iter().any(|&class| class != 0)).collect();
        let (mut signatures, mut signature) = (SliceInterner::default(), Vec::new());
        let number = |state: u32| {
            meter.step(8 + telling.len())?;
            signature.clear();
            signature.push(blocks[state as usize]);
            signature
                .extend(telling.iter().map(|(level, merged)| merged.classes[level.class(state)]));
            Ok(signatures.intern(&signature))
        };
        self.state_ids().map(number).collect()
    }
}

/// For each node and each class of a level, the first that no choice of the other children tells
/// from it, up to the blocks of the resulting state.
struct Merged {
    nodes: Vec<u32>,
    classes: Vec<u32>,
}

fn merge(diagram: &Diagram, blocks: &[u32], meter: &mut Meter) -> Result<Vec<Merged>, LimitError> {
    let mut merged: Vec<Merged> = Vec::new();
    for level in diagram.levels.iter().rev() {
        let after = merged.last().map_or(blocks, |after| &after.nodes);
        let (mut rows, mut line) = (SliceInterner::default(), Vec::new());
        let mut nodes = Vec::new();
        for row in level.rows() {
            meter.step(8 + 3 * row.len())?;
            line.clear();
            line.extend(row.iter().map(|&next| after[next as usize]));
            nodes.push(rows.intern(&line));
        }
        let mut columns = SliceInterner::default();
        let column = |class: usize| {
            line.clear();
            line.extend((0..rows.len() as u32).map(|row| rows[row][class]));
            columns.intern(&line)
        };
        let classes: Vec<u32> = (0..level.classes).map(column).collect();
        merged.push(Merged { nodes: first_alike(&nodes), classes: first_alike(&classes) });
    }
    merged.reverse();
    Ok(merged)
}

/// The automaton with each state, node and class replaced by the first of its kind.
struct Quotient<'a> {
    automaton: &'a DeterministicAutomaton,
    /// The old index of each sorted symbol.
    symbols: Vec<u32>,
    states: Vec<u32>,
    merged: Vec<Vec<Merged>>,
}

impl Quotient<'_> {
    fn parts(&self, symbol: u32) -> (&Diagram, &[Merged]) {
        let symbol = self.symbols[symbol as usize] as usize;
        (&self.automaton.diagrams[symbol], &self.merged[symbol])
    }
}

impl Transitions for Quotient<'_> {
    fn start(&mut self, symbol: u32) -> u32 {
        let (diagram, merged) = self.parts(symbol);
        if merged.is_empty() { self.states[diagram.start as usize] } else { 0 }
    }

    fn ignores_children(&self, symbol: u32) -> bool {
        self.parts(symbol).0.levels.iter().all(|level| level.classes == 1)
    }

    fn class(&mut self, symbol: u32, position: usize, state: u32) -> u32 {
        let (diagram, merged) = self.parts(symbol);
        merged[position].classes[diagram.levels[position].class(state)]
    }

    fn next(&mut self, symbol: u32, position: usize, node: u32, class: u32) -> u32 {
        let (diagram, merged) = self.parts(symbol);
        let next = diagram.levels[position].row(node)[class as usize];
        merged.get(position + 1).map_or(&self.states, |after| &after.nodes)[next as usize]
    }

    fn is_final(&self, state: u32) -> bool {
        self.automaton.finals[state as usize]
    }

    fn account(&mut self, _: &mut Meter) -> Result<usize, LimitError> {
        Ok(0)
    }
}
