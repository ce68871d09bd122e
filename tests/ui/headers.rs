use tree_automata_macros::*;

alphabet! { Sigma { cons/2, wrap/1, nil/0, var{char}/0 } }

alphabet! { Twice { f/1, f/1, big/1000000000, "+"/2 } }
rtg! { Lists: Sigma; start L; L -> nil; }
nfta! { NoAlphabet; final q; }
td_transducer! { NoOutput: Sigma; start q; }
nfta! { OverGrammar: Lists; final q; nil -> q; }

fn main() {}
