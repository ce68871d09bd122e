//! Reads top-down and macro transducers.

use rustc_hash::FxHashMap;

use super::{Mode, Origin, Payload, Written, read_mode, read_strategy, report_missing};
use crate::support::wording::{count, one_of, suggest};
use crate::syntax::{Extent, Name, Names, Reader, Rule, Signature, Variables};
use crate::transducer::parameters::MAX_PARAMETERS;
use crate::transducer::program::{Head, Production, Program};
use crate::tree::term::{Term, TermNode};

/// A label on the right, before `_` is spelled out.
#[derive(Clone, Copy)]
enum Part {
    Head(Head, Option<Payload>),
    /// The `_` at this token.
    Rebuild(usize),
    /// The input variable of a call.
    Input,
}

/// A left side that has passed its checks.
struct Left<'a> {
    state: u32,
    /// `None` for a default rule.
    symbol: Option<u32>,
    bindings: Option<usize>,
    /// The input variables, then the parameters.
    variables: Variables<'a>,
    inputs: usize,
}

struct Context<'s> {
    input: &'s Signature,
    output: &'s Signature,
    names: Names,
    parameters: Vec<usize>,
}

pub fn read<'a>(
    reader: &mut Reader<'a>,
    is_macro: bool,
    input: &Signature,
    output: &Signature,
) -> Written {
    let words = ["start", "partial", "nondeterministic", "states", "strategy"];
    let rules = reader.statements(&words[..if is_macro { 5 } else { 4 }], Rule::parse);
    let names = Names::new("state", &[&input.alphabet, &output.alphabet]);
    let mut context = Context { input, output, names, parameters: Vec::new() };
    let lefts: Vec<_> =
        rules.iter().map(|rule| context.left(reader, &rule.left, is_macro)).collect();
    context.names.declare(reader, "states");
    context.infer_parameters(&rules);
    let mode = read_mode(reader);
    let starts = context.starts(reader);
    let program = Program {
        input: input.alphabet.clone(),
        output: output.alphabet.clone(),
        states: context
            .names
            .list()
            .iter()
            .cloned()
            .zip(context.parameters.iter().copied())
            .collect(),
        starts,
        rules: Vec::new(),
        strategy: read_strategy(reader),
        bottom_up: false,
    };
    let mut written = Written { program, origins: Vec::new(), mode };
    let mut cases: FxHashMap<(u32, Option<u32>), Extent> = FxHashMap::default();
    for (rule, left) in
        rules.iter().zip(&lefts).filter_map(|(rule, left)| Some((rule, left.as_ref()?)))
    {
        let symbol = left.symbol.map_or("_", |symbol| input.alphabet.identifier(symbol));
        let case = || format!("{}({symbol})", context.names.name(left.state));
        let advice = "remove one, or add `nondeterministic;`";
        match (cases.insert((left.state, left.symbol), rule.left_extent), &rule.right[..]) {
            _ if mode == Mode::Nondeterministic => {}
            (Some(earlier), _) => reader.overlap(earlier, rule.left_extent, &case(), advice),
            (None, [first, second, ..]) => reader.overlap(first.1, second.1, &case(), advice),
            _ => {}
        }
    }
    for (rule, left) in
        rules.iter().zip(&lefts).filter_map(|(rule, left)| Some((rule, left.as_ref()?)))
    {
        let uncovered = || {
            input
                .alphabet
                .indices()
                .filter(|&symbol| !cases.contains_key(&(left.state, Some(symbol))))
        };
        let symbols: Vec<u32> =
            left.symbol.map_or_else(|| uncovered().collect(), |symbol| vec![symbol]);
        if symbols.is_empty() && !input.alphabet.symbols().is_empty() {
            reader.warn(
                "unreachable",
                rule.left_extent,
                "this default rule is unreachable: every symbol has a rule".to_owned(),
            );
        }
        for (term, _) in &rule.right {
            if let Some(right) = context.right(reader, left, term) {
                context.add_rules(reader, &mut written, left, &symbols, &right);
            }
        }
    }
    // A state with a faulty left side may have meant to cover any case.
    let faulty = rules.iter().zip(&lefts).filter(|(_, left)| left.is_none());
    let faulty: Vec<&str> = faulty.map(|(rule, _)| rule.left.top().head.text).collect();
    let covered = |state, symbol| {
        cases.contains_key(&(state, Some(symbol))) || cases.contains_key(&(state, None))
    };
    if mode == Mode::Total {
        context.report_gaps(reader, &written.program, |state, symbol| {
            covered(state, symbol) || faulty.contains(&context.names.name(state))
        });
    }
    context.names.warn_unreachable(reader, &written.program.reachable());
    written
}

impl Context<'_> {
    fn left<'a>(
        &mut self,
        reader: &mut Reader<'a>,
        term: &Term<Name<'a>>,
        is_macro: bool,
    ) -> Option<Left<'a>> {
        let name = &term.top().head;
        let Some((&pattern, parameters)) = term.top().children.split_first() else {
            return reader.fail(
                name.extent(),
                "expected a state over an input symbol on the left, as in `q(f(x, y))`",
            );
        };
        let state = self.names.define(reader, name)?;
        if state as usize == self.parameters.len() {
            self.parameters.push(if is_macro { parameters.len() } else { 0 });
        }
        let (pattern, declared) = (&term[pattern], self.parameters[state as usize]);
        let symbol = reader.matched_symbol(self.input, pattern);
        let mut variables = Variables::new(&[&self.input.alphabet, &self.output.alphabet]);
        let bound = pattern
            .children
            .iter()
            .chain(parameters)
            .filter(|&&child| variables.bind(reader, &term[child]))
            .count();
        if let (Some(&first), false) = (parameters.first(), is_macro) {
            return reader.fail(
                term[first].head.extent(),
                "the states of a top-down transducer have no parameters; `mtt!` has them",
            );
        }
        if parameters.len() != declared {
            let has = count(declared, "parameter", "parameters");
            let message = format!(
                "wrong number of parameters: `{}` has {has} in its first rule, but {} here",
                name.text,
                parameters.len()
            );
            return reader.fail(name.extent(), message);
        }
        if declared > MAX_PARAMETERS {
            return reader.fail(
                name.extent(),
                format!("a state can have at most {MAX_PARAMETERS} parameters"),
            );
        }
        let inputs = pattern.children.len();
        let left = Left { state, symbol: symbol?, bindings: pattern.head.code, variables, inputs };
        (bound == inputs + declared).then_some(left)
    }

    /// Gives each state without rules as many parameters as its first call has arguments.
    fn infer_parameters(&mut self, rules: &[Rule<'_>]) {
        let mut inferred = vec![None; self.names.len() - self.parameters.len()];
        for node in rules.iter().flat_map(|rule| &rule.right).flat_map(|(term, _)| term.nodes()) {
            if let Some(index) = self
                .names
                .get(&node.head)
                .and_then(|state| (state as usize).checked_sub(self.parameters.len()))
            {
                inferred[index].get_or_insert(node.children.len().saturating_sub(1));
            }
        }
        self.parameters.extend(inferred.into_iter().map(Option::unwrap_or_default));
    }

    fn starts(&mut self, reader: &mut Reader<'_>) -> Vec<u32> {
        let Some(name) = reader.start("state", self.names.first()) else { return Vec::new() };
        if self.names.len() == 0 && self.names.define(reader, &name).is_some() {
            self.parameters.push(0);
        }
        let start = self.names.find(reader, &name);
        if start.is_some_and(|start| self.parameters[start as usize] > 0) {
            reader.error(
                name.extent(),
                format!(
                    "wrong number of parameters: the start state `{}` can have none",
                    name.text
                ),
            );
        }
        start.into_iter().collect()
    }

    fn right<'a>(
        &self,
        reader: &mut Reader<'a>,
        left: &Left<'a>,
        term: &Term<Name<'a>>,
    ) -> Option<Term<Part>> {
        // The first child of a call is its input; that of an unknown name may be meant as one.
        let mut is_input = vec![false; term.nodes().len()];
        for node in
            term.nodes().iter().filter(|node| self.output.alphabet.named(node.head.text).is_empty())
        {
            let is_call = |first: &&usize| {
                self.names.get(&node.head).is_some() || term[**first].children.is_empty()
            };
            if let Some(&first) = node.children.first().filter(is_call) {
                is_input[term.below(first)].fill(true);
            }
        }
        let mut is_input = is_input.into_iter();
        term.try_map(|node| match (is_input.next(), self.names.get(&node.head)) {
            (Some(true), _) => Some(Part::Input),
            _ if node.children.is_empty() => self.leaf(reader, left, node),
            _ if !self.output.alphabet.named(node.head.text).is_empty() => {
                self.symbol(reader, node)
            }
            (_, Some(state)) => self.call(reader, left, term, node, state),
            _ if !self.input.alphabet.named(node.head.text).is_empty() => {
                self.not_in_output(reader, &node.head)
            }
            _ => self.names.unknown(
                reader,
                &node.head,
                "state or output symbol",
                self.output.alphabet.identifiers(),
            ),
        })
    }

    fn not_in_output<'a>(&self, reader: &mut Reader<'a>, name: &Name<'a>) -> Option<Part> {
        let hint = suggest(name.text, self.output.alphabet.identifiers());
        reader.fail(
            name.extent(),
            format!("unknown symbol `{}`: only the input alphabet has it{hint}", name.text),
        )
    }

    fn symbol<'a>(&self, reader: &mut Reader<'a>, node: &TermNode<Name<'a>>) -> Option<Part> {
        let symbol = reader.symbol(&self.output.alphabet, node)?;
        reader.built_payload(self.output, symbol, &node.head);
        Some(Part::Head(Head::Symbol(symbol), node.head.code.map(Payload::Code)))
    }

    fn leaf<'a>(
        &self,
        reader: &mut Reader<'a>,
        left: &Left<'a>,
        node: &TermNode<Name<'a>>,
    ) -> Option<Part> {
        let (name, text, state) = (&node.head, node.head.text, self.names.name(left.state));
        if name.is_wildcard {
            reader.no_payload(name, "it keeps that of the matched node");
            return Some(Part::Rebuild(name.at));
        }
        match left.variables.get(reader, name) {
            Some(variable) if variable >= left.inputs => Some(Part::Head(Head::Parameter(variable - left.inputs), None)),
            Some(_) => reader.fail(name.extent(), format!("the input variable `{text}` can only stand in a call of a state, as in `{state}({text})`")),
            None if !self.output.alphabet.named(text).is_empty() => self.symbol(reader, node),
            None if self.names.get(name).is_some() => {
                reader.fail(name.extent(), format!("the state `{text}` must be called on an input variable, as in `{text}(x)`"))
            }
            None if !self.input.alphabet.named(text).is_empty() => self.not_in_output(reader, name),
            None => left.variables.unbound(reader, name, &self.output.alphabet),
        }
    }

    fn call<'a>(
        &self,
        reader: &mut Reader<'a>,
        left: &Left<'a>,
        term: &Term<Name<'a>>,
        node: &TermNode<Name<'a>>,
        state: u32,
    ) -> Option<Part> {
        let (name, argument) = (&node.head, &term[node.children[0]]);
        reader.no_payload(name, "it is a state");
        let (declared, given) = (self.parameters[state as usize], node.children.len() - 1);
        if declared != given {
            let takes = count(declared, "argument", "arguments");
            reader.error(name.extent(), format!("wrong number of parameters: `{}` takes {takes} after its input, but has {given} here", name.text));
        }
        let variable = argument
            .children
            .is_empty()
            .then(|| left.variables.get(reader, &argument.head))
            .flatten();
        let inputs = left.variables.names(0..left.inputs);
        let known = variable.is_some()
            || !argument.children.is_empty()
            || argument.head.is_wildcard
            || left.variables.is_constant(argument.head.text);
        let message = match variable.filter(|&variable| variable < left.inputs) {
            Some(input) => {
                return (declared == given)
                    .then_some(Part::Head(Head::Call { state, input: Some(input) }, None));
            }
            None if !known => format!(
                "unbound variable `{}`{}",
                argument.head.text,
                suggest(argument.head.text, inputs)
            ),
            None if inputs.is_empty() => format!(
                "the state `{}` must be called on an input variable, and this rule binds none",
                name.text
            ),
            None => format!(
                "the state `{}` must be called on an input variable: {}",
                name.text,
                one_of(inputs)
            ),
        };
        reader.fail(argument.head.extent(), message)
    }

    /// Adds the rule for each of `symbols`, with `_` spelled out.
    fn add_rules(
        &self,
        reader: &mut Reader<'_>,
        written: &mut Written,
        left: &Left<'_>,
        symbols: &[u32],
        right: &Term<Part>,
    ) {
        for &symbol in symbols {
            let mut term: Term<(Head, Option<Payload>)> = Term::default();
            let built = right.try_fold(|part, children: Vec<Option<usize>>| match *part {
                Part::Input => Ok(None),
                Part::Head(head, payload) => {
                    Ok(Some(term.push((head, payload), children.into_iter().flatten().collect())))
                }
                Part::Rebuild(at) => {
                    let same = reader.same_symbol(self.input, self.output, symbol, at).ok_or(())?;
                    let call = |input: usize| {
                        let parameters = 0..self.parameters[left.state as usize];
                        let arguments = parameters
                            .map(|p| term.push((Head::Parameter(p), None), Vec::new()))
                            .collect();
                        term.push(
                            (Head::Call { state: left.state, input: Some(input) }, None),
                            arguments,
                        )
                    };
                    let calls = (0..self.input.alphabet.rank(symbol)).map(call).collect();
                    let payload = (self.output.fields(same) > 0).then_some(Payload::Kept(at));
                    Ok(Some(term.push((Head::Symbol(same), payload), calls)))
                }
            });
            if built == Err(()) {
                continue;
            }
            written.program.rules.push(Production {
                state: left.state,
                symbol,
                right: term.map(|node| node.head.0),
            });
            written.origins.push(Origin {
                bindings: left.bindings,
                payloads: term.heads().map(|head| head.1).collect(),
            });
        }
    }

    fn report_gaps(
        &self,
        reader: &mut Reader<'_>,
        program: &Program,
        covered: impl Fn(u32, u32) -> bool,
    ) {
        let mut missing = program.missing_cases();
        missing.retain(|&(state, symbol)| {
            !covered(state, symbol) && !reader.is_doubtful(self.names.name(state))
        });
        for cases in missing.chunk_by(|a, b| a.0 == b.0) {
            let (state, name) = (cases[0].0, self.names.name(cases[0].0));
            let parameters: String =
                (1..=self.parameters[state as usize]).map(|n| format!(", y{n}")).collect();
            let rule = |&(_, symbol): &(u32, u32)| {
                let pattern = self.input.sketch(symbol, (1..).map(|n| format!("x{n}")));
                format!("{name}({pattern}{parameters}) -> ..;")
            };
            let rules: Vec<String> = cases.iter().take(20).map(rule).collect();
            let default = format!("{name}(_{parameters}) -> ..;");
            report_missing(
                reader,
                self.names.place(state),
                &format!("`{name}`"),
                &rules,
                cases.len() > 20,
                &default,
            );
        }
    }
}
