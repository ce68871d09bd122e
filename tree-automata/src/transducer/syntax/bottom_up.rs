//! Reads bottom-up transducers.

use rustc_hash::FxHashMap;

use super::{Mode, Origin, Payload, Written, read_mode, report_missing};
use crate::automaton::syntax::warn_of_useless_states;
use crate::support::tuples;
use crate::syntax::{Extent, Name, Names, Reader, Rule, Signature, Variables};
use crate::transducer::bottom_up::UpRule;
use crate::transducer::program::{Head, Program};
use crate::tree::term::Term;

/// The most rules that `_` may stand for in one transducer.
const MAX_RULES: usize = 50_000;

/// A left side that has passed its checks.
struct Left<'a> {
    /// `None` for the default rule.
    symbol: Option<u32>,
    /// The state of each child; `None` is any.
    states: Vec<Option<u32>>,
    bindings: Option<usize>,
    variables: Variables<'a>,
}

/// A label on the right; `Err` holds the token of a `_`.
type Part = Result<(Head, Option<Payload>), usize>;

struct Context<'s> {
    input: &'s Signature,
    output: &'s Signature,
    names: Names,
    mode: Mode,
    /// For each symbol with the states of its children: the rule, and whether it is a default.
    cases: FxHashMap<(u32, Vec<u32>), (Extent, bool)>,
    rules: Vec<UpRule>,
    origins: Vec<Origin>,
}

pub fn read(reader: &mut Reader<'_>, input: &Signature, output: &Signature) -> Written {
    let mut rules =
        reader.statements(&["final", "partial", "nondeterministic", "states"], Rule::parse);
    let (names, mode) =
        (Names::new("state", &[&input.alphabet, &output.alphabet]), read_mode(reader));
    let mut context = Context {
        input,
        output,
        names,
        mode,
        cases: FxHashMap::default(),
        rules: Vec::new(),
        origins: Vec::new(),
    };
    context.names.declare(reader, "states");
    for (term, _) in rules.iter().flat_map(|rule| &rule.right) {
        match term.top().children.len() {
            1 => _ = context.names.define(reader, &term.top().head),
            _ => reader.error(
                term.top().head.extent(),
                "expected a state over the output on the right, as in `q(g(x))`",
            ),
        }
    }
    rules.sort_by_key(|rule| rule.left.top().head.is_wildcard);
    for rule in &rules {
        let Some(left) = context.left(reader, &rule.left) else { continue };
        for (term, extent) in rule.right.iter().filter(|(term, _)| term.top().children.len() == 1) {
            if let Some((right, target)) =
                context.right(reader, &left, term).zip(context.names.get(&term.top().head))
            {
                let extent = if rule.right.len() == 1 { rule.left_extent } else { *extent };
                context.add_rules(reader, &left, target, &right, extent);
            }
        }
    }
    let finals = reader.required("final", "state", context.names.first());
    let finals = finals.iter().filter_map(|name| context.names.find(reader, name)).collect();
    let Context { names, rules, origins, .. } = context;
    let program =
        Program::bottom_up(&input.alphabet, &output.alphabet, names.list().to_vec(), finals, rules);
    if !reader.has_errors() {
        check_states(reader, &program, &names, mode);
    }
    Written { program, origins, mode }
}

impl Context<'_> {
    fn left<'a>(&self, reader: &mut Reader<'a>, term: &Term<Name<'a>>) -> Option<Left<'a>> {
        let (top, mut variables) =
            (term.top(), Variables::new(&[&self.input.alphabet, &self.output.alphabet]));
        let symbol = reader.matched_symbol(self.input, top);
        let state = |&child: &usize| {
            let child = &term[child];
            let variable = match child.children[..] {
                [] if child.head.is_wildcard => child,
                [variable] if self.input.alphabet.named(child.head.text).is_empty() => {
                    &term[variable]
                }
                _ => {
                    return reader.fail(
                        child.head.extent(),
                        "expected a state over a variable, as in `q(x)`, or `_`",
                    );
                }
            };
            let is_bound = variables.bind(reader, variable);
            let state = if child.head.is_wildcard {
                Some(None)
            } else {
                self.names.find(reader, &child.head).map(Some)
            };
            state.filter(|_| is_bound)
        };
        let states: Vec<_> = top.children.iter().map(state).collect();
        Some(Left {
            symbol: symbol?,
            states: states.into_iter().collect::<Option<_>>()?,
            bindings: top.head.code,
            variables,
        })
    }

    /// The output below the state at the root of `term`.
    fn right<'a>(
        &self,
        reader: &mut Reader<'a>,
        left: &Left<'a>,
        term: &Term<Name<'a>>,
    ) -> Option<Term<Part>> {
        term.subterm(term.top().children[0]).try_map(|node| {
            match left.variables.get(reader, &node.head) {
                _ if node.head.is_wildcard && node.children.is_empty() => Some(Err(node.head.at)),
                Some(variable) if node.children.is_empty() => {
                    Some(Ok((Head::Parameter(variable), None)))
                }
                _ if self.names.get(&node.head).is_some()
                    && self.output.alphabet.named(node.head.text).is_empty() =>
                {
                    reader.fail(
                        node.head.extent(),
                        "in a bottom-up rule, a state stands only at the root of the right side",
                    )
                }
                _ => {
                    let symbol = left.variables.built_symbol(reader, self.output, node)?;
                    Some(Ok((Head::Symbol(symbol), node.head.code.map(Payload::Code))))
                }
            }
        })
    }

    /// Adds the rule for each case that `left` covers, with `_` spelled out.
    fn add_rules(
        &mut self,
        reader: &mut Reader<'_>,
        left: &Left<'_>,
        target: u32,
        right: &Term<Part>,
        extent: Extent,
    ) {
        let (all, is_default) = (Vec::from_iter(0..self.names.len() as u32), left.symbol.is_none());
        for symbol in left.symbol.map_or(self.input.alphabet.indices(), |symbol| symbol..symbol + 1)
        {
            let rank = self.input.alphabet.rank(symbol);
            let lists: Vec<&[u32]> = (0..rank)
                .map(|index| {
                    left.states
                        .get(index)
                        .and_then(Option::as_ref)
                        .map_or(&all[..], std::slice::from_ref)
                })
                .collect();
            let mut spelled = None;
            let _ = tuples::try_for_each(&lists, |states| {
                match self.cases.get(&(symbol, states.to_vec())) {
                    Some((_, false)) if is_default => return Ok(()),
                    Some(&(earlier, _)) if self.mode != Mode::Nondeterministic => {
                        let case = self.input.sketch(
                            symbol,
                            states.iter().map(|&state| format!("{}(_)", self.names.name(state))),
                        );
                        reader.overlap(
                            earlier,
                            extent,
                            &case,
                            "remove one, or add `nondeterministic;`",
                        );
                        return Err(());
                    }
                    _ if self.rules.len() >= MAX_RULES
                        && (is_default || left.states.contains(&None)) =>
                    {
                        reader.error(
                            extent,
                            format!(
                                "`_` stands for more than {MAX_RULES} rules here; name the states"
                            ),
                        );
                        return Err(());
                    }
                    _ => self.cases.insert((symbol, states.to_vec()), (extent, is_default)),
                };
                let term = spelled
                    .get_or_insert_with(|| self.spell(reader, symbol, right))
                    .as_ref()
                    .ok_or(())?;
                self.rules.push(UpRule {
                    symbol,
                    children: states.to_vec(),
                    target,
                    right: term.map(|node| node.head.0),
                });
                let payloads = term.heads().map(|head| head.1).collect();
                self.origins
                    .extend([Origin::default(), Origin { bindings: left.bindings, payloads }]);
                Ok(())
            });
        }
    }

    fn spell(
        &self,
        reader: &mut Reader<'_>,
        symbol: u32,
        right: &Term<Part>,
    ) -> Option<Term<(Head, Option<Payload>)>> {
        let mut term = Term::default();
        let built = right.try_fold(|part, children| match *part {
            Ok(head) => Ok::<_, ()>(term.push(head, children)),
            Err(at) => {
                let same = reader.same_symbol(self.input, self.output, symbol, at).ok_or(())?;
                let children = (0..self.input.alphabet.rank(symbol))
                    .map(|index| term.push((Head::Parameter(index), None), Vec::new()))
                    .collect();
                Ok(term.push(
                    (
                        Head::Symbol(same),
                        (self.output.fields(same) > 0).then_some(Payload::Kept(at)),
                    ),
                    children,
                ))
            }
        });
        built.ok().map(|_| term)
    }
}

fn check_states(reader: &mut Reader<'_>, program: &Program, names: &Names, mode: Mode) {
    let domain = program.bottom_up_domain();
    let productive = warn_of_useless_states(
        reader,
        &domain,
        names,
        reader.whole(),
        "no final state can be reached from it",
    );
    for state in program.main_states().filter(|&state| {
        mode == Mode::Total && productive[state as usize] && !domain.is_final(state)
    }) {
        let name = names.name(state);
        reader.error(
            names.place(state),
            format!(
                "a tree that ends in `{name}` has no output; make `{name}` final, or add `partial;`"
            ),
        );
    }
    let missing =
        if mode == Mode::Total { program.missing_bottom_up_cases(21) } else { Vec::new() };
    let rule = |(symbol, states): &(u32, Vec<u32>)| {
        let children =
            states.iter().zip(1..).map(|(&state, n)| format!("{}(x{n})", names.name(state)));
        format!("{} -> ..;", Signature::plain(&program.input).sketch(*symbol, children))
    };
    if !missing.is_empty() {
        let rules: Vec<String> = missing.iter().take(20).map(rule).collect();
        let default = format!("_ -> {}(_);", names.first().unwrap_or("q"));
        report_missing(
            reader,
            reader.whole(),
            "the transducer",
            &rules,
            missing.len() > 20,
            &default,
        );
    }
}
