//! Checks the symbols in rules: their names, ranks and payloads.

use super::{Cursor, Name, Reader, RuleName, applied};
use crate::Alphabet;
use crate::support::wording::count;
use crate::tree::term::{Term, TermNode};

/// An alphabet, with the payload fields of each symbol.
#[derive(Clone, Debug, Default)]
pub struct Signature {
    /// The symbols.
    pub alphabet: Alphabet,
    /// The names or numbers of the payload fields, by symbol; empty when there are none at all.
    payloads: Vec<Vec<String>>,
}

impl Signature {
    /// Adds a symbol.
    ///
    /// # Errors
    /// It is there already, or its rank is too high.
    pub fn declare(
        &mut self,
        name: &str,
        rank: usize,
        spelling: &str,
        fields: Vec<String>,
    ) -> Result<(), String> {
        self.alphabet.declare(name, rank, spelling)?;
        self.payloads.push(fields);
        Ok(())
    }

    pub(crate) fn plain(alphabet: &Alphabet) -> Self {
        Self { alphabet: alphabet.clone(), payloads: Vec::new() }
    }

    /// A pattern for a symbol, to show in a message.
    pub(crate) fn sketch(&self, symbol: u32, children: impl Iterator<Item = String>) -> String {
        let name = RuleName(self.alphabet.identifier(symbol));
        applied(name, children.take(self.alphabet.rank(symbol)))
    }

    pub(crate) fn fields(&self, symbol: u32) -> usize {
        self.payloads.get(symbol as usize).map_or(0, Vec::len)
    }
}

impl<'a> Reader<'a> {
    /// Resolves a node as a symbol, checking its rank.
    pub(crate) fn symbol(&mut self, alphabet: &Alphabet, node: &TermNode<Name<'a>>) -> Option<u32> {
        self.symbol_of_rank(alphabet, &node.head, node.children.len())
    }

    pub(crate) fn symbol_of_rank(
        &mut self,
        alphabet: &Alphabet,
        name: &Name<'a>,
        rank: usize,
    ) -> Option<u32> {
        if name.is_wildcard {
            return self.fail(name.extent(), "expected a symbol, found `_`");
        }
        if self.is_swamped() {
            return alphabet.find(name.text, rank);
        }
        alphabet.resolve(name.text, rank).map_err(|message| self.error(name.extent(), message)).ok()
    }

    /// Resolves the one symbol that a rule looks at, with its bindings; `Some(None)` for `_`.
    pub(crate) fn matched_symbol(
        &mut self,
        signature: &Signature,
        node: &TermNode<Name<'a>>,
    ) -> Option<Option<u32>> {
        if node.head.is_wildcard && node.children.is_empty() {
            self.no_payload(&node.head, "it stands for several symbols");
            return Some(None);
        }
        let symbol = self.symbol(&signature.alphabet, node)?;
        self.bound_payload(signature, symbol, &node.head, &mut Vec::new());
        Some(Some(symbol))
    }

    /// The output symbol that the `_` at token `at` builds for an input symbol.
    pub(crate) fn same_symbol(
        &mut self,
        input: &Signature,
        output: &Signature,
        symbol: u32,
        at: usize,
    ) -> Option<u32> {
        let (name, rank) = (input.alphabet.identifier(symbol), input.alphabet.rank(symbol));
        let same = output
            .alphabet
            .find(name, rank)
            .or(output.alphabet.index(input.alphabet.symbol(symbol)));
        let fault = match same.map(|same| output.fields(same)) {
            Some(fields) if fields == 0 || fields == input.fields(symbol) => return same,
            Some(_) => "its payload in the output alphabet is another",
            None => "the output alphabet lacks it",
        };
        self.fail(
            (at, at),
            format!("`_` cannot rebuild `{name}/{rank}`: {fault}; add a rule for `{name}`"),
        )
    }

    /// Reports braces after a name that cannot have them.
    pub(crate) fn no_payload(&mut self, name: &Name<'a>, why: &str) {
        if let Some(code) = name.code {
            self.error((code, code), format!("`{}` takes no payload here: {why}", name.text));
        }
    }

    /// Checks that a node that is built has a payload exactly if its symbol does.
    pub(crate) fn built_payload(&mut self, signature: &Signature, symbol: u32, name: &Name<'a>) {
        let text = name.text;
        match (signature.fields(symbol), name.code) {
            (0, _) => self.no_payload(name, "the alphabet declares none"),
            (_, Some(code)) if self.token(code).text.trim().is_empty() => {
                self.error(
                    (code, code),
                    format!("missing payload: `{text}` needs a Rust expression in its braces"),
                );
            }
            (_, Some(_)) => {}
            (_, None) => {
                let message = format!(
                    "missing payload: write `{text}{{..}}` with a Rust expression in the braces"
                );
                self.error(name.extent(), message);
            }
        }
    }

    /// Checks the names that a matched node binds to its payload, and adds them to `bound`.
    pub(crate) fn bound_payload(
        &mut self,
        signature: &Signature,
        symbol: u32,
        name: &Name<'a>,
        bound: &mut Vec<&'a str>,
    ) {
        let fields = signature.fields(symbol);
        let Some(code) = name.code.filter(|_| fields > 0) else {
            return self.no_payload(name, "the alphabet declares none");
        };
        let text = &self.token(code).text;
        let bindings: Vec<&str> =
            text.trim().trim_end_matches(',').split(',').map(str::trim).collect();
        let is_name = |binding: &&str| {
            let binding = binding.trim_start_matches("r#");
            binding.starts_with(|c: char| !c.is_numeric())
                && binding.chars().all(|c| c.is_alphanumeric() || c == '_')
                && !matches!(binding, "true" | "false")
        };
        if bindings.contains(&"..") {
            return self
                .error((code, code), "write `_` for each field that is not needed, or no braces");
        } else if !bindings.iter().all(is_name) {
            let message =
                "on the left, braces hold names that bind the payload; rules cannot test its value";
            return self.error((code, code), message);
        }
        if bindings.len() != fields {
            let has = count(fields, "payload field", "payload fields");
            self.error(
                (code, code),
                format!("`{}` has {has}, but this binds {}", name.text, bindings.len()),
            );
        }
        let names = &signature.payloads[symbol as usize];
        let mut pairs = bindings.iter().zip(names).filter(|_| bindings.len() == fields);
        if let Some((binding, field)) = pairs
            .find(|&(&binding, field)| binding != field && names.iter().any(|name| name == binding))
        {
            let order = format!("{}{{{}}}", name.text, names.join(", "));
            self.error((code, code), format!("`{binding}` would bind the field `{field}`: fields go in order, as in `{order}`"));
        }
        for binding in bindings.into_iter().filter(|&binding| binding != "_") {
            if bound.contains(&binding) {
                self.error((code, code), format!("the payload name `{binding}` is bound twice"));
            }
            bound.push(binding);
        }
    }

    /// Reads one ground tree, as `tree!` takes it: each symbol with the index of its payload.
    pub fn tree(&mut self, signature: &Signature) -> Option<Term<(u32, Option<usize>)>> {
        self.single(Cursor::term)?.try_map(|node| {
            let symbol = self.symbol(&signature.alphabet, node)?;
            self.built_payload(signature, symbol, &node.head);
            Some((symbol, node.head.code))
        })
    }
}
