//! Constructions that make transducers of transducers.

mod compose;
mod decompose;
pub(crate) mod yields;

use super::program::Head;
use crate::limits::Meter;
use crate::tree::term::Term;
use crate::{Alphabet, LimitError};

/// `right` with each label replaced by what `replace` makes of it; `None` keeps the label.
/// A replacement stands for the whole node, so only leaves should get one.
fn graft<'a>(
    right: &Term<Head>,
    mut replace: impl FnMut(Head) -> Option<&'a Term<Head>>,
    meter: &mut Meter,
) -> Result<Term<Head>, LimitError> {
    let mut term = Term::default();
    right.try_fold(|&head, children| {
        let replacement = replace(head);
        let size = replacement.map_or(1, |term| term.nodes().len());
        meter.step(16 * size)?;
        meter.store(64 * size)?;
        Ok(match replacement {
            Some(replacement) => term.append(replacement),
            None => term.push(head, children),
        })
    })?;
    Ok(term)
}

/// `right` with `arguments` for its first parameters.
fn substitute(
    right: &Term<Head>,
    arguments: &[&Term<Head>],
    meter: &mut Meter,
) -> Result<Term<Head>, LimitError> {
    let argument =
        |head| if let Head::Parameter(index) = head { arguments.get(index).copied() } else { None };
    graft(right, argument, meter)
}

/// An output for where one is needed and never used. Without a constant there are no outputs at all.
fn placeholder(output: &Alphabet) -> Option<Term<Head>> {
    output
        .indices()
        .find(|&symbol| output.rank(symbol) == 0)
        .map(|symbol| Term::flat(Head::Symbol(symbol), []))
}

fn call(state: u32, input: usize) -> Head {
    Head::Call { state, input: Some(input) }
}
