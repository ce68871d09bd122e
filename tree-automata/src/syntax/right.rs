//! Checks the sorts on the right side of a rule, from its root down.
//!
//! The caller has resolved the names that are no symbols to [`Value`]s, and its [`Scope`] knows
//! their sorts. The result says of each part whether it is one tree or many, so that whoever
//! evaluates it need not look at sorts again.

use super::cursor::Form;
use super::{Extent, Name, Reader};
use crate::tree::Signature;
use crate::tree::lists::Cell;
use crate::tree::sorts::{ConstructorId, ListKind, SortId};
use crate::tree::term::Term;

/// What a part of a right side gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// One tree of this sort.
    One(SortId),
    /// Any number of them, not yet put in a list of some kind.
    Many(SortId),
}

impl Shape {
    /// The sort of its trees.
    pub fn sort(self) -> SortId {
        let (Self::One(sort) | Self::Many(sort)) = self;
        sort
    }

    /// Whether it is [`Shape::Many`].
    pub fn is_many(self) -> bool {
        matches!(self, Self::Many(_))
    }

    /// What a tree of `sort` gives: a list gives its members.
    pub fn of(signature: &Signature, sort: SortId) -> Self {
        signature.sorts.list(sort).map_or(Self::One(sort), |(member, _)| Self::Many(member))
    }

    fn phrase(self, signature: &Signature) -> String {
        match self {
            Self::One(sort) => signature.phrase(sort),
            Self::Many(sort) => format!("a list of `{}`", signature.sorts.describe(sort)),
        }
    }
}

/// Where the payload of a new node comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Payload {
    /// The Rust code at this token.
    Code(usize),
    /// The matched node.
    Kept,
}

/// A part of a right side that is neither a symbol nor a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    /// A call, whose children are its arguments.
    Call {
        /// What is called: a state until sorts are checked, and then one of its instances.
        callee: usize,
        /// The node of the left side that it goes on with.
        input: usize,
        /// The tokens `name = {..}, ..` after its `;`.
        rebinds: Option<Extent>,
    },
    /// A parameter of the rule's state.
    Parameter(usize),
    /// What this node of the left side stands for.
    Variable(usize),
}

/// A label on the right, before sorts are checked.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Written<'a> {
    /// A symbol, a list, `..` or Rust code.
    Name(Name<'a>),
    /// The symbol that is named like this constructor of the input, for the `_` at this token.
    Same(ConstructorId, usize),
    /// A value, at this token.
    Value(Value, usize),
}

/// What a [`Part`] does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    /// Builds a node.
    Node(ConstructorId, Option<Payload>),
    /// Gives the trees of all its children, in order.
    List,
    /// Makes one list of what its child gives.
    Pack,
    /// Runs the Rust code at its token.
    Code,
    /// See [`Value`].
    Value(Value),
}

/// A node of a right side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    /// What it does.
    pub output: Output,
    /// What it gives.
    pub shape: Shape,
    /// Its token.
    pub at: usize,
}

impl Term<Part> {
    /// The cells that encode the list at `node`, in post-order, where they follow all its items.
    pub(crate) fn cells(&self, node: usize, signature: &Signature) -> Vec<Cell> {
        let mut cells = Vec::new();
        for &item in self[node].children.iter().rev() {
            match self[item].head.shape {
                Shape::One(sort) if cells.is_empty() => {
                    cells.extend([Some(Cell::End), Some(signature.sorts.cell_for(sort))])
                }
                Shape::One(sort) => cells.push(Some(signature.sorts.cell_for(sort))),
                // The last item is itself the rest of the list.
                Shape::Many(_) if cells.is_empty() => cells.push(None),
                Shape::Many(_) => cells.push(Some(Cell::Join)),
            }
        }
        if cells.is_empty() { vec![Cell::End] } else { cells.into_iter().flatten().collect() }
    }
}

/// What a [`Scope`] knows of a value.
pub(crate) struct Typed {
    pub value: Value,
    pub shape: Shape,
    /// The shapes of its arguments, where they are known.
    pub arguments: Vec<Option<Shape>>,
    /// Whether, among the members of a list, it may give many without `..`.
    pub splices: bool,
}

/// The sorts of the values in one rule.
pub(crate) trait Scope<'a> {
    /// Types the value at `node`, where `wanted` belongs. `None` if that cannot be told.
    fn value(&mut self, term: &Term<Written<'a>>, node: usize, wanted: Place) -> Option<Typed>;

    /// The start of a sentence on what a value gives, such as "`x` is".
    fn describe(&self, reader: &Reader<'a>, value: Value, at: usize) -> String;
}

/// What belongs at a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// Anything, as there is an error above.
    Unknown,
    /// Exactly this.
    Exactly(Shape),
    /// A member of a list of this sort.
    Member(SortId),
    /// What follows `..` in such a list.
    Spliced(SortId),
    /// Many trees of this sort, where one counts as a list of one.
    Loosely(SortId),
}

impl Place {
    /// The place of a whole right side, or of an argument.
    pub fn whole(shape: Shape) -> Self {
        match shape {
            Shape::One(_) => Self::Exactly(shape),
            Shape::Many(sort) => Self::Loosely(sort),
        }
    }

    /// What belongs here in the first place.
    pub fn shape(self) -> Option<Shape> {
        match self {
            Self::Unknown => None,
            Self::Exactly(shape) => Some(shape),
            Self::Member(sort) => Some(Shape::One(sort)),
            Self::Spliced(sort) | Self::Loosely(sort) => Some(Shape::Many(sort)),
        }
    }

    fn allows(self, shape: Shape, splices: bool) -> bool {
        match self {
            Self::Unknown => true,
            Self::Exactly(wanted) => shape == wanted,
            Self::Member(sort) => shape.sort() == sort && (splices || !shape.is_many()),
            Self::Spliced(sort) | Self::Loosely(sort) => shape.sort() == sort,
        }
    }
}

enum Task {
    Visit(usize, Place),
    /// Add a part over the last so many.
    Add(Part, usize),
}

/// Checks one right side.
pub(crate) struct RightSide<'r, 'a> {
    reader: &'r mut Reader<'a>,
    input: &'r Signature,
    output: &'r Signature,
    term: &'r Term<Written<'a>>,
    tasks: Vec<Task>,
    is_complete: bool,
}

impl<'r, 'a> RightSide<'r, 'a> {
    /// `term` with its sorts, unless it has a fault.
    pub fn check(
        reader: &'r mut Reader<'a>,
        [input, output]: [&'r Signature; 2],
        term: &'r Term<Written<'a>>,
        place: Place,
        scope: &mut dyn Scope<'a>,
    ) -> Option<Term<Part>> {
        let errors = reader.error_count();
        let tasks = vec![Task::Visit(term.root(), place)];
        let mut side = Self { reader, input, output, term, tasks, is_complete: true };
        let mut parts = Vec::new();
        while let Some(task) = side.tasks.pop() {
            match task {
                Task::Visit(node, place) => side.visit(node, place, scope),
                Task::Add(part, rank) => parts.push((part, rank)),
            }
        }
        let is_valid = side.is_complete && side.reader.error_count() == errors;
        is_valid.then(|| Term::from_post_order(parts))
    }

    fn visit(&mut self, node: usize, place: Place, scope: &mut dyn Scope<'a>) {
        // In a plain alphabet, an error above hides nothing about the sort.
        let place = match place {
            Place::Unknown if self.output.is_plain() => {
                Place::Exactly(Shape::One(self.output.root()))
            }
            _ => place,
        };
        self.is_complete &= place != Place::Unknown;
        let head = self.term[node].head;
        let at = match head {
            Written::Name(name) => name.at,
            Written::Same(_, at) | Written::Value(_, at) => at,
        };
        let is_splice = matches!(head, Written::Name(name) if name.form == Form::Splice);
        if let (Place::Exactly(Shape::One(sort)) | Place::Member(sort), false) = (place, is_splice)
            && let Some((member, _)) = self.output.sorts.list(sort)
        {
            self.add(Output::Pack, Shape::One(sort), at, 1);
            self.tasks.push(Task::Visit(node, Place::Exactly(Shape::Many(member))));
            return;
        }
        match head {
            Written::Value(..) => self.value(node, at, place, scope),
            Written::Same(constructor, _) => self.same(node, constructor, at, place),
            Written::Name(name) => match name.form {
                Form::List => self.list(node, at, place),
                Form::Splice => self.splice(node, at, place),
                Form::Code => self.code(at, place),
                _ => self.symbol(node, &name, place),
            },
        }
    }

    fn add(&mut self, output: Output, shape: Shape, at: usize, rank: usize) {
        self.tasks.push(Task::Add(Part { output, shape, at }, rank));
    }

    /// Adds a part where `place` allows it, as a list of one if need be.
    fn add_at(&mut self, place: Place, output: Output, shape: Shape, at: usize, rank: usize) {
        if let (Place::Loosely(sort), Shape::One(_)) = (place, shape) {
            self.add(Output::List, Shape::Many(sort), at, 1);
        }
        self.add(output, shape, at, rank);
    }

    fn visit_children(&mut self, node: usize, place: impl Fn(usize) -> Place) {
        for (position, &child) in self.term[node].children.iter().enumerate().rev() {
            self.tasks.push(Task::Visit(child, place(position)));
        }
    }

    fn mismatch(&mut self, at: usize, subject: &str, found: Shape, place: Place) {
        let Some(wanted) = place.shape() else { return };
        let advice = match (found, place) {
            (Shape::Many(sort), Place::Member(member)) if sort == member => "; `..` splices it",
            (Shape::One(sort), _) if wanted == Shape::Many(sort) => "; put it in `[ ]`",
            _ => "",
        };
        let found = found.phrase(self.output);
        let wanted = wanted.phrase(self.output);
        let message =
            format!("mismatched sorts: {subject} {found}, but {wanted} belongs here{advice}");
        self.reader.error((at, at), message);
    }

    fn symbol(&mut self, node: usize, name: &Name<'a>, place: Place) {
        let rank = self.term[node].children.len();
        let mut candidates = self.output.candidates(name.mention(rank));
        let sort = place.shape().map(Shape::sort);
        let fitting = self.output.resolve(name.mention(rank), sort).ok();
        let constructor = match fitting.or_else(|| candidates.next()) {
            None => self.reader.constructor(self.output, name, rank, sort),
            found => found,
        };
        if let Some(id) = constructor {
            self.reader.built_payload(&self.output[id], name);
        }
        let subject = format!("`{}` is", name.text);
        self.node(node, constructor, name.code.map(Payload::Code), name.at, &subject, place);
    }

    fn same(&mut self, node: usize, input: ConstructorId, at: usize, place: Place) {
        let sort = place.shape().map(Shape::sort);
        let constructor = self.reader.same_constructor([self.input, self.output], input, sort, at);
        let keeps = constructor.is_some_and(|id| !self.output[id].payloads.is_empty());
        let subject = format!("`_` rebuilds `{}`, which is", self.input[input].name);
        self.node(node, constructor, keeps.then_some(Payload::Kept), at, &subject, place);
    }

    fn node(
        &mut self,
        node: usize,
        constructor: Option<ConstructorId>,
        payload: Option<Payload>,
        at: usize,
        subject: &str,
        place: Place,
    ) {
        let Some(id) = constructor else {
            self.is_complete = false;
            return self.visit_children(node, |_| Place::Unknown);
        };
        let output = self.output;
        let shape = Shape::One(output[id].sort);
        if !place.allows(shape, false) {
            self.mismatch(at, subject, shape, place);
        }
        self.add_at(place, Output::Node(id, payload), shape, at, output[id].children.len());
        self.visit_children(node, |index| Place::Exactly(Shape::One(output[id].children[index])));
    }

    fn list(&mut self, node: usize, at: usize, place: Place) {
        let member = match place.shape() {
            Some(Shape::Many(member)) => Some(member),
            Some(Shape::One(sort)) => self.reader.fail((at, at), self.output.misplaced_list(sort)),
            None => None,
        };
        let shape = Shape::Many(member.unwrap_or_default());
        self.add(Output::List, shape, at, self.term[node].children.len());
        self.visit_children(node, |_| member.map_or(Place::Unknown, Place::Member));
    }

    fn splice(&mut self, node: usize, at: usize, place: Place) {
        if self.term[node].children.is_empty() {
            self.reader.error((at, at), "expected a list after `..`");
        }
        self.visit_children(node, |_| match place {
            Place::Member(member) => Place::Spliced(member),
            _ => Place::Unknown,
        });
    }

    fn code(&mut self, at: usize, place: Place) {
        let shape = match place {
            Place::Loosely(sort) => Some(Shape::One(sort)),
            _ => place.shape(),
        };
        if self.reader.token(at).text.trim().is_empty() {
            self.reader.error((at, at), "expected a Rust expression in these braces");
        }
        self.reader.mark_as_rust((at, at));
        if let Some(shape) = shape {
            self.add_at(place, Output::Code, shape, at, 0);
        }
    }

    fn value(&mut self, node: usize, at: usize, place: Place, scope: &mut dyn Scope<'a>) {
        let Some(typed) = scope.value(self.term, node, place) else {
            self.is_complete = false;
            return self.visit_children(node, |_| Place::Unknown);
        };
        if !place.allows(typed.shape, typed.splices) {
            let subject = scope.describe(self.reader, typed.value, at);
            self.mismatch(at, &subject, typed.shape, place);
        }
        self.add_at(place, Output::Value(typed.value), typed.shape, at, typed.arguments.len());
        self.visit_children(node, |index| {
            typed.arguments[index].map_or(Place::Unknown, Place::whole)
        });
    }
}

/// An upper bound on the number of trees that a part gives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Length {
    #[default]
    None,
    One,
    Several,
}

impl Length {
    /// That of what a tree of `sort` gives.
    pub fn of(signature: &Signature, sort: SortId) -> Self {
        match signature.sorts.list(sort) {
            Some((_, ListKind::Empty)) => Self::None,
            Some((_, ListKind::Sequence | ListKind::Map)) => Self::Several,
            Some((_, ListKind::Optional)) | None => Self::One,
        }
    }

    fn plus(self, other: Self) -> Self {
        if self.min(other) == Self::None { self.max(other) } else { Self::Several }
    }

    /// The length of each part of `right`, given those of the values that give many trees.
    pub fn of_parts(right: &Term<Part>, value: impl Fn(Value) -> Self) -> Vec<Self> {
        let mut lengths: Vec<Self> = Vec::new();
        for node in right.nodes() {
            lengths.push(match node.head.output {
                _ if !node.head.shape.is_many() => Self::One,
                Output::Value(own) => value(own),
                Output::List => {
                    node.children.iter().fold(Self::None, |sum, &child| sum.plus(lengths[child]))
                }
                _ => Self::Several,
            });
        }
        lengths
    }
}

impl Reader<'_> {
    /// Reports each optional list of `right` that can get several members.
    pub(crate) fn check_lengths(
        &mut self,
        signature: &Signature,
        right: &Term<Part>,
        lengths: &[Length],
    ) {
        for node in right.nodes().iter().filter(|node| node.head.output == Output::Pack) {
            let members = &right[node.children[0]].head;
            // Rust checks that code which fills a whole `Option` gives one.
            let is_code = members.output == Output::Code;
            let room = Length::of(signature, node.head.shape.sort());
            if lengths[node.children[0]] > room && !is_code {
                self.error((members.at, members.at), signature.overfull(members.shape.sort()));
            }
        }
    }
}

/// The scope of a right side whose only values are variables, each of the sort that `sort_of` gives
/// for its node on the left.
pub(crate) struct Matched<F>(pub F);

impl<'a, F: Fn(usize) -> Shape> Scope<'a> for Matched<F> {
    fn value(&mut self, term: &Term<Written<'a>>, node: usize, _: Place) -> Option<Typed> {
        let Written::Value(value @ Value::Variable(input), _) = term[node].head else {
            return None;
        };
        Some(Typed { value, shape: self.0(input), arguments: Vec::new(), splices: false })
    }

    fn describe(&self, reader: &Reader<'a>, _: Value, at: usize) -> String {
        format!("`{}` is", reader.token(at).text)
    }
}

impl Reader<'_> {
    /// Reads one tree, as `tree!` takes it.
    pub fn tree(&mut self, signature: &Signature) -> Option<Term<Part>> {
        let term = self.single(super::Cursor::rule_term)?;
        self.no_binders(&term);
        self.no_rebinds(&term);
        let term = term.map(|node| Written::Name(node.head));
        let root = Shape::One(signature.root());
        let scope = &mut Matched(|_| root);
        let tree = RightSide::check(self, [signature; 2], &term, Place::Exactly(root), scope)?;
        self.check_lengths(signature, &tree, &Length::of_parts(&tree, |_| Length::Several));
        Some(tree)
    }
}
