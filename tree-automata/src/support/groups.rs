//! Values grouped by a small key, in one allocation.

use std::ops::Index;

/// A list of values for each key below a bound, in the order given.
#[derive(Clone, Debug)]
pub struct Groups<T> {
    starts: Vec<u32>,
    values: Vec<T>,
}

impl<T: Copy + Default> Groups<T> {
    /// A counting sort of `pairs`.
    pub fn new(keys: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0u32; keys + 2];
        pairs.clone().for_each(|(key, _)| starts[key as usize + 2] += 1);
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let mut values = vec![T::default(); starts[keys + 1] as usize];
        pairs.for_each(|(key, value)| {
            let next = &mut starts[key as usize + 1];
            values[*next as usize] = value;
            *next += 1;
        });
        Self { starts, values }
    }
}

impl<T> Index<u32> for Groups<T> {
    type Output = [T];

    #[inline]
    fn index(&self, key: u32) -> &[T] {
        &self.values[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }
}

impl Groups<u32> {
    /// Reads the groups as a graph, and marks what `roots` reach in it.
    pub fn reachable(&self, roots: impl IntoIterator<Item = u32>) -> Vec<bool> {
        let mut seen = vec![false; self.starts.len() - 2];
        let mut pending: Vec<u32> = roots.into_iter().collect();
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut seen[node as usize], true) {
                pending.extend(&self[node]);
            }
        }
        seen
    }
}

/// The strongly connected component of each node of a graph (Kosaraju). An edge never leads to a
/// component with a smaller number.
pub fn components(nodes: usize, edges: impl Iterator<Item = (u32, u32)> + Clone) -> Vec<u32> {
    let (forward, backward) =
        (Groups::new(nodes, edges.clone()), Groups::new(nodes, edges.map(|(a, b)| (b, a))));
    let (mut seen, mut finished, mut path) = (vec![false; nodes], Vec::new(), Vec::new());
    for root in 0..nodes as u32 {
        path.extend((!std::mem::replace(&mut seen[root as usize], true)).then_some((root, 0)));
        while let Some((node, index)) = path.pop() {
            let Some(&next) = forward[node].get(index) else {
                finished.push(node);
                continue;
            };
            path.push((node, index + 1));
            path.extend((!std::mem::replace(&mut seen[next as usize], true)).then_some((next, 0)));
        }
    }
    let mut component = vec![super::NONE; nodes];
    for (number, root) in (0..).zip(finished.into_iter().rev()) {
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            if component[node as usize] == super::NONE {
                component[node as usize] = number;
                pending.extend(&backward[node]);
            }
        }
    }
    component
}
