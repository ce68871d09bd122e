//! Lowers the regular expression of a list to rules over its cells, by Thompson's construction.

use super::check::Fit;
use super::{Item, Sorter};
use crate::automaton::patterns::Atom;
use crate::syntax::Form;
use crate::tree::sorts::SortId;
use crate::tree::term::Term;

/// A list's sort and nodes. Equal lists share one state.
pub(super) type Key = (SortId, Vec<(Result<Atom, Form>, usize)>);

/// A part of a list's expression. What it matches, and then a list of `rest`, is a list of `whole`.
struct Segment {
    node: usize,
    sort: SortId,
    whole: u32,
    /// `None` is the end of the list.
    rest: Option<u32>,
}

struct Lowering<'s, 'r, 'a> {
    sorter: &'s mut Sorter<'r, 'a>,
    pattern: &'s Term<Item<'a>>,
    /// What each node stands for, unless it is a list or an operator.
    atoms: &'s [Option<Atom>],
    fit: &'s Fit,
    pending: Vec<Segment>,
}

/// `pattern` with a state for each of its lists, whose rules are added.
pub(super) fn lower<'a>(
    sorter: &mut Sorter<'_, 'a>,
    pattern: &Term<Item<'a>>,
    atoms: &[Option<Atom>],
    fit: &Fit,
) -> Term<Atom> {
    let mut lowering = Lowering { sorter, pattern, atoms, fit, pending: Vec::new() };
    let lowered = lowering.tree(pattern.root());
    while let Some(segment) = lowering.pending.pop() {
        lowering.segment(&segment);
    }
    lowered
}

impl Lowering<'_, '_, '_> {
    fn tree(&mut self, root: usize) -> Term<Atom> {
        let mut backwards = Vec::new();
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            match self.atoms[node] {
                Some(atom) => {
                    backwards.push((atom, self.pattern[node].children.len()));
                    pending.extend(&self.pattern[node].children);
                }
                None => backwards.push((Atom::State(self.list(node)), 0)),
            }
        }
        Term::from_post_order(backwards.into_iter().rev())
    }

    fn form(&self, node: usize) -> Option<Form> {
        match self.pattern[node].head {
            Item::Operator(form, _) => Some(form),
            _ => None,
        }
    }

    /// The state of the list at `node`.
    fn list(&mut self, node: usize) -> u32 {
        let sort = self.fit.places[node].sort;
        let mut labels = Vec::new();
        for inner in self.pattern.below(node) {
            let label = self.atoms[inner].ok_or(self.form(inner).unwrap_or(Form::Word));
            labels.push((label, self.pattern[inner].children.len()));
        }
        let key = (sort, labels);
        if let Some(&known) = self.sorter.lists.get(&key) {
            return known;
        }
        let whole = self.state();
        self.sorter.lists.insert(key, whole);
        let alternatives = &self.pattern[node].children;
        if alternatives.is_empty() {
            self.skip(sort, whole, None);
        }
        if let [sequence] = alternatives[..]
            && let [star] = self.pattern[sequence].children[..]
            && self.form(star) == Some(Form::Star)
        {
            // `[X*]`, by far the most common, needs only one state.
            self.skip(sort, whole, None);
            let node = self.pattern[star].children[0];
            self.pending.push(Segment { node, sort, whole, rest: Some(whole) });
            return whole;
        }
        self.pending.extend(alternatives.iter().map(|&node| Segment {
            node,
            sort,
            whole,
            rest: None,
        }));
        whole
    }

    fn state(&mut self) -> u32 {
        self.sorter.fresh("members")
    }

    fn rest_atom(&self, sort: SortId, rest: Option<u32>) -> Atom {
        let signature = self.sorter.signature;
        let end = signature.symbol(signature.sorts[sort].constructors[0]);
        rest.map_or(Atom::Symbol(end), Atom::State)
    }

    /// Makes each list of `rest` one of `whole`.
    fn skip(&mut self, sort: SortId, whole: u32, rest: Option<u32>) {
        let rest = self.rest_atom(sort, rest);
        self.sorter.rules.push((None, whole, Term::flat(rest, [])));
    }

    fn segment(&mut self, segment: &Segment) {
        let Segment { node, sort, whole, rest } = *segment;
        let children = &self.pattern[node].children;
        match self.form(node) {
            Some(Form::Sequence) => self.sequence(segment),
            Some(Form::Choice) => {
                self.pending.extend(children.iter().map(|&node| Segment { node, ..*segment }));
            }
            Some(Form::Optional) => {
                self.skip(sort, whole, rest);
                self.pending.push(Segment { node: children[0], ..*segment });
            }
            Some(form @ (Form::Star | Form::Plus)) => {
                let before = self.state();
                let after = self.state();
                self.skip(sort, whole, Some(if form == Form::Star { after } else { before }));
                self.skip(sort, after, Some(before));
                self.skip(sort, after, rest);
                let node = children[0];
                self.pending.push(Segment { node, sort, whole: before, rest: Some(after) });
            }
            Some(Form::Splice) => {
                let list = self.tree(children[0]);
                self.sorter.rules.push((None, whole, list));
            }
            _ => self.member(segment),
        }
    }

    fn sequence(&mut self, segment: &Segment) {
        let Some((&last, others)) = self.pattern[segment.node].children.split_last() else {
            return self.skip(segment.sort, segment.whole, segment.rest);
        };
        let mut whole = segment.whole;
        for &node in others {
            let between = self.state();
            self.pending.push(Segment { node, whole, rest: Some(between), ..*segment });
            whole = between;
        }
        self.pending.push(Segment { node: last, whole, ..*segment });
    }

    fn member(&mut self, segment: &Segment) {
        let signature = self.sorter.signature;
        let cell = signature.symbol(signature.sorts[segment.sort].constructors[1]);
        let mut rule = self.tree(segment.node);
        let member = rule.root();
        let rest = rule.push(self.rest_atom(segment.sort, segment.rest), Vec::new());
        rule.push(Atom::Symbol(cell), vec![member, rest]);
        self.sorter.rules.push((None, segment.whole, rule));
    }
}
