//! The rules of a macro tree transducer, to which the other transducers lower.
//!
//! A top-down transducer has no parameters. A bottom-up rule `f(p(x), q(y)) -> r(t)` becomes two
//! rules under IO, with a helper state that stays on the node:
//! `r(f(x, y)) -> helper(p(x), q(y))` and `helper(f, x, y) -> t`.

use crate::Alphabet;
use crate::support::groups::Groups;
use crate::tree::term::Term;

/// The order in which nested calls are rewritten.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Strategy {
    /// Inside-out, or call by value: an argument is computed once, before the call, even if unused.
    Io,
    /// Outside-in, or call by name: each use of an argument computes it anew. It allows all that
    /// unrestricted rewriting does.
    #[default]
    Oi,
}

/// How a [`Transducer`](crate::Transducer)'s rules are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TransducerKind {
    /// As in `td_transducer!`.
    TopDown,
    /// As in `mtt!`, with at least one parameter.
    Macro,
    /// As in `bu_transducer!`.
    BottomUp,
}

/// A label on the right side of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// An output symbol.
    Symbol(u32),
    /// A call, whose children are its arguments.
    Call {
        /// The state that is called.
        state: u32,
        /// The input child to go on with; `None` stays on the node.
        input: Option<usize>,
    },
    /// A parameter of the rule's state.
    Parameter(usize),
}

/// `state(symbol(..), ..) -> right`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Production {
    /// The state.
    pub state: u32,
    /// The input symbol.
    pub symbol: u32,
    /// The right side.
    pub right: Term<Head>,
}

/// A transducer's parts, by number.
#[derive(Clone, Debug)]
pub struct Program {
    /// The input alphabet.
    pub input: Alphabet,
    /// The output alphabet.
    pub output: Alphabet,
    /// The name and the number of parameters of each state.
    pub states: Vec<(String, usize)>,
    /// The states at the root, which have no parameters.
    pub starts: Vec<u32>,
    /// The rules.
    pub rules: Vec<Production>,
    /// The order of evaluation.
    pub strategy: Strategy,
    /// Whether the rules are lowered bottom-up ones.
    pub bottom_up: bool,
}

/// The rules by state and symbol.
#[derive(Clone, Debug)]
pub(crate) struct Index(Groups<(u32, u32)>);

impl Index {
    pub fn new(program: &Program) -> Self {
        let mut rules: Vec<_> = program
            .rules
            .iter()
            .zip(0..)
            .map(|(rule, id)| (rule.state, (rule.symbol, id)))
            .collect();
        rules.sort_unstable();
        Self(Groups::new(program.states.len(), rules.into_iter()))
    }

    /// The numbers of the rules for a case, in order.
    #[inline]
    pub fn rules(&self, state: u32, symbol: u32) -> impl ExactSizeIterator<Item = usize> + Clone {
        let rules = &self.0[state];
        let rules = &rules[rules.partition_point(|rule| rule.0 < symbol)..];
        rules[..rules.partition_point(|rule| rule.0 == symbol)].iter().map(|rule| rule.1 as usize)
    }
}

impl Production {
    /// Each call's state and input.
    pub fn calls(&self) -> impl Iterator<Item = (u32, Option<usize>)> + Clone {
        self.right.heads().filter_map(|head| match *head {
            Head::Call { state, input } => Some((state, input)),
            _ => None,
        })
    }

    /// How often each of `parameters` parameters occurs.
    pub(crate) fn parameter_uses(&self, parameters: usize) -> Vec<usize> {
        let mut uses = vec![0; parameters];
        for head in self.right.heads() {
            if let Head::Parameter(index) = *head {
                uses[index] += 1;
            }
        }
        uses
    }
}

impl Program {
    pub(crate) fn top_down(
        input: &Alphabet,
        output: &Alphabet,
        names: Vec<String>,
        start: u32,
        rules: Vec<Production>,
    ) -> Self {
        let (input, output, states) =
            (input.clone(), output.clone(), names.into_iter().map(|name| (name, 0)).collect());
        Self {
            input,
            output,
            states,
            starts: vec![start],
            rules,
            strategy: Strategy::Oi,
            bottom_up: false,
        }
    }

    /// The number of parameters of a state.
    pub fn parameters(&self, state: u32) -> usize {
        self.states[state as usize].1
    }

    /// For each state, whether a start state leads to it.
    pub fn reachable(&self) -> Vec<bool> {
        let calls =
            self.rules.iter().flat_map(|rule| rule.calls().map(|(callee, _)| (rule.state, callee)));
        Groups::new(self.states.len(), calls).reachable(self.starts.iter().copied())
    }

    /// The states but the helpers of bottom-up rules, which come last.
    pub(crate) fn main_states(&self) -> std::ops::Range<u32> {
        0..(self.states.len() - if self.bottom_up { self.rules.len() / 2 } else { 0 }) as u32
    }

    /// What a rule outputs: its right side, or for a bottom-up rule that of its helper, which follows it.
    pub(crate) fn output_side(&self, rule: usize) -> &Term<Head> {
        &self.rules[rule | usize::from(self.bottom_up)].right
    }

    /// How often a rule uses each input child and each parameter.
    pub(crate) fn variable_uses(&self, rule: &Production) -> impl Iterator<Item = usize> + use<> {
        // The helper of a bottom-up rule gets the children as its parameters.
        let mut inputs = vec![0; if self.bottom_up { 0 } else { self.input.rank(rule.symbol) }];
        for (_, input) in rule.calls() {
            input.and_then(|input| inputs.get_mut(input)).into_iter().for_each(|uses| *uses += 1);
        }
        inputs.into_iter().chain(rule.parameter_uses(self.parameters(rule.state)))
    }

    /// Whether no rule uses a variable twice.
    pub fn is_linear(&self) -> bool {
        self.rules.iter().flat_map(|rule| self.variable_uses(rule)).all(|uses| uses <= 1)
    }

    /// Whether some rule uses a parameter twice.
    pub fn copies_parameters(&self) -> bool {
        self.rules.iter().any(|rule| {
            rule.parameter_uses(self.parameters(rule.state)).iter().any(|&uses| uses > 1)
        })
    }

    /// Whether every rule uses all its variables.
    pub fn is_nondeleting(&self) -> bool {
        self.rules.iter().flat_map(|rule| self.variable_uses(rule)).all(|uses| uses >= 1)
    }

    /// The pairs of a reachable state and a symbol that have no rule.
    pub(crate) fn missing_cases(&self) -> Vec<(u32, u32)> {
        let (index, reachable) = (Index::new(self), self.reachable());
        let states = (0..).zip(reachable).filter(|&(_, reachable)| reachable);
        let cases =
            states.flat_map(|(state, _)| self.input.indices().map(move |symbol| (state, symbol)));
        cases.filter(|&(state, symbol)| index.rules(state, symbol).len() == 0).collect()
    }
}
