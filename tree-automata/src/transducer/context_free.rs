//! Context-free tree grammars (TATA 2.5): macro transducers that read no input.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fmt;

use rustc_hash::FxHashSet;

use super::Transducer;
use super::languages::solve::Solver;
use super::languages::values::{Atoms, NOTHING, Values};
use super::program::{Program, Strategy};
use super::steps::{Forms, distinct_nodes};
use super::subject::Subject;
use super::syntax::context_free::{read_cftg, write_cftg};
use crate::limits::Meter;
use crate::support::NONE;
use crate::support::groups::Groups;
use crate::syntax::parse_text;
use crate::tree::store::Store;
use crate::typed::input::engine_tree;
use crate::{Alphabet, AnyTree, LimitError, Limits, ParseError, Tree};

/// A grammar whose nonterminals have parameters. Cheap to clone. `Display` prints what
/// [`parse`](Self::parse) reads.
///
/// ```
/// use tree_automata::{ContextFreeGrammar, Limits, Strategy, Tree};
///
/// let rules = "start S; S -> Dup(N); N -> z | s(N); Dup(x) -> pair(x, x);";
/// let grammar = ContextFreeGrammar::parse(&"pair/2, s/1, z/0".parse()?, rules)?;
/// let (unequal, limits): (Tree, _) = ("pair(z, s(z))".parse()?, Limits::default());
/// assert!(grammar.accepts(&unequal, &limits)?);
/// assert!(!grammar.with_strategy(Strategy::Io).accepts(&unequal, &limits)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct ContextFreeGrammar(Transducer);

/// The class of a tree is the subtree of one given tree that it equals, or `NONE`.
struct Subtrees {
    store: Store,
    by_first_child: Groups<u32>,
    work: usize,
}

impl Subtrees {
    fn new(store: Store) -> Self {
        let parents = (0..store.len() as u32).map(|node| {
            (store.children(node).first().map_or(store.len() as u32, |&child| child), node)
        });
        Self { by_first_child: Groups::new(store.len() + 1, parents), store, work: 0 }
    }
}

impl Atoms for Subtrees {
    fn nodes(
        &mut self,
        symbol: u32,
        children: &[&[u32]],
        _: &mut Meter,
    ) -> Result<Vec<u32>, LimitError> {
        let leaves = [self.store.len() as u32];
        let firsts =
            children.first().copied().unwrap_or(&leaves).iter().filter(|&&first| first != NONE);
        let fits = |&node: &u32| {
            self.store.label(node) == symbol
                && self
                    .store
                    .children(node)
                    .iter()
                    .zip(children)
                    .all(|(child, atoms)| atoms.binary_search(child).is_ok())
        };
        let mut nodes: Vec<u32> = firsts
            .flat_map(|&first| &self.by_first_child[first])
            .inspect(|_| self.work += 8)
            .copied()
            .filter(fits)
            .collect();
        let all = children.iter().fold(1, |all: usize, atoms| all.saturating_mul(atoms.len()));
        nodes.extend((nodes.len() < all).then_some(NONE));
        Ok(nodes)
    }

    fn account(&mut self, meter: &mut Meter) -> Result<usize, LimitError> {
        meter.step(std::mem::take(&mut self.work)).map(|()| 0)
    }
}

impl ContextFreeGrammar {
    /// Reads directives and rules as `cftg!` takes them.
    ///
    /// # Errors
    /// The same faults as the macro finds, with line and column.
    pub fn parse(alphabet: &Alphabet, rules: &str) -> Result<Self, ParseError> {
        parse_text(rules, |reader| read_cftg(reader, alphabet)).map(Self::new)
    }

    pub(super) fn new(program: Program) -> Self {
        Self(Transducer::new(program))
    }

    /// The alphabet.
    pub fn alphabet(&self) -> &Alphabet {
        self.0.output()
    }

    /// The order of derivation.
    pub fn strategy(&self) -> Strategy {
        self.0.strategy()
    }

    /// The same rules under another strategy.
    #[must_use]
    pub fn with_strategy(&self, strategy: Strategy) -> Self {
        Self::new(Program { strategy, ..self.0.program().clone() })
    }

    /// The first sentential form: the start nonterminal, as a symbol.
    pub fn start(&self) -> Tree {
        Forms::new(&self.0, 0).call(self.0.program().starts[0], Vec::new())
    }

    /// The forms after each derivation step that the strategy allows, from left to right.
    pub fn successors(&self, form: &Tree) -> Vec<Tree> {
        let forms = Forms::new(&self.0, 0);
        forms.places(form).flat_map(|place| forms.steps_at(form, &place)).collect()
    }

    fn solver(&self, trees: Store, meter: Meter) -> Solver<Subtrees> {
        let mut input = Store::default();
        input.add(0, NONE, &[]);
        let values = Values::new(Subtrees::new(trees), self.0.program(), meter);
        Solver::new(&self.0, Subject::new(&self.0, input), values)
    }

    /// Whether the grammar derives the tree. It always ends, also on rules that delete, copy or are
    /// left-recursive, as it works on the finitely many subtrees of `tree`.
    ///
    /// Under IO the time is polynomial, with the number of parameters in the exponent. Under OI,
    /// where the problem is NP-hard, it can be exponential.
    ///
    /// # Errors
    /// A limit is passed.
    pub fn accepts(&self, tree: &impl AnyTree, limits: &Limits) -> Result<bool, LimitError> {
        let mut store = Store::default();
        let root = store.add_tree(&engine_tree(tree), self.alphabet());
        let mut solver = self.solver(store, limits.meter("deciding membership"));
        let value = solver.solve(self.0.program().starts[0], 0, &[])?;
        Ok(solver.values.members(value).contains(&root))
    }

    /// Whether it derives no tree.
    ///
    /// # Errors
    /// A limit is passed: under OI, the time can be exponential in the number of parameters.
    pub fn is_empty(&self, limits: &Limits) -> Result<bool, LimitError> {
        Ok(self.solver(Store::default(), limits.meter("deciding emptiness")).solve(
            self.0.program().starts[0],
            0,
            &[],
        )? == NOTHING)
    }

    /// The derived trees, lazily and each once, searching the smallest sentential forms first.
    ///
    /// Every tree comes in time. The limit on steps holds for each item anew, and an error is the last
    /// item: rules that delete can have endless derivations for finitely many trees.
    pub fn trees(&self, limits: &Limits) -> impl Iterator<Item = Result<Tree, LimitError>> + use<> {
        let (transducer, mut solver) =
            (self.0.clone(), self.solver(Store::default(), limits.meter("listing derivations")));
        let (mut queue, mut seen) = (
            BinaryHeap::from([Reverse((0, 0, self.start()))]),
            FxHashSet::from_iter([self.start()]),
        );
        std::iter::from_fn(move || {
            let forms = Forms::new(&transducer, 0);
            solver.values.meter.restart();
            let mut search = || {
                while let Some(Reverse((_, _, form))) = queue.pop() {
                    let Some(place) = forms.places(&form).next() else {
                        return Ok(Some(form.clone()));
                    };
                    for next in forms.steps_at(&form, &place) {
                        solver.values.meter.rewrite()?;
                        solver.values.meter.step(256 * distinct_nodes(&next))?;
                        solver.held += 256 * (place.0.path().len() + 2);
                        if seen.insert(next.clone())
                            && derives_something(&forms, &mut solver, &next)?
                        {
                            queue.push(Reverse((next.size(), seen.len(), next)));
                        }
                    }
                }
                Ok(None)
            };
            search().inspect_err(|_| queue.clear()).transpose()
        })
    }
}

/// With no subtrees to tell apart, there are two values: nothing, and something.
fn derives_something(
    forms: &Forms<'_>,
    solver: &mut Solver<Subtrees>,
    form: &Tree,
) -> Result<bool, LimitError> {
    let something = solver.values.collect(vec![NONE]);
    let value = form.try_fold(|node, below: &[u32]| match forms.state(node) {
        Some(state) if solver.values.strategy == Strategy::Oi || !below.contains(&NOTHING) => {
            solver.solve(state, 0, below)
        }
        _ => Ok(if below.contains(&NOTHING) { NOTHING } else { something }),
    })?;
    solver.values.account(solver.held)?;
    Ok(value != NOTHING)
}

impl fmt::Display for ContextFreeGrammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_cftg(f, self.0.program())
    }
}

impl fmt::Debug for ContextFreeGrammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ContextFreeGrammar over {:?}:\n{self}", self.alphabet())
    }
}
