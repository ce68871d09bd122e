//! Decides a claim, and words its counterexample.

use proc_macro2::TokenStream;
use tree_automata::{HedgeAutomaton, Limits, Pipeline, Tree, xml};

use super::{Failure, Prover, Recognizer, STEPS, agree, error, not_decided};
use crate::carrier::Halt;
use crate::parse::{self, Claim, Language};

impl Prover<'_> {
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
            (self.recognizer(source, first)?, self.recognizer(&claim.right, last)?);
        let pipeline: Pipeline = stages.iter().map(|stage| stage.0.clone()).collect();
        let violation = pipeline
            .check_types(inputs.ranked(), outputs.ranked(), &self.limits)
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
            (self.recognizer(&claim.left, &anchor)?, &claim.left, "left"),
            (self.recognizer(&claim.right, &anchor)?, &claim.right, "right"),
        ];
        for ((inner, ..), (outer, language, side)) in
            [(&sides[0], &sides[1]), (&sides[1], &sides[0])]
                .into_iter()
                .take(1 + usize::from(claim.is_equality))
        {
            let spare = self.limits.clone().with_steps(STEPS / 20);
            let Some((tree, reason)) =
                inner.counterexample(outer, &self.limits, &spare).map_err(Failure::Limit)?
            else {
                continue;
            };
            let document = match (inner, xml::write(&tree, &shown())) {
                (Recognizer::Ranked(_), _) => String::new(),
                (_, Ok(document)) => format!("as XML: {document}\n"),
                (_, Err(_)) if HedgeAutomaton::documents().accepts(&tree) => String::new(),
                (_, Err(_)) => {
                    "it is no XML document; `& documents` leaves such trees out\n".to_owned()
                }
            };
            return Ok(Some(format!(
                "counterexample: {}\n{document}it leaves {}",
                show(&tree),
                leaves(language, side, &reason)
            )));
        }
        Ok(None)
    }
}

fn leaves(language: &Language, side: &str, rejection: &dyn std::fmt::Display) -> String {
    match language {
        Language::Named(path) => format!("`{}` {rejection}", parse::last_name(path)),
        _ => format!("the {side} side {rejection}"),
    }
}

/// Room for 5,000 nodes.
fn shown() -> Limits {
    Limits::default().with_memory(32 * 5_000)
}

/// A tree's text, unless that would drown the message.
fn show(tree: &Tree) -> String {
    tree.to_text(&shown()).unwrap_or_else(|_| format!("<a tree of {} nodes>", tree.size()))
}
