//! Prints the accepting runs of two tree-walking automata, move by move.

mod declarations;

use declarations::{Derivation, Matched, Palindromes, Word};
use tree_automata::{LimitError, Limits, Tree};
use tree_automata_macros::tree;

fn main() -> Result<(), LimitError> {
    let cases = [
        (Palindromes::walker(), Tree::from(&tree!(Derivation: s(a, s(b, b), a)))),
        (Matched::walker(), Tree::from(&tree!(Word: a(a(b(b(e))))))),
        (Matched::walker(), Tree::from(&tree!(Word: a(a(b(e)))))),
    ];
    for (walker, tree) in cases {
        match walker.run(&tree, &Limits::default())? {
            Some(walk) => println!("{tree} is accepted:\n{walk}"),
            None => println!("{tree} is rejected."),
        }
    }
    Ok(())
}
