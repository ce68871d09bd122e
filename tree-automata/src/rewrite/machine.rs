//! Finds and rewrites redexes. It walks the tree with a zipper and marks what is in normal form, so
//! it never looks at a finished subtree again.

use rustc_hash::FxHashSet;

use super::RewriteSystem;
use super::syntax::Label;
use crate::limits::Meter;
use crate::support::NONE;
use crate::tree::store::Store;
use crate::{Alphabet, LimitError};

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

/// What the tags of nodes stand for.
pub(super) trait Payloads {
    /// Runs the code of a rule, given the tag that each node of its left side matched. If its guards
    /// hold, it adds the tag of each node of its right side, or may stop short.
    fn fire(&mut self, rule: usize, matched: &[u32], tags: &mut Vec<u32>) -> bool;

    /// Present if trees with different tags can be equal: a number that such tags share.
    fn classes(&self) -> Option<impl Fn(u32) -> u32> {
        None::<fn(u32) -> u32>
    }
}

/// The engine's own rules build no payloads, and one with a guard never applies.
impl Payloads for RewriteSystem {
    fn fire(&mut self, rule: usize, _: &[u32], _: &mut Vec<u32>) -> bool {
        self.rules()[rule].guards.is_empty()
    }
}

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
    /// For the rule that has fired: the tag of each node of its right side.
    tags: Vec<u32>,
    scratch: Vec<u32>,
    work: usize,
}

impl Machine {
    pub fn new(system: &RewriteSystem) -> Self {
        // Only a repeated variable needs equal trees to have equal numbers, which costs a lookup.
        let store = if system.is_left_linear() { Store::unshared() } else { Store::default() };
        Self {
            system: system.clone(),
            store,
            normal: Vec::new(),
            matched: Vec::new(),
            values: Vec::new(),
            tags: Vec::new(),
            scratch: Vec::new(),
            work: 0,
        }
    }

    fn is_normal(&self, node: u32) -> bool {
        self.normal.get(node as usize) == Some(&true)
    }

    fn mark_normal(&mut self, node: u32) {
        self.normal.resize(self.store.len(), false);
        self.normal[node as usize] = true;
    }

    /// Whether the left side of a rule matches, whatever its guards say.
    fn matches(&mut self, rule: u32, node: u32, payloads: &impl Payloads) -> Match {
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
                Label::Symbol(symbol) if symbol != self.store.label(node) => return Match::No,
                Label::Symbol(..) => pattern
                    .children
                    .iter()
                    .zip(self.store.children(node))
                    .for_each(|(&inner, &child)| self.matched[inner] = child),
                Label::Variable(variable) => {
                    let earlier = std::mem::replace(&mut self.values[variable], node);
                    if earlier != NONE
                        && earlier != node
                        && !self.are_alike(earlier, node, payloads)
                    {
                        result = Match::Nearly;
                    }
                }
                Label::Join => return Match::No,
            }
        }
        result
    }

    /// Whether two different nodes are equal but for annotations.
    fn are_alike(&self, a: u32, b: u32, payloads: &impl Payloads) -> bool {
        let Some(class) = payloads.classes() else { return false };
        let key = |node: u32| (self.store.label(node), class(self.store.tag(node)));
        let mut pending = vec![(a, b)];
        let mut seen = FxHashSet::default();
        while let Some((a, b)) = pending.pop() {
            if key(a) != key(b) {
                return false;
            } else if a != b && seen.insert((a, b)) {
                pending.extend(
                    self.store
                        .children(a)
                        .iter()
                        .copied()
                        .zip(self.store.children(b).iter().copied()),
                );
            }
        }
        true
    }

    /// Runs the code of the rule that has just matched, and says whether its guards hold.
    fn fire(&mut self, rule: u32, payloads: &mut impl Payloads) -> bool {
        for node in &mut self.matched {
            *node = self.store.tag(*node);
        }
        self.tags.clear();
        payloads.fire(rule as usize, &self.matched, &mut self.tags)
    }

    /// The first rule that matches and fires, or else whether one nearly matches.
    fn find_rule(&mut self, node: u32, payloads: &mut impl Payloads) -> Result<u32, bool> {
        let label = self.store.label(node);
        let mut nearly = false;
        for index in 0..self.system.rules_for(label).len() {
            let rule = self.system.rules_for(label)[index];
            match self.matches(rule, node, payloads) {
                Match::Yes if self.fire(rule, payloads) => return Ok(rule),
                other => nearly |= other == Match::Nearly,
            }
        }
        Err(nearly)
    }

    /// The right side of the rule that has just fired.
    fn build(&mut self, rule: u32) -> u32 {
        self.scratch.clear();
        for (index, node) in self.system.rules()[rule as usize].right.nodes().iter().enumerate() {
            let first = self.scratch.len() - node.children.len();
            let children = &self.scratch[first..];
            let built = match node.head {
                Label::Variable(variable) => self.values[variable],
                Label::Symbol(symbol) => {
                    self.store.add(symbol, self.tags.get(index).copied().unwrap_or(NONE), children)
                }
                Label::Join => {
                    let known = self.store.len();
                    let joined =
                        join(&mut self.store, self.system.alphabet(), children[0], children[1]);
                    self.work += 16 * (self.store.len() - known);
                    joined
                }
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
        payloads: &mut impl Payloads,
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
                self.find_rule(node, payloads)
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
                    (node, changed) = (self.build(rule), true);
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
    pub fn search(&mut self, root: u32, payloads: &impl Payloads) -> Search {
        let system = self.system.clone();
        for node in 0..=root {
            let mut rules = system.rules_for(self.store.label(node)).iter();
            if self.store.children(node).iter().all(|&child| self.is_normal(child))
                && rules.all(|&rule| self.matches(rule, node, payloads) != Match::Yes)
            {
                self.mark_normal(node);
            }
        }
        Search { path: Vec::new(), at: Some((root, 0)) }
    }

    pub fn successor(&mut self, search: &mut Search, payloads: &mut impl Payloads) -> Option<u32> {
        loop {
            let (node, tried) = search.at?;
            if let Some(&rule) = self.system.rules_for(self.store.label(node)).get(tried) {
                search.at = Some((node, tried + 1));
                if self.matches(rule, node, payloads) == Match::Yes && self.fire(rule, payloads) {
                    let result = self.build(rule);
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

/// One list after another. Where the first ends in a variable, what is left is a node whose label is
/// the first past the alphabet.
fn join(store: &mut Store, alphabet: &Alphabet, mut first: u32, second: u32) -> u32 {
    let is_cell = |store: &Store, node: u32| {
        alphabet.symbols().get(store.label(node) as usize).is_some_and(|symbol| symbol.is_list())
    };
    let mut cells = Vec::new();
    while let (true, &[member, rest]) = (is_cell(store, first), store.children(first)) {
        cells.push((store.label(first), member));
        first = rest;
    }
    let mut list = second;
    if !is_cell(store, first) {
        list = store.add(alphabet.len() as u32, NONE, &[first, second]);
    }
    for (cell, member) in cells.into_iter().rev() {
        list = store.add(cell, NONE, &[member, list]);
    }
    list
}
