//! Rules as Drewes's lecture notes print them.

use tree_automata_macros::*;

// Chapter I, Theorem 10: `f` is given rank 1, and used with 2.
alphabet! { Unary { f/1, g/1, a/0, b/0 } }
rtg! { Swapped: Unary; start S; S -> f[a, b] | f[b, a]; }

// Chapter III, Example 6: one rule lacks its state, and one uses an unbound variable.
alphabet! { Choices { f1/1, f2/1, g/2, a/0 } }
bu_transducer! { Up: Unary -> Choices; nondeterministic; final q; a -> q[a]; f[g[x1]] -> q[f2[x1]]; }
td_transducer! { Down: Unary -> Choices; nondeterministic; start q; q[a] -> a; q[f[x1]] -> f2[q[x2]]; }

fn main() {}
