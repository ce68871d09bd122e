//! The variables of one rule.

use super::{Name, Reader, Signature};
use crate::Alphabet;
use crate::support::wording::suggest;
use crate::tree::term::TermNode;

/// The variables that a left side binds, in order. `_` takes a place, but has no name.
pub struct Variables<'a> {
    /// The alphabets whose constants cannot be variables.
    alphabets: Vec<Alphabet>,
    names: Vec<Option<&'a str>>,
}

impl<'a> Variables<'a> {
    pub fn new(alphabets: &[&Alphabet]) -> Self {
        Self {
            alphabets: alphabets.iter().map(|&alphabet| alphabet.clone()).collect(),
            names: Vec::new(),
        }
    }

    pub fn is_constant(&self, name: &str) -> bool {
        self.alphabets.iter().any(|alphabet| alphabet.find(name, 0).is_some())
    }

    /// Binds the next variable, and says whether `node` is a new one.
    pub fn bind(&mut self, reader: &mut Reader<'a>, node: &TermNode<Name<'a>>) -> bool {
        let (name, text) = (&node.head, node.head.text);
        let fault = if !node.children.is_empty() {
            format!(
                "expected a variable, found `{text}(..)`: a rule looks at one symbol, so match deeper ones in another state"
            )
        } else if name.is_wildcard {
            String::new()
        } else if self.is_constant(text) {
            format!(
                "expected a variable, found the symbol `{text}`: rename the variable, or match the symbol in another state"
            )
        } else if self.names.contains(&Some(text)) {
            format!("repeated variable `{text}`: each can be bound only once")
        } else {
            reader.no_payload(name, "it is a variable");
            String::new()
        };
        self.names.push((!name.is_wildcard).then_some(text));
        fault.is_empty() || reader.fail::<()>(name.extent(), fault).is_some()
    }

    /// The place of the variable `name`, if it is one.
    pub fn get(&self, reader: &mut Reader<'a>, name: &Name<'a>) -> Option<usize> {
        let index =
            self.names.iter().position(|&bound| bound == Some(name.text) && !name.is_wildcard)?;
        reader.no_payload(name, "it is a variable");
        Some(index)
    }

    pub fn names(&self, places: std::ops::Range<usize>) -> Vec<&'a str> {
        self.names[places].iter().flatten().copied().collect()
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    /// The name of every variable, `_` included.
    pub fn all_names(&self) -> Vec<String> {
        self.names.iter().map(|name| name.unwrap_or("_").to_owned()).collect()
    }

    /// Resolves a node on the right that is no variable.
    pub fn built_symbol(
        &self,
        reader: &mut Reader<'a>,
        signature: &Signature,
        node: &TermNode<Name<'a>>,
    ) -> Option<u32> {
        if node.children.is_empty()
            && !node.head.is_wildcard
            && signature.alphabet.named(node.head.text).is_empty()
        {
            return self.unbound(reader, &node.head, &signature.alphabet);
        }
        reader
            .symbol(&signature.alphabet, node)
            .inspect(|&symbol| reader.built_payload(signature, symbol, &node.head))
    }

    /// Reports a leaf that is neither a variable nor a constant of `alphabet`.
    pub fn unbound<T>(
        &self,
        reader: &mut Reader<'a>,
        name: &Name<'a>,
        alphabet: &Alphabet,
    ) -> Option<T> {
        let hint = suggest(
            name.text,
            self.names(0..self.names.len()).into_iter().chain(alphabet.constants()),
        );
        reader.fail(
            name.extent(),
            format!("unbound variable or unknown symbol `{}`{hint}", name.text),
        )
    }
}
