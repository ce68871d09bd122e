//! Reads and prints the rules of transducers.
//!
//! Reading has four stages: `parse` finds the parts of each statement, `top_down` or `bottom_up`
//! resolves their names to [`Source`]s, `instances` checks their sorts, and `cases` looks for gaps
//! and overlaps. The result is a [`Pass`].

mod bottom_up;
mod cases;
pub(crate) mod context_free;
mod guards;
mod inference;
mod instances;
pub(crate) mod parse;
pub(crate) mod print;
mod source;
mod top_down;

pub use self::guards::Languages;
use super::pass::{Mode, Pass};
use super::program::{Strategy, TransducerKind};
use crate::syntax::{Extent, Reader};
use crate::tree::Signature;

/// What the header of a transducer says, and how to find the languages of its look-ahead.
pub struct Header<'h> {
    /// How its rules are written.
    pub kind: TransducerKind,
    /// What it reads.
    pub input: &'h Signature,
    /// What it writes.
    pub output: &'h Signature,
    /// Whether it has parameters in its header, or an `error`.
    pub has_effects: bool,
    /// `None` in text, which declares them with `language`.
    pub languages: Option<Languages<'h>>,
}

/// Reads the body of a transducer's macro.
pub fn read(reader: &mut Reader<'_>, header: Header<'_>) -> Pass {
    match header.kind {
        TransducerKind::BottomUp => bottom_up::read(reader, header),
        _ => top_down::read(reader, header),
    }
}

/// The directives that all transducers have.
#[derive(Clone, Copy)]
struct Directives {
    mode: Mode,
    is_ordered: bool,
    is_consuming: bool,
}

impl Directives {
    fn read(reader: &mut Reader<'_>, header: &Header<'_>) -> Self {
        let nondeterministic = reader.flag("nondeterministic");
        let consuming = reader.flag("consuming");
        let mode = match (nondeterministic, reader.flag("partial")) {
            (Some(_), _) => Mode::Nondeterministic,
            (None, Some(_)) => Mode::Partial,
            (None, None) => Mode::Total,
        };
        if let Some(extent) = nondeterministic.filter(|_| header.has_effects || consuming.is_some())
        {
            let message = "a nondeterministic transducer has no `apply`, so it can have no parameters in its header, `error` or `consuming;`";
            reader.error(extent, message);
        }
        Self {
            mode,
            is_ordered: reader.flag("ordered").is_some(),
            is_consuming: consuming.is_some(),
        }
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

/// How many missing rules are shown.
const MOST_MISSING: usize = 20;

/// Reports rules to add, at `extent`, and the `default` that would stand for them, if any would.
fn report_missing(
    reader: &mut Reader<'_>,
    extent: Extent,
    whose: &str,
    rules: &[String],
    default: &str,
) {
    let noun = if rules.len() == 1 { "a rule" } else { "rules" };
    let list: String =
        rules.iter().take(MOST_MISSING).map(|rule| format!("\n    {rule}")).collect();
    let more = if rules.len() > MOST_MISSING { "\n    and more" } else { "" };
    let advice = match default {
        "" => "or add `partial;`".to_owned(),
        _ => format!("or add a default `{default}`, or `partial;`"),
    };
    reader.error(extent, format!("missing case: {whose} needs {noun} for{list}{more}\n{advice}"));
}
