//! The tuned path: a deterministic automaton as one array, and the loops that run it.

use crate::Alphabet;
use crate::typed::flat::PostOrder;

/// How to find the state of a node of one constructor: `[offset, stride, rank]`.
///
/// Up to rank 2 it is `cells[offset + stride * a + b]`, where `a` and `b` are the last two states
/// computed. The stride is 0 below rank 2, and a constant's state is repeated for every `b`; so one
/// formula serves all three ranks, and the run never branches on the symbol.
///
/// A stride of `DIAGRAM` says that the cells at `offset` hold a diagram instead: the offset of its
/// first row, then that of each position's classes. A row holds the offsets of the next rows.
pub type Step = [u32; 3];

pub(super) const DIAGRAM: u32 = u32::MAX;

/// Transition tables, as generated code holds them in a `static`.
#[derive(Clone, Copy, Debug)]
pub struct Tables<'a> {
    /// One for each constructor.
    pub steps: &'a [Step],
    /// For each constructor, the children that its state depends on. The last bit stands for all from there on.
    pub needs: &'a [u64],
    /// For each constructor, whether it is the cell of a list whose state does not depend on the order
    /// of its members. Such a list is read forward, as memory likes it.
    pub commutes: &'a [bool],
    /// What the steps point into.
    pub cells: &'a [u32],
    /// Whether each state of the root's sort is final.
    pub finals: &'a [bool],
}

/// Transition tables as they are made.
#[derive(Clone, Debug, Default)]
pub struct OwnedTables {
    /// One for each constructor.
    pub steps: Vec<Step>,
    /// For each constructor, the children that its state depends on.
    pub needs: Vec<u64>,
    /// For each constructor, whether it is the cell of a list that may be read in any order.
    pub commutes: Vec<bool>,
    /// What the steps point into.
    pub cells: Vec<u32>,
    /// Whether each state of the root's sort is final.
    pub finals: Vec<bool>,
}

impl OwnedTables {
    /// The state that a tree reaches, unless it has a symbol that `alphabet` lacks.
    pub(super) fn run(&self, alphabet: &Alphabet, nodes: &PostOrder) -> Option<u32> {
        let symbols: Vec<_> = nodes.labels.iter().map(|label| alphabet.index(label)).collect();
        if symbols.contains(&None) && nodes.symbols.iter().any(|&s| symbols[s as usize].is_none()) {
            return None;
        }
        let steps: Vec<Step> =
            symbols.iter().map(|s| self.steps[s.unwrap_or(0) as usize]).collect();
        Some(
            Tables {
                steps: &steps,
                needs: &[],
                commutes: &[],
                cells: &self.cells,
                finals: &self.finals,
            }
            .run_array(nodes),
        )
    }
}

impl Tables<'_> {
    /// Whether the state of a constructor depends on this child. If not, any state of its sort will do, such as 0.
    #[inline(always)]
    pub const fn needs(&self, constructor: usize, child: u32) -> bool {
        let bit = if child < 63 { child } else { 63 };
        self.needs[constructor] >> bit & 1 == 1
    }

    /// The state of a constructor over children in these states.
    #[inline(always)]
    pub fn state(&self, constructor: u32, children: &[u32]) -> u32 {
        let [offset, stride, _] = self.steps[constructor as usize];
        match *children {
            [] => self.cells[offset as usize],
            [only] => self.cells[(offset + only) as usize],
            [first, second] if stride != DIAGRAM => {
                self.cells[(offset + first * stride + second) as usize]
            }
            _ => self.walk(offset, children.iter().copied()),
        }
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

    #[inline(always)]
    fn walk(&self, offset: u32, states: impl Iterator<Item = u32>) -> u32 {
        let mut place = offset as usize;
        let mut row = self.cells[place];
        for state in states {
            place += 1;
            let class = self.cells[(self.cells[place] + state) as usize];
            row = self.cells[(row + class) as usize];
        }
        row
    }

    pub(super) fn run_array(&self, nodes: &PostOrder) -> u32 {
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
