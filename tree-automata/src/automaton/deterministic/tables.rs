//! The tuned path: a deterministic automaton as one array, and the loops that run it.

use super::{DeterministicAutomaton, Diagram};
use crate::support::interner::SliceInterner;
use crate::typed::flat::PostOrder;
use crate::typed::input::Form;
use crate::typed::shape::{self, Shape, StackBudget, Visitor};
use crate::{Alphabet, Automaton, Limits};

/// How to find the state of a node of one symbol: `[offset, stride, rank]`.
///
/// Up to rank 2 it is `cells[offset + stride * a + b]`, where `a` and `b` are the last two states
/// computed. The stride is 0 below rank 2, and a constant's state is repeated for every `b`; so one
/// formula serves all three ranks, and the run never branches on the symbol.
///
/// A stride of `DIAGRAM` says that the cells at `offset` hold a diagram instead: the offset of its
/// first row, then that of each position's classes. A row holds the offsets of the next rows.
pub type Step = [u32; 3];

const DIAGRAM: u32 = u32::MAX;

/// The cells to spend on square tables for binary symbols; past it they keep their diagrams.
const SQUARE_CELLS: usize = 1 << 15;

/// Transition tables, as generated code holds them in a `static`.
#[derive(Clone, Copy, Debug)]
pub struct Tables<'a> {
    /// One for each symbol.
    pub steps: &'a [Step],
    /// What the steps point into.
    pub cells: &'a [u32],
    /// Whether each state is final.
    pub finals: &'a [bool],
}

/// Transition tables as they are made.
#[derive(Clone, Debug, Default)]
pub struct OwnedTables {
    /// One for each symbol.
    pub steps: Vec<Step>,
    /// What the steps point into.
    pub cells: Vec<u32>,
    /// Whether each state is final.
    pub finals: Vec<bool>,
}

/// Cells in which equal runs are stored once.
#[derive(Default)]
struct Cells(SliceInterner<u32>);

impl Cells {
    fn add(&mut self, run: impl Iterator<Item = u32>) -> u32 {
        let id = self.0.intern(&run.collect::<Vec<_>>());
        self.0.offset(id) as u32
    }

    fn add_diagram(&mut self, diagram: &Diagram, states: std::ops::Range<u32>) -> u32 {
        let mut after: Option<Vec<u32>> = None;
        for level in diagram.levels.iter().rev() {
            let cell = |&next: &u32| after.as_ref().map_or(next, |rows| rows[next as usize]);
            after = Some(level.rows().map(|row| self.add(row.iter().map(cell))).collect());
        }
        let classes = diagram
            .levels
            .iter()
            .map(|level| self.add(states.clone().map(|q| level.class(q) as u32)));
        let header: Vec<u32> = after.into_iter().flatten().chain(classes).collect();
        self.add(header.into_iter())
    }
}

impl OwnedTables {
    /// The tables of the minimal automaton, or within the limits at least of a deterministic one,
    /// unless they would have more than `cells` cells.
    pub fn within(source: &Automaton, limits: &Limits, cells: usize) -> Option<Self> {
        let deterministic = source.simplified(limits).determinize(limits).ok()?;
        let (automaton, alphabet) =
            (&deterministic.minimize(limits).unwrap_or(deterministic), source.alphabet());
        let levels = automaton
            .diagrams
            .iter()
            .flat_map(|diagram| &diagram.levels)
            .filter(|level| level.classes > 1);
        let least: usize = levels.map(|level| level.next.len()).sum();
        (least <= 4 * cells)
            .then(|| Self::new(automaton, alphabet))
            .filter(|tables| tables.cells.len() <= cells)
    }

    /// The tables of `automaton`, with its symbols in the order of `alphabet`.
    pub(super) fn new(automaton: &DeterministicAutomaton, alphabet: &Alphabet) -> Self {
        let (n, states) = (automaton.state_count(), automaton.state_ids());
        let (mut cells, mut spare) = (Cells::default(), SQUARE_CELLS);
        let step = |symbol: u32| {
            let diagram = &automaton.diagrams[symbol as usize];
            let (offset, stride) = match diagram.levels.len() {
                0 | 1 => (cells.add(states.clone().map(|b| automaton.step(symbol, &[b]))), 0),
                2 if n.saturating_mul(n) <= spare => {
                    spare -= n * n;
                    let pairs = states.clone().flat_map(|a| states.clone().map(move |b| [a, b]));
                    (cells.add(pairs.map(|pair| automaton.step(symbol, &pair))), n as u32)
                }
                _ => (cells.add_diagram(diagram, states.clone()), DIAGRAM),
            };
            [offset, stride, diagram.levels.len() as u32]
        };
        let symbols = alphabet.indices_in(automaton.alphabet()).into_iter().flatten();
        let steps = symbols.filter(|_| n > 0).map(step).collect();
        Self { steps, cells: cells.0.into_items(), finals: automaton.finals.clone() }
    }

    /// The state that a tree reaches, unless it has a symbol that `alphabet` lacks.
    pub(super) fn run(&self, alphabet: &Alphabet, nodes: &PostOrder) -> Option<u32> {
        let symbols = nodes.alphabet.indices_in(alphabet);
        if symbols.contains(&None) && nodes.symbols.iter().any(|&s| symbols[s as usize].is_none()) {
            return None;
        }
        let steps: Vec<Step> =
            symbols.iter().map(|s| self.steps[s.unwrap_or(0) as usize]).collect();
        Some(Tables { steps: &steps, cells: &self.cells, finals: &self.finals }.run_array(nodes))
    }
}

impl Tables<'_> {
    /// Whether the tree is accepted.
    #[inline]
    pub fn accepts<T: Shape>(
        &self,
        tree: Form<'_, T>,
        run_enum: impl FnOnce(&T, StackBudget) -> u32,
    ) -> bool {
        let state = match tree {
            Form::Enum(tree) => run_enum(tree, StackBudget::start()),
            Form::Flat(flat) => self.run_array(&flat.nodes),
        };
        self.finals[state as usize]
    }

    /// The state of a node, given `recurse` for its children. Generated code passes a function that
    /// only calls this one, so that the tables are constants in it.
    #[inline(always)]
    pub fn run_enum<T: Shape>(
        &self,
        tree: &T,
        budget: StackBudget,
        recurse: impl Fn(&T, StackBudget) -> u32,
    ) -> u32 {
        if budget.is_spent() {
            return self.run_deep(tree);
        }
        tree.__visit(Node { tables: self, budget, recurse })
    }

    #[cold]
    #[inline(never)]
    fn run_deep<T: Shape>(&self, tree: &T) -> u32 {
        shape::fold(tree, |_, symbol, states| self.step(symbol, states))
    }

    #[inline]
    pub(crate) fn step(&self, symbol: u32, mut states: impl Iterator<Item = u32>) -> u32 {
        let [offset, stride, _] = self.steps[symbol as usize];
        if stride == DIAGRAM {
            return self.walk(offset, states);
        }
        let index = match (states.next(), states.next()) {
            (Some(a), Some(b)) => a * stride + b,
            (only, _) => only.unwrap_or(0),
        };
        self.cells[(offset + index) as usize]
    }

    #[inline]
    fn walk(&self, offset: u32, states: impl Iterator<Item = u32>) -> u32 {
        let header = &self.cells[offset as usize..];
        states.zip(&header[1..]).fold(header[0], |row, (state, classes)| {
            self.cells[(row + self.cells[(classes + state) as usize]) as usize]
        })
    }

    fn run_array(&self, nodes: &PostOrder) -> u32 {
        let (mut small, mut large) = ([0; 64], Vec::new());
        if nodes.depth + 2 > small.len() {
            large.resize(nodes.depth + 2, 0);
        }
        let stack = if large.is_empty() { &mut small[..] } else { &mut large[..] };
        // `state` is the top of the stack, at `top`. Two slots below the first node hold state 0.
        let (mut state, mut top) = (0, 1);
        for &symbol in &nodes.symbols {
            let [offset, stride, rank] = self.steps[symbol as usize];
            let first = top + 1 - rank as usize;
            state = match stride {
                DIAGRAM => self.walk(offset, stack[first..=top].iter().copied()),
                _ => self.cells[(offset + stride * stack[top - 1] + state) as usize],
            };
            top = first;
            stack[top] = state;
        }
        state
    }
}

struct Node<'t, F> {
    tables: &'t Tables<'t>,
    budget: StackBudget,
    recurse: F,
}

impl<'a, T: Shape + 'a, F: Fn(&T, StackBudget) -> u32> Visitor<'a, T> for Node<'_, F> {
    type Output = u32;

    #[inline]
    fn node<const N: usize>(self, symbol: u32, children: [&'a T; N]) -> u32 {
        let mut states = [0; N];
        for index in 0..N {
            states[index] = (self.recurse)(children[index], self.budget);
        }
        self.tables.step(symbol, states.into_iter())
    }
}
