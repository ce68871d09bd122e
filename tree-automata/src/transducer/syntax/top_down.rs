//! Resolves the names in the rules of top-down and macro transducers.

use super::guards::LookAheads;
use super::instances::Instantiator;
use super::parse::{Statement, WrittenRule};
use super::source::{Lefts, Right, Source, WHOLE_NODE, call};
use super::{Directives, Header, cases, read_strategy};
use crate::support::wording::{count, one_of, suggest};
use crate::syntax::right::{Value, Written};
use crate::syntax::{Form, Name, Names, Reader, left};
use crate::transducer::parameters::MAX_PARAMETERS;
use crate::transducer::pass::Pass;
use crate::transducer::program::{Strategy, TransducerKind};
use crate::tree::Signature;
use crate::tree::term::{Term, TermNode};

/// The names that the left side of one rule binds.
struct Bound {
    state: u32,
    /// The node of the left side where its pattern begins.
    root: usize,
    /// The tokens of the variables in the pattern.
    inputs: Vec<usize>,
    /// The token of each parameter.
    parameters: Vec<usize>,
}

struct Resolver<'s> {
    input: &'s Signature,
    output: &'s Signature,
    is_macro: bool,
    names: Names,
    /// The number of parameters of each state.
    arities: Vec<usize>,
}

pub fn read(reader: &mut Reader<'_>, header: Header<'_>) -> Pass {
    let Header { input, output, .. } = header;
    let is_macro = header.kind == TransducerKind::Macro;
    let mut words = vec!["start", "partial", "nondeterministic", "states", "ordered", "consuming"];
    words.extend(is_macro.then_some("strategy"));
    let statements = reader.statements(&words, |cursor| Statement::parse(cursor, input));
    let (rules, grammar) = Statement::partition(statements);
    let directives = Directives::read(reader, &header);
    let strategy = strategy(reader, &header);
    let names = Names::new("state", &[&input.alphabet, &output.alphabet]);
    let mut resolver = Resolver { input, output, is_macro, names, arities: Vec::new() };
    let bounds: Vec<_> = rules.iter().map(|rule| resolver.bound(reader, &rule.left)).collect();
    resolver.names.declare(reader, "states");
    resolver.infer_arities(&rules);
    let start = resolver.start(reader);

    let mut look_aheads = LookAheads::new(reader, input, header.languages, &grammar);
    let mut sources = Vec::new();
    // A state with a faulty left side may have meant to cover any case.
    let mut faulty = Vec::new();
    for (index, (rule, bound)) in rules.iter().zip(bounds).enumerate() {
        let source = bound.and_then(|bound| {
            resolver.source(reader, &mut look_aheads, directives, index, rule, &bound)
        });
        match source {
            Some(source) => sources.push(source),
            None => faulty.push(rule.left.top().head.text),
        }
    }
    let Resolver { names, arities, .. } = resolver;
    let mut instantiator = Instantiator::top_down([input, output], &names, &arities, &sources);
    let start = start.map(|(state, at)| instantiator.start(reader, state, at));
    let (instances, states) = instantiator.finish(reader);
    let pass = Pass {
        input: input.clone(),
        output: output.clone(),
        mode: directives.mode,
        strategy,
        is_consuming: directives.is_consuming,
        instances,
        start,
        languages: look_aheads.automata,
        bottom_up: None,
    };
    cases::Cases {
        pass: &pass,
        names: &names,
        sources: &sources,
        states: &states,
        faulty: &faulty,
    }
    .check(reader, directives);
    pass
}

/// An `mtt!` with effects is `io`.
fn strategy(reader: &mut Reader<'_>, header: &Header<'_>) -> Strategy {
    let written = read_strategy(reader);
    if !header.has_effects || header.kind != TransducerKind::Macro {
        return written;
    }
    match reader.directive("strategy") {
        None => reader.append("strategy io;\n"),
        Some((extent, _)) if written == Strategy::Oi => {
            let message = "an `mtt!` with parameters in its header, or with `error`, is `io`: Rust code must run in one fixed order";
            reader.error(extent, message);
        }
        Some(_) => {}
    }
    Strategy::Io
}

impl Resolver<'_> {
    fn bound<'a>(&mut self, reader: &mut Reader<'a>, term: &Term<Name<'a>>) -> Option<Bound> {
        let name = &term.top().head;
        let Some((&root, parameters)) = term.top().children.split_first() else {
            let message = "expected a state over an input symbol on the left, as in `q(f(x, y))`";
            return reader.fail(name.extent(), message);
        };
        let state = self.names.define(reader, name)?;
        if state as usize == self.arities.len() {
            self.arities.push(if self.is_macro { parameters.len() } else { 0 });
        }
        if let Some(&first) = parameters.first().filter(|_| !self.is_macro) {
            let message = "the states of a top-down transducer have no parameters; `mtt!` has them";
            return reader.fail(term[first].head.extent(), message);
        }
        self.check_arity(reader, name, state, parameters.len())?;
        let errors = reader.error_count();
        reader.no_rebinds(term);
        for &parameter in parameters {
            let TermNode { head, children } = &term[parameter];
            if !children.is_empty()
                || head.form != Form::Word
                || head.binder.or(head.code).is_some()
            {
                reader.error(
                    head.extent(),
                    "expected the name of a parameter; rules cannot look into one",
                );
            }
        }
        let is_catch_all = term[root].head.is_wildcard;
        let inputs = match is_catch_all || !term[root].children.is_empty() {
            true => left::variables(self.input, term, root),
            false => Vec::from_iter(term[root].head.binder),
        };
        let parameters: Vec<usize> = parameters.iter().map(|&node| term[node].head.at).collect();
        reader.check_variables(&[&inputs[..], &parameters].concat(), &[self.input, self.output]);
        (reader.error_count() == errors).then_some(Bound { state, root, inputs, parameters })
    }

    fn check_arity(
        &self,
        reader: &mut Reader<'_>,
        name: &Name<'_>,
        state: u32,
        given: usize,
    ) -> Option<()> {
        let declared = self.arities[state as usize];
        let message = if given != declared {
            let has = count(declared, "parameter", "parameters");
            format!(
                "wrong number of parameters: `{}` has {has} in its first rule, but {given} here",
                name.text
            )
        } else if declared > MAX_PARAMETERS {
            format!("a state can have at most {MAX_PARAMETERS} parameters")
        } else {
            return Some(());
        };
        reader.fail(name.extent(), message)
    }

    /// Gives each state without rules as many parameters as its first call has arguments.
    fn infer_arities(&mut self, rules: &[WrittenRule<'_>]) {
        let mut inferred = vec![None; self.names.len() - self.arities.len()];
        for (right, _) in rules.iter().flat_map(|rule| &rule.right) {
            for node in right.term.nodes() {
                let state = self.names.get(&node.head);
                if let Some(index) =
                    state.and_then(|state| (state as usize).checked_sub(self.arities.len()))
                {
                    inferred[index].get_or_insert(node.children.len().saturating_sub(1));
                }
            }
        }
        self.arities.extend(inferred.into_iter().map(Option::unwrap_or_default));
    }

    /// The start state, and its token.
    fn start(&mut self, reader: &mut Reader<'_>) -> Option<(usize, usize)> {
        let name = reader.start("state", self.names.first())?;
        if self.names.len() == 0 && self.names.define(reader, &name).is_some() {
            self.arities.push(0);
        }
        let start = self.names.find(reader, &name)? as usize;
        if self.arities[start] > 0 {
            let message = format!(
                "wrong number of parameters: the start state `{}` can have none",
                name.text
            );
            reader.error(name.extent(), message);
        }
        Some((start, name.at))
    }

    fn source<'a>(
        &self,
        reader: &mut Reader<'a>,
        look_aheads: &mut LookAheads<'_, '_, 'a>,
        directives: Directives,
        index: usize,
        rule: &WrittenRule<'a>,
        bound: &Bound,
    ) -> Option<Source<'a>> {
        let mut guards = Vec::new();
        let mut patterns = Vec::new();
        if !rule.guards.is_empty() {
            let finder =
                Lefts { input: self.input, look_aheads, is_ordered: directives.is_ordered };
            let (lefts, _) =
                reader.quietly(|reader| finder.of(reader, &rule.left, bound.root, &[]));
            patterns.extend(lefts.into_iter().map(|left| left.pattern));
        }
        for &guard in &rule.guards {
            guards.push(look_aheads.resolve(reader, guard, &bound.inputs, &patterns)?);
        }
        let finder = Lefts { input: self.input, look_aheads, is_ordered: directives.is_ordered };
        let lefts = finder.of(reader, &rule.left, bound.root, &guards);
        let first = lefts.first()?;
        reader.warn_of_misspelled_symbols(
            self.input,
            &first.pattern,
            rule.right.last().map(|right| right.1),
        );
        directives.check_code(reader, rule, &lefts);
        let mut rights = Vec::new();
        for (right, extent) in &rule.right {
            let term = self.right(reader, bound, &right.term);
            let lets = right.lets.clone();
            // A right side with a fault still covers its cases.
            rights.push(Right {
                parameters: bound.parameters.clone(),
                lets,
                term: term.unwrap_or_default(),
                extent: *extent,
                step: None,
            });
        }
        let root = &rule.left[bound.root];
        let is_symbol = root.head.form == Form::Word && !root.head.is_wildcard;
        Some(Source {
            state: bound.state as usize,
            tier: directives.tier(index, root.head.is_wildcard && rule.guards.is_empty()),
            lefts,
            rights,
            extent: rule.left_extent,
            symbol: is_symbol.then_some((root.head, root.children.len())),
        })
    }

    fn right<'a>(
        &self,
        reader: &mut Reader<'a>,
        bound: &Bound,
        term: &Term<Name<'a>>,
    ) -> Option<Term<Written<'a>>> {
        reader.no_binders(term);
        // The first child of a call is its input; that of an unknown name may be meant as one.
        let mut is_input = vec![false; term.nodes().len()];
        for node in term.nodes().iter().filter(|node| !self.is_output(&node.head)) {
            let is_call = |first: &&usize| {
                self.names.get(&node.head).is_some() || term[**first].children.is_empty()
            };
            if let Some(&first) = node.children.first().filter(is_call) {
                is_input[term.below(first)].fill(true);
            }
        }
        let mut nodes = Vec::new();
        for (node, _) in term.nodes().iter().zip(is_input).filter(|(_, is_input)| !is_input) {
            let head = self.head(reader, bound, term, node);
            let is_call = matches!(head, Some(Written::Value(..))) && !node.children.is_empty();
            nodes.push(head.map(|head| (head, node.children.len() - usize::from(is_call))));
        }
        Some(Term::from_post_order(nodes.into_iter().collect::<Option<Vec<_>>>()?))
    }

    /// Whether a node is a symbol of the output or a part of a list.
    fn is_output(&self, name: &Name<'_>) -> bool {
        name.form != Form::Word || name.qualifier.is_some() || self.output.has_name(name.text)
    }

    fn head<'a>(
        &self,
        reader: &mut Reader<'a>,
        bound: &Bound,
        term: &Term<Name<'a>>,
        node: &TermNode<Name<'a>>,
    ) -> Option<Written<'a>> {
        let name = &node.head;
        let text = name.text;
        let state = self.names.get(name).filter(|_| !self.is_output(name));
        if let Some(rebinds) = name.rebinds.filter(|_| state.is_none()) {
            reader.error(rebinds, "only the call of a state can rebind a parameter");
        }
        if node.children.is_empty()
            && let Some(variable) = self.variable(reader, bound, name)
        {
            return Some(variable);
        }
        let message = match state {
            _ if self.is_output(name) => return Some(Written::Name(*name)),
            Some(state) if !node.children.is_empty() => {
                return self.call(reader, bound, term, node, state);
            }
            Some(_) => {
                format!("the state `{text}` must be called on an input variable, as in `{text}(x)`")
            }
            None if self.input.has_name(text) => {
                let hint = suggest(text, self.output.names(None));
                format!("unknown symbol `{text}`: only the input alphabet has it{hint}")
            }
            None if node.children.is_empty() => {
                let variables = reader.texts(&[&bound.inputs[..], &bound.parameters].concat());
                return reader.unbound(name, variables, self.output.constants(None));
            }
            None => {
                return self.names.unknown(
                    reader,
                    name,
                    "state or output symbol",
                    self.output.names(None),
                );
            }
        };
        reader.fail(name.extent(), message)
    }

    /// A leaf that is `_`, a parameter, or an input variable, which the state after the last copies.
    fn variable<'a>(
        &self,
        reader: &mut Reader<'a>,
        bound: &Bound,
        name: &Name<'a>,
    ) -> Option<Written<'a>> {
        if name.is_wildcard {
            reader.no_payload(name, "it keeps that of the matched node");
            return Some(Written::Name(*name));
        } else if name.code.is_some() && self.is_output(name) {
            return None;
        }
        let parameter = reader.find_binder(&bound.parameters, name);
        let variable = match bound.parameters.iter().position(|&at| Some(at) == parameter) {
            Some(index) => Written::Value(Value::Parameter(index), name.at),
            None => call(self.names.len(), reader.find_binder(&bound.inputs, name)?, name.at),
        };
        reader.no_payload(name, "it is a variable");
        Some(variable)
    }

    fn call<'a>(
        &self,
        reader: &mut Reader<'a>,
        bound: &Bound,
        term: &Term<Name<'a>>,
        node: &TermNode<Name<'a>>,
        state: u32,
    ) -> Option<Written<'a>> {
        let name = &node.head;
        reader.no_payload(name, "it is a state");
        if let Some((first, last)) = name.rebinds {
            reader.replace((first - 1, last), "");
        }
        let declared = self.arities[state as usize];
        let given = node.children.len() - 1;
        if declared != given {
            let takes = count(declared, "argument", "arguments");
            let message = format!(
                "wrong number of parameters: `{}` takes {takes} after its input, but has {given} here",
                name.text
            );
            reader.error(name.extent(), message);
        }
        let input = self.input_of_call(reader, bound, name, &term[node.children[0]])?;
        let value = Value::Call { callee: state as usize, input, rebinds: name.rebinds };
        (declared == given).then_some(Written::Value(value, name.at))
    }

    fn input_of_call<'a>(
        &self,
        reader: &mut Reader<'a>,
        bound: &Bound,
        state: &Name<'a>,
        argument: &TermNode<Name<'a>>,
    ) -> Option<usize> {
        let name = &argument.head;
        let is_leaf = argument.children.is_empty();
        if is_leaf && name.is_wildcard {
            return Some(WHOLE_NODE);
        } else if is_leaf && let Some(binder) = reader.find_binder(&bound.inputs, name) {
            reader.no_payload(name, "it is a variable");
            return Some(binder);
        }
        let inputs = reader.texts(&bound.inputs);
        let is_known = !is_leaf
            || name.form != Form::Word
            || reader.find_binder(&bound.parameters, name).is_some()
            || self.input.has_constant(name.text)
            || self.output.has_constant(name.text);
        let message = if !is_known {
            format!("unbound variable `{}`{}", name.text, suggest(name.text, inputs))
        } else if inputs.is_empty() {
            format!(
                "the state `{}` must be called on an input variable, and this rule binds none",
                state.text
            )
        } else {
            format!(
                "the state `{}` must be called on an input variable: {}",
                state.text,
                one_of(inputs)
            )
        };
        reader.fail(name.extent(), message)
    }
}
