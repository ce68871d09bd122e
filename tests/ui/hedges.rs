use tree_automata_macros::*;

alphabet! { Sigma { cons/2, wrap/1, nil/0, var{char}/0 } }

hedge! {
    Faulty;
    final persno;
    person(frist+ last) -> person;
    given-name(#text) -> first;
    family(#txet) -> last;
    #text(last) -> last;
}
hedge! { Old; final list; list(item*) -> list; item(#text?) -> item; }
hedge! { New; final list; list(item*) -> list; item(#text) -> item; }
prove! { Old <= New; Old <= Sigma; }

walker! {
    Lost: Sigma;
    start q, z0;
    q, wrap, z0 -> q, [belwo], cross;
    q, nill, below -> q, [], cross, delete;
    q, nil, below -> q, [], corss;
    q, var -> q, stay;
}

fn main() {}
