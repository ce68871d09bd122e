//! Puts each state at the sorts that it meets, and checks the sorts of its rules there.
//!
//! It starts from the start state at the sort of the root. Each call on a right side *demands* an
//! instance of its state at the sort of its variable. What that instance gives is settled at the
//! first demand, by `inference`; a later call that needs something else is an error at that call.

use rustc_hash::{FxHashMap, FxHashSet};

use super::source::{Left, Right, Source, WHOLE_NODE, call};
use crate::support::index::{Id, IdVec};
use crate::syntax::left::Pattern;
use crate::syntax::right::{
    Length, Output, Part, Place, RightSide, Scope, Shape, Typed, Value, Written,
};
use crate::syntax::{Form, Name, Names, Reader};
use crate::transducer::pass::coverage::Coverage;
use crate::transducer::pass::{Instance, InstanceId, Rule, Tier};
use crate::tree::Signature;
use crate::tree::sorts::{ConstructorId, SortId};
use crate::tree::term::Term;

/// What is known of a parameter.
#[derive(Clone, Copy)]
pub(super) struct Parameter {
    pub is_list: bool,
    pub sort: Option<SortId>,
}

impl Parameter {
    fn shape(self) -> Option<Shape> {
        self.sort.map(if self.is_list { Shape::Many } else { Shape::One })
    }
}

/// An instance whose rules are yet to be checked.
pub(super) struct Demanded {
    /// See [`Instantiator::mapping`].
    callee: usize,
    sort: SortId,
    pub result: Shape,
    pub parameters: Vec<Parameter>,
    /// The token of the first call, where faults of rules that are only implied are reported.
    at: usize,
}

/// A rule of an instance, before its right side is checked.
#[derive(Clone)]
pub(super) struct Planned<'a> {
    pub left: Left,
    pub right: Right<'a>,
    pub tier: Tier,
    pub source: usize,
}

/// Where an instance comes from.
#[derive(Clone, Copy)]
pub(super) struct Provenance {
    /// Its state, unless it copies a bare variable.
    pub state: Option<u32>,
    /// The token of its first call.
    pub at: usize,
}

pub(super) struct Instantiator<'s, 'a> {
    pub input: &'s Signature,
    pub output: &'s Signature,
    /// The names of the states. One more state, which has none, copies.
    names: &'s [String],
    arities: &'s [usize],
    pub sources: &'s [Source<'a>],
    /// For a bottom-up transducer, the rules at each sort. Its only callee is 0.
    pub plans: Option<&'s IdVec<SortId, Vec<Planned<'a>>>>,
    pub known: FxHashMap<(usize, SortId), InstanceId>,
    pub demanded: IdVec<InstanceId, Demanded>,
    /// Whether the sort of a parameter has been found in this round.
    has_learned: bool,
    guessing: Guessing,
}

/// Whether to settle the sort of one parameter from its argument, as no rule tells it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Guessing {
    Never,
    FromEvidence,
    /// Even from an argument such as `[]`, which is of any sort.
    Blindly,
}

impl<'s, 'a> Instantiator<'s, 'a> {
    pub fn top_down(
        signatures: [&'s Signature; 2],
        names: &'s Names,
        arities: &'s [usize],
        sources: &'s [Source<'a>],
    ) -> Self {
        let mut this = Self { names: names.list(), arities, sources, ..Self::new(signatures) };
        if signatures.iter().all(|signature| signature.is_plain()) {
            for (state, &arity) in arities.iter().enumerate() {
                let at = names.place(state as u32).0;
                this.add(
                    state,
                    this.input.root(),
                    Shape::One(this.output.root()),
                    &vec![false; arity],
                    at,
                );
            }
        }
        this
    }

    pub fn bottom_up(
        signatures: [&'s Signature; 2],
        plans: &'s IdVec<SortId, Vec<Planned<'a>>>,
    ) -> Self {
        Self { plans: Some(plans), ..Self::new(signatures) }
    }

    fn new([input, output]: [&'s Signature; 2]) -> Self {
        Self {
            input,
            output,
            names: &[],
            arities: &[],
            sources: &[],
            plans: None,
            known: FxHashMap::default(),
            demanded: IdVec::default(),
            has_learned: false,
            guessing: Guessing::Never,
        }
    }

    /// The callee that maps `state` over a list. Callees are the states, the state that copies, and
    /// then the mapping of each of those.
    fn mapping(&self, state: usize) -> usize {
        self.state_of(state) + self.names.len() + 1
    }

    pub fn state_of(&self, callee: usize) -> usize {
        callee % (self.names.len() + 1)
    }

    pub fn is_mapping(&self, callee: usize) -> bool {
        callee > self.names.len()
    }

    pub fn copies(&self, callee: usize) -> bool {
        self.plans.is_none() && self.state_of(callee) == self.names.len()
    }

    /// The callee that runs for a call of `callee` at `sort`: a state with no rule for a list maps over it.
    pub fn resolve(&self, callee: usize, sort: SortId) -> usize {
        let is_list = self.plans.is_none() && self.input.sorts.list(sort).is_some();
        match is_list && self.written(callee, sort).next().is_none() {
            true => self.mapping(callee),
            false => callee,
        }
    }

    /// The rules that are written for a state at a sort, with their numbers.
    pub fn written(
        &self,
        state: usize,
        sort: SortId,
    ) -> impl Iterator<Item = (usize, &'s Source<'a>, &'s Left)> + use<'s, 'a> {
        let own = self.sources.iter().enumerate().filter(move |(_, source)| source.state == state);
        let own = own.filter_map(move |(index, source)| Some((index, source, source.left(sort)?)));
        // A default that has nothing left to do at this sort need not make sense at it.
        let all = own.clone();
        let input = self.input;
        own.filter(move |&(_, source, _)| {
            let earlier = all.clone().filter(|(_, other, _)| other.tier < source.tier);
            input.is_plain()
                || !source.is_catch_all()
                || !cover_by_symbol(input, sort, earlier.map(|(_, _, left)| left))
        })
    }

    /// The instance at the root, for the state named at the token `at`.
    pub fn start(&mut self, reader: &mut Reader<'a>, state: usize, at: usize) -> InstanceId {
        let sort = self.input.root();
        let wanted = self.output.root();
        if let Some(&known) = self.known.get(&(state, sort)) {
            return known;
        }
        let parameters = vec![false; self.arities.get(state).copied().unwrap_or(0)];
        let gives_list = self.gives_list(state, sort, &parameters, &mut Vec::new());
        if gives_list {
            let subject = format!("the output for {}", self.input.phrase(sort));
            let message =
                self.output.mismatch(&subject, "a list, as one of its rules gives a list", wanted);
            reader.error((at, at), message.replace("belongs here", "belongs at the root"));
        }
        let result = if gives_list { Shape::Many(wanted) } else { Shape::One(wanted) };
        self.add(state, sort, result, &parameters, at)
    }

    pub fn add(
        &mut self,
        callee: usize,
        sort: SortId,
        result: Shape,
        lists: &[bool],
        at: usize,
    ) -> InstanceId {
        let known = self.output.is_plain().then(|| self.output.root());
        let parameters = lists.iter().map(|&is_list| Parameter { is_list, sort: known }).collect();
        let id = self.demanded.push(Demanded { callee, sort, result, parameters, at });
        self.known.insert((callee, sort), id);
        id
    }

    /// All instances that are demanded, with their rules.
    pub fn finish(
        mut self,
        reader: &mut Reader<'a>,
    ) -> (IdVec<InstanceId, Instance>, IdVec<InstanceId, Provenance>) {
        // The sort of a parameter may show only in a rule that is checked after its call.
        let mut is_open = !self.output.is_plain() && self.arities.iter().any(|&arity| arity > 0);
        while is_open {
            reader.quietly(|reader| self.round(reader));
            let has_learned = std::mem::take(&mut self.has_learned);
            is_open = has_learned || self.guessing != Guessing::Blindly;
            self.guessing = match self.guessing {
                _ if has_learned => Guessing::Never,
                Guessing::Never => Guessing::FromEvidence,
                Guessing::FromEvidence | Guessing::Blindly => Guessing::Blindly,
            };
        }
        let instances = self.round(reader);
        self.check_unmet(reader);
        if !self.output.is_plain() {
            check_lengths(reader, self.output, &instances);
        }
        let provenance = |demanded: &Demanded| Provenance {
            state: (!self.copies(demanded.callee)).then(|| self.state_of(demanded.callee) as u32),
            at: demanded.at,
        };
        (instances, self.demanded.iter().map(provenance).collect())
    }

    fn round(&mut self, reader: &mut Reader<'a>) -> IdVec<InstanceId, Instance> {
        let mut instances = IdVec::default();
        while instances.len() < self.demanded.len() {
            instances.push(self.instance(reader, InstanceId::new(instances.len())));
            if instances.len() == self.demanded.len() {
                self.demand_deleted_sort();
            }
        }
        instances
    }

    /// A bottom-up transducer also runs on the sorts whose outputs no rule uses.
    fn demand_deleted_sort(&mut self) {
        let Some(plans) = self.plans else { return };
        let met =
            self.demanded.iter().flat_map(|demanded| &self.input.sorts[demanded.sort].constructors);
        let mut below = met.flat_map(|&id| &self.input[id].children);
        let Some(&sort) = below.find(|&&sort| !self.known.contains_key(&(0, sort))) else { return };
        let name = self.input.sorts.describe(sort);
        let namesake = self.output.sorts.ids().find(|&own| self.output.sorts.describe(own) == name);
        let wanted = Shape::of(self.output, namesake.unwrap_or(self.output.root()));
        let at = plans[sort]
            .first()
            .map_or(self.demanded[InstanceId::new(0)].at, |rule| rule.right.extent.0);
        self.add(0, sort, self.result(0, sort, &[], wanted), &[], at);
    }

    /// Checks at least the symbols of the rules for sorts that their states never meet.
    fn check_unmet(&mut self, reader: &mut Reader<'a>) {
        for source in self.sources {
            let is_met = |left: &Left| {
                self.known.contains_key(&(source.state, left.pattern.top().head.sort))
            };
            if source.lefts.iter().any(is_met) {
                continue;
            }
            for right in source
                .rights
                .iter()
                .filter(|right| !right.term.nodes().is_empty() && !right.rebuilds())
            {
                let scope = &mut crate::syntax::right::Matched(|_| Shape::One(SortId::default()));
                RightSide::check(
                    reader,
                    [self.input, self.output],
                    &right.term,
                    Place::Unknown,
                    scope,
                );
            }
        }
    }

    fn instance(&mut self, reader: &mut Reader<'a>, id: InstanceId) -> Instance {
        let Demanded { callee, sort, result, .. } = self.demanded[id];
        let mut rules = Vec::new();
        for Planned { left, right, tier, source } in self.plan(id) {
            let signatures = [self.input, self.output];
            let mut checked = None;
            if !right.term.nodes().is_empty() {
                let term = self.spell(&right.term, &left.pattern, id);
                let scope = &mut RuleScope { instantiator: self, id, pattern: &left.pattern };
                checked = RightSide::check(reader, signatures, &term, Place::whole(result), scope);
            }
            let Left { pattern, guards } = left;
            let Right { parameters, lets, step, .. } = right;
            rules.push(Rule {
                pattern,
                parameters,
                guards,
                lets,
                right: checked.unwrap_or_default(),
                tier,
                step,
                source,
            });
        }
        let unused = Shape::One(self.output.root());
        Instance {
            name: self
                .names
                .get(self.state_of(callee))
                .cloned()
                .unwrap_or_else(|| "copy".to_owned()),
            sort,
            result,
            parameters: self.demanded[id]
                .parameters
                .iter()
                .map(|known| known.shape().unwrap_or(unused))
                .collect(),
            rules,
            is_mapping: self.is_mapping(callee),
        }
    }

    /// The rules of an instance, by tier.
    fn plan(&self, id: InstanceId) -> Vec<Planned<'a>> {
        let Demanded { callee, sort, result, at, .. } = self.demanded[id];
        let constructors = &self.input.sorts[sort].constructors;
        let implied = |pattern: Term<Pattern>, tier: Tier| Planned {
            left: Left { pattern, guards: Vec::new() },
            right: Right::rebuilding(at),
            tier,
            source: usize::MAX,
        };
        if let Some(plans) = self.plans {
            return plans[sort].clone();
        } else if self.is_mapping(callee) || self.copies(callee) {
            return constructors
                .iter()
                .map(|&id| implied(Pattern::flat(self.input, id), Tier::Default))
                .collect();
        }
        let mut written: Vec<_> = self.written(callee, sort).collect();
        written.sort_by_key(|(_, source, _)| source.tier);
        let mut plan = Vec::new();
        for (index, source, left) in written {
            for right in &source.rights {
                let rule = Planned {
                    left: left.clone(),
                    right: right.clone(),
                    tier: source.tier,
                    source: index,
                };
                if !source.is_catch_all() || !right.rebuilds() {
                    plan.push(rule);
                    continue;
                }
                for &constructor in constructors {
                    let left = self.narrowed(left, constructor);
                    if !self.covers(&plan, source.tier, &left.pattern) {
                        plan.push(Planned { left, ..rule.clone() });
                    }
                }
            }
        }
        let any = Term::flat(Pattern::any(sort), []);
        if self.input.sorts.list(sort).is_some()
            && result.is_many()
            && !self.covers(&plan, Tier::Mapping, &any)
        {
            plan.push(implied(any, Tier::Mapping));
        }
        plan
    }

    /// Whether the rules before `tier` surely take all that `pattern` matches.
    fn covers(&self, plan: &[Planned<'_>], tier: Tier, pattern: &Term<Pattern>) -> bool {
        let sure = plan.iter().filter(|rule| rule.tier < tier && rule.left.guards.is_empty());
        Coverage::new(self.input, sure.map(|rule| &rule.left.pattern))
            .covers(pattern)
            .unwrap_or(false)
    }

    /// The left side `_` or `x @ _`, for one constructor.
    fn narrowed(&self, left: &Left, constructor: ConstructorId) -> Left {
        let binder = left.pattern.top().head.binder;
        let pattern = Pattern::flat_named(self.input, constructor, binder);
        let mut guards = left.guards.clone();
        for guard in &mut guards {
            if let crate::transducer::pass::Guard::Ahead { node, .. } = guard {
                *node = pattern.root();
            }
        }
        Left { pattern, guards }
    }

    /// A right side with `_` spelled out, whose calls name nodes of `pattern`.
    fn spell(
        &self,
        right: &Term<Written<'a>>,
        pattern: &Term<Pattern>,
        id: InstanceId,
    ) -> Term<Written<'a>> {
        let mut nodes = Vec::new();
        for node in right.nodes() {
            match node.head {
                Written::Name(name) if name.is_wildcard => {
                    self.rebuild(pattern, id, name.at, &mut nodes)
                }
                Written::Value(Value::Call { callee, input, rebinds }, at) => {
                    let value = Value::Call { callee, input: node_of(pattern, input), rebinds };
                    nodes.push((Written::Value(value, at), node.children.len()));
                }
                head => nodes.push((head, node.children.len())),
            }
        }
        Term::from_post_order(nodes)
    }

    /// Adds what `_` stands for: the matched node, whose children go on in the same state. For a
    /// list that is to map over it.
    fn rebuild(
        &self,
        pattern: &Term<Pattern>,
        id: InstanceId,
        at: usize,
        nodes: &mut Vec<(Written<'a>, usize)>,
    ) {
        let Demanded { callee, sort, ref parameters, .. } = self.demanded[id];
        let add_call = |nodes: &mut Vec<_>, callee: usize, input: usize| {
            nodes.extend(
                (0..parameters.len()).map(|index| (Written::Value(Value::Parameter(index), at), 0)),
            );
            nodes.push((call(callee, input, at), parameters.len()));
        };
        let operator = |form: Form| Written::Name(Name::of_form(form, at));
        let children = &pattern.top().children;
        let is_list = self.input.sorts.list(sort).is_some();
        match (pattern.top().head.constructor, &children[..]) {
            (Some(constructor), _) if !is_list => {
                for &child in children {
                    add_call(nodes, callee, child);
                }
                nodes.push((Written::Same(constructor, at), children.len()));
            }
            _ if self.plans.is_none() && !self.is_mapping(callee) => {
                add_call(nodes, self.mapping(callee), pattern.root())
            }
            (_, &[member, rest]) => {
                add_call(nodes, self.state_of(callee), member);
                add_call(nodes, callee, rest);
                nodes.extend([(operator(Form::Splice), 1), (operator(Form::List), 2)]);
            }
            _ => nodes.push((operator(Form::List), 0)),
        }
    }
}

/// The node of `pattern` that a call in a [`Source`] goes on with.
pub(super) fn node_of(pattern: &Term<Pattern>, input: usize) -> usize {
    let bound = pattern.heads().position(|node| input != WHOLE_NODE && node.binder == Some(input));
    bound.unwrap_or(pattern.root())
}

/// The values of one rule of one instance.
struct RuleScope<'i, 's, 'a> {
    instantiator: &'i mut Instantiator<'s, 'a>,
    id: InstanceId,
    pattern: &'i Term<Pattern>,
}

impl<'a> RuleScope<'_, '_, 'a> {
    fn parameter(&mut self, index: usize, wanted: Place) -> Option<Shape> {
        let parameter = &mut self.instantiator.demanded[self.id].parameters[index];
        if parameter.sort.is_none() {
            parameter.sort = Some(wanted.shape()?.sort());
            self.instantiator.has_learned = true;
        }
        parameter.shape()
    }

    /// The instance that the call at `node` demands.
    fn callee(
        &mut self,
        term: &Term<Written<'a>>,
        node: usize,
        wanted: Place,
    ) -> Option<InstanceId> {
        let Written::Value(Value::Call { callee, input, .. }, at) = term[node].head else {
            return None;
        };
        let this = &mut *self.instantiator;
        let sort = self.pattern[input].head.sort;
        let callee = this.resolve(callee, sort);
        if let Some(&known) = this.known.get(&(callee, sort)) {
            return Some(known);
        }
        let own: Vec<bool> =
            this.demanded[self.id].parameters.iter().map(|parameter| parameter.is_list).collect();
        let sort_of = |input: usize| self.pattern[input].head.sort;
        let is_list =
            |&argument: &usize| this.is_list(term, argument, &sort_of, &own, &mut Vec::new());
        let lists: Vec<bool> = term[node].children.iter().map(is_list).collect();
        let result = this.result(callee, sort, &lists, wanted.shape()?);
        Some(this.add(callee, sort, result, &lists, at))
    }
}

impl<'a> Scope<'a> for RuleScope<'_, '_, 'a> {
    fn value(&mut self, term: &Term<Written<'a>>, node: usize, wanted: Place) -> Option<Typed> {
        let Written::Value(value, _) = term[node].head else { return None };
        let Value::Call { input, rebinds, .. } = value else {
            let (Value::Parameter(index) | Value::Variable(index)) = value else { return None };
            return Some(Typed {
                value,
                shape: self.parameter(index, wanted)?,
                arguments: Vec::new(),
                splices: false,
            });
        };
        let id = self.callee(term, node, wanted)?;
        let this = &mut *self.instantiator;
        for (index, &argument) in term[node].children.iter().enumerate() {
            if this.guessing == Guessing::Never
                || this.demanded[id].parameters[index].sort.is_some()
            {
                continue;
            }
            let sort_of = |input: usize| self.pattern[input].head.sort;
            let fallback = (this.guessing == Guessing::Blindly).then(|| this.output.root());
            if let Some(guess) = this.guess(term, argument, &sort_of, self.id).or(fallback) {
                this.demanded[id].parameters[index].sort = Some(guess);
                this.has_learned = true;
                this.guessing = Guessing::Never;
            }
        }
        let is_list = |node: usize| this.input.sorts.list(self.pattern[node].head.sort).is_some();
        let is_member = is_list(self.pattern.root())
            && (this.plans.is_some() || this.is_mapping(this.demanded[self.id].callee));
        Some(Typed {
            value: Value::Call { callee: id.index(), input, rebinds },
            shape: this.demanded[id].result,
            arguments: this.demanded[id]
                .parameters
                .iter()
                .map(|parameter| parameter.shape())
                .collect(),
            splices: !is_list(input) || is_member,
        })
    }

    fn describe(&self, reader: &Reader<'a>, value: Value, at: usize) -> String {
        let this = &*self.instantiator;
        let word = &reader.token(at).text;
        let Value::Call { callee, .. } = value else { return format!("the parameter `{word}` is") };
        let Demanded { callee, sort, .. } = this.demanded[InstanceId::new(callee)];
        let input = this.input.phrase(sort);
        let Some(state) = this.names.get(this.state_of(callee)) else {
            return format!("`{word}` has {input}, whose output is");
        };
        match self.pattern.top().head.constructor.filter(|_| word == "_") {
            Some(id) if !this.input[id].symbol.is_list() => {
                format!(
                    "`_` rebuilds `{}`, and there `{state}` on {input} gives",
                    this.input[id].name
                )
            }
            _ => format!("`{state}` on {input} gives"),
        }
    }
}

/// Reports the optional lists that can get several members.
fn check_lengths(
    reader: &mut Reader<'_>,
    output: &Signature,
    instances: &IdVec<InstanceId, Instance>,
) {
    let mut results = instances.filled(Length::None);
    let mut parameters: IdVec<InstanceId, Vec<Length>> =
        instances.iter().map(|instance| vec![Length::None; instance.parameters.len()]).collect();
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (id, instance) in instances.entries() {
            for rule in instance.rules.iter().filter(|rule| !rule.right.nodes().is_empty()) {
                let lengths = Length::of_parts(&rule.right, |value| match value {
                    Value::Call { callee, .. } => results[InstanceId::new(callee)],
                    Value::Parameter(index) | Value::Variable(index) => parameters[id][index],
                });
                reader.check_lengths(output, &rule.right, &lengths);
                has_grown |= raise(&mut results[id], lengths[rule.right.root()]);
                for node in rule.right.nodes() {
                    let Part { output: Output::Value(Value::Call { callee, .. }), .. } = node.head
                    else {
                        continue;
                    };
                    for (known, &argument) in
                        parameters[InstanceId::new(callee)].iter_mut().zip(&node.children)
                    {
                        has_grown |= raise(known, lengths[argument]);
                    }
                }
            }
        }
    }
}

/// Makes `known` at least `found`, and says whether it grew.
fn raise(known: &mut Length, found: Length) -> bool {
    std::mem::replace(known, found.max(*known)) < found
}

/// Whether each constructor of a sort has a left side that tests for nothing else.
fn cover_by_symbol<'l>(
    input: &Signature,
    sort: SortId,
    lefts: impl Iterator<Item = &'l Left>,
) -> bool {
    let tests_once =
        |left: &&Left| left.pattern.heads().filter(|node| node.constructor.is_some()).count() == 1;
    let sure = lefts.filter(|left| left.guards.is_empty()).filter(tests_once);
    let covered: FxHashSet<_> = sure.map(|left| left.pattern.top().head.constructor).collect();
    covered.len() == input.sorts[sort].constructors.len()
}
