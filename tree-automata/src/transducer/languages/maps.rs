//! What becomes of a list when it is put in a map: its entries change their order, and of those with
//! equal keys only one stays.

use crate::support::index::Id;
use crate::transducer::Transducer;
use crate::transducer::program::{Head, Marker, Production, Program};
use crate::tree::Signature;
use crate::tree::sorts::{ListKind, SortId};
use crate::tree::term::Term;
use crate::{Alphabet, Symbol};

impl Transducer {
    /// The transducer that turns each map into any list of its entries, which is empty only if the
    /// map is. After a pass, it allows all that the pass's real maps can be.
    #[doc(hidden)]
    pub fn shuffling_maps(alphabet: &Alphabet) -> Self {
        let signature = Signature::of(alphabet);
        let sorts = signature.sorts.ids().count();
        let mut output = alphabet.clone();
        let repeat = output.add_marker(&Symbol::new("<any order>", 1));
        // A state for each sort copies it, and another picks one entry of a map.
        let copy = |sort: SortId, child: usize| Head::Call { state: sort.0, input: Some(child) };
        let picker = |sort: SortId| (sorts + sort.index()) as u32;
        let mut rules = Vec::new();
        for (id, constructor) in signature.sorts.constructors().entries() {
            let sort = constructor.sort;
            let symbol = signature.symbol(id);
            let mut add =
                |state: u32, right: Term<Head>| rules.push(Production { state, symbol, right });
            match (signature.sorts.list(sort), &constructor.children[..]) {
                (Some((entry, ListKind::Map)), [_, _]) => {
                    add(
                        sort.0,
                        Term::flat(
                            Head::Symbol(repeat),
                            [Head::Call { state: picker(sort), input: None }],
                        ),
                    );
                    add(picker(sort), Term::flat(copy(entry, 0), []));
                    add(
                        picker(sort),
                        Term::flat(Head::Call { state: picker(sort), input: Some(1) }, []),
                    );
                }
                (_, children) => {
                    let copies =
                        children.iter().enumerate().map(|(child, &sort)| copy(sort, child));
                    add(sort.0, Term::flat(Head::Symbol(symbol), copies));
                }
            }
        }
        let names = (0..2 * sorts).map(|state| format!("q{state}")).collect();
        let mut program = Program::top_down(alphabet, &output, names, signature.root().0, rules);
        program.extras.markers.push((repeat, Marker::Repeat));
        Self::new(program)
    }
}
