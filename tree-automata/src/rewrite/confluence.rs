//! Critical pairs and local confluence (Knuth and Bendix, 1970; Huet, 1980).

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{Label, RewriteRule};
use super::{Order, RewriteSystem};
use crate::limits::Meter;
use crate::tree::lists::Cell;
use crate::tree::sorts::Descent;
use crate::tree::term::Term;
use crate::{Limit, LimitError, Limits, Position, Tree, Verdict};

/// The rewrites that each critical pair gets in the first round.
const FIRST_ALLOWANCE: u64 = 250;

/// A most general term that two rules rewrite at overlapping places, and the two results.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CriticalPair {
    peak: Tree,
    position: Position,
    rules: [usize; 2],
    results: [Tree; 2],
}

impl CriticalPair {
    /// The term. Variables of the second rule end with `'`.
    pub fn peak(&self) -> &Tree {
        &self.peak
    }

    /// Where the second rule applies. The first applies at the root.
    pub fn position(&self) -> &Position {
        &self.position
    }

    /// The two rules, counted from 0.
    pub fn rules(&self) -> [usize; 2] {
        self.rules
    }

    /// What each makes of the term.
    pub fn results(&self) -> &[Tree; 2] {
        &self.results
    }
}

impl std::fmt::Display for CriticalPair {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} <- {} -> {}", self.results[0], self.peak, self.results[1])
    }
}

/// A most general unifier, as bindings to apply in order.
fn unify(a: &Tree, b: &Tree) -> Option<Vec<(Tree, Tree)>> {
    let (mut pending, mut seen, mut bindings) =
        (vec![(a.clone(), b.clone())], FxHashSet::default(), Vec::new());
    while let Some((a, b)) = pending.pop() {
        let (a, b) = (apply(&bindings, &a), apply(&bindings, &b));
        let (a, b) = if b.symbol().is_variable() { (b, a) } else { (a, b) };
        if a == b || !seen.insert((a.clone(), b.clone())) {
            continue;
        } else if a.symbol().is_variable() && !b.contains(&a) {
            bindings.push((a, b));
        } else if a.symbol() == b.symbol() {
            pending.extend(a.children().iter().cloned().zip(b.children().iter().cloned()));
        } else {
            return None;
        }
    }
    Some(bindings)
}

fn apply(bindings: &[(Tree, Tree)], term: &Tree) -> Tree {
    bindings.iter().fold(term.clone(), |term, (variable, value)| {
        term.substitute(&[(variable.symbol().name(), value.clone())])
    })
}

impl RewriteSystem {
    pub(super) fn sides(&self, rule: &RewriteRule, suffix: &str) -> [Tree; 2] {
        let name = |variable: usize| match rule.variables[variable].as_str() {
            "_" => format!("_#{variable}{suffix}"),
            name => format!("{name}{suffix}"),
        };
        let tree = |term: &Term<Label>| {
            term.fold(|&label, children: Vec<Tree>| match label {
                Label::Join => Tree::from_parts(Cell::Join.symbol(), None, children.into()),
                Label::Symbol(symbol) => {
                    Tree::from_parts(self.alphabet().symbol(symbol).clone(), None, children.into())
                }
                Label::Variable(variable) => Tree::variable(&name(variable)),
            })
        };
        [tree(&rule.left), tree(&rule.right)]
    }

    /// The critical pairs, lazily. Two rules that overlap at the root give one pair, not two.
    /// Payloads play no part.
    pub fn critical_pairs(&self) -> impl Iterator<Item = CriticalPair> {
        self.rules().iter().enumerate().flat_map(move |(outer, rule)| {
            let [left, right] = self.sides(rule, "");
            let mut pairs = Vec::new();
            for (position, subterm) in left.positions() {
                let rules = self
                    .alphabet()
                    .index(subterm.symbol())
                    .map_or(&[][..], |symbol| self.rules_for(symbol));
                for inner in rules
                    .iter()
                    .map(|&inner| inner as usize)
                    .filter(|&inner| inner > outer || position != Position::root())
                {
                    let [pattern, replacement] = self.sides(&self.rules()[inner], "'");
                    let Some((bindings, rewritten)) =
                        unify(subterm, &pattern).zip(left.replace(&position, replacement))
                    else {
                        continue;
                    };
                    let results = [&right, &rewritten].map(|term| apply(&bindings, term).decoded());
                    pairs.push(CriticalPair {
                        peak: apply(&bindings, &left).decoded(),
                        position: Descent::along(&left, &position),
                        rules: [outer, inner],
                        results,
                    });
                }
            }
            pairs
        })
    }

    /// Whether any two steps from one term can be joined again; if not, a critical pair that cannot.
    /// For a system that terminates, that is confluence. Payloads play no part.
    ///
    /// ```
    /// use tree_automata::{Limits, RewriteSystem};
    ///
    /// let system = RewriteSystem::parse(&"f/1, a/0, b/0".parse()?, "f(x) -> x; f(a) -> b;")?;
    /// let pair = system.check_local_confluence(&Limits::default())?.counterexample().unwrap();
    /// assert_eq!(pair.to_string(), "a <- f(a) -> b");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// A limit is passed before some pair is decided, and no other pair fails.
    pub fn check_local_confluence(
        &self,
        limits: &Limits,
    ) -> Result<Verdict<CriticalPair>, LimitError> {
        let limits = &limits.for_call();
        // Each round gives each open pair more rewrites, so an endless one does not hide one that fails.
        let mut pairs: Box<dyn Iterator<Item = CriticalPair>> = Box::new(self.critical_pairs());
        let mut allowance = FIRST_ALLOWANCE;
        let mut too_large = None;
        loop {
            let mut open = Vec::new();
            for pair in pairs {
                match self.decide_pair(&pair, allowance, limits) {
                    Ok(true) => {}
                    Ok(false) => return Ok(Verdict::Fails(pair)),
                    Err(error) if limits.is_ended_by(&error) => return Err(error),
                    Err(error) if matches!(error.limit(), Limit::Rewrites(_)) => open.push(pair),
                    Err(error) => too_large = too_large.or(Some(error)),
                }
            }
            if open.is_empty() {
                return too_large.map_or(Ok(Verdict::Holds), Err);
            }
            pairs = Box::new(open.into_iter());
            allowance = allowance.saturating_mul(8);
        }
    }

    /// Whether a pair can be joined, by a search of at most `allowance` rewrites.
    fn decide_pair(
        &self,
        pair: &CriticalPair,
        allowance: u64,
        limits: &Limits,
    ) -> Result<bool, LimitError> {
        // Equal normal forms are the quick way.
        let normal_form =
            |term| self.normalize(term, Order::Innermost, &limits.for_rewrites(allowance)).ok();
        let [left, right] = &pair.results;
        if normal_form(left).is_some_and(|left| Some(left) == normal_form(right)) {
            return Ok(true);
        }
        self.are_joinable(
            &pair.results,
            &mut limits.for_rewrites(allowance).meter("joining a critical pair"),
        )
    }

    /// Searches breadth-first from both terms.
    fn are_joinable(&self, terms: &[Tree; 2], meter: &mut Meter) -> Result<bool, LimitError> {
        let (mut queue, mut side_of) =
            (VecDeque::from([0, 1].map(|side| (terms[side].clone(), side))), FxHashMap::default());
        while let Some((term, side)) = queue.pop_front() {
            match side_of.insert(term.clone(), side) {
                Some(other) if other != side => return Ok(true),
                Some(_) => continue,
                None => {}
            }
            let size = usize::try_from(term.size()).unwrap_or(usize::MAX).saturating_mul(128);
            for next in self.successors(&term) {
                meter.rewrite()?;
                meter.step(size)?;
                meter.store(size)?;
                queue.push_back((next, side));
            }
        }
        Ok(false)
    }
}
