//! The preimage under any transducer, by inverse type inference.
//!
//! A *site* is a state of the input automaton with the transducer states that visit a subtree there.
//! A *question* is one of those with values for its parameters. The *behavior* of a subtree is its
//! answer to each question of its site; it follows from the behaviors of the children, so behaviors
//! are the states of a bottom-up automaton. Only questions that some rule asks are posed: when a new
//! one turns up, the search starts over.

use rustc_hash::{FxHashMap, FxHashSet};

use super::markers::with_joins;
use super::values::{NOTHING, Reached, Values};
use crate::automaton::Draft;
use crate::automaton::subsets::EMPTY;
use crate::support::bits::Window;
use crate::support::groups::Groups;
use crate::support::interner::SliceInterner;
use crate::support::tuples;
use crate::transducer::Transducer;
use crate::{Automaton, LimitError, Limits};

/// A rule of the input automaton, between sites.
struct SiteRule {
    /// In the alphabet of the result.
    label: u32,
    /// In the transducer's input, unless it is foreign to that. Then only a deleted subtree can hold it.
    symbol: Option<u32>,
    children: Vec<u32>,
    target: u32,
}

enum Halt {
    NewQuestion,
    Limit(LimitError),
}

impl From<LimitError> for Halt {
    fn from(error: LimitError) -> Self {
        Self::Limit(error)
    }
}

struct Search<'a> {
    transducer: &'a Transducer,
    values: Values<Reached<'a>>,
    /// The look-ahead automaton, if there is one.
    ahead: Option<Reached<'a>>,
    /// For each site its questions: a state, then the values of its arguments.
    questions: Vec<SliceInterner<u32>>,
    /// Each is a site, the set of look-ahead states that is reached, and then the answers.
    behaviors: SliceInterner<u32>,
    draft: Draft,
    rule_bytes: usize,
}

/// The trees of `inputs` that have an output which `outputs` accepts, or if not `accepted`, rejects.
pub fn inputs_with_output(
    transducer: &Transducer,
    inputs: &Automaton,
    outputs: &Automaton,
    accepted: bool,
    limits: &Limits,
) -> Result<Automaton, LimitError> {
    let program = transducer.program();
    let inputs = inputs.reduce(limits)?;
    let outputs = with_joins(program, &outputs.simplified(limits), limits)?;
    let reached = Reached::new(&outputs, &program.output);
    let values = Values::new(reached, program, limits.meter("inverse type inference"));
    let ahead =
        program.extras.ahead.as_ref().map(|ahead| Reached::new(&ahead.automaton, &program.input));
    let draft = Draft::new(&transducer.input().union(inputs.alphabet()), 0);
    let mut search = Search {
        transducer,
        values,
        ahead,
        questions: Vec::new(),
        behaviors: SliceInterner::default(),
        draft,
        rule_bytes: 0,
    };
    let (roots, rules) = search.sites(&inputs)?;
    let uses = rules.iter().zip(0..).flat_map(|(rule, id)| {
        rule.children.iter().zip(0..).map(move |(&site, position)| (site, (id, position)))
    });
    let uses: Groups<(usize, usize)> = Groups::new(search.questions.len(), uses);
    while !search.saturate(&rules, &uses)? {}
    let Search { values, mut questions, behaviors, mut draft, .. } = search;
    draft.states = behaviors.len() as u32;
    let is_final = |&behavior: &u32| {
        let [site, _, ref answers @ ..] = behaviors[behavior] else { return false };
        roots.contains(&site)
            && transducer.program().starts.iter().any(|&start| {
                let atoms =
                    values.members(answers[questions[site as usize].intern(&[start]) as usize]);
                atoms.iter().any(|&atom| values.atoms.subsets.is_accepting(atom) == accepted)
            })
    };
    draft.finals = (0..draft.states).filter(is_final).collect();
    Ok(draft.finish().trim())
}

/// The calls that `visitors` of a node can make on its children, at once or through states that stay on it.
fn calls_on_children(
    transducer: &Transducer,
    visitors: &[u32],
    symbol: u32,
) -> Vec<(u32, Option<usize>)> {
    let mut states = visitors.to_vec();
    let mut calls = Vec::new();
    let mut done = 0;
    while let Some(&state) = states.get(done) {
        done += 1;
        for rule in transducer.possible_rules(state, symbol) {
            for call @ (callee, input) in transducer.program().rules[rule].calls() {
                if input.is_some() {
                    calls.push(call);
                } else if !transducer.program().bottom_up && !states.contains(&callee) {
                    states.push(callee);
                }
            }
        }
    }
    calls.sort_unstable();
    calls.dedup();
    calls
}

impl Search<'_> {
    /// The sites at the root, and the rules between all that they lead to.
    fn sites(&mut self, inputs: &Automaton) -> Result<(Vec<u32>, Vec<SiteRule>), LimitError> {
        let (program, by_target) = (self.transducer.program(), inputs.rules_by_target());
        let symbols = inputs.alphabet().indices_in(&program.input);
        let labels = inputs.alphabet().indices_in(&self.draft.alphabet);
        // Guessing the states of a bottom-up transducer from the root would only multiply the sites.
        let everywhere = program.bottom_up.then(|| program.main_states().collect::<Vec<_>>());
        let (mut sites, mut rules) = (SliceInterner::default(), Vec::new());
        let site = |sites: &mut SliceInterner<u32>, state: u32, visitors: &[u32]| {
            sites.intern(&[&[state], everywhere.as_deref().unwrap_or(visitors)].concat())
        };
        let roots =
            inputs.finals().iter().map(|&state| site(&mut sites, state, &program.starts)).collect();
        while self.questions.len() < sites.len() {
            let target = self.questions.len() as u32;
            let (state, visitors) = (sites[target][0], sites[target][1..].to_vec());
            let mut questions = SliceInterner::default();
            visitors
                .iter()
                .filter(|&&visitor| program.parameters(visitor) == 0)
                .for_each(|&visitor| _ = questions.intern(&[visitor]));
            self.questions.push(questions);
            for &id in &by_target[state] {
                let symbol = symbols[id.symbol as usize];
                let calls = symbol.map_or_else(Vec::new, |symbol| {
                    calls_on_children(self.transducer, &visitors, symbol)
                });
                let child = |(position, &child): (usize, &u32)| {
                    let visitors: Vec<u32> = calls
                        .iter()
                        .filter(|call| call.1 == Some(position))
                        .map(|call| call.0)
                        .collect();
                    site(&mut sites, child, &visitors)
                };
                rules.push(SiteRule {
                    label: labels[id.symbol as usize].expect("the union has it"),
                    symbol,
                    children: inputs.rule(id).0.iter().enumerate().map(child).collect(),
                    target,
                });
                self.values.meter.step(64 + 16 * calls.len())?;
            }
            self.values.meter.subsets(sites.len())?;
            self.values.account(sites.bytes() + 64 * rules.len())?;
        }
        Ok((roots, rules))
    }

    /// Finds all behaviors, unless a new question turns up.
    fn saturate(
        &mut self,
        rules: &[SiteRule],
        uses: &Groups<(usize, usize)>,
    ) -> Result<bool, LimitError> {
        (self.behaviors, self.draft, self.rule_bytes) =
            (SliceInterner::default(), Draft::new(&self.draft.alphabet, 0), 0);
        let (mut done, mut complete) = (vec![Vec::new(); self.questions.len()], true);
        for rule in rules.iter().filter(|rule| rule.children.is_empty()) {
            self.apply(rule, &[])?;
        }
        let mut current = 0;
        while complete && (current as usize) < self.behaviors.len() {
            let site = self.behaviors[current][0];
            done[site as usize].push(current);
            for (rule, position) in
                uses[site].iter().map(|&(rule, position)| (&rules[rule], position))
            {
                let choices = rule.children.iter().enumerate().map(|(index, &child)| {
                    let all = &done[child as usize][..];
                    if child != site || index > position {
                        all
                    } else if index == position {
                        &all[all.len() - 1..]
                    } else {
                        &all[..all.len() - 1]
                    }
                });
                tuples::try_for_each(&choices.collect::<Vec<_>>(), |children| {
                    self.apply(rule, children).map(|known| complete &= known)
                })?;
            }
            current += 1;
        }
        Ok(complete)
    }

    /// Adds the rule over these behaviors, and says whether they could answer all that it asks.
    fn apply(&mut self, rule: &SiteRule, children: &[u32]) -> Result<bool, LimitError> {
        let below: Vec<u32> = children.iter().map(|&child| self.behaviors[child][1]).collect();
        let reached = self
            .ahead
            .as_mut()
            .zip(rule.symbol)
            .map_or(EMPTY, |(ahead, symbol)| ahead.node(symbol, &below));
        let mut behavior = vec![rule.target, reached];
        let mut known = true;
        let mut node = Node {
            transducer: self.transducer,
            questions: &mut self.questions,
            behaviors: &self.behaviors,
            symbol: rule.symbol,
            reached: self.ahead.as_ref().map(|ahead| ahead.subsets.set(reached)),
            children,
            cycle: Cycle::default(),
        };
        for index in 0..node.questions[rule.target as usize].len() as u32 {
            let question = node.questions[rule.target as usize][index].to_vec();
            match node.settle(&mut self.values, question[0], &question[1..]) {
                Ok(value) => behavior.push(value),
                Err(Halt::NewQuestion) => known = false,
                Err(Halt::Limit(error)) => return Err(error),
            }
        }
        if known {
            self.draft.rule(rule.label, children.iter().copied(), self.behaviors.intern(&behavior));
            self.rule_bytes += 4 * (children.len() + 1);
        }
        self.values.meter.step(16)?;
        self.values.meter.subsets(self.behaviors.len())?;
        self.values.account(self.rule_bytes + self.behaviors.bytes())?;
        Ok(known)
    }
}

/// An input node of which the symbol and the behaviors of the children are known.
struct Node<'a> {
    transducer: &'a Transducer,
    questions: &'a mut [SliceInterner<u32>],
    behaviors: &'a SliceInterner<u32>,
    symbol: Option<u32>,
    /// The states that it reaches in the look-ahead automaton.
    reached: Option<Window<'a>>,
    children: &'a [u32],
    cycle: Cycle,
}

/// The search for a least fixed point, where states that stay on a node may call each other in a cycle.
#[derive(Default)]
struct Cycle {
    /// The answer to each question so far.
    answers: FxHashMap<Vec<u32>, u32>,
    /// The questions that have been asked in this round.
    asked: FxHashSet<Vec<u32>>,
    has_grown: bool,
}

impl Node<'_> {
    /// The answer to a question, once the states that stay on the node add nothing more to it.
    fn settle(
        &mut self,
        values: &mut Values<Reached<'_>>,
        state: u32,
        arguments: &[u32],
    ) -> Result<u32, Halt> {
        loop {
            self.cycle.asked.clear();
            let value = self.answer(values, state, arguments)?;
            if !std::mem::take(&mut self.cycle.has_grown) {
                return Ok(value);
            }
        }
    }

    /// The answer so far of a state that stays on the node.
    fn stay(
        &mut self,
        values: &mut Values<Reached<'_>>,
        state: u32,
        arguments: &[u32],
    ) -> Result<u32, Halt> {
        if !self.transducer.program().extras.may_cycle {
            return self.answer(values, state, arguments);
        }
        let question = [&[state], arguments].concat();
        let known = self.cycle.answers.get(&question).copied().unwrap_or(NOTHING);
        if !self.cycle.asked.insert(question.clone()) {
            return Ok(known);
        }
        let more = self.answer(values, state, arguments)?;
        let value = values.union(known, more);
        self.cycle.has_grown |= value != known;
        self.cycle.answers.insert(question, value);
        Ok(value)
    }

    fn answer(
        &mut self,
        values: &mut Values<Reached<'_>>,
        state: u32,
        arguments: &[u32],
    ) -> Result<u32, Halt> {
        let (transducer, mut value) = (self.transducer, NOTHING);
        let Some(symbol) = self.symbol else { return Ok(NOTHING) };
        let reached = self.reached;
        let reaches = |test: u32| reached.is_some_and(|states| states.contains(test));
        for rule in transducer.rules_for(state, symbol, reaches) {
            let more = values.evaluate(
                &transducer.program().rules[rule].right,
                arguments,
                &mut |values, state, input, arguments| {
                    let Some(input) = input else { return self.stay(values, state, arguments) };
                    let behavior = &self.behaviors[self.children[input]];
                    let question = self.questions[behavior[0] as usize]
                        .intern(&[&[state], arguments].concat());
                    behavior.get(2 + question as usize).copied().ok_or(Halt::NewQuestion)
                },
            )?;
            value = values.union(value, more);
        }
        Ok(value)
    }
}
