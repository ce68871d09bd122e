//! Decided while compiling. Break a rule of a pass, and the build stops with a program that shows it.

use crate::languages::{Core, Normal, Runnable, Source};
use crate::passes::{Desugar, Emit, Normalize};

tree_automata_macros::prove! {
    Desugar(Source) <= Core;
    Normalize(Core) <= Normal;
    Emit(Normal) <= Runnable;

    // The two partial passes never get stuck on what they are given.
    Core <= domain(Normalize);
    Normal <= domain(Emit);

    Emit(Normalize(Desugar(Source))) <= Runnable;
}
