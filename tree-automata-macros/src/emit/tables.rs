//! Static transition tables.

use std::fmt::Debug;

use proc_macro2::TokenStream;
use quote::quote;
use tree_automata::__private::expand::OwnedTables;
use tree_automata::Automaton;

use super::Checked;

/// The work to spend on each of reducing, determinizing and minimizing.
const STEPS: u64 = 3_000_000;

/// The largest table to emit.
const MAX_CELLS: usize = 1 << 17;

/// The constant `__TABLES`, unless the deterministic automaton passes the budget.
pub fn tables(checked: &Checked<'_>, automaton: &Automaton) -> Option<TokenStream> {
    let (engine, tables) = (
        &checked.engine,
        OwnedTables::within(automaton, &checked.header.settings.limits(STEPS), MAX_CELLS)?,
    );
    let (steps, cells, finals, length) =
        (array(&tables.steps), array(&tables.cells), array(&tables.finals), tables.cells.len());
    Some(quote! {
        static __CELLS: [::core::primitive::u32; #length] = #cells;
        const __TABLES: #engine::__private::Tables<'static> =
            #engine::__private::Tables { steps: &#steps, cells: &__CELLS, finals: &#finals };
    })
}

/// An array literal. Lexing its text is much faster than making a token for each number.
fn array(values: &[impl Debug]) -> TokenStream {
    format!("{values:?}").parse().expect("numbers and booleans print as Rust")
}
