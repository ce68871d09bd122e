//! From diagrams back to rules.

use super::{DeterministicAutomaton, Diagram, Level};
use crate::automaton::Draft;
use crate::limits::Meter;
use crate::support::interner::SliceInterner;
use crate::support::{NONE, tuples};
use crate::{Automaton, LimitError, Limits};

impl DeterministicAutomaton {
    /// The automaton of the trees over the same alphabet that this one rejects. Linear time.
    #[must_use]
    pub fn complement(&self) -> DeterministicAutomaton {
        let finals = self.finals.iter().map(|is_final| !is_final).collect();
        Self {
            alphabet: self.alphabet.clone(),
            finals,
            diagrams: self.diagrams.clone(),
            tables: Default::default(),
        }
    }

    /// The same automaton as rules, which are deterministic. A sink that is not final stays implicit.
    ///
    /// # Errors
    /// A limit is passed: there can be states^rank rules.
    pub fn to_automaton(&self, limits: &Limits) -> Result<Automaton, LimitError> {
        Speller::new(self, false, limits).spell()
    }

    /// The same language as rules over groups of states, which epsilon rules gather. It has only one
    /// rule for each path of a diagram. It is not deterministic, but no tree has two accepting runs.
    /// Over a signature, it keeps only the well-sorted trees.
    ///
    /// # Errors
    /// A limit is passed.
    pub fn to_grouped_automaton(&self, limits: &Limits) -> Result<Automaton, LimitError> {
        Ok(Speller::new(self, true, limits).spell()?.well_sorted())
    }
}

/// For each node of each level, the state that all its paths lead to, or `NONE`.
fn outcomes(diagram: &Diagram) -> Vec<Vec<u32>> {
    let mut outcomes: Vec<Vec<u32>> = Vec::new();
    for level in diagram.levels.iter().rev() {
        let after = |&next: &u32| outcomes.last().map_or(next, |after| after[next as usize]);
        let common = |row: &[u32]| {
            if row.iter().all(|next| after(next) == after(&row[0])) { after(&row[0]) } else { NONE }
        };
        let level = level.rows().map(common).collect();
        outcomes.push(level);
    }
    outcomes.reverse();
    outcomes
}

fn outcome(outcomes: &[Vec<u32>], position: usize, node: u32) -> u32 {
    outcomes.get(position).map_or(node, |level| level[node as usize])
}

struct Speller<'a> {
    automaton: &'a DeterministicAutomaton,
    grouped: bool,
    outcomes: Vec<Vec<Vec<u32>>>,
    /// The state that every node above it reaches too, or `NONE`.
    sink: u32,
    /// The state of all trees that do not reach the sink.
    other: u32,
    /// The groups of several states. Their own states follow the automaton's and `any`.
    groups: SliceInterner<u32>,
    draft: Draft,
    meter: Meter,
}

impl<'a> Speller<'a> {
    fn new(automaton: &'a DeterministicAutomaton, grouped: bool, limits: &Limits) -> Self {
        let outcomes: Vec<_> = automaton.diagrams.iter().map(outcomes).collect();
        let absorbs = |&state: &u32| {
            automaton.diagrams.iter().zip(&outcomes).all(|(diagram, outcomes)| {
                let mut levels = diagram.levels.iter().enumerate();
                levels.all(|(position, level)| {
                    level.rows().all(|row| {
                        outcome(outcomes, position + 1, row[level.class(state)]) == state
                    })
                })
            })
        };
        let sink = automaton
            .state_ids()
            .find(absorbs)
            .filter(|&sink| grouped || !automaton.finals[sink as usize])
            .unwrap_or(NONE);
        let draft = Draft::new(automaton.alphabet(), automaton.state_count() + 1);
        Self {
            automaton,
            grouped,
            outcomes,
            sink,
            other: automaton.state_count() as u32,
            groups: SliceInterner::default(),
            draft,
            meter: limits.meter("spelling out rules"),
        }
    }

    fn any(&self) -> u32 {
        self.automaton.state_count() as u32
    }

    fn keeps(&self, state: u32) -> bool {
        state != self.sink || self.automaton.finals[state as usize]
    }

    fn spell(mut self) -> Result<Automaton, LimitError> {
        let (automaton, any) = (self.automaton, self.any());
        if self.sink != NONE && self.grouped {
            self.other = self.group(
                &automaton.state_ids().filter(|&state| state != self.sink).collect::<Vec<_>>(),
            )?;
        }
        for (symbol, diagram) in (0..).zip(&automaton.diagrams) {
            self.paths(symbol, diagram)?;
        }
        if self.sink != NONE && self.keeps(self.sink) {
            self.sink_rules()?;
        }
        if self.grouped {
            self.draft.accept_all(any);
        }
        self.draft.finals =
            automaton.state_ids().filter(|&state| automaton.finals[state as usize]).collect();
        Ok(self.draft.finish_distinct().trim())
    }

    /// One rule for each position at which the sink can first occur. It is in no group, so its many
    /// other rules are not multiplied if epsilon rules are removed.
    fn sink_rules(&mut self) -> Result<(), LimitError> {
        let (alphabet, sink, other, any) =
            (self.automaton.alphabet(), self.sink, self.other, self.any());
        for symbol in alphabet.indices() {
            let rank = alphabet.rank(symbol);
            self.meter.store(4 * rank * (rank + 1))?;
            for position in 0..rank {
                let before = std::iter::repeat_n(other, position).chain([sink]);
                self.draft.rule(symbol, before.chain(std::iter::repeat(any)).take(rank), sink);
            }
        }
        Ok(())
    }

    fn group(&mut self, members: &[u32]) -> Result<u32, LimitError> {
        let group = self.any() + 1 + self.groups.intern(members);
        if group == self.draft.states {
            self.draft.state();
            self.meter.store(12 * members.len())?;
            self.draft.epsilons.extend(members.iter().map(|&member| (member, group)));
        }
        Ok(group)
    }

    /// The states that stand for each class of a level.
    fn members(&mut self, level: &Level) -> Result<Vec<Vec<u32>>, LimitError> {
        let mut classes = vec![Vec::new(); level.classes];
        self.meter.step(self.automaton.state_count())?;
        self.automaton
            .state_ids()
            .filter(|&state| state != self.sink)
            .for_each(|state| classes[level.class(state)].push(state));
        for members in &mut classes {
            if self.grouped && members.len() > 1 {
                *members = vec![self.group(members)?];
            }
        }
        Ok(classes)
    }

    fn paths(&mut self, symbol: u32, diagram: &Diagram) -> Result<(), LimitError> {
        let (outcomes, other) = (std::mem::take(&mut self.outcomes[symbol as usize]), [self.other]);
        let is_settled = |position: usize, node: u32| {
            position == diagram.levels.len()
                || self.grouped && outcome(&outcomes, position, node) != NONE
        };
        let levels = if is_settled(0, diagram.start) { &[][..] } else { &diagram.levels };
        let members: Vec<_> =
            levels.iter().map(|level| self.members(level)).collect::<Result<_, _>>()?;
        let (mut chosen, mut pending) =
            (Vec::<&[u32]>::new(), vec![(0, &other[..], diagram.start)]);
        while let Some((position, states, node)) = pending.pop() {
            chosen.truncate(position.max(1) - 1);
            chosen.extend((position > 0).then_some(states));
            let state = outcome(&outcomes, position, node);
            self.meter.step(4)?;
            if state != NONE && !self.keeps(state) {
                continue;
            } else if position == diagram.levels.len() || self.grouped && state != NONE {
                chosen.resize(diagram.levels.len(), &other);
                let rules = chosen
                    .iter()
                    .fold(1, |rules: usize, states| rules.saturating_mul(states.len()));
                self.meter.store(rules.saturating_mul(4 * chosen.len() + 4))?;
                tuples::try_for_each(&chosen, |children| {
                    self.draft.rule(symbol, children.iter().copied(), state);
                    self.meter.step(children.len())
                })?;
            } else {
                let edges = members[position].iter().zip(diagram.levels[position].row(node)).rev();
                pending.extend(
                    edges
                        .filter(|(states, _)| !states.is_empty())
                        .map(|(states, &next)| (position + 1, &states[..], next)),
                );
            }
        }
        Ok(())
    }
}
