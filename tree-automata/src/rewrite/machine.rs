//! Finds and rewrites redexes. It walks the tree with a zipper and marks what is in normal form, so
//! it never looks at a finished subtree again.

use super::RewriteSystem;
use super::syntax::Label;
use crate::LimitError;
use crate::limits::Meter;
use crate::support::NONE;
use crate::tree::store::Store;

/// Which redex is rewritten first. Among equals it is the leftmost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// One that has no redex below it: arguments first.
    #[default]
    Innermost,
    /// One that has no redex above it. It can end where innermost steps never do.
    Outermost,
}

/// Gives the tag of the node at this index of this rule's right side, from the tag that each node of
/// its left side matched.
pub(super) type Tagger<'a> = &'a mut dyn FnMut(usize, usize, &[u32]) -> u32;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Match {
    Yes,
    No,
    /// Only the equality of two subtrees is lacking.
    Nearly,
}

/// The nodes above the current one, each with the child that was taken.
type Path = Vec<(u32, usize)>;

/// How far the listing of successors has come.
pub(super) struct Search {
    path: Path,
    /// The current node and the rules tried at it; `None` at the end.
    at: Option<(u32, usize)>,
}

pub(super) struct Machine {
    system: RewriteSystem,
    pub store: Store,
    normal: Vec<bool>,
    /// For the last match: the node for each node of the left side, and for each variable.
    matched: Vec<u32>,
    values: Vec<u32>,
    scratch: Vec<u32>,
    work: usize,
}

impl Machine {
    pub fn new(system: &RewriteSystem) -> Self {
        // Only a repeated variable needs equal trees to have equal numbers, which costs a lookup.
        let store = if system.is_left_linear() { Store::unshared() } else { Store::default() };
        let (normal, matched, values, scratch) = Default::default();
        Self { system: system.clone(), store, normal, matched, values, scratch, work: 0 }
    }

    fn is_normal(&self, node: u32) -> bool {
        self.normal.get(node as usize) == Some(&true)
    }

    fn mark_normal(&mut self, node: u32) {
        self.normal.resize(self.store.len(), false);
        self.normal[node as usize] = true;
    }

    fn matches(&mut self, rule: u32, node: u32) -> Match {
        let rule = &self.system.rules()[rule as usize];
        self.matched.clear();
        self.matched.resize(rule.left.nodes().len(), node);
        self.values.clear();
        self.values.resize(rule.variables.len(), NONE);
        self.work += 4 + self.matched.len();
        let mut result = Match::Yes;
        for (index, pattern) in rule.left.nodes().iter().enumerate().rev() {
            let node = self.matched[index];
            match pattern.head {
                Label::Symbol(symbol, _) if symbol != self.store.label(node) => return Match::No,
                Label::Symbol(..) => pattern
                    .children
                    .iter()
                    .zip(self.store.children(node))
                    .for_each(|(&inner, &child)| self.matched[inner] = child),
                Label::Variable(variable)
                    if ![NONE, node]
                        .contains(&std::mem::replace(&mut self.values[variable], node)) =>
                {
                    result = Match::Nearly
                }
                Label::Variable(_) => {}
            }
        }
        result
    }

    /// The first rule that matches, or else whether one nearly does.
    fn find_rule(&mut self, node: u32) -> Result<u32, bool> {
        let (label, mut nearly) = (self.store.label(node), false);
        for index in 0..self.system.rules_for(label).len() {
            let rule = self.system.rules_for(label)[index];
            match self.matches(rule, node) {
                Match::Yes => return Ok(rule),
                other => nearly |= other == Match::Nearly,
            }
        }
        Err(nearly)
    }

    /// The right side of the rule that has just matched.
    fn build(&mut self, rule: u32, tagger: Tagger<'_>) -> u32 {
        self.matched.iter_mut().for_each(|node| *node = self.store.tag(*node));
        self.scratch.clear();
        for (index, node) in self.system.rules()[rule as usize].right.nodes().iter().enumerate() {
            let first = self.scratch.len() - node.children.len();
            let built = match node.head {
                Label::Variable(variable) => self.values[variable],
                Label::Symbol(symbol, _) => self.store.add(
                    symbol,
                    tagger(rule as usize, index, &self.matched),
                    &self.scratch[first..],
                ),
            };
            self.scratch.truncate(first);
            self.scratch.push(built);
            self.work += 16;
        }
        self.scratch[0]
    }

    /// `parent` with `child` at `index`.
    fn put(&mut self, (parent, index): (u32, usize), child: u32) -> u32 {
        if self.store.children(parent)[index] == child {
            return parent;
        }
        self.store.children(parent).clone_into(&mut self.scratch);
        self.scratch[index] = child;
        self.work += 16;
        self.store.add(self.store.label(parent), self.store.tag(parent), &self.scratch)
    }

    fn close(&mut self, path: &[(u32, usize)], node: u32) -> u32 {
        path.iter().rev().fold(node, |child, &frame| self.put(frame, child))
    }

    /// Rewrites to normal form, or only `once`. `None` means that there was no redex.
    pub fn run(
        &mut self,
        root: u32,
        order: Order,
        once: bool,
        meter: &mut Meter,
        tagger: Tagger<'_>,
    ) -> Result<Option<u32>, LimitError> {
        let (mut path, mut node, mut changed): (Path, _, _) = (Vec::new(), root, false);
        // The depth of the highest node on the path that nearly matches: any step below may complete that.
        let mut watched = usize::MAX;
        loop {
            meter.step(8 + std::mem::take(&mut self.work))?;
            if self.is_normal(node) {
                let Some(frame) = path.pop() else { return Ok(changed.then_some(node)) };
                node = self.put(frame, node);
                watched = if watched >= path.len() { usize::MAX } else { watched };
                continue;
            }
            let open = self.store.children(node).iter().position(|&child| !self.is_normal(child));
            let found = if order == Order::Outermost || open.is_none() {
                self.find_rule(node)
            } else {
                Err(false)
            };
            match (found, open) {
                (Err(_), None) => self.mark_normal(node),
                (Err(nearly), Some(index)) => {
                    watched = if nearly { watched.min(path.len()) } else { watched };
                    path.push((node, index));
                    node = self.store.children(node)[index];
                }
                (Ok(rule), _) => {
                    meter.rewrite()?;
                    meter.holding(self.store.bytes() as u64)?;
                    (node, changed) = (self.build(rule, tagger), true);
                    if once {
                        return Ok(Some(self.close(&path, node)));
                    } else if order == Order::Outermost {
                        let keep = path.len().saturating_sub(self.system.depth()).min(watched);
                        node = self.close(&path[keep..], node);
                        path.truncate(keep);
                        watched = usize::MAX;
                    }
                }
            }
        }
    }

    /// Begins to list the successors of `root`, which must be the last node added.
    pub fn search(&mut self, root: u32) -> Search {
        for node in 0..=root {
            if self.store.children(node).iter().all(|&child| self.is_normal(child))
                && self.find_rule(node).is_err()
            {
                self.mark_normal(node);
            }
        }
        Search { path: Vec::new(), at: Some((root, 0)) }
    }

    pub fn successor(&mut self, search: &mut Search, tagger: Tagger<'_>) -> Option<u32> {
        loop {
            let (node, tried) = search.at?;
            if let Some(&rule) = self.system.rules_for(self.store.label(node)).get(tried) {
                search.at = Some((node, tried + 1));
                if self.matches(rule, node) == Match::Yes {
                    let result = self.build(rule, tagger);
                    return Some(self.close(&search.path, result));
                }
                continue;
            }
            let mut from = Some((node, 0));
            search.at = None;
            while let Some((parent, first)) = from {
                let children = self.store.children(parent);
                if let Some(index) =
                    (first..children.len()).find(|&index| !self.is_normal(children[index]))
                {
                    search.path.push((parent, index));
                    search.at = Some((children[index], 0));
                    break;
                }
                from = search.path.pop().map(|(parent, index)| (parent, index + 1));
            }
        }
    }
}
