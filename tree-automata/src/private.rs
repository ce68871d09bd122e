//! What only the macro crate and its generated code use. None of it is stable.

pub use std::boxed::Box;
pub use std::io::Read;
pub use std::string::String;
pub use std::vec::{Drain, Vec};

pub use once_cell::sync::Lazy;

pub use crate::automaton::declared::*;
pub use crate::automaton::deterministic::tables::Tables;
pub use crate::generate::declared::*;
pub use crate::grammar::declared::*;
pub use crate::rewrite::declared::*;
pub use crate::transducer::declared::*;
pub use crate::typed::convert::{from_engine, parse, with_default_payloads};
pub use crate::typed::flat::{fold_flat, unflatten};
pub use crate::typed::holds::*;
pub use crate::typed::input::Form;
pub use crate::typed::payload::*;
pub use crate::typed::shape::{Shape, StackBudget, Stored, Visitor, fold, impossible, next};
pub use crate::typed::structure::*;
pub use crate::typed::tags::{Comparison, Matched};
pub use crate::unranked::declared::*;

// Generated code cannot ask for this crate's features, so it passes its items through these.

#[doc(hidden)]
#[macro_export]
macro_rules! __keep {
    ($($items:tt)*) => { $($items)* };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __omit {
    ($($items:tt)*) => {};
}

#[cfg(feature = "counting")]
pub use __keep as if_counting;
#[cfg(feature = "proptest")]
pub use __keep as if_proptest;
#[cfg(feature = "sampling")]
pub use __keep as if_sampling;
#[cfg(feature = "xml")]
pub use __keep as if_xml;
#[cfg(not(feature = "counting"))]
pub use __omit as if_counting;
#[cfg(not(feature = "proptest"))]
pub use __omit as if_proptest;
#[cfg(not(feature = "sampling"))]
pub use __omit as if_sampling;
#[cfg(not(feature = "xml"))]
pub use __omit as if_xml;

/// Ties a declaration to the enum that it reads, for `language!`, which cannot name that enum.
/// An associated type would forbid a public declaration over a private enum.
pub trait Over<T> {}

/// The value of text that was checked while expanding.
pub fn checked<T>(parsed: Result<T, crate::ParseError>) -> T {
    parsed.unwrap_or_else(|error| {
        unreachable!("the macros and the engine differ in version: {error}")
    })
}

/// What the macro crate calls while it expands.
pub mod expand {
    pub use crate::algebra::syntax::{Operation, read_algebra};
    pub use crate::automaton::deterministic::tables::OwnedTables;
    pub use crate::automaton::patterns::{Atom, Patterns};
    pub use crate::automaton::syntax::read_nfta;
    pub use crate::automaton::top_down::read_td_nfta;
    pub use crate::grammar::regex::syntax::read_regex;
    pub use crate::grammar::regular::read_rtg;
    pub use crate::rewrite::syntax::{Label, RewriteRule, read_trs};
    pub use crate::syntax::{Diagnostic, Extent, Kind, Reader, Signature, Token, source_text};
    pub use crate::transducer::parameters::Usage;
    pub use crate::transducer::program::{Head, Production, Program};
    pub use crate::transducer::syntax::context_free::read_cftg;
    pub use crate::transducer::syntax::{Mode, Origin, Payload, Written, read as read_transducer};
    pub use crate::tree::term::Term;
    pub use crate::unranked::syntax::read_hedge;
    pub use crate::walker::syntax::read_walker;
}
