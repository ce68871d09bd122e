// The start of the program that the test builds. The test adds the passes, and a `main` that runs each.

use tree_automata::{Limits, Stuck};
use tree_automata_macros::*;

impl From<Stuck> for Failure {
    fn from(_: Stuck) -> Self {
        Self::Stuck
    }
}

mod a {
    #[derive(tree_automata_macros::Sort)]
    pub enum S { Skip, Say(E), Block(Vec<S>), Opt(Option<Box<E>>) }
    #[derive(tree_automata_macros::Sort)]
    pub enum E { Zero, Num(u32), Neg(Box<E>), Pair(Box<E>, Box<E>) }
}

mod b {
    #[derive(tree_automata_macros::Sort)]
    pub enum S { Opt(Option<E>), Block(Box<[S]>), Say(Box<E>), Skip, Twice(Box<S>) }
    #[derive(tree_automata_macros::Sort)]
    pub enum E { Pair(Box<(E, E)>), Neg(std::rc::Rc<E>), Num(u32), Zero, All(Vec<E>) }
}

signature! { pub A; sorts a::S, a::E; }
signature! { pub B; sorts b::S, b::E; }
rtg! { Small: A.E; start X; X -> zero | num | neg(X); }

macro_rules! languages {
    ($module:ident, $signature:ident) => {
        mod $module {
            use super::*;
            rtg! { pub L0: $signature; extends $signature; E -= neg; }
            rtg! { pub L1: $signature; extends $signature; E -= pair; S -= opt; }
            rtg! { pub L2: $signature; extends $signature; E -= num | neg; S -= opt; S -> opt([E]); }
            rtg! { pub L3: $signature; start T; T -> S | block([S* block([])?]); S -> skip | say(_) | opt(_); }
        }
    };
}
languages!(over_a, A);
languages!(over_b, B);

/// Prints which claims hold, and then for each input its languages, and what the pass makes of it.
macro_rules! run {
    ($pass:path, $output:ident, $targets:ident, $($borrow:tt)?) => {{
        use $pass as T;
        let sources = [over_a::L0::automaton(), over_a::L1::automaton(), over_a::L2::automaton(), over_a::L3::automaton()];
        let targets = [$targets::L0::automaton(), $targets::L1::automaton(), $targets::L2::automaton(), $targets::L3::automaton()];
        let holds = |(source, target)| T::transducer().check_types(source, target, &Limits::default()).unwrap().counterexample().is_none();
        println!("{:?}", [0, 1, 2, 3].map(|n| holds((sources[n], targets[n]))));
        for text in include_str!("inputs").lines() {
            let input: a::S = A::parse(text).unwrap();
            let before = [over_a::L0::accepts(&input), over_a::L1::accepts(&input), over_a::L2::accepts(&input), over_a::L3::accepts(&input)];
            let mut log = Log::default();
            let result = T::apply($($borrow)? input, &mut log, 0);
            let after = result.as_ref().map_or([true; 4], |output| {
                [$targets::L0::accepts(output), $targets::L1::accepts(output), $targets::L2::accepts(output), $targets::L3::accepts(output)]
            });
            let stays = [0, 1, 2, 3].map(|n| !before[n] || after[n]);
            println!("{:?} {:?}\t{stays:?}", result.map(|output| $output::tree(&output).to_string()), log.0);
        }
    }};
}
