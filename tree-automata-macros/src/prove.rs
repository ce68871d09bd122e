//! Lowers language expressions to automata, and decides claims about them.

use proc_macro2::{Group, TokenStream};
use quote::ToTokens;
use syn::parse::{ParseStream, Parser};
use syn::{LitBool, Path};
use tree_automata::{
    Automaton, Grammar, Limit, LimitError, Limits, Pipeline, Rejection, TopDownAutomaton,
    Transducer, Tree, TreeRegex, Verdict,
};

use crate::carrier::{Carried, Halt};
use crate::parse::{self, Claim, Language};
use crate::shape::Shape;

/// The work to spend on each operation of a proof: some seconds, in an unoptimized macro.
pub const STEPS: u64 = 200_000_000;

/// Why an expression has no automaton.
pub enum Failure {
    Halt(Halt),
    Limit(LimitError),
    /// A declaration in it has errors of its own.
    Broken,
}

impl<E: Into<Halt>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Halt(error.into())
    }
}

/// Another declaration: the alphabet that it reads, its rules, and for a transducer that of its output.
struct Declared {
    kind: String,
    input: Shape,
    rules: String,
    output: Option<Shape>,
}

/// An alphabet, and the name that brought it in.
#[derive(Clone)]
pub struct Anchor {
    pub shape: Shape,
    pub path: Path,
    pub is_alphabet: bool,
}

fn error<T>(place: impl ToTokens, message: String) -> Result<T, Failure> {
    Err(syn::Error::new_spanned(place, message).into())
}

/// The message for a limit that was passed while expanding.
pub fn not_decided(error: &LimitError) -> String {
    let (name, value) = match error.limit() {
        Limit::Memory(value) => ("memory", value),
        Limit::Subsets(value) => ("subsets", value),
        Limit::Steps(value) => ("steps", value),
        _ => return format!("not decided: {error}"),
    };
    let (operation, more) = (error.operation(), value.saturating_mul(10));
    format!(
        "not decided: {operation} passed the limit `{name} = {value}`; raise it with `#[tree_automata({name} = {more})]` in front"
    )
}

pub struct Prover<'a> {
    pub carried: &'a Carried,
    pub limits: Limits,
}

impl Prover<'_> {
    fn declared(&self, path: &Path) -> Result<Declared, Failure> {
        let (kind, description) = self.carried.description(path)?;
        let shape = |input: ParseStream<'_>| Shape::parse.parse2(input.parse::<Group>()?.stream());
        let parser = |input: ParseStream<'_>| match kind.as_str() {
            "alphabet" => {
                Shape::parse(input).map(|input| (!input.is_broken, input, String::new(), None))
            }
            _ => Ok((
                input.parse::<LitBool>()?.value,
                shape(input)?,
                parse::string(input)?,
                (!input.is_empty()).then(|| shape(input)).transpose()?,
            )),
        };
        match parser.parse2(description) {
            Ok((true, input, rules, output)) => Ok(Declared { kind, input, rules, output }),
            Ok(_) => Err(Failure::Broken),
            Err(_) => error(
                path,
                format!(
                    "proofs cannot use `{}`, which is declared by `{kind}!`",
                    parse::last_name(path)
                ),
            ),
        }
    }

    fn transducer(&self, path: &Path) -> Result<(Transducer, [Anchor; 2]), Failure> {
        let Declared { kind, input, rules, output } = self.declared(path)?;
        let Some(output) = output else {
            return error(
                path,
                format!("expected a transducer, but `{}` is a language", parse::last_name(path)),
            );
        };
        let parse = match kind.as_str() {
            "bu_transducer" => Transducer::parse_bottom_up,
            "mtt" => Transducer::parse_macro,
            _ => Transducer::parse_top_down,
        };
        let transducer = parse(&input.signature.alphabet, &output.signature.alphabet, &rules)
            .or_else(|fault| error(path, fault.to_string()))?;
        Ok((
            transducer,
            [input, output].map(|shape| Anchor { shape, path: path.clone(), is_alphabet: false }),
        ))
    }

    /// Checks that all parts of `language` are over one alphabet, and leaves that in `known`.
    pub fn anchor(&self, language: &Language, known: &mut Option<Anchor>) -> Result<(), Failure> {
        match language {
            Language::Empty => Ok(()),
            Language::Named(path) | Language::Domain(path) => {
                let Declared { kind, input, .. } = self.declared(path)?;
                let other = Anchor { shape: input, path: path.clone(), is_alphabet: kind == "alphabet" };
                agree(known.get_or_insert_with(|| other.clone()), &other)
            }
            Language::Image(path, _) => error(path, "the outputs of a transducer need not be regular, so they can only be the whole left side of `<=`".to_owned()),
            Language::Not(inner) => self.anchor(inner, known),
            Language::Intersection(parts) | Language::Union(parts) => parts.iter().try_for_each(|part| self.anchor(part, known)),
        }
    }

    pub fn automaton(&self, language: &Language, anchor: &Anchor) -> Result<Automaton, Failure> {
        let (alphabet, limits) = (&anchor.shape.signature.alphabet, &self.limits);
        match language {
            Language::Empty | Language::Image(..) => Ok(Automaton::empty(alphabet)),
            Language::Domain(path) => {
                self.transducer(path)?.0.domain(limits).map_err(Failure::Limit)
            }
            Language::Not(inner) => {
                self.automaton(inner, anchor)?.complement(limits).map_err(Failure::Limit)
            }
            Language::Union(parts) => {
                parts.iter().try_fold(Automaton::empty(alphabet), |all, part| {
                    Ok(all.union(&self.automaton(part, anchor)?))
                })
            }
            Language::Intersection(parts) => {
                parts.iter().try_fold(Automaton::universal(alphabet), |all, part| {
                    Ok(all
                        .intersection(&self.automaton(part, anchor)?, limits)
                        .map_err(Failure::Limit)?
                        .trim())
                })
            }
            Language::Named(path) => {
                let (Declared { kind, rules, output, .. }, name) =
                    (self.declared(path)?, parse::last_name(path));
                let automaton = match kind.as_str() {
                    _ if output.is_some() => {
                        return error(
                            path,
                            format!(
                                "expected a language, but `{name}` is a transducer; write `{name}(..)` or `domain({name})`"
                            ),
                        );
                    }
                    "alphabet" => Ok(Automaton::universal(alphabet)),
                    "rtg" => {
                        Grammar::parse(alphabet, &rules).map(|grammar| grammar.automaton().clone())
                    }
                    "td_nfta" => TopDownAutomaton::parse(alphabet, &rules)
                        .map(|top_down| top_down.automaton().clone()),

                    "tree_regex" => {
                        TreeRegex::parse(alphabet, &rules).map(|regex| regex.automaton().clone())
                    }
                    _ => Automaton::parse(alphabet, &rules),
                };
                automaton.or_else(|fault| error(path, fault.to_string()))
            }
        }
    }

    /// Nothing if the claim holds, and otherwise an error on it.
    pub fn decide(&self, claim: &Claim) -> Result<TokenStream, Halt> {
        let message = match self.refute(claim) {
            Ok(None) | Err(Failure::Broken) => return Ok(TokenStream::new()),
            Ok(Some(lines)) => format!("this claim is false\n{lines}"),
            Err(Failure::Limit(error)) => not_decided(&error),
            Err(Failure::Halt(halt)) => return Err(halt),
        };
        Err(syn::Error::new_spanned(&claim.tokens, message).into())
    }

    fn refute(&self, claim: &Claim) -> Result<Option<String>, Failure> {
        let (mut source, mut stages) = (&claim.left, Vec::new());
        while let (Language::Image(path, inner), false) = (source, claim.is_equality) {
            stages.insert(0, self.transducer(path)?);
            source = inner;
        }
        let Some(((_, [first, _]), (_, [_, last]))) = stages.first().zip(stages.last()) else {
            return self.compare(claim);
        };
        self.anchor(source, &mut Some(first.clone()))?;
        stages.windows(2).try_for_each(|pair| agree(&pair[0].1[1], &pair[1].1[0]))?;
        self.anchor(&claim.right, &mut Some(last.clone()))?;
        let (inputs, outputs) =
            (self.automaton(source, first)?, self.automaton(&claim.right, last)?);
        let pipeline: Pipeline = stages.iter().map(|stage| stage.0.clone()).collect();
        let violation = pipeline
            .check_types(&inputs, &outputs, &self.limits)
            .map_err(Failure::Limit)?
            .counterexample();
        Ok(violation.map(|violation| {
            let between = violation.intermediates().iter().zip(&stages);
            let between: String = between
                .map(|(tree, stage)| {
                    format!("after `{}`: {}\n", parse::last_name(&stage.1[0].path), show(tree))
                })
                .collect();
            let (input, output) = (show(violation.input()), show(violation.output()));
            format!(
                "counterexample: {input}\n{between}output: {output}\nthe output leaves {}",
                leaves(&claim.right, "right", violation.rejection())
            )
        }))
    }

    fn compare(&self, claim: &Claim) -> Result<Option<String>, Failure> {
        let mut anchor = None;
        [&claim.left, &claim.right]
            .into_iter()
            .try_for_each(|side| self.anchor(side, &mut anchor))?;
        let Some(anchor) = anchor else {
            return error(
                &claim.tokens,
                "this claim names no declaration, so it has no alphabet".to_owned(),
            );
        };
        let sides = [
            (self.automaton(&claim.left, &anchor)?, &claim.left, "left"),
            (self.automaton(&claim.right, &anchor)?, &claim.right, "right"),
        ];
        for ((inner, ..), (outer, language, side)) in
            [(&sides[0], &sides[1]), (&sides[1], &sides[0])]
                .into_iter()
                .take(1 + usize::from(claim.is_equality))
        {
            if let Verdict::Fails(found) =
                inner.check_inclusion(outer, &self.limits).map_err(Failure::Limit)?
            {
                let smallest = inner
                    .difference(outer, &self.limits.clone().with_steps(STEPS / 20))
                    .ok()
                    .and_then(|rest| rest.witness());
                let tree = smallest.unwrap_or(found);
                let reason =
                    outer.check(&tree).err().map(|rejection| leaves(language, side, &rejection));
                return Ok(Some(format!(
                    "counterexample: {}\nit leaves {}",
                    show(&tree),
                    reason.unwrap_or_default()
                )));
            }
        }
        Ok(None)
    }
}

fn agree(known: &Anchor, other: &Anchor) -> Result<(), Failure> {
    if known.shape.name == other.shape.name
        && known.shape.signature.alphabet == other.shape.signature.alphabet
    {
        return Ok(());
    }
    let (names, another) = (
        [known, other].map(|anchor| parse::last_name(&anchor.path)),
        if known.shape.name == other.shape.name { "another " } else { "" },
    );
    let over = if other.is_alphabet {
        format!("this is {another}`{}`", other.shape.name)
    } else {
        format!("`{}` is over {another}`{}`", names[1], other.shape.name)
    };
    error(
        &other.path,
        format!(
            "mismatched alphabets: {over}, but `{}` calls for `{}` here",
            names[0], known.shape.name
        ),
    )
}

fn leaves(language: &Language, side: &str, rejection: &Rejection) -> String {
    match language {
        Language::Named(path) => format!("`{}` {rejection}", parse::last_name(path)),
        _ => format!("the {side} side {rejection}"),
    }
}

/// A tree's text, unless that would drown the message.
fn show(tree: &Tree) -> String {
    tree.to_text(&Limits::default().with_memory(32 * 5_000))
        .unwrap_or_else(|_| format!("<a tree of {} nodes>", tree.size()))
}
