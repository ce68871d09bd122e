//! The definitions, word for word and slow.

use std::collections::BTreeSet;

use tree_automata::{Automaton, Position, Strategy, Tree};

/// The states that a tree reaches (Drewes I, Definition 5), closed under epsilon rules.
pub fn reached(automaton: &Automaton, tree: &Tree) -> BTreeSet<usize> {
    let below: Vec<_> = tree.children().iter().map(|child| reached(automaton, child)).collect();
    let mut states = BTreeSet::new();
    loop {
        let known = states.clone();
        for rule in automaton.rules() {
            let applies = match rule.symbol() {
                Some(symbol) => {
                    symbol == tree.symbol()
                        && rule.children().zip(&below).all(|(q, set)| set.contains(&q.index()))
                }
                None => rule.children().all(|q| known.contains(&q.index())),
            };
            states.extend(applies.then_some(rule.target().index()));
        }
        if states == known {
            return states;
        }
    }
}

pub fn accepts(automaton: &Automaton, tree: &Tree) -> bool {
    let states = reached(automaton, tree);
    automaton.states().any(|state| state.is_final() && states.contains(&state.index()))
}

/// Rules `left -> right` over terms.
#[derive(Clone, Debug, Default)]
pub struct Rules(pub Vec<(Tree, Tree)>);

fn matches<'a>(pattern: &'a Tree, tree: &Tree, bound: &mut Vec<(&'a str, Tree)>) -> bool {
    let name = pattern.symbol().name();
    if !pattern.symbol().is_variable() {
        return pattern.symbol() == tree.symbol()
            && pattern.children().iter().zip(tree.children()).all(|(p, t)| matches(p, t, bound));
    }
    bound.push((name, tree.clone()));
    bound.iter().all(|(other, value)| *other != name || value == tree)
}

impl Rules {
    pub fn text(&self) -> String {
        self.0.iter().map(|(left, right)| format!("{left} -> {right};\n")).collect()
    }

    /// Every step (Drewes IV, Definition 2), with its position.
    pub fn steps(&self, tree: &Tree) -> Vec<(Position, Tree)> {
        let mut steps = Vec::new();
        for (position, subtree) in tree.positions() {
            for (left, right) in &self.0 {
                let mut bound = Vec::new();
                if matches(left, subtree, &mut bound) {
                    steps.push((
                        position.clone(),
                        tree.replace(&position, right.substitute(&bound)).unwrap(),
                    ));
                }
            }
        }
        steps
    }

    /// The steps that a strategy allows (Drewes IV, Definition 5).
    pub fn steps_under(&self, strategy: Option<Strategy>, tree: &Tree) -> Vec<(Position, Tree)> {
        let states: Vec<Position> =
            tree.positions().filter(|(_, node)| is_state(node)).map(|(p, _)| p).collect();
        let is_above = |a: &Position, b: &Position| a != b && b.path().starts_with(a.path());
        let mut steps = self.steps(tree);
        steps.retain(|(position, _)| match strategy {
            Some(Strategy::Io) => !states.iter().any(|state| is_above(position, state)),
            Some(Strategy::Oi) => !states.iter().any(|state| is_above(state, position)),
            None => true,
        });
        steps
    }

    /// All that `start` rewrites to, or `None` if that is too much to list.
    ///
    /// Under a strategy the allowed steps are independent, so only the leftmost place is tried.
    pub fn closure(&self, strategy: Option<Strategy>, start: &Tree) -> Option<BTreeSet<Tree>> {
        self.closure_by(start, |form| match self.steps_under(strategy, form) {
            steps if strategy.is_some() => leftmost(steps),
            steps => steps,
        })
    }

    fn closure_by(
        &self,
        start: &Tree,
        steps: impl Fn(&Tree) -> Vec<(Position, Tree)>,
    ) -> Option<BTreeSet<Tree>> {
        let (mut seen, mut pending) = (BTreeSet::from([start.clone()]), vec![start.clone()]);
        while let Some(tree) = pending.pop() {
            if seen.len() > 300 || tree.size() > 100 {
                return None;
            }
            pending.extend(
                steps(&tree)
                    .into_iter()
                    .map(|step| step.1)
                    .filter(|next| seen.insert(next.clone())),
            );
        }
        Some(seen)
    }

    /// The outputs of a bottom-up transducer whose final states are `q0` and `q1`. The order of its
    /// steps makes no difference, so it takes the leftmost.
    pub fn bottom_up_outputs(&self, input: &Tree) -> Option<BTreeSet<Tree>> {
        let forms = self.closure_by(input, |form| {
            let is_above_states = |position: &Position| {
                (0..position.path().len()).all(|n| {
                    !is_state(
                        form.subtree(&position.path()[..n].iter().copied().collect()).unwrap(),
                    )
                })
            };
            leftmost(self.steps(form).into_iter().filter(|step| is_above_states(&step.0)).collect())
        })?;
        Some(
            forms
                .iter()
                .filter(|form| ["q0", "q1"].contains(&form.symbol().name()))
                .map(|form| form.children()[0].clone())
                .collect(),
        )
    }

    /// The outputs of a top-down or macro transducer that starts in `q0`.
    pub fn outputs(&self, strategy: Strategy, input: &Tree) -> Option<BTreeSet<Tree>> {
        let forms = self.closure(Some(strategy), &Tree::new("q0", [input.clone()]))?;
        Some(forms.into_iter().filter(|form| !has_state(form)).collect())
    }
}

/// In tests, exactly the names of states and nonterminals begin with `q`.
pub fn is_state(tree: &Tree) -> bool {
    tree.symbol().name().starts_with('q')
}

pub fn has_state(tree: &Tree) -> bool {
    tree.positions().any(|(_, node)| is_state(node))
}

fn leftmost(steps: Vec<(Position, Tree)>) -> Vec<(Position, Tree)> {
    steps.iter().filter(|step| step.0 == steps[0].0).cloned().collect()
}
