use tree_automata_macros::*;

alphabet! { Sigma { cons/2, wrap/1, nil/0, var{char}/0 } }

tree_regex! { Rank: Sigma; cons(x) *x .x nil; }
tree_regex! { Open: Sigma; cons(var, rest) *rest; }
tree_regex! { Typo: Sigma; cons(var, rets) *rest .rest nil; }
tree_regex! { NoHole: Sigma; wrap(nil) *wrap; }
tree_regex! { Half: Sigma; wrap(x) * | nil; }
cftg! { Faulty: Sigma; start Twice; Twice(x) -> cons(x, y) | Twice(x, x); Other(x, x) -> Twcie(x); }

fn main() {}
