//! Reads and prints the rules of transducers.

mod bottom_up;
pub(crate) mod context_free;
pub(crate) mod print;
mod top_down;

use super::program::{Program, Strategy, TransducerKind};
use crate::syntax::{Extent, Reader, Signature};

/// What a transducer promises about its rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Exactly one rule for each case.
    Total,
    /// At most one.
    Partial,
    /// Any number.
    Nondeterministic,
}

/// Where the payload of an output node comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Payload {
    /// The Rust code at this token.
    Code(usize),
    /// The matched node, for the `_` at this token.
    Kept(usize),
}

/// What code generation needs to know of a rule, beyond its symbols.
#[derive(Clone, Debug, Default)]
pub struct Origin {
    /// The token of the names that bind the matched node's payload.
    pub bindings: Option<usize>,
    /// For each node of the right side, its payload.
    pub payloads: Vec<Option<Payload>>,
}

/// A transducer as it was written.
#[derive(Clone, Debug)]
pub struct Written {
    /// The rules, with defaults spelled out.
    pub program: Program,
    /// One for each rule of the program.
    pub origins: Vec<Origin>,
    /// What it promises.
    pub mode: Mode,
}

/// Reads the body of a transducer's macro.
pub fn read(
    reader: &mut Reader<'_>,
    kind: TransducerKind,
    input: &Signature,
    output: &Signature,
) -> Written {
    match kind {
        TransducerKind::BottomUp => bottom_up::read(reader, input, output),
        _ => top_down::read(reader, kind == TransducerKind::Macro, input, output),
    }
}

fn read_mode(reader: &mut Reader<'_>) -> Mode {
    match (reader.flag("nondeterministic"), reader.flag("partial")) {
        (Some(_), _) => Mode::Nondeterministic,
        (None, Some(_)) => Mode::Partial,
        (None, None) => Mode::Total,
    }
}

pub(crate) fn read_strategy(reader: &mut Reader<'_>) -> Strategy {
    let Some((extent, names)) = reader.directive("strategy") else { return Strategy::default() };
    match names[..] {
        [name] if name.text.eq_ignore_ascii_case("io") => return Strategy::Io,
        [name] if name.text.eq_ignore_ascii_case("oi") => {}
        _ => reader.error(
            names.last().map_or(extent, |name| name.extent()),
            "expected one strategy, `io` or `oi`",
        ),
    }
    Strategy::Oi
}

/// Reports rules to add, at `extent`. `more` says that not all are shown.
fn report_missing(
    reader: &mut Reader<'_>,
    extent: Extent,
    whose: &str,
    rules: &[String],
    more: bool,
    default: &str,
) {
    let noun = if rules.len() == 1 { "a rule" } else { "rules" };
    let list: String = rules.iter().map(|rule| format!("\n    {rule}")).collect();
    let more = if more { "\n    and more" } else { "" };
    reader.error(extent, format!("missing case: {whose} needs {noun} for{list}{more}\nor add a default `{default}`, or `partial;`"));
}
