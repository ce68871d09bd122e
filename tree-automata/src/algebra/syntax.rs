//! Checks the rules of `algebra!`.

use crate::syntax::left::{self, Pattern};
use crate::syntax::{Cursor, Diagnostic, Extent, Form, Name, Reader};
use crate::tree::Signature;
use crate::tree::sorts::{ConstructorId, SortId};
use crate::tree::term::Term;

/// `symbol{bindings}(variables) -> code`, by the indices of its tokens.
#[derive(Clone, Debug)]
pub struct Operation {
    /// `None` for the default rule.
    pub constructor: Option<ConstructorId>,
    /// The names for the payload.
    pub bindings: Option<usize>,
    /// The name for the value of each child, unless that is `_`.
    pub variables: Vec<Option<usize>>,
    /// The Rust expression.
    pub code: usize,
}

struct WrittenOperation<'a> {
    left: Term<Name<'a>>,
    extent: Extent,
    code: usize,
}

fn parse<'a>(cursor: &mut Cursor<'a>) -> Result<WrittenOperation<'a>, Diagnostic> {
    let first = cursor.at();
    let left = cursor.term()?;
    let extent = cursor.since(first);
    cursor.expect("->")?;
    let code = cursor.code().ok_or_else(|| cursor.expected("a Rust expression"))?;
    Ok(WrittenOperation { left, extent, code })
}

/// Reads the body of `algebra!`, in which each right side is one token of code.
pub fn read_algebra(reader: &mut Reader<'_>, signature: &Signature) -> Vec<Operation> {
    let rules = reader.statements(&[], parse);
    let mut operations: Vec<Operation> = Vec::new();
    let mut places = Vec::new();
    for rule in &rules {
        let Some(operation) = resolve(reader, signature, rule) else { continue };
        if let Some(earlier) =
            operations.iter().position(|other| other.constructor == operation.constructor)
        {
            reader.overlap(places[earlier], rule.extent, rule.left.top().head.text, "remove one");
        }
        operations.push(operation);
        places.push(rule.extent);
    }
    let is_faulty = |name: &str| {
        reader.is_doubtful(name)
            || reader.has_errors() && rules.iter().any(|rule| rule.left.top().head.text == name)
    };
    let mut missing = String::new();
    for sort in evaluated_sorts(signature, &operations)
        .into_iter()
        .filter(|&sort| signature.sorts.name(sort).is_some())
    {
        for &id in &signature.sorts[sort].constructors {
            let is_covered = operations
                .iter()
                .any(|operation| operation.constructor.is_none_or(|own| own == id));
            if !is_covered && !is_faulty(&signature[id].name) {
                missing += &format!(
                    "\n    {} -> ..;",
                    signature.sketch(id, (1..).map(|n| format!("x{n}")))
                );
            }
        }
    }
    if !missing.is_empty() {
        reader.error(
            reader.whole(),
            format!("missing case: the algebra needs{missing}\nor a default `_ -> ..;`"),
        );
    }
    operations
}

fn resolve<'a>(
    reader: &mut Reader<'a>,
    signature: &Signature,
    rule: &WrittenOperation<'a>,
) -> Option<Operation> {
    let top = rule.left.top();
    let code = rule.code;
    if top.head.is_wildcard && top.children.is_empty() {
        reader.no_payload(&top.head, "it stands for several symbols");
        return Some(Operation { constructor: None, bindings: None, variables: Vec::new(), code });
    }
    for child in top.children.iter().map(|&child| &rule.left[child]) {
        if child.head.form != Form::Word
            || !left::is_variable(signature, &child.head, child.children.len())
        {
            let message = format!(
                "expected a variable, found the symbol `{}`: an algebra sees only the values of children",
                child.head.text
            );
            return reader.fail(child.head.extent(), message);
        }
    }
    let constructor = reader.constructor(signature, &top.head, top.children.len(), None)?;
    let mention = top.head.mention(top.children.len());
    if signature.candidates(mention).count() > 1 {
        return reader.fail(top.head.extent(), signature.ambiguity(mention));
    } else if signature.sorts.name(signature[constructor].sort).is_none() {
        return reader.fail(top.head.extent(), "a tuple needs no rule: its value is a Rust tuple");
    }
    let pattern: Term<Pattern> = reader.pattern(signature, &rule.left, rule.left.root(), None)?;
    if let Some(at) = top.head.code.filter(|&at| reader.payload_may_fail(at, false)) {
        reader.error(
            (at, at),
            "in an algebra, braces hold names that bind the payload; test its value on the right",
        );
    }
    let variables: Vec<_> =
        pattern.top().children.iter().map(|&child| pattern[child].head.binder).collect();
    reader.check_variables(&Vec::from_iter(variables.iter().copied().flatten()), &[signature]);
    Some(Operation { constructor: Some(constructor), bindings: top.head.code, variables, code })
}

/// The sorts whose trees get a value: that of the root, and those of the children that rules name.
pub fn evaluated_sorts(signature: &Signature, operations: &[Operation]) -> Vec<SortId> {
    let mut sorts = vec![signature.root()];
    let mut done = 0;
    while let Some(&sort) = sorts.get(done) {
        done += 1;
        for &id in &signature.sorts[sort].constructors {
            let operation = operations.iter().find(|operation| operation.constructor == Some(id));
            for (position, &child) in signature[id].children.iter().enumerate() {
                let is_evaluated = match operation {
                    Some(operation) => {
                        signature.is_plain() || operation.variables[position].is_some()
                    }
                    None => signature.sorts.name(sort).is_none(),
                };
                if is_evaluated && !sorts.contains(&child) {
                    sorts.push(child);
                }
            }
        }
    }
    sorts
}
