//! Drives each macro through its stages: parse, fetch other declarations, check, and emit.

use proc_macro2::TokenStream;
use quote::quote;
use syn::parse::Parser;
use tree_automata::__private::expand::{
    Reader, read_algebra, read_cftg, read_hedge, read_nfta, read_regex, read_rtg, read_td_nfta,
    read_transducer, read_trs, read_walker,
};
use tree_automata::TransducerKind;

use crate::carrier::{Carried, Halt};
use crate::emit;
use crate::parse::{self, Body, Header, Settings};
use crate::prove::{self, Anchor, Failure, Prover, Recognizer};

/// The first half of the macro `kind`.
pub fn begin(kind: &str, input: TokenStream) -> TokenStream {
    let (conditions, input) = parse::split_conditions(input);
    if conditions.is_empty() {
        return run(Carried::new(kind, input));
    }
    // Only the compiler can evaluate `cfg`, so it gets to drop the whole second half.
    let call = Carried::new(kind, input).call_again();
    quote!(#conditions #call)
}

/// The second half of any macro.
pub fn resume(input: TokenStream) -> TokenStream {
    Carried::parse.parse2(input).map_or_else(syn::Error::into_compile_error, run)
}

fn run(carried: Carried) -> TokenStream {
    let input = carried.input.clone();
    let result = match carried.kind.as_str() {
        "alphabet" => parse::alphabet
            .parse2(input)
            .map(|alphabet| emit::alphabet(&alphabet))
            .map_err(Halt::from),
        "tree" => tree(&carried, input),
        "td_transducer" => transducer(&carried, input, TransducerKind::TopDown),
        "mtt" => transducer(&carried, input, TransducerKind::Macro),
        "bu_transducer" => transducer(&carried, input, TransducerKind::BottomUp),
        "claim" => claim(&carried, input),
        "language" => language(&carried, input),
        "hedge" => hedge(input),
        "trs" => rewrite_system(&carried, input),
        "algebra" => algebra(&carried, input),
        _ => recognizer(&carried, input),
    };
    match result {
        Ok(output) => output,
        Err(Halt::Needs(path)) => carried.fetch(&path),
        Err(Halt::Error(error)) => error.into_compile_error(),
    }
}

fn tree(carried: &Carried, input: TokenStream) -> Result<TokenStream, Halt> {
    let parser = |input: syn::parse::ParseStream<'_>| {
        Settings::parse_attributes(input)?;
        let path = parse::path(input, "the alphabet, as in `tree!(Sigma: f(a, b))`")?;
        parse::punct(input, ':', "`:` after the alphabet, as in `tree!(Sigma: f(a, b))`")?;
        Ok((path, input.parse()?))
    };
    let (path, tokens) = parser.parse2(input)?;
    let alphabet = carried.alphabet(&path)?;
    let body = Body::new(tokens, parse::last_span(&path));
    let mut reader = Reader::new(&body.tokens);
    let tree = reader.tree(&alphabet.shape.signature).filter(|_| !reader.has_errors());
    let errors = emit::errors(&body, reader, &[&alphabet]);
    Ok(emit::tree(&alphabet, &body, tree.as_ref(), &errors))
}

fn recognizer(carried: &Carried, input: TokenStream) -> Result<TokenStream, Halt> {
    let (header, [path], tokens) = Header::split(input, "Name: Alphabet;")?;
    let alphabet = carried.alphabet(&path)?;
    let body = Body::new(tokens, header.name.span());
    let (mut reader, symbols) = (Reader::new(&body.tokens), &alphabet.shape.signature.alphabet);
    let notation = match carried.kind.as_str() {
        "nfta" => emit::Notation::BottomUp(read_nfta(&mut reader, symbols)),
        "td_nfta" => emit::Notation::TopDown(read_td_nfta(&mut reader, symbols)),
        "tree_regex" => emit::Notation::Expression(read_regex(&mut reader, symbols)),
        "cftg" => {
            read_cftg(&mut reader, symbols);
            return Ok(emit::context_free_grammar(
                &emit::Checked::new(header, &body, reader, &[&alphabet]),
                &alphabet,
            ));
        }
        "walker" => {
            read_walker(&mut reader, symbols);
            return Ok(emit::walker(
                &emit::Checked::new(header, &body, reader, &[&alphabet]),
                &alphabet,
            ));
        }
        _ => emit::Notation::Grammar(read_rtg(&mut reader, symbols)),
    };
    Ok(emit::recognizer(
        &emit::Checked::new(header, &body, reader, &[&alphabet]),
        &alphabet,
        &notation,
    ))
}

fn transducer(
    carried: &Carried,
    input: TokenStream,
    kind: TransducerKind,
) -> Result<TokenStream, Halt> {
    let (header, [from, to], tokens) = Header::split(input, "Name: Input -> Output;")?;
    let (from, to) = (carried.alphabet(&from)?, carried.alphabet(&to)?);
    let body = Body::new(tokens, header.name.span());
    let mut reader = Reader::new(&body.tokens);
    let written = read_transducer(&mut reader, kind, &from.shape.signature, &to.shape.signature);
    let checked = emit::Checked::new(header, &body, reader, &[&from, &to]);
    Ok(emit::transducer(&checked, kind, &from, &to, &written))
}

fn rewrite_system(carried: &Carried, input: TokenStream) -> Result<TokenStream, Halt> {
    let (header, [path], tokens) = Header::split(input, "Name: Alphabet;")?;
    let (alphabet, body) = (carried.alphabet(&path)?, Body::new(tokens, header.name.span()));
    let mut reader = Reader::new(&body.tokens);
    let rules = read_trs(&mut reader, &alphabet.shape.signature);
    Ok(emit::rewrite_system(
        &emit::Checked::new(header, &body, reader, &[&alphabet]),
        &alphabet,
        &rules,
    ))
}

fn algebra(carried: &Carried, input: TokenStream) -> Result<TokenStream, Halt> {
    let (header, path, domain, tokens) = parse::algebra.parse2(input)?;
    let (alphabet, body) = (carried.alphabet(&path)?, Body::new(tokens, header.name.span()));
    let mut reader = Reader::new(&body.tokens);
    let operations = read_algebra(&mut reader, &alphabet.shape.signature);
    Ok(emit::algebra(
        &emit::Checked::new(header, &body, reader, &[&alphabet]),
        &alphabet,
        &domain,
        &operations,
    ))
}

fn hedge(input: TokenStream) -> Result<TokenStream, Halt> {
    let (header, [], tokens) = Header::split(input, "Name;")?;
    let body = Body::new(tokens, header.name.span());
    let mut reader = Reader::new(&body.tokens);
    let automaton = read_hedge(&mut reader);
    let checked = emit::Checked::new(header, &body, reader, &[]);
    Ok(emit::hedge(&checked, checked.is_valid.then_some(&automaton), &body.text()))
}

/// Each claim gets its own chain of carriers, which keeps those short.
pub fn claims(input: TokenStream) -> TokenStream {
    parse::split_claims(input).into_iter().map(|claim| begin("claim", claim)).collect()
}

fn claim(carried: &Carried, input: TokenStream) -> Result<TokenStream, Halt> {
    let claim = parse::claim.parse2(input)?;
    Prover { carried, limits: claim.settings.limits(prove::STEPS) }.decide(&claim)
}

fn language(carried: &Carried, input: TokenStream) -> Result<TokenStream, Halt> {
    let (header, alphabet, language) = parse::definition.parse2(input)?;
    let (prover, span) =
        (Prover { carried, limits: header.settings.limits(prove::STEPS) }, header.name.span());
    let mut anchor = alphabet
        .map(|path| {
            carried.alphabet(&path).map(|found| Anchor {
                shape: found.shape,
                path,
                is_alphabet: true,
            })
        })
        .transpose()?;
    let automaton = prover.anchor(&language, &mut anchor).and_then(|()| {
        let unknown = || {
            syn::Error::new(
                span,
                format!("this language has no alphabet; write `{}: Alphabet = ..`", header.name),
            )
        };
        prover.recognizer(&language, anchor.as_ref().ok_or_else(unknown)?)
    });
    let (automaton, error) = match automaton {
        Ok(automaton) => (Some(automaton), None),
        Err(Failure::Halt(Halt::Error(error))) => (None, Some(error)),
        Err(Failure::Halt(needs)) => return Err(needs),
        Err(Failure::Limit(error)) => {
            (None, Some(syn::Error::new(span, prove::not_decided(&error))))
        }
        Err(Failure::Broken) => (None, None),
    };
    let body = Body::new(TokenStream::new(), span);
    let checked = emit::Checked::derived(header, &body, automaton.is_some(), error);
    Ok(match automaton {
        Some(Recognizer::Unranked(automaton)) => {
            emit::hedge(&checked, Some(&automaton), &automaton.to_string())
        }
        Some(Recognizer::Ranked(automaton)) => emit::language(
            &checked,
            anchor.as_ref(),
            Some(&automaton.reduce(&prover.limits).unwrap_or(automaton)),
        ),
        None if anchor.as_ref().is_some_and(|anchor| anchor.shape.is_unranked()) => {
            emit::hedge(&checked, None, "")
        }
        None => emit::language(&checked, anchor.as_ref(), None),
    })
}

pub fn derive(input: TokenStream) -> TokenStream {
    let expand = || {
        let item: syn::DeriveInput = syn::parse2(input)?;
        let (settings, _) = Settings::extract(item.attrs.clone())?;
        Ok(emit::derive(&item, &settings, parse::derived(&item)?))
    };
    expand().unwrap_or_else(syn::Error::into_compile_error)
}
