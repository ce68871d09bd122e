//! A regular grammar whose values in the YIELD algebra are the balanced trees, which are not regular
//! (Drewes, Lecture Notes on Tree Automata, chapter II, Example 12).

use tree_automata::{Algebra, Error, Limits, YieldAlgebra};
use tree_automata_macros::{alphabet, rtg};

alphabet! { Operations { subst/2, subst/3, f/0 = "f<2>", a/0 = "a<0>", x1/0 } }

rtg! {
    Doublings: Operations;
    start S;
    S -> a | subst(subst(f, x1, x1), S);
}

fn main() -> Result<(), Error> {
    for (n, tree) in Doublings::automaton().trees().enumerate().take(41) {
        let value = YieldAlgebra.value(&tree, &Limits::default())?;
        match n {
            0..=2 => println!("{tree}\n    = {value}"),
            40 => println!("A tree of {} nodes stands for one of {}.", tree.size(), value.size()),
            _ => {}
        }
    }
    Ok(())
}
