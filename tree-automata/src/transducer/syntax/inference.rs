//! Settles what an instance gives, before its rules are checked.
//!
//! It gives many trees if any of its rules does. Their sort is the one that its first call wants,
//! unless none of its rules agrees: then the call is more likely at fault than all the rules, and
//! the error should point there.

use super::instances::{Instantiator, node_of};
use crate::syntax::Form;
use crate::syntax::left::Pattern;
use crate::syntax::right::{Shape, Value, Written};
use crate::transducer::pass::InstanceId;
use crate::tree::sorts::SortId;
use crate::tree::term::Term;

/// The instances that a question has passed through, which add nothing when it comes back to them.
type Visited = Vec<(usize, SortId)>;

/// The sort of the input of a call.
type SortOf<'f> = &'f dyn Fn(usize) -> SortId;

/// Chains of calls are followed this far.
const MAX_DEPTH: usize = 200;

impl<'s, 'a> Instantiator<'s, 'a> {
    /// What `callee` gives at `sort`. `lists` says which of its arguments are lists.
    pub fn result(&self, callee: usize, sort: SortId, lists: &[bool], wanted: Shape) -> Shape {
        let evidence = self.evidence(callee, sort);
        let agreed = evidence.iter().find(|&&own| own == wanted.sort()).or(evidence.first());
        let result = agreed.copied().unwrap_or(wanted.sort());
        let takes_list = self.input.sorts.list(sort).is_some() && wanted.is_many();
        match takes_list || self.gives_list(callee, sort, lists, &mut Vec::new()) {
            true => Shape::Many(result),
            false => Shape::One(result),
        }
    }

    /// The left and right sides of the rules of a callee that does not map or copy.
    fn sides(
        &self,
        callee: usize,
        sort: SortId,
    ) -> Vec<(&'s Term<Pattern>, &'s Term<Written<'a>>)> {
        let mut sides = Vec::new();
        if let Some(plans) = self.plans {
            sides.extend(plans[sort].iter().map(|rule| (&rule.left.pattern, &rule.right.term)));
        }
        for (_, source, left) in self.written(callee, sort) {
            sides.extend(source.rights.iter().map(|right| (&left.pattern, &right.term)));
        }
        sides.retain(|(_, right)| !right.nodes().is_empty());
        sides
    }

    pub fn gives_list(
        &self,
        callee: usize,
        sort: SortId,
        lists: &[bool],
        visited: &mut Visited,
    ) -> bool {
        let callee = self.resolve(callee, sort);
        if let Some(&known) = self.known.get(&(callee, sort)) {
            return self.demanded[known].result.is_many();
        } else if self.is_mapping(callee) {
            return true;
        } else if visited.contains(&(callee, sort)) || visited.len() > MAX_DEPTH {
            return false;
        }
        visited.push((callee, sort));
        self.sides(callee, sort).into_iter().any(|(pattern, right)| {
            let sort_of = |input: usize| pattern[node_of(pattern, input)].head.sort;
            match right.top().head {
                Written::Name(name) if name.is_wildcard => self.input.sorts.list(sort).is_some(),
                _ => self.is_list(right, right.root(), &sort_of, lists, visited),
            }
        })
    }

    /// Whether a part of a right side gives a list. `own` says which parameters of its rule do.
    pub fn is_list(
        &self,
        right: &Term<Written<'a>>,
        node: usize,
        sort_of: SortOf<'_>,
        own: &[bool],
        visited: &mut Visited,
    ) -> bool {
        let mut lists = vec![false; node + 1];
        let below = right.below(node);
        // Only what decides the answer is looked at: the node, and the arguments of calls among those.
        let mut matters = vec![false; node + 1];
        matters[node] = true;
        for index in below.clone().rev() {
            for &child in &right[index].children {
                matters[child] = matters[index] && matches!(right[index].head, Written::Value(..));
            }
        }
        for index in below.filter(|&index| matters[index]) {
            lists[index] = match right[index].head {
                Written::Name(name) => name.form == Form::List,
                Written::Same(..) => false,
                Written::Value(Value::Parameter(parameter) | Value::Variable(parameter), _) => {
                    own[parameter]
                }
                Written::Value(Value::Call { callee, input, .. }, _) => {
                    let arguments: Vec<bool> =
                        right[index].children.iter().map(|&child| lists[child]).collect();
                    self.gives_list(callee, sort_of(input), &arguments, visited)
                }
            };
        }
        lists[node]
    }

    /// The sorts that the symbols at the roots of a callee's right sides have.
    fn evidence(&self, callee: usize, sort: SortId) -> Vec<SortId> {
        let callee = self.resolve(callee, sort);
        if let Some(&known) = self.known.get(&(callee, sort)) {
            return vec![self.demanded[known].result.sort()];
        }
        let mut evidence = Vec::new();
        if self.is_mapping(callee) || self.copies(callee) {
            return self.evidence_of_rebuilding(callee, sort);
        }
        for (pattern, right) in self.sides(callee, sort) {
            let sorts = self.evidence_of(right, right.root());
            match right.top().head {
                Written::Name(name) if name.is_wildcard => {
                    evidence.extend(self.evidence_of_rebuilding(callee, pattern.top().head.sort));
                }
                // A rule that may give anything is no evidence against the call.
                _ if sorts.is_empty()
                    && self.input.sorts.list(sort).is_some()
                    && !right.top().children.is_empty() =>
                {
                    return Vec::new();
                }
                _ => evidence.extend(sorts),
            }
        }
        evidence
    }

    fn evidence_of_rebuilding(&self, callee: usize, sort: SortId) -> Vec<SortId> {
        match self.input.sorts.list(sort) {
            Some((member, _)) if self.input.sorts.list(member).is_some() => Vec::new(),
            Some((member, _)) => self.evidence(self.state_of(callee), member),
            None => {
                let constructors = self.input.sorts[sort].constructors.iter();
                let namesakes = constructors.flat_map(|&id| self.output.namesakes(self.input, id));
                namesakes.map(|id| self.output[id].sort).collect()
            }
        }
    }

    /// The sorts that a symbol at `node`, or the symbols in a list there, can have.
    fn evidence_of(&self, right: &Term<Written<'a>>, node: usize) -> Vec<SortId> {
        let is_list = matches!(right[node].head, Written::Name(name) if name.form == Form::List);
        let nodes = if is_list { &right[node].children[..] } else { &[node] };
        let mut sorts = Vec::new();
        for item in nodes.iter().map(|&item| &right[item]) {
            if let Written::Name(name) = item.head {
                let candidates = self.output.candidates(name.mention(item.children.len()));
                sorts.extend(candidates.map(|id| self.output[id].sort));
            }
        }
        sorts
    }

    /// The likely sort of an argument, in a rule of the instance `caller`.
    pub fn guess(
        &self,
        right: &Term<Written<'a>>,
        node: usize,
        sort_of: SortOf<'_>,
        caller: InstanceId,
    ) -> Option<SortId> {
        let is_list = matches!(right[node].head, Written::Name(name) if matches!(name.form, Form::List | Form::Splice));
        let mut items = vec![node];
        if is_list {
            items.extend(right.below(node).rev());
        }
        let sort = |item: usize| match right[item].head {
            Written::Value(Value::Parameter(index), _) => {
                self.demanded[caller].parameters[index].sort
            }
            Written::Value(Value::Call { callee, input, .. }, _) => {
                self.evidence(callee, sort_of(input)).first().copied()
            }
            Written::Same(id, _) => {
                self.output.namesakes(self.input, id).first().map(|&id| self.output[id].sort)
            }
            _ => self.evidence_of(right, item).first().copied(),
        };
        items.into_iter().find_map(sort)
    }
}
