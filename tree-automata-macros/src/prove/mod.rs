//! Lowers language expressions to automata.

mod claims;
mod recognizer;

use proc_macro2::Group;
use quote::ToTokens;
use syn::parse::{ParseStream, Parser};
use syn::{LitBool, Path};
use tree_automata::{
    Automaton, Error, Grammar, HedgeAutomaton, Limit, LimitError, Limits, RewriteSystem,
    TopDownAutomaton, Transducer, TreeRegex,
};

pub use self::recognizer::Recognizer;
use crate::carrier::{Carried, Halt};
use crate::parse::{self, Language};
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

fn is_rewrite_system(path: &Path) -> String {
    let name = parse::last_name(path);
    format!("`{name}` is a rewrite system; `normal_forms({name})` holds all that it can end in")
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
        if kind == "trs" {
            return error(path, is_rewrite_system(path));
        }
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

    fn normal_forms(&self, path: &Path) -> Result<Automaton, Failure> {
        let Declared { kind, input, rules, .. } = self.declared(path)?;
        if kind != "trs" {
            let name = parse::last_name(path);
            return error(
                path,
                format!("expected a `trs!`, but `{name}` is declared by `{kind}!`"),
            );
        }
        let system = RewriteSystem::parse(&input.signature.alphabet, &rules)
            .or_else(|fault| error(path, fault.to_string()))?;
        system.normal_forms(&self.limits).or_else(|fault| match fault {
            Error::Limit(limit) => Err(Failure::Limit(limit)),
            other => error(path, other.to_string()),
        })
    }

    /// Checks that all parts of `language` are over one alphabet, and leaves that in `known`.
    pub fn anchor(&self, language: &Language, known: &mut Option<Anchor>) -> Result<(), Failure> {
        match language {
            Language::Empty => Ok(()),
            Language::Documents(path) => {
                let other = Anchor { shape: Shape::unranked(), path: path.clone(), is_alphabet: false };
                agree(known.get_or_insert_with(|| other.clone()), &other)
            }
            Language::Named(path) | Language::Domain(path) | Language::NormalForms(path) => {
                let Declared { kind, input, .. } = self.declared(path)?;
                let other = Anchor { shape: input, path: path.clone(), is_alphabet: kind == "alphabet" };
                agree(known.get_or_insert_with(|| other.clone()), &other)
            }
            Language::Image(path, _) => error(path, "the outputs of a transducer need not be regular, so they can only be the whole left side of `<=`".to_owned()),
            Language::Not(inner) | Language::Contains(inner) => self.anchor(inner, known),
            Language::Intersection(parts) | Language::Union(parts) => parts.iter().try_for_each(|part| self.anchor(part, known)),
        }
    }

    /// The automaton of an expression all of whose parts agree with `anchor`.
    pub fn recognizer(&self, language: &Language, anchor: &Anchor) -> Result<Recognizer, Failure> {
        let (alphabet, limits) = (&anchor.shape.signature.alphabet, &self.limits);
        let combine = |parts: &[Language],
                       operation: &dyn Fn(
            Recognizer,
            Recognizer,
        ) -> Result<Recognizer, LimitError>| {
            let first = self.recognizer(&parts[0], anchor)?;
            parts[1..].iter().try_fold(first, |all, part| {
                operation(all, self.recognizer(part, anchor)?).map_err(Failure::Limit)
            })
        };
        match language {
            Language::Empty if anchor.shape.is_unranked() => {
                Ok(Recognizer::Unranked(HedgeAutomaton::stepwise(&[], &[], &[])))
            }
            Language::Empty | Language::Image(..) => {
                Ok(Recognizer::Ranked(Automaton::empty(alphabet)))
            }
            Language::Documents(_) => Ok(Recognizer::Unranked(HedgeAutomaton::documents())),
            Language::Domain(path) => self
                .transducer(path)?
                .0
                .domain(limits)
                .map(Recognizer::Ranked)
                .map_err(Failure::Limit),
            Language::Not(inner) => {
                self.recognizer(inner, anchor)?.complement(limits).map_err(Failure::Limit)
            }
            Language::Contains(inner) => Ok(self.recognizer(inner, anchor)?.containing()),
            Language::NormalForms(path) => self.normal_forms(path).map(Recognizer::Ranked),
            Language::Union(parts) => combine(parts, &|a, b| Ok(a.union(&b))),
            Language::Intersection(parts) => combine(parts, &|a, b| a.intersection(&b, limits)),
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
                    "trs" => return error(path, is_rewrite_system(path)),
                    "hedge" => {
                        return HedgeAutomaton::parse(&rules)
                            .map(Recognizer::Unranked)
                            .or_else(|fault| error(path, fault.to_string()));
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
                automaton.map(Recognizer::Ranked).or_else(|fault| error(path, fault.to_string()))
            }
        }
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
