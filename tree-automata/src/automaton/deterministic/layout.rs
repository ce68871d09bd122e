//! Lays a deterministic automaton out as [tables](super::tables).
//!
//! A Rust value is always well-sorted, so its run need not check that. Each sort numbers only the
//! states that its own trees reach, and a child on which a node's state does not depend is never
//! visited. A grammar that restricts only statements thus skips every expression.

use rustc_hash::FxHashMap;

use super::tables::{DIAGRAM, OwnedTables, Step};
use super::{DeterministicAutomaton, Diagram};
use crate::support::index::IdVec;
use crate::support::interner::SliceInterner;
use crate::tree::Signature;
use crate::tree::sorts::{Constructor, SortId};
use crate::{Automaton, Limits};

/// The cells to spend on square tables for binary symbols; past it they keep their diagrams.
const SQUARE_CELLS: usize = 1 << 15;

struct Layout<'a> {
    automaton: &'a DeterministicAutomaton,
    /// For each sort the states that its trees reach, in order. A state's place here is its number.
    states: IdVec<SortId, Vec<u32>>,
    /// Equal runs of cells are stored once.
    cells: SliceInterner<u32>,
    spare: usize,
}

impl OwnedTables {
    /// The tables of the minimal automaton, or within the limits at least of a deterministic one,
    /// unless they would have more than `cells` cells.
    pub fn within(source: &Automaton, limits: &Limits, cells: usize) -> Option<Self> {
        let deterministic = source.simplified(limits).determinize(limits).ok()?;
        let automaton = deterministic.minimize(limits).unwrap_or(deterministic);
        let levels = automaton.diagrams.iter().flat_map(|diagram| &diagram.levels);
        let least: usize =
            levels.filter(|level| level.classes > 1).map(|level| level.next.len()).sum();
        let tables =
            (least <= 4 * cells).then(|| Self::new(&automaton, &Signature::of(source.alphabet())));
        tables.filter(|tables| tables.cells.len() <= cells)
    }

    /// The tables of `automaton`, with a step for each constructor of `signature`.
    pub(super) fn new(automaton: &DeterministicAutomaton, signature: &Signature) -> Self {
        let constructors = signature.sorts.constructors();
        let mut tables = Self::default();
        if automaton.state_count() == 0 {
            return tables;
        }
        let symbol = |constructor: &Constructor| automaton.alphabet().index(&constructor.symbol);
        let symbols: Vec<u32> = constructors.iter().filter_map(symbol).collect();
        let states = sort_states(automaton, signature, &symbols);
        let mut layout =
            Layout { automaton, states, cells: SliceInterner::default(), spare: SQUARE_CELLS };
        for (constructor, &symbol) in constructors.iter().zip(&symbols) {
            let (step, needs) = layout.step(constructor, symbol);
            tables.steps.push(step);
            tables.needs.push(needs);
            tables.commutes.push(layout.commutes(constructor, symbol));
        }
        let roots = layout.states[signature.root()].iter();
        tables.finals = roots.map(|&state| automaton.finals[state as usize]).collect();
        tables.cells = layout.cells.into_items();
        tables
    }
}

/// The nodes of each level of a diagram that children of the right sorts lead to, and then the states.
fn reachable(
    diagram: &Diagram,
    children: &[SortId],
    states: &IdVec<SortId, Vec<u32>>,
) -> Vec<Vec<u32>> {
    let mut nodes = vec![vec![diagram.start]];
    for (level, &sort) in diagram.levels.iter().zip(children) {
        let mut classes: Vec<usize> =
            states[sort].iter().map(|&state| level.class(state)).collect();
        classes.sort_unstable();
        classes.dedup();
        let mut next = Vec::new();
        for &node in &nodes[nodes.len() - 1] {
            next.extend(classes.iter().map(|&class| level.row(node)[class]));
        }
        next.sort_unstable();
        next.dedup();
        nodes.push(next);
    }
    nodes
}

fn sort_states(
    automaton: &DeterministicAutomaton,
    signature: &Signature,
    symbols: &[u32],
) -> IdVec<SortId, Vec<u32>> {
    if signature.is_plain() {
        return signature.sorts.for_each_sort(automaton.state_ids().collect());
    }
    let mut states = signature.sorts.for_each_sort(Vec::new());
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (constructor, &symbol) in signature.sorts.constructors().iter().zip(symbols) {
            let diagram = &automaton.diagrams[symbol as usize];
            for state in
                reachable(diagram, &constructor.children, &states).pop().unwrap_or_default()
            {
                let own: &mut Vec<u32> = &mut states[constructor.sort];
                has_grown |=
                    own.binary_search(&state).map_err(|place| own.insert(place, state)).is_err();
            }
        }
    }
    states
}

impl Layout<'_> {
    fn add(&mut self, run: &[u32]) -> u32 {
        let id = self.cells.intern(run);
        self.cells.offset(id) as u32
    }

    fn number(&self, sort: SortId, state: u32) -> u32 {
        self.states[sort].partition_point(|&other| other < state) as u32
    }

    /// Whether a constructor is the cell of a list in which any two neighbors can change places.
    fn commutes(&self, constructor: &Constructor, symbol: u32) -> bool {
        let [member, rest] = constructor.children[..] else { return false };
        let members = &self.states[member];
        let rests = &self.states[rest];
        let before = |member: u32, rest: u32| self.automaton.step(symbol, &[member, rest]);
        let swaps = |a: u32, b: u32| {
            rests.iter().all(|&rest| before(a, before(b, rest)) == before(b, before(a, rest)))
        };
        constructor.symbol.is_list()
            && members.len() * members.len() * rests.len() <= SQUARE_CELLS
            && members.iter().all(|&a| members.iter().take_while(|&&b| b < a).all(|&b| swaps(a, b)))
    }

    /// The step of a constructor, and the set of the children that its state depends on.
    fn step(&mut self, constructor: &Constructor, symbol: u32) -> (Step, u64) {
        let state =
            |children: &[u32]| self.number(constructor.sort, self.automaton.step(symbol, children));
        let rank = constructor.children.len() as u32;
        match constructor.children[..] {
            [] => {
                let most = self.states.iter().map(Vec::len).max().unwrap_or(0);
                ([self.add(&vec![state(&[]); most]), 0, rank], 0)
            }
            [only] => {
                let row: Vec<u32> =
                    self.states[only].iter().map(|&child| state(&[child])).collect();
                ([self.add(&row), 0, rank], u64::from(varies(&row)))
            }
            [first, second]
                if self.states[first].len() * self.states[second].len() <= self.spare =>
            {
                let mut square = Vec::new();
                for &a in &self.states[first] {
                    square.extend(self.states[second].iter().map(|&b| state(&[a, b])));
                }
                self.spare -= square.len();
                let stride = self.states[second].len();
                let rows: Vec<&[u32]> = square.chunks(stride.max(1)).collect();
                let needs =
                    u64::from(varies(&rows)) | u64::from(rows.iter().any(|row| varies(row))) << 1;
                ([self.add(&square), stride as u32, rank], needs)
            }
            _ => {
                let (offset, needs) = self.diagram(constructor, symbol);
                ([offset, DIAGRAM, rank], needs)
            }
        }
    }

    fn diagram(&mut self, constructor: &Constructor, symbol: u32) -> (u32, u64) {
        let diagram = &self.automaton.diagrams[symbol as usize];
        let mut nodes = reachable(diagram, &constructor.children, &self.states);
        let states = nodes.pop().unwrap_or_default();
        // What each node of the level after the current one has become: a state or an offset.
        let mut after: FxHashMap<u32, u32> =
            states.into_iter().map(|state| (state, self.number(constructor.sort, state))).collect();
        let mut header = Vec::new();
        let mut needs = 0;
        for (position, level) in diagram.levels.iter().enumerate().rev() {
            let own = &self.states[constructor.children[position]];
            let mut classes: Vec<usize> = own.iter().map(|&state| level.class(state)).collect();
            classes.sort_unstable();
            classes.dedup();
            let place =
                |&state: &u32| classes.partition_point(|&class| class < level.class(state)) as u32;
            let places: Vec<u32> = own.iter().map(place).collect();
            header.push(self.add(&places));
            let mut rows = FxHashMap::default();
            for &node in &nodes[position] {
                let row: Vec<u32> =
                    classes.iter().map(|&class| after[&level.row(node)[class]]).collect();
                needs |= u64::from(varies(&row)) << position.min(63);
                rows.insert(node, self.add(&row));
            }
            after = rows;
        }
        header.push(after[&diagram.start]);
        header.reverse();
        (self.add(&header), needs)
    }
}

fn varies<T: PartialEq>(items: &[T]) -> bool {
    items.windows(2).any(|pair| pair[0] != pair[1])
}
