//! A rule whose names are resolved, before it is put at the sorts that its state meets.

use super::Directives;
use super::guards::{LookAheads, SourceGuard};
use super::parse::WrittenRule;
use crate::syntax::left::Pattern;
use crate::syntax::right::{Value, Written};
use crate::syntax::{Extent, Form, Name, Reader};
use crate::transducer::pass::{Guard, Let, Mode, Step, Tier};
use crate::tree::Signature;
use crate::tree::sorts::SortId;
use crate::tree::term::Term;

/// In a [`Source`], the input of a call is the token that binds it, or this for the whole node.
pub(super) const WHOLE_NODE: usize = usize::MAX;

/// A left side at one sort.
#[derive(Clone)]
pub(super) struct Left {
    pub pattern: Term<Pattern>,
    pub guards: Vec<Guard>,
}

/// One alternative of a right side.
#[derive(Clone)]
pub(super) struct Right<'a> {
    /// The tokens that name the parameters.
    pub parameters: Vec<usize>,
    pub lets: Vec<Let>,
    /// `_` is still a name in it.
    pub term: Term<Written<'a>>,
    pub extent: Extent,
    /// For a bottom-up rule, its states.
    pub step: Option<Step>,
}

pub(super) struct Source<'a> {
    pub state: usize,
    /// Its left side at each sort that it can be of.
    pub lefts: Vec<Left>,
    pub rights: Vec<Right<'a>>,
    pub tier: Tier,
    pub extent: Extent,
    /// The root of its pattern, if that is a symbol.
    pub symbol: Option<(Name<'a>, usize)>,
}

impl Source<'_> {
    pub fn left(&self, sort: SortId) -> Option<&Left> {
        self.lefts.iter().find(|left| left.pattern.top().head.sort == sort)
    }

    /// Whether its pattern is `_` or `x @ _`.
    pub fn is_catch_all(&self) -> bool {
        self.lefts.first().is_some_and(|left| left.pattern.top().head.constructor.is_none())
    }
}

impl Right<'_> {
    /// Whether it has `_`, which means something else for each constructor.
    pub fn rebuilds(&self) -> bool {
        self.term.heads().any(|head| matches!(head, Written::Name(name) if name.is_wildcard))
    }
}

/// A call at the token `at`.
pub(super) fn call<'a>(callee: usize, input: usize, at: usize) -> Written<'a> {
    Written::Value(Value::Call { callee, input, rebinds: None }, at)
}

impl Directives {
    /// The tier of the rule at `index`.
    pub fn tier(&self, index: usize, is_catch_all: bool) -> Tier {
        match (self.is_ordered, is_catch_all) {
            (true, _) => Tier::Written(index),
            (false, false) => Tier::Written(0),
            (false, true) => Tier::Default,
        }
    }

    /// Reports Rust code that the directives rule out, and takes it out of the reader's text.
    pub fn check_code(&self, reader: &mut Reader<'_>, rule: &WrittenRule<'_>, lefts: &[Left]) {
        let guard = rule.guards.first().map(|&(_, extent)| extent);
        let mut code = Vec::new();
        for left in lefts.iter().take(1) {
            for guard in &left.guards {
                match *guard {
                    Guard::Payload(node) => code.extend(left.pattern[node].head.payload),
                    Guard::Rust { code: at, .. } => code.push(at),
                    Guard::Ahead { .. } => {}
                }
            }
        }
        let needs_order = !self.is_ordered && self.mode != Mode::Nondeterministic;
        if let Some(extent) = guard.filter(|_| needs_order) {
            reader.error(extent, "a guard needs `ordered;`, so that the first rule that fits wins");
        } else if let Some(&at) = code.first().filter(|_| needs_order) {
            let message = "a payload pattern that can fail needs `ordered;`, so that the first rule that fits wins";
            reader.error((at, at), message);
        }
        for (right, _) in &rule.right {
            for binding in &right.lets {
                reader.replace((binding.pattern.0 - 1, binding.code + 1), "");
                code.push(binding.code);
            }
            code.extend(
                right.term.heads().filter(|name| name.form == Form::Code).map(|name| name.at),
            );
        }
        if let Some(&at) =
            code.first().filter(|_| self.mode == Mode::Nondeterministic && reader.in_macro())
        {
            let message = "in a nondeterministic transducer, Rust code can only compute payloads: its outputs are listed in no fixed order, with work shared between them";
            reader.error((at, at), message);
        }
    }
}

/// Finds the sorts at which the subterm at `root` of a left side, and its guards, make sense.
pub(super) struct Lefts<'l, 'h, 's, 'a> {
    pub input: &'s Signature,
    pub look_aheads: &'l LookAheads<'h, 's, 'a>,
    pub is_ordered: bool,
}

impl<'a> Lefts<'_, '_, '_, 'a> {
    /// If there is none, it reports why not.
    pub fn of(
        &self,
        reader: &mut Reader<'a>,
        term: &Term<Name<'a>>,
        root: usize,
        guards: &[SourceGuard],
    ) -> Vec<Left> {
        let mut lefts = Vec::new();
        let mut faults: Option<Vec<_>> = None;
        for sort in self.candidates(reader, term, root) {
            let (left, found) = reader.quietly(|reader| {
                let pattern = reader.pattern(self.input, term, root, Some(sort))?;
                let guards = self.look_aheads.at_sort(reader, guards, &pattern, self.is_ordered)?;
                Some(Left { pattern, guards })
            });
            lefts.extend(left);
            // The sort at which it gets furthest is likely the one that is meant.
            let reach = |faults: &Vec<crate::syntax::Diagnostic>| {
                faults.iter().map(|fault| fault.extent).min()
            };
            if faults.as_ref().is_none_or(|known| reach(&found) > reach(known)) {
                faults = Some(found);
            }
        }
        if lefts.is_empty() {
            reader.report_all(faults.unwrap_or_default());
        }
        lefts
    }

    fn candidates(
        &self,
        reader: &mut Reader<'a>,
        term: &Term<Name<'a>>,
        root: usize,
    ) -> Vec<SortId> {
        let sorts = &self.input.sorts;
        let name = &term[root].head;
        let rank = term[root].children.len();
        let is_list = |sort: &SortId| sorts.list(*sort).is_some();
        if name.form == Form::List && sorts.ids().any(|sort| is_list(&sort)) {
            sorts.ids().filter(is_list).collect()
        } else if name.form != Form::Word {
            vec![self.input.root()]
        } else if name.is_wildcard && rank == 0 {
            sorts.ids().filter(|sort| !is_list(sort)).collect()
        } else {
            reader.constructor(self.input, name, rank, None);
            self.input.candidates(name.mention(rank)).map(|id| self.input[id].sort).collect()
        }
    }
}

impl Right<'_> {
    /// The right side `_`, implied at the token `at`.
    pub fn rebuilding(at: usize) -> Self {
        let wildcard = Name { is_wildcard: true, ..Name::of_form(Form::Word, at) };
        Self {
            parameters: Vec::new(),
            lets: Vec::new(),
            term: Term::flat(Written::Name(wildcard), []),
            extent: (at, at),
            step: None,
        }
    }
}
