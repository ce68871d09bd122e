//! Converts between an alphabet's enum and the enums of a grammar's nonterminals, at any depth.

use std::any::Any;
use std::collections::VecDeque;
use std::vec::Drain;

use rustc_hash::FxHashMap;

use super::Grammar;
use crate::automaton::patterns::Atom;
use crate::automaton::run::Marked;
use crate::support::walk;
use crate::typed::family::{Shape, impossible, next};
use crate::typed::flat::PostOrder;
use crate::typed::ranked::child;
use crate::{Child, Rejection};

/// The enum of a nonterminal, in a grammar over `T`.
pub trait Nonterminal<T> {
    /// The `index`th nonterminal in this value's rule.
    fn __part(&self, index: usize) -> Option<&dyn Nonterminal<T>>;

    /// The tree of this value, given those of its nonterminals.
    fn __tree(&self, parts: Drain<'_, T>) -> T;

    /// A copy of this value, given copies of its nonterminals.
    fn __copy(&self, parts: Values<'_>) -> Box<dyn Any>;
}

/// The values of the nonterminals in a rule, from left to right.
pub type Values<'a> = Drain<'a, Box<dyn Any>>;

/// The next of them.
pub fn part<N>(parts: &mut Values<'_>) -> Child<N> {
    next(parts).downcast::<N>().unwrap_or_else(|_| impossible()).into()
}

fn fold<T, V>(
    value: &dyn Nonterminal<T>,
    combine: impl Fn(&dyn Nonterminal<T>, Drain<'_, V>) -> V,
) -> V {
    walk::fold(value, |value, index| value.__part(index), combine)
}

/// The tree that a value of a nonterminal's enum stands for.
pub fn widen<T>(value: &dyn Nonterminal<T>) -> T {
    fold(value, |value, parts| value.__tree(parts))
}

/// Clones a value of a nonterminal's enum.
pub fn copy<T, N: Nonterminal<T> + 'static>(value: &N) -> N {
    *fold(value, |value, parts| value.__copy(parts)).downcast().unwrap_or_else(|_| impossible())
}

/// Builds the value of a rule, given the tree's node for each node of its pattern.
pub type Build<T> = fn(rule: u32, nodes: &[&T], Values<'_>) -> Box<dyn Any>;

/// The value of `nonterminal` that stands for `tree`. Of several, it takes the one with the
/// fewest chain rules at each node, and then the earliest rule.
///
/// # Errors
/// The nonterminal does not derive the tree.
pub fn narrow<T: Shape, N: 'static>(
    grammar: &Grammar,
    nonterminal: u32,
    tree: &T,
    build: Build<T>,
) -> Result<N, Rejection> {
    let marked = Marked::new(grammar.automaton(), &PostOrder::of::<T>(tree).to_tree(|| None));
    if !marked.states(marked.root()).contains(nonterminal) {
        return Err(grammar.automaton().explain(tree, &[nonterminal]));
    }
    let mut nodes: Vec<&T> = Vec::new();
    walk::fold(tree, child, |node, _| nodes.push(node));
    let mut values: Vec<Box<dyn Any>> = Vec::new();
    for (rule, places) in derivation(grammar, &marked, nonterminal).into_iter().rev() {
        let pattern = &grammar.patterns().rules[rule as usize].1;
        let parts = pattern.heads().filter(|head| matches!(head, Atom::State(_))).count();
        let nodes: Vec<&T> = places.into_iter().map(|place| nodes[place]).collect();
        let value = build(rule, &nodes, values.drain(values.len() - parts..));
        values.push(value);
    }
    Ok(*values.swap_remove(0).downcast().unwrap_or_else(|_| impossible()))
}

/// The rules of a rightmost derivation, each with the tree's node for every node of its pattern.
fn derivation(grammar: &Grammar, marked: &Marked, start: u32) -> Vec<(u32, Vec<usize>)> {
    let (mut steps, mut pending) = (Vec::new(), vec![(start, marked.root())]);
    while let Some((nonterminal, node)) = pending.pop() {
        let (chain, rule) = choose(grammar, marked, nonterminal, node);
        steps.extend(chain.into_iter().map(|rule| (rule, vec![node])));
        let pattern = &grammar.patterns().rules[rule as usize].1;
        let mut places = vec![node; pattern.nodes().len()];
        for index in (0..places.len()).rev() {
            for (&child, &place) in
                pattern[index].children.iter().zip(&marked.nodes[places[index]].children)
            {
                places[child] = place;
            }
        }
        pending.extend(pattern.heads().zip(&places).filter_map(|(head, &place)| match *head {
            Atom::State(part) => Some((part, place)),
            _ => None,
        }));
        steps.push((rule, places));
    }
    steps
}

/// The chain rules from `start` to a rule that matches `node`, and that rule.
fn choose(grammar: &Grammar, marked: &Marked, start: u32, node: usize) -> (Vec<u32>, u32) {
    let (rules, node) = (&grammar.patterns().rules, &marked.nodes[node]);
    let (mut came_by, mut queue) = (FxHashMap::default(), VecDeque::new());
    let mut nonterminal = start;
    loop {
        for &rule in &grammar.0.rules_of[nonterminal] {
            let (top, states) =
                (rules[rule as usize].1.top(), &grammar.0.inner_states[rule as usize]);
            let mut children = top.children.iter().zip(&node.children);
            let matches = match top.head {
                Atom::Any => true,
                Atom::Symbol(symbol) => {
                    Some(symbol) == node.symbol
                        && children
                            .all(|(&inner, &child)| marked.states(child).contains(states[inner]))
                }
                Atom::State(next) => {
                    if next != start && *came_by.entry(next).or_insert(rule) == rule {
                        queue.push_back(next);
                    }
                    false
                }
            };
            if matches {
                let back = |&rule: &u32| came_by.get(&rules[rule as usize].0).copied();
                let mut chain: Vec<u32> = std::iter::successors(back(&rule), back).collect();
                chain.reverse();
                return (chain, rule);
            }
        }
        nonterminal = queue.pop_front().unwrap_or_else(|| impossible());
    }
}
