//! XML documents: the verdict does not depend on how the reader cuts the bytes.
#![no_main]

use std::io::Read;
use std::sync::LazyLock;

use tree_automata::{HedgeAutomaton, Limits, xml};

static SCHEMA: LazyLock<HedgeAutomaton> = LazyLock::new(|| {
    HedgeAutomaton::parse("final q; a(q* #text? b?) -> q; \"{u}b\"(_*) -> b;").unwrap()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (head, tail) = bytes.split_at(bytes.len() / 2);
    let whole = xml::validate(&SCHEMA, bytes, &Limits::default());
    let cut = xml::validate(&SCHEMA, head.chain(tail), &Limits::default());
    assert_eq!(whole.is_ok(), cut.is_ok());
});
