//! Hopcroft's partition refinement, on a graph with labeled edges.

use std::ops::Range;

use super::groups::Groups;
use crate::LimitError;
use crate::limits::Meter;

/// An edge, as its head knows it. No element has two outgoing edges with one label.
#[derive(Clone, Copy, Default)]
pub struct Incoming {
    pub tail: u32,
    pub label: u32,
}

/// Elements in blocks. Each block is a range of `elements`, in which the marked ones come first.
struct Partition {
    elements: Vec<u32>,
    places: Vec<usize>,
    block_of: Vec<u32>,
    blocks: Vec<Range<usize>>,
    marked: Vec<usize>,
    touched: Vec<u32>,
}

impl Partition {
    fn new(keys: &[u32]) -> Self {
        let mut elements: Vec<u32> = (0..keys.len() as u32).collect();
        elements.sort_by_key(|&element| keys[element as usize]);
        let mut places = vec![0; keys.len()];
        let mut block_of = vec![0; keys.len()];
        let mut blocks = Vec::new();
        let mut place = 0;
        for block in elements.chunk_by(|&a, &b| keys[a as usize] == keys[b as usize]) {
            for &element in block {
                places[element as usize] = place;
                block_of[element as usize] = blocks.len() as u32;
                place += 1;
            }
            blocks.push(place - block.len()..place);
        }
        let marked = vec![0; blocks.len()];
        Self { elements, places, block_of, blocks, marked, touched: Vec::new() }
    }

    /// The element must not be marked yet.
    fn mark(&mut self, element: u32) {
        let block = self.block_of[element as usize];
        let marked = &mut self.marked[block as usize];
        if *marked == 0 {
            self.touched.push(block);
        }
        let from = self.places[element as usize];
        let to = self.blocks[block as usize].start + *marked;
        *marked += 1;
        self.elements.swap(from, to);
        self.places[self.elements[from] as usize] = from;
        self.places[element as usize] = to;
    }

    /// Parts the marked elements from the others. The smaller part of a block becomes a new one.
    fn split(&mut self) {
        while let Some(block) = self.touched.pop() {
            let Range { start, end } = self.blocks[block as usize];
            let middle = start + std::mem::take(&mut self.marked[block as usize]);
            if middle == end {
                continue;
            }
            let mut parts = [start..middle, middle..end];
            parts.sort_by_key(Range::len);
            let [smaller, larger] = parts;
            for &element in &self.elements[smaller.clone()] {
                self.block_of[element as usize] = self.blocks.len() as u32;
            }
            self.blocks[block as usize] = larger;
            self.blocks.push(smaller);
            self.marked.push(0);
        }
    }
}

/// The block of each element, in the coarsest partition where those of a block have the same key, and
/// their edges of each label lead to one block. It follows each edge a logarithmic number of times.
pub fn coarsest(
    keys: &[u32],
    edges: &Groups<Incoming>,
    meter: &mut Meter,
) -> Result<Vec<u32>, LimitError> {
    let mut partition = Partition::new(keys);
    let mut tails: Vec<Vec<u32>> = Vec::new();
    let mut labels = Vec::new();
    let mut splitter = 0;
    while let Some(block) = partition.blocks.get(splitter) {
        for &head in &partition.elements[block.clone()] {
            meter.step(8 + 8 * edges[head].len())?;
            for &Incoming { tail, label } in &edges[head] {
                let label = label as usize;
                if tails.len() <= label {
                    tails.resize(label + 1, Vec::new());
                }
                if tails[label].is_empty() {
                    labels.push(label);
                }
                tails[label].push(tail);
            }
        }
        for label in labels.drain(..) {
            tails[label].drain(..).for_each(|tail| partition.mark(tail));
            partition.split();
        }
        splitter += 1;
    }
    Ok(partition.block_of)
}
