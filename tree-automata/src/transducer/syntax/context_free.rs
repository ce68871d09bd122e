//! Reads and prints context-free tree grammars.

use std::fmt;

use super::print::Naming;
use super::read_strategy;
use crate::automaton::syntax::write_directive;
use crate::support::wording::count;
use crate::syntax::{Name, Names, Reader, Rule, Variables, applied};
use crate::transducer::ContextFreeGrammar;
use crate::transducer::parameters::MAX_PARAMETERS;
use crate::transducer::program::{Extras, Head, Production, Program, Strategy};
use crate::tree::term::TermNode;
use crate::{Alphabet, Limits, Symbol};

/// Reads the body of `cftg!`, as rules for an input of one constant.
pub fn read_cftg<'a>(reader: &mut Reader<'a>, alphabet: &Alphabet) -> Program {
    reader.refuse_sorts(alphabet, "a context-free tree grammar");
    let (written, mut names, mut states) = (
        reader.statements(&["start", "strategy"], Rule::parse),
        Names::new("nonterminal", &[alphabet]),
        Vec::new(),
    );
    let defined: Vec<_> =
        written.iter().map(|rule| names.define(reader, &rule.left.top().head)).collect();
    for (rule, &state) in written.iter().zip(&defined) {
        states.extend(
            (state == Some(states.len() as u32))
                .then(|| (rule.left.top().head.text.to_owned(), rule.left.top().children.len())),
        );
    }
    let with_rank = |reader: &mut Reader<'a>, name: &Name<'a>, state: u32, given: usize| {
        match states[state as usize].1 {
            _ if given > MAX_PARAMETERS => reader.fail(
                name.extent(),
                format!("a nonterminal can have at most {MAX_PARAMETERS} parameters"),
            ),
            declared if declared == given => Some(state),
            declared => {
                let has = count(declared, "parameter", "parameters");
                reader.fail(name.extent(), format!("wrong number of parameters: `{}` has {has} in its first rule, but {given} here", name.text))
            }
        }
    };
    let mut rules = Vec::new();
    for (Rule { left, right, .. }, state) in written.iter().zip(defined) {
        let (top, mut variables) = (left.top(), Variables::new(&[alphabet]));
        let state = state.and_then(|state| with_rank(reader, &top.head, state, top.children.len()));
        top.children.iter().for_each(|&child| _ = variables.bind(reader, &left[child]));
        let mut head = |node: &TermNode<Name<'a>>| {
            let (name, rank) = (&node.head, node.children.len());
            reader.no_payload(name, "grammars ignore payloads, so leave the braces out");
            match (variables.get(reader, name), names.get(name)) {
                (Some(parameter), _) if rank == 0 => Some(Head::Parameter(parameter)),
                _ if name.is_wildcard || !alphabet.named(name.text).is_empty() => {
                    reader.symbol(alphabet, node).map(Head::Symbol)
                }
                (_, Some(state)) => with_rank(reader, name, state, rank)
                    .map(|state| Head::Call { state, input: None }),
                _ if rank == 0 => names.unknown(
                    reader,
                    name,
                    "variable, nonterminal or symbol",
                    variables.names(0..variables.len()).into_iter().chain(alphabet.constants()),
                ),
                _ => names.unknown(reader, name, "nonterminal or symbol", alphabet.identifiers()),
            }
        };
        rules.extend(right.iter().filter_map(|(term, _)| {
            Some(Production { right: term.try_map(&mut head)?, state: state?, symbol: 0 })
        }));
    }
    let start = reader.start("nonterminal", names.first());
    let starts = start.and_then(|start| {
        names.find(reader, &start).and_then(|state| with_rank(reader, &start, state, 0))
    });
    let input = Alphabet::new([Symbol::new("", 0)]).unwrap_or_default();
    let program = Program {
        input,
        output: alphabet.clone(),
        states,
        starts: starts.into_iter().collect(),
        rules,
        strategy: read_strategy(reader),
        bottom_up: false,
        extras: Extras::default(),
    };
    if let Some(start) = start.filter(|_| reader.in_macro() && !reader.has_errors()) {
        names.warn_unreachable(reader, &program.reachable());
        if ContextFreeGrammar::new(program.clone())
            .is_empty(&Limits::default().with_steps(2_000_000))
            == Ok(true)
        {
            reader.warn(
                "empty_language",
                start.extent(),
                "the language is empty: no finite tree is derived".to_owned(),
            );
        }
    }
    program
}

pub fn write_cftg(f: &mut fmt::Formatter<'_>, program: &Program) -> fmt::Result {
    let naming = Naming::new(program);
    write_directive(f, "start", [&naming.states[program.starts[0] as usize]])?;
    write_directive(f, "strategy", [if program.strategy == Strategy::Io { "io" } else { "oi" }])?;
    program.rules.iter().try_for_each(|rule| {
        let left = applied(
            &naming.states[rule.state as usize],
            (0..program.parameters(rule.state)).map(|index| naming.parameter(index)),
        );
        writeln!(f, "{left} -> {};", naming.right(&rule.right))
    })
}
