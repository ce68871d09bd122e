//! Checks the rules of `algebra!`.

use crate::syntax::{Cursor, Diagnostic, Reader, Signature, Variables};

/// `symbol{bindings}(variables) -> code`, by the indices of its tokens.
#[derive(Clone, Debug)]
pub struct Operation {
    /// `None` for the default rule.
    pub symbol: Option<u32>,
    /// The names for the payload.
    pub bindings: Option<usize>,
    /// The name for the value of each child.
    pub variables: Vec<usize>,
    /// The Rust expression.
    pub code: usize,
}

/// Reads the body of `algebra!`, in which each right side is one token of code.
pub fn read_algebra(reader: &mut Reader<'_>, signature: &Signature) -> Vec<Operation> {
    let parse = |cursor: &mut Cursor<'_>| -> Result<usize, Diagnostic> {
        cursor.expect("->")?;
        cursor.code().ok_or_else(|| cursor.expected("a Rust expression"))
    };
    let rules = reader.statements(&[], |cursor| {
        let first = cursor.at();
        Ok((cursor.term()?, cursor.since(first), parse(cursor)?))
    });
    let (mut operations, mut places) = (Vec::<Operation>::new(), Vec::new());
    for (left, extent, code) in &rules {
        let (top, mut variables) = (left.top(), Variables::new(&[&signature.alphabet]));
        top.children.iter().for_each(|&child| _ = variables.bind(reader, &left[child]));
        let Some(symbol) = reader.matched_symbol(signature, top) else { continue };
        if let Some(earlier) = operations.iter().position(|operation| operation.symbol == symbol) {
            reader.overlap(places[earlier], *extent, top.head.text, "remove one");
        }
        let variables = top.children.iter().map(|&child| left[child].head.at).collect();
        operations.push(Operation { symbol, bindings: top.head.code, variables, code: *code });
        places.push(*extent);
    }
    let is_covered = |symbol: u32| {
        let name = signature.alphabet.identifier(symbol);
        let is_faulty = reader.is_doubtful(name)
            || reader.has_errors() && rules.iter().any(|rule| rule.0.top().head.text == name);
        is_faulty
            || operations.iter().any(|operation| operation.symbol.is_none_or(|own| own == symbol))
    };
    let missing = signature.alphabet.indices().filter(|&symbol| !is_covered(symbol));
    let missing: String = missing
        .map(|symbol| {
            format!("\n    {} -> ..;", signature.sketch(symbol, (1..).map(|n| format!("x{n}"))))
        })
        .collect();
    if !missing.is_empty() {
        reader.error(
            reader.whole(),
            format!("missing case: the algebra needs{missing}\nor a default `_ -> ..;`"),
        );
    }
    operations
}
