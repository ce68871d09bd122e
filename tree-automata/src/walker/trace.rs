//! An accepting run, move by move.

use std::fmt;

use super::search::{Reason, Search};
use super::{Move, Walker};
use crate::support::NONE;
use crate::typed::input::engine_tree;
use crate::{AnyTree, LimitError, Limits, Position, Tree};

/// An accepting run of a [`Walker`]. It prints one line for each move: where the head is, the stack
/// with its top first, and the rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Walk(Vec<(Position, String, String)>);

impl Walk {
    /// For each move, the position of the head before it, and the text of its rule.
    pub fn moves(&self) -> impl ExactSizeIterator<Item = (&Position, &str)> {
        self.0.iter().map(|(position, _, rule)| (position, rule.as_str()))
    }
}

impl fmt::Display for Walk {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self
            .0
            .iter()
            .map(|(position, stack, rule)| (position.to_string(), stack, rule))
            .collect();
        let widths = lines
            .iter()
            .fold((0, 0), |(a, b), line| (line.0.len().max(a), line.1.chars().count().max(b)));
        let (first, second) = (widths.0.min(40), widths.1.min(60));
        lines.iter().try_for_each(|(position, stack, rule)| {
            writeln!(f, "{position:first$}  {stack:second$}{rule}")
        })
    }
}

/// A node that the head has been at or next to, with the children that it still has.
struct Visited<'a> {
    tree: &'a Tree,
    number: usize,
    children: Option<Vec<usize>>,
}

impl Walker {
    /// An accepting run, if there is one.
    ///
    /// # Errors
    /// The search passes a limit, or the run does: it can be exponentially long.
    pub fn run(&self, tree: &impl AnyTree, limits: &Limits) -> Result<Option<Walk>, LimitError> {
        let (tree, parts) = (engine_tree(tree), self.parts());
        let (mut search, Some(last)) = Search::run(self, &tree, limits)? else { return Ok(None) };
        let (mut nodes, mut path) =
            (vec![Visited { tree: &tree, number: 0, children: None }], vec![0]);
        let (mut stack, mut lines) = (vec![parts.start.1], Vec::new());
        for (arrow, rule) in moves(&mut search, last)?
            .into_iter()
            .map(|(arrow, rule)| (arrow, &parts.rules[rule as usize]))
        {
            search.meter.store(128 + 8 * (path.len() + stack.len()))?;
            let symbols: Vec<&str> = stack
                .iter()
                .rev()
                .filter_map(|&symbol| Some(parts.stack.get(symbol as usize)?.as_str()))
                .collect();
            let symbols = if self.has_stack() {
                format!("[{}]  ", symbols.join(", "))
            } else {
                String::new()
            };
            lines.push((
                path[1..].iter().map(|&node| nodes[node].number).collect(),
                symbols,
                parts.rule_text(rule),
            ));
            stack.splice(stack.len() - 1.., rule.pushed.iter().rev().copied());
            let (head, first) = (path[path.len() - 1], nodes.len());
            if nodes[head].children.is_none() {
                nodes.extend(
                    nodes[head].tree.children().iter().zip(1..).map(|(tree, number)| Visited {
                        tree,
                        number,
                        children: None,
                    }),
                );
                nodes[head].children = Some((first..nodes.len()).collect());
            }
            let child = nodes[head].children.iter().flatten().nth(arrow).copied();
            match (rule.movement, child) {
                (Move::Cross, Some(child)) => path.push(child),
                (Move::Cross, None) => _ = path.pop(),
                _ => {}
            }
            if let (true, Some(children)) =
                (rule.deletes, &mut nodes[path[path.len() - 1]].children)
            {
                children.retain(|&other| other != child.unwrap_or(head));
            }
        }
        Ok(Some(Walk(lines)))
    }
}

/// The arrow and the rule of each move up to the item `last`.
fn moves(search: &mut Search<'_>, last: u32) -> Result<Vec<(usize, u32)>, LimitError> {
    // Going backward, the entry of a call that was returned from leads on to that caller.
    let (mut moves, mut item, mut callers) = (Vec::new(), last, Vec::new());
    while item != NONE {
        search.meter.step(8)?;
        search.meter.store(16)?;
        item = match search.reasons[item as usize] {
            Reason::Entry(first_caller) => callers.pop().unwrap_or(first_caller),
            Reason::Move(before, rule) => {
                moves.push((search.items[before].place.arrow as usize, rule));
                before
            }
            Reason::Return(caller, exit) => {
                callers.push(caller);
                exit
            }
        };
    }
    moves.reverse();
    Ok(moves)
}
