//! Decides how a deterministic transducer passes arguments.
//!
//! The strategy fixes what is computed, and when. Where no Rust code could tell the difference, the
//! plan is free to choose what is fast, and must choose what takes no exponential time in vain.

use tree_automata::__private::expand::{
    InstanceId, Mode, Output, Pass, Rule, Strategy, Usage, Value,
};

use crate::emit::rules::{Effects, Written};
use crate::model::Target;
use crate::parse::Body;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Passing {
    /// As Rust values, computed before the call.
    Values,
    /// The same, except for those that no input would put in the output.
    UsedValues,
    /// As closures, which compute the argument wherever it is placed.
    Closures,
    /// As numbers in a `Shared`, so that a copy that is deleted later has cost nothing.
    Numbers,
}

pub struct Plan {
    pub passing: Passing,
    /// Present if arguments that are never used are left out.
    usage: Option<Usage>,
    /// Whether some rule drops a variable.
    pub deletes: bool,
    /// Whether it can be stuck.
    pub is_partial: bool,
    /// Whether it can be stuck, or give an error.
    pub is_fallible: bool,
    /// Whether it asks the engine about being stuck once it has made suspiciously many calls.
    pub watches: bool,
    /// Whether it asks before it starts, as it skips arguments that the strategy computes.
    pub foresees: bool,
}

impl Plan {
    /// There is no `body` for a pass with errors, of which only the signature of `apply` is needed.
    pub fn new(pass: &Pass, body: Option<&Body>, effects: &Effects, input: &Target) -> Self {
        let is_partial = pass.mode == Mode::Partial;
        let is_fallible = is_partial || effects.error.is_some();
        let stub = Self {
            passing: Passing::Values,
            usage: None,
            is_partial,
            is_fallible,
            deletes: false,
            watches: false,
            foresees: false,
        };
        let Some(body) = body else { return stub };
        let usage = Usage::new(pass);
        let is_pure = !effects.are_present()
            && pass.rules().all(|rule| Written::of_pass(body, rule).is_pure());
        let passing = match pass.bottom_up {
            Some(_) if pass.is_linear() || pass.is_nondeleting() && !is_fallible => Passing::Values,
            Some(_) => Passing::Numbers,
            None => top_down(pass, &usage, is_pure, is_fallible),
        };
        let foresees = is_partial && passing == Passing::Closures && pass.strategy == Strategy::Io;
        let may_repeat = !pass.is_linear() || input.model.shares;
        Self {
            passing,
            usage: matches!(passing, Passing::UsedValues | Passing::Closures).then_some(usage),
            deletes: !pass.is_nondeleting(),
            watches: foresees || is_partial && may_repeat && !pass.is_marked(),
            foresees,
            ..stub
        }
    }

    /// Whether a parameter is passed at all.
    pub fn passes(&self, instance: InstanceId, parameter: usize) -> bool {
        self.usage.as_ref().is_none_or(|usage| usage.is_ever_used(instance, parameter))
    }

    /// Whether some arguments are left out.
    pub fn skips(&self) -> bool {
        self.usage.is_some()
    }

    /// Whether the parts of the input can be moved, as nothing reads them behind the rules' back.
    pub fn allows_moves(&self) -> bool {
        matches!(self.passing, Passing::Values | Passing::UsedValues) && !self.watches
    }

    /// For each part of a right side, whether it gets code.
    pub fn needed_parts(&self, rule: &Rule) -> Vec<bool> {
        self.usage.as_ref().map_or_else(
            || vec![true; rule.right.nodes().len()],
            |usage| usage.needed_parts(&rule.right),
        )
    }
}

fn top_down(pass: &Pass, usage: &Usage, is_pure: bool, is_fallible: bool) -> Passing {
    let parameters = || {
        pass.instances
            .entries()
            .flat_map(|(id, instance)| (0..instance.parameters.len()).map(move |index| (id, index)))
    };
    let uses_all = parameters().all(|(id, index)| usage.is_always_used(id, index));
    let is_decided = parameters()
        .all(|(id, index)| usage.is_always_used(id, index) || !usage.is_ever_used(id, index));
    if parameters().next().is_none() {
        Passing::Values
    } else if is_pure && !is_fallible && (is_decided || pass.is_linear()) {
        Passing::UsedValues
    } else if pass.strategy == Strategy::Oi || is_pure && !uses_all && !pass.is_linear() {
        Passing::Closures
    } else if pass.rules().any(copies_a_parameter) && (is_fallible || !uses_all) {
        Passing::Numbers
    } else {
        Passing::Values
    }
}

fn copies_a_parameter(rule: &Rule) -> bool {
    let mut seen = std::collections::BTreeSet::new();
    rule.right.heads().any(
        |part| matches!(part.output, Output::Value(Value::Parameter(index)) if !seen.insert(index)),
    )
}
