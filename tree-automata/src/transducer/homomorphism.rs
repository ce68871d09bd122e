//! Tree homomorphisms: total deterministic top-down transducers with one state.

use std::fmt;

use super::Transducer;
use super::program::{Head, Production, Program};
use super::syntax::print::Naming;
use crate::syntax::{Reader, Rule, RuleName, Variables, applied, parse_text};
use crate::tree::Signature;
use crate::tree::sorts::ConstructorId;
use crate::tree::term::Term;
use crate::{
    Alphabet, AnyTree, ApplyError, Automaton, Error, LimitError, Limits, ParseError, Tree,
};

/// A map on trees that replaces each symbol by a term over its children.
/// `Display` prints what [`parse`](Self::parse) reads.
///
/// ```
/// use tree_automata::{Alphabet, Automaton, Homomorphism, Limits, Tree};
///
/// let (sigma, limits): (Alphabet, _) = ("f/2, g/1, a/0".parse()?, Limits::default());
/// let double = Homomorphism::parse(&sigma, &sigma, "g(x) -> f(x, x); _ -> _;")?;
/// let pair = Automaton::parse(&sigma, "final q; f(a, a) -> q;")?;
/// assert!(double.preimage(&pair, &limits)?.accepts(&"g(a)".parse::<Tree>()?));
/// assert!(double.image(&pair, &limits).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Homomorphism(Transducer);

fn child(input: usize) -> Head {
    Head::Call { state: 0, input: Some(input) }
}

impl Homomorphism {
    /// Reads one rule `f(x, y) -> term;` for each symbol. `_ -> _;` keeps the other symbols.
    ///
    /// # Errors
    /// A rule is malformed, repeated or missing.
    pub fn parse(input: &Alphabet, output: &Alphabet, rules: &str) -> Result<Self, ParseError> {
        let rules = parse_text(rules, |reader| read(reader, input, output))?;
        Ok(Self(Transducer::new(Program::top_down(input, output, vec!["h".to_owned()], 0, rules))))
    }

    /// The same map as a top-down transducer, which also tells whether it is linear.
    pub fn transducer(&self) -> &Transducer {
        &self.0
    }

    /// The image of one tree, with copies shared.
    ///
    /// # Errors
    /// The result depends on a symbol that the input alphabet lacks, or a limit is passed.
    pub fn apply(&self, tree: &impl AnyTree, limits: &Limits) -> Result<Tree, ApplyError> {
        self.0.apply(tree, limits)
    }

    /// The trees whose image `language` accepts.
    ///
    /// # Errors
    /// A limit is passed. That takes a homomorphism which copies, for which `language` is determinized.
    pub fn preimage(&self, language: &Automaton, limits: &Limits) -> Result<Automaton, LimitError> {
        self.0.preimage(language, limits)
    }

    /// The images of the trees that `language` accepts.
    ///
    /// # Errors
    /// The homomorphism is not linear, or a limit is passed.
    pub fn image(&self, language: &Automaton, limits: &Limits) -> Result<Automaton, Error> {
        self.0.image(language, limits)
    }
}

fn read(reader: &mut Reader<'_>, input: &Alphabet, output: &Alphabet) -> Vec<Production> {
    if [input, output].iter().any(|alphabet| reader.refuse_sorts(alphabet, "a homomorphism")) {
        return Vec::new();
    }
    let (mut productions, mut places, mut default) = (Vec::new(), vec![None; input.len()], None);
    for Rule { left, left_extent, right } in reader.statements(&[], Rule::parse) {
        let is_default = |term: &Term<crate::syntax::Name<'_>>| {
            term.nodes().len() == 1 && term.top().head.is_wildcard
        };
        if is_default(&left) && is_default(&right[0].0) {
            default = Some(left_extent.0);
            continue;
        }
        let (symbol, mut variables) =
            (reader.symbol(input, left.top()), Variables::new(&[input, output]));
        left.top().children.iter().for_each(|&node| _ = variables.bind(reader, &left[node]));
        for (term, _) in &right {
            let right = term.try_map(|node| match variables.get(reader, &node.head) {
                Some(variable) if node.children.is_empty() => Some(child(variable)),
                _ => variables.built_symbol(reader, output, node).map(Head::Symbol),
            });
            let Some(symbol) = symbol else { continue };
            if let Some(earlier) = places[symbol as usize].replace(left_extent) {
                reader.overlap(earlier, left_extent, input.identifier(symbol), "remove one");
            }
            productions.extend(right.map(|right| Production { state: 0, symbol, right }));
        }
    }
    let signatures = [input, output].map(Signature::of);
    let failed = reader.has_errors();
    for symbol in input.indices().filter(|&symbol| !failed && places[symbol as usize].is_none()) {
        let same = match default {
            Some(at) => {
                let same =
                    reader.same_constructor(signatures.each_ref(), ConstructorId(symbol), None, at);
                same.map(|same| signatures[1].symbol(same))
            }
            None => reader.fail(
                reader.whole(),
                format!("missing case: add a rule for `{}`, or `_ -> _;`", input.symbol(symbol)),
            ),
        };
        let right =
            same.map(|same| Term::flat(Head::Symbol(same), (0..input.rank(symbol)).map(child)));
        productions.extend(right.map(|right| Production { state: 0, symbol, right }));
    }
    productions
}

impl fmt::Display for Homomorphism {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (program, naming) = (self.0.program(), Naming::new(self.0.program()));
        program.rules.iter().try_for_each(|rule| {
            let symbol = program.input.symbol(rule.symbol);
            let left = applied(
                RuleName(symbol.name()),
                (0..symbol.rank()).map(|index| naming.parameter(index)),
            );
            let right = rule.right.map(|node| match node.head {
                Head::Call { input: Some(input), .. } => Head::Parameter(input),
                other => other,
            });
            writeln!(f, "{left} -> {};", naming.right(&right))
        })
    }
}
