//! Replaces each name by the number of what it stands for.

use tree_automata_macros::{prove, td_transducer};

use crate::languages::{Resolved, Source};
use crate::syntax::{Ast, Diagnostic, Program, Slot, Span};

/// Hands out variables that nothing uses yet.
pub struct Slots(Slot);

impl Slots {
    pub fn new(program: &Program) -> Self {
        Self(program.functions.iter().map(|function| function.parameters.len()).max().unwrap_or(0))
    }

    /// The first of so many in a row.
    pub fn fresh(&mut self, count: usize) -> Slot {
        self.0 += count;
        self.0 - count
    }
}

/// What can be named at some place.
#[derive(Clone)]
pub struct Scope<'a> {
    program: &'a Program,
    variables: Vec<(String, Slot)>,
    is_in_loop: bool,
}

impl<'a> Scope<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self { program, variables: Vec::new(), is_in_loop: false }
    }

    fn in_function(&self, parameters: &[String]) -> Self {
        Self { variables: parameters.iter().cloned().zip(0..).collect(), ..self.clone() }
    }

    fn in_loop(&self) -> Self {
        Self { is_in_loop: true, ..self.clone() }
    }

    fn with(&self, name: &str, slot: Slot) -> Self {
        let mut inner = self.clone();
        inner.variables.push((name.to_owned(), slot));
        inner
    }

    fn variable(&self, name: &str, span: Span) -> Result<Slot, Diagnostic> {
        let found = self.variables.iter().rfind(|(own, _)| own == name);
        found
            .map(|&(_, slot)| slot)
            .ok_or_else(|| Diagnostic { span, message: format!("unknown variable `{name}`") })
    }

    pub fn function(&self, name: &str, arguments: usize, span: Span) -> Result<usize, Diagnostic> {
        let message =
            match self.program.functions.iter().enumerate().find(|(_, own)| own.name == name) {
                Some((index, own)) if own.parameters.len() == arguments => return Ok(index),
                Some((_, own)) => {
                    format!("`{name}` takes {}, not {arguments}, arguments", own.parameters.len())
                }
                None => format!("unknown function `{name}`"),
            };
        Err(Diagnostic { span, message })
    }

    fn require_loop(&self, span: Span) -> Result<(), Diagnostic> {
        if self.is_in_loop {
            Ok(())
        } else {
            Err(Diagnostic { span, message: "`break` outside a loop".to_owned() })
        }
    }
}

td_transducer! {
    pub Resolve(scope: &Scope<'_>, slots: &mut Slots): Ast -> Ast;
    ordered;
    error Diagnostic;
    start q;
    q(function{name, parameters}(body)) -> function{name, parameters}(q(body; scope = {&scope.in_function(parameters)}));
    q([let{name}(value), ..rest]) -> let slot = {slots.fresh(1)} in
        [set{slot}(q(value)), ..q(rest; scope = {&scope.with(name, slot)})];
    q([first, ..rest]) -> [q(first), ..q(rest)];
    q(for([let{name}(value)], test, step, body)) ->
        let slot = {slots.fresh(1)} in
        let inner = {&scope.with(name, slot)} in
        for([set{slot}(q(value))], q(test; scope = {inner}), q(step; scope = {inner}), q(body; scope = {&inner.in_loop()}));
    q(while(test, body)) -> while(q(test), q(body; scope = {&scope.in_loop()}));
    q(s @ break) -> let () = {scope.require_loop(s.span)?} in break;
    q(s @ assign{name}(value)) -> set{scope.variable(name, s.span)?}(q(value));
    q(e @ var{name}) -> local{scope.variable(name, e.span)?};
    q(e @ call{name}(arguments)) -> invoke{scope.function(name, arguments.len(), e.span)?}(q(arguments));
    q(_) -> _;
}

prove! { Resolve(Source) <= Resolved; }
