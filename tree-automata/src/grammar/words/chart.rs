//! Parsing: the trees of a language that have a given yield (Bar-Hillel, Perles and Shamir, 1961).

use super::EPSILON;
use crate::automaton::Draft;
use crate::limits::Meter;
use crate::support::bits;
use crate::support::groups::Groups;
use crate::support::interner::Interner;
use crate::{Automaton, LimitError, Limits};

/// Which stretches of the word each *part* can yield. A part is a state, or a state followed by a
/// part: the end of some rule's list of children.
struct Chart<'a> {
    automaton: &'a Automaton,
    /// The parts that are no states.
    pairs: Interner<(u32, u32)>,
    /// The letters as symbols, and the symbol of the empty word.
    word: Vec<Option<u32>>,
    epsilon: Option<u32>,
    /// For each start and part, the set of the ends.
    ends: Vec<u64>,
    width: usize,
}

impl Chart<'_> {
    fn parts(&self) -> usize {
        self.automaton.state_count() + self.pairs.len()
    }

    /// The part of each suffix of `children`.
    fn suffixes(&mut self, children: &[u32]) -> Vec<u32> {
        let states = self.automaton.state_count() as u32;
        let mut parts: Vec<u32> = Vec::new();
        children.iter().rev().for_each(|&head| {
            parts.push(parts.last().map_or(head, |&rest| states + self.pairs.intern((head, rest))))
        });
        parts.reverse();
        parts
    }

    fn row(&self, part: u32, start: usize) -> usize {
        (start * self.parts() + part as usize) * self.width
    }

    fn spans(&self, part: u32, start: usize, end: usize) -> bool {
        self.ends[self.row(part, start) + end / 64] >> (end % 64) & 1 == 1
    }

    /// The constants that yield from `start`, each with its end.
    fn letters(&self, start: usize) -> impl Iterator<Item = (u32, usize)> + use<> {
        let letter = self.word.get(start).copied().flatten();
        letter
            .map(|symbol| (symbol, start + 1))
            .into_iter()
            .chain(self.epsilon.map(|symbol| (symbol, start)))
    }

    /// Fills the chart from the end of the word. `units` leads from a part to the states that it completes.
    fn fill(&mut self, units: &Groups<u32>, meter: &mut Meter) -> Result<(), LimitError> {
        let pairs = || self.pairs.values().iter().zip(self.automaton.state_count() as u32..);
        let by_head =
            Groups::new(self.parts(), pairs().map(|(&(head, rest), pair)| (head, (rest, pair))));
        let by_rest =
            Groups::new(self.parts(), pairs().map(|(&(head, rest), pair)| (rest, (head, pair))));
        for start in (0..=self.word.len()).rev() {
            let mut pending: Vec<(u32, usize)> = self
                .letters(start)
                .flat_map(|(symbol, end)| self.automaton.rows(symbol).map(move |row| (row[0], end)))
                .collect();
            while let Some((part, end)) = pending.pop() {
                let row = self.row(part, start);
                if !bits::insert(&mut self.ends[row..], end as u32) {
                    continue;
                }
                pending.extend(units[part].iter().map(|&state| (state, end)));
                pending.extend(
                    by_rest[part]
                        .iter()
                        .filter(|&&(head, _)| self.spans(head, start, start))
                        .map(|&(_, pair)| (pair, end)),
                );
                for &(rest, pair) in &by_head[part] {
                    let (more, known) = (
                        &self.ends[self.row(rest, end)..][..self.width],
                        &self.ends[self.row(pair, start)..],
                    );
                    let new = more
                        .iter()
                        .zip(known)
                        .enumerate()
                        .flat_map(|(index, (more, known))| bits::in_word(index, more & !known));
                    pending.extend(new.map(|end| (pair, end as usize)));
                }
                meter.step(
                    8 + units[part].len() + by_rest[part].len() + by_head[part].len() * self.width,
                )?;
            }
        }
        Ok(())
    }

    /// Calls `found` with the bounds of each way for `children` to yield from `start` to `end`.
    fn splits(
        &self,
        children: &[u32],
        suffixes: &[u32],
        (start, end): (usize, usize),
        meter: &mut Meter,
        mut found: impl FnMut(&[usize]),
    ) -> Result<(), LimitError> {
        let (mut bounds, mut pending) =
            (Vec::new(), Vec::from_iter(self.spans(suffixes[0], start, end).then_some((0, start))));
        while let Some((position, from)) = pending.pop() {
            bounds.truncate(position);
            bounds.push(from);
            if let Some(&rest) = suffixes.get(position + 1) {
                let words = self.ends[self.row(children[position], from)..][..=end / 64]
                    .iter()
                    .enumerate()
                    .skip(from / 64);
                let middles = words
                    .flat_map(|(index, &word)| bits::in_word(index, word))
                    .map(|middle| middle as usize);
                pending.extend(
                    middles
                        .filter(|&middle| middle <= end && self.spans(rest, middle, end))
                        .map(|middle| (position + 1, middle)),
                );
                meter.step(4 + (end - from) / 16)?;
            } else {
                bounds.push(end);
                found(&bounds);
                meter.step(8 * bounds.len())?;
                meter.store(4 * bounds.len())?;
            }
        }
        Ok(())
    }
}

impl Automaton {
    /// The accepted trees whose yield is `word`. A constant `ε` is the empty word.
    ///
    /// That makes a parser, with all parses shared: each state is an old one with a stretch of the
    /// word, and all are useful. Recognition is cubic in the word. So is the result, unless a rule has
    /// more than two children of varying length; each further one can add a power.
    ///
    /// # Errors
    /// A limit is passed.
    pub fn with_yield(
        &self,
        word: &[impl AsRef<str>],
        limits: &Limits,
    ) -> Result<Automaton, LimitError> {
        let (mut meter, epsilon) =
            (limits.meter("parsing a word"), self.alphabet().find(EPSILON, 0));
        let word: Vec<_> = word
            .iter()
            .map(AsRef::as_ref)
            .filter(|&letter| letter != EPSILON)
            .map(|letter| self.alphabet().find(letter, 0))
            .collect();
        let (length, width) = (word.len(), bits::words(word.len() + 1));
        let mut chart = Chart {
            automaton: self,
            pairs: Interner::default(),
            word,
            epsilon,
            ends: Vec::new(),
            width,
        };
        let mut rules = vec![Vec::new(); self.state_count()];
        for id in self.rule_ids() {
            rules[self.rule(id).1 as usize].push((id, chart.suffixes(self.rule(id).0)));
        }
        let units = rules.iter().zip(0..).flat_map(|(rules, target)| {
            rules.iter().filter_map(move |rule| Some((*rule.1.first()?, target)))
        });
        let units = Groups::new(chart.parts(), units.chain(self.epsilons().iter().copied()));
        let cells = (length + 1).saturating_mul(chart.parts()).saturating_mul(width);
        meter.store(cells.saturating_mul(8))?;
        chart.ends = vec![0; cells];
        chart.fill(&units, &mut meter)?;

        let (mut states, mut draft, epsilons) =
            (Interner::default(), Draft::new(self.alphabet(), 0), self.epsilons_into());
        draft.finals.extend(
            self.finals()
                .iter()
                .filter(|&&state| chart.spans(state, 0, length))
                .map(|&state| states.intern((state, 0, length))),
        );
        while (draft.states as usize) < states.len() {
            let target = draft.state();
            let (state, start, end) = states[target];
            meter.store(48)?;
            draft.epsilons.extend(
                epsilons[state]
                    .iter()
                    .filter(|&&from| chart.spans(from, start, end))
                    .map(|&from| (states.intern((from, start, end)), target)),
            );
            for (id, suffixes) in &rules[state as usize] {
                let children = self.rule(*id).0;
                if !children.is_empty() {
                    chart.splits(children, suffixes, (start, end), &mut meter, |bounds| {
                        draft.rule(
                            id.symbol,
                            children
                                .iter()
                                .zip(bounds.windows(2))
                                .map(|(&child, span)| states.intern((child, span[0], span[1]))),
                            target,
                        );
                    })?;
                } else if chart.letters(start).any(|letter| letter == (id.symbol, end)) {
                    draft.rule(id.symbol, [], target);
                }
            }
        }
        Ok(draft.finish_distinct())
    }
}
