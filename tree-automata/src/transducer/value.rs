//! The engine value of a transducer.

use std::fmt;
use std::sync::Arc;

use super::program::{Index, Program, Strategy, TransducerKind};
use super::syntax;
use crate::syntax::{Signature, parse_text};
use crate::{Alphabet, ParseError};

/// A top-down, macro or bottom-up tree transducer. Immutable, and cheap to clone.
///
/// It works on symbols alone: its outputs have no payloads. `Display` prints what the `parse`
/// function of its [`kind`](Self::kind) reads.
///
/// ```
/// use tree_automata::{Alphabet, Limits, Transducer, Tree};
///
/// let sigma: Alphabet = "f/2, a/0, b/0".parse()?;
/// let rules = "start q; q(f(x, y)) -> f(q(y), q(x)); q(_) -> _;";
/// let mirror = Transducer::parse_top_down(&sigma, &sigma, rules)?;
/// let output = mirror.apply(&"f(a, f(a, b))".parse::<Tree>()?, &Limits::default())?;
/// assert_eq!(output.to_string(), "f(f(b, a), a)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Transducer(Arc<Data>);

struct Data {
    program: Program,
    index: Index,
    deterministic: bool,
}

impl Transducer {
    /// Reads directives and rules as `td_transducer!` takes them.
    ///
    /// # Errors
    /// The same faults as the macro finds, with line and column.
    pub fn parse_top_down(
        input: &Alphabet,
        output: &Alphabet,
        rules: &str,
    ) -> Result<Self, ParseError> {
        Self::parse(TransducerKind::TopDown, input, output, rules)
    }

    /// Reads directives and rules as `mtt!` takes them.
    ///
    /// # Errors
    /// The same faults as the macro finds, with line and column.
    pub fn parse_macro(
        input: &Alphabet,
        output: &Alphabet,
        rules: &str,
    ) -> Result<Self, ParseError> {
        Self::parse(TransducerKind::Macro, input, output, rules)
    }

    fn parse(
        kind: TransducerKind,
        input: &Alphabet,
        output: &Alphabet,
        rules: &str,
    ) -> Result<Self, ParseError> {
        let (input, output) = (Signature::plain(input), Signature::plain(output));
        parse_text(rules, |reader| syntax::read(reader, kind, &input, &output))
            .map(|read| Self::new(read.program))
    }

    pub(crate) fn new(program: Program) -> Self {
        let index = Index::new(&program);
        let deterministic = program.starts.len() <= 1
            && program.rules.iter().all(|rule| index.rules(rule.state, rule.symbol).len() == 1);
        Self(Arc::new(Data { program, index, deterministic }))
    }

    pub(crate) fn program(&self) -> &Program {
        &self.0.program
    }

    /// The numbers of the rules for a case, in order.
    #[inline]
    pub(crate) fn rules_for(
        &self,
        state: u32,
        symbol: u32,
    ) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.0.index.rules(state, symbol)
    }

    /// The input alphabet.
    pub fn input(&self) -> &Alphabet {
        &self.program().input
    }

    /// The output alphabet.
    pub fn output(&self) -> &Alphabet {
        &self.program().output
    }

    /// The kind. A macro transducer without parameters is a top-down one.
    pub fn kind(&self) -> TransducerKind {
        match self.program() {
            program if program.bottom_up => TransducerKind::BottomUp,
            program if program.states.iter().any(|state| state.1 > 0) => TransducerKind::Macro,
            _ => TransducerKind::TopDown,
        }
    }

    /// The order of evaluation. It matters only to a macro transducer.
    pub fn strategy(&self) -> Strategy {
        self.program().strategy
    }

    /// Whether no rule uses a variable twice on its right.
    pub fn is_linear(&self) -> bool {
        self.program().is_linear()
    }

    /// Whether every rule uses all its variables on its right.
    pub fn is_nondeleting(&self) -> bool {
        self.program().is_nondeleting()
    }

    /// Whether no two rules have the same left side.
    pub fn is_deterministic(&self) -> bool {
        self.0.deterministic
    }
}

impl fmt::Debug for Transducer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{:?} transducer from {:?} to {:?}:\n{self}",
            self.kind(),
            self.input(),
            self.output()
        )
    }
}
