//! Whether one alternative fits one sort.

use super::{Alternative, Discipline, Item, Sorter};
use crate::support::groups::Groups;
use crate::support::wording::list;
use crate::syntax::{Diagnostic, Form};
use crate::tree::Signature;
use crate::tree::sorts::{ConstructorId, ListKind, SortId};
use crate::tree::term::Term;

/// Where a node of a pattern stands.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// Its sort; for an operator, that of the list.
    pub sort: SortId,
    /// For a symbol, what it stands for here.
    pub constructor: Option<ConstructorId>,
    /// Whether nothing can follow it in its list.
    is_last: bool,
}

/// The place of each node of an alternative.
pub(super) struct Fit {
    pub places: Vec<Place>,
}

/// The sorts that a tree can have whose root matches `head`, unless that is a state.
fn root_sorts(signature: &Signature, head: Item<'_>, rank: usize) -> Vec<SortId> {
    let sorts = &signature.sorts;
    match head {
        Item::Symbol(name) => {
            signature.candidates(name.mention(rank)).map(|id| signature[id].sort).collect()
        }
        Item::Any => sorts.ids().collect(),
        Item::Operator(..) => sorts.ids().filter(|&sort| sorts.list(sort).is_some()).collect(),
        Item::State(..) => Vec::new(),
    }
}

/// For each state, the sorts that the roots of its alternatives can have.
pub fn possible_sorts(
    signature: &Signature,
    states: usize,
    alternatives: &[Alternative<'_>],
) -> Vec<Vec<SortId>> {
    let mut chains = Vec::new();
    let mut pending = Vec::new();
    for Alternative { state, pattern, .. } in alternatives {
        let top = pattern.top();
        if let Item::State(inner, _) = top.head {
            chains.push((inner, *state));
        }
        for sort in root_sorts(signature, top.head, top.children.len()) {
            pending.push((*state, sort));
        }
    }
    pending.reverse();
    let users = Groups::new(states, chains.into_iter());
    let mut possible = vec![Vec::new(); states];
    while let Some((state, sort)) = pending.pop() {
        if !possible[state as usize].contains(&sort) {
            possible[state as usize].push(sort);
            pending.extend(users[state].iter().map(|&user| (user, sort)));
        }
    }
    possible
}

/// For each node inside a list, the fewest and the most members that it matches, up to 2.
/// What follows `..` is not counted.
fn member_counts(pattern: &Term<Item<'_>>) -> Vec<(usize, usize)> {
    let mut counts: Vec<(usize, usize)> = Vec::new();
    for node in pattern.nodes() {
        let fewest = node.children.iter().map(|&child| counts[child].0);
        let most = node.children.iter().map(|&child| counts[child].1);
        let (fewest, most) = match node.head {
            Item::Operator(Form::Sequence, _) => (fewest.sum(), most.sum()),
            Item::Operator(Form::Choice, _) => (fewest.min().unwrap_or(0), most.max().unwrap_or(0)),
            Item::Operator(Form::Star, _) => (0, 2 * most.sum::<usize>()),
            Item::Operator(Form::Plus, _) => (fewest.sum(), 2 * most.sum::<usize>()),
            Item::Operator(Form::Optional, _) => (0, most.sum()),
            Item::Operator(Form::Splice, _) => (0, 0),
            _ => (1, 1),
        };
        counts.push((fewest.min(2), most.min(2)));
    }
    counts
}

/// Whether a list is written `[X*]`, where `X` matches one member.
fn is_starred(pattern: &Term<Item<'_>>, list: usize, counts: &[(usize, usize)]) -> bool {
    let [sequence] = pattern[list].children[..] else { return false };
    let [star] = pattern[sequence].children[..] else { return false };
    matches!(pattern[star].head, Item::Operator(Form::Star, _))
        && counts[pattern[star].children[0]] == (1, 1)
}

impl<'a> Sorter<'_, 'a> {
    /// The sorts that an alternative can have, as far as its root tells. That of whole trees is first.
    pub(super) fn own_sorts(&self, index: usize) -> Vec<SortId> {
        let top = self.alternatives[index].pattern.top();
        let mut sorts = match top.head {
            Item::State(state, _) => self.possible[state as usize].clone(),
            head => root_sorts(self.signature, head, top.children.len()),
        };
        if sorts.is_empty() && matches!(top.head, Item::State(..)) {
            sorts.push(self.signature.root());
        }
        sorts.sort_by_key(|&sort| sort != self.signature.root());
        sorts
    }

    pub(super) fn is_empty_list(&self, sort: SortId) -> bool {
        matches!(self.signature.sorts.list(sort), Some((_, ListKind::Empty)))
    }

    /// Reports a state that has no tree of the sort that belongs at the token `at`.
    pub(super) fn check_state(&mut self, state: u32, at: usize, sort: SortId) {
        let possible = &self.possible[state as usize];
        if possible.is_empty()
            || possible.contains(&sort)
            || self.discipline == Discipline::Expression
        {
            return;
        }
        let found = match self.signature.sorts.list(possible[0]) {
            Some(_) => "a list".to_owned(),
            None => list(possible.iter().map(|&sort| self.signature.phrase(sort))),
        };
        let subject = format!("`{}`", self.names[state]);
        self.reader.error((at, at), self.signature.mismatch(&subject, &found, sort));
    }

    /// The places in an alternative where a tree of `sort` belongs, or why it does not fit there.
    pub(super) fn try_fit(&mut self, index: usize, sort: SortId) -> Result<Fit, Vec<Diagnostic>> {
        let mark = self.reader.mark();
        let pattern = &self.alternatives[index].pattern;
        let counts = member_counts(pattern);
        let mut places = vec![None; pattern.nodes().len()];
        places[pattern.root()] = Some(Place { sort, constructor: None, is_last: true });
        for node in (0..places.len()).rev() {
            let Some(place) = places[node] else { continue };
            match pattern[node].head {
                Item::Any => {}
                Item::State(state, at) => self.check_state(state, at, place.sort),
                Item::Symbol(name) => {
                    let children = &pattern[node].children;
                    let constructor = self.reader.constructor(
                        self.signature,
                        &name,
                        children.len(),
                        Some(place.sort),
                    );
                    places[node] = Some(Place { constructor, ..place });
                    let sorts = constructor.map_or(&[][..], |id| &self.signature[id].children);
                    for (&child, &sort) in children.iter().zip(sorts) {
                        places[child] = Some(Place { sort, ..place });
                    }
                }
                Item::Operator(..) => self.operator(pattern, node, place, &counts, &mut places),
            }
        }
        match self.reader.take_since(mark) {
            faults if faults.is_empty() => {
                Ok(Fit { places: places.into_iter().flatten().collect() })
            }
            faults => Err(faults),
        }
    }

    /// Checks a list or an operator in one, and places its children.
    fn operator(
        &mut self,
        pattern: &Term<Item<'a>>,
        node: usize,
        mut place: Place,
        counts: &[(usize, usize)],
        places: &mut [Option<Place>],
    ) {
        let Item::Operator(form, at) = pattern[node].head else { return };
        let children = &pattern[node].children;
        let Some((member, kind)) = self.signature.sorts.list(place.sort) else {
            return self.reader.error((at, at), self.signature.misplaced_list(place.sort));
        };
        if form == Form::List {
            place.is_last = true;
            let most = children.iter().map(|&child| counts[child].1).max().unwrap_or(0);
            let fault = match kind {
                ListKind::Optional if most > 1 => Some(self.signature.overfull(member)),
                ListKind::Empty if most > 0 => Some(self.signature.overfull(member)),
                ListKind::Map if self.reader.in_macro() && !is_starred(pattern, node, counts) => {
                    Some("a grammar can say only `[X*]` of a map, as the order and the number of its entries may change".to_owned())
                }
                _ => None,
            };
            if let Some(message) = fault {
                return self.reader.error((at, at), message);
            }
        } else if form == Form::Splice && (!place.is_last || children.is_empty()) {
            let message =
                "in a recognizer, `..` comes last in a list, before a state; `_*` is any members";
            return self.reader.error((at, at), message);
        }
        let mut rest = place.sort;
        for (position, &child) in children.iter().enumerate() {
            let is_followed = match form {
                Form::Sequence => position + 1 < children.len(),
                _ => matches!(form, Form::Star | Form::Plus),
            };
            let is_member = form != Form::Splice
                && !matches!(pattern[child].head, Item::Operator(inner, _) if inner != Form::List);
            let is_rest = matches!(pattern[child].head, Item::Operator(Form::Splice, _));
            let sort = match (is_member, is_rest) {
                (true, _) => member,
                (_, true) => rest,
                _ => place.sort,
            };
            places[child] =
                Some(Place { sort, constructor: None, is_last: place.is_last && !is_followed });
            if let (1.., Some(&cell)) =
                (counts[child].1, self.signature.sorts[rest].constructors.get(1))
            {
                rest = self.signature[cell].children[1];
            }
        }
    }
}
