//! Output that a program leaves unfinished: lists that are joined, and trees that Rust code builds.

use rustc_hash::{FxHashMap, FxHashSet};

use super::values::{Atoms, Values};
use crate::automaton::Draft;
use crate::support::groups::Groups;
use crate::support::index::IdVec;
use crate::support::interner::Interner;
use crate::syntax::right::Shape;
use crate::transducer::program::Program;
use crate::tree::Signature;
use crate::tree::lists::Cell;
use crate::tree::sorts::SortId;
use crate::{Automaton, LimitError, Limits};

/// An automaton for the outputs of `program` that are trees of `language` once their joins are done.
///
/// A list may be joined to any other, so it must remember what it does to each. It reaches the pair
/// `(p, q)` if, in front of a list of the state `q`, it makes a list of `p`. Joining then composes
/// pairs (Perst and Seidl, "Macro forest transducers", 2004). It is cubic in the states of one list.
pub fn with_joins(
    program: &Program,
    language: &Automaton,
    limits: &Limits,
) -> Result<Automaton, LimitError> {
    if program.output.index(&Cell::Join.symbol()).is_none() {
        return Ok(language.clone());
    }
    let language = language.remove_epsilons(limits)?.trim();
    let mut meter = limits.meter("inverse type inference");
    let mut alphabet = language.alphabet().clone();
    let join = alphabet.add_marker(&Cell::Join.symbol());
    let end = alphabet.add_marker(&Cell::End.symbol());
    let mut draft = Draft::new(&alphabet, 0);
    let first_pair = draft.include(&language) + language.state_count() as u32;
    draft.finals = language.finals().to_vec();
    let mut cells = Vec::new();
    let mut ends = FxHashSet::default();
    for symbol in language.alphabet().indices().filter(|&symbol| alphabet.symbol(symbol).is_list())
    {
        draft.rows[symbol as usize].clear();
        for row in language.rows(symbol) {
            match *row {
                [member, rest, whole] => cells.push((symbol, member, rest, whole)),
                _ => _ = ends.insert(row[0]),
            }
        }
    }
    let rests =
        Groups::new(language.state_count(), cells.iter().map(|&(_, _, rest, whole)| (whole, rest)));
    let mut tails: FxHashMap<u32, Vec<u32>> = FxHashMap::default();
    let is_list = |state: &u32| ends.contains(state) || !rests[*state].is_empty();
    for state in language.state_ids().filter(is_list) {
        tails.insert(state, crate::automaton::run::closure(&rests, &[state]).collect());
    }
    let mut pairs = Interner::default();
    let mut pair = |whole: u32, tail: u32| first_pair + pairs.intern((whole, tail));
    let none = Vec::new();
    for &(symbol, member, rest, whole) in &cells {
        for &tail in tails.get(&rest).unwrap_or(&none) {
            draft.rule(symbol, [member, pair(rest, tail)], pair(whole, tail));
        }
    }
    for whole in language.state_ids().filter(is_list) {
        draft.rule(end, [], pair(whole, whole));
        for &middle in &tails[&whole] {
            draft.epsilons.extend(ends.contains(&middle).then(|| (pair(whole, middle), whole)));
            for &tail in tails.get(&middle).unwrap_or(&none) {
                draft.rule(join, [pair(whole, middle), pair(middle, tail)], pair(whole, tail));
                meter.step(16)?;
                meter.store(12)?;
            }
        }
    }
    draft.states = first_pair + pairs.len() as u32;
    Ok(draft.finish())
}

/// The values of the markers of one program.
pub struct Markers {
    signature: Signature,
    /// The cells `End`, `Member` and `Nested` in the output alphabet.
    cells: [Option<u32>; 3],
    /// The value of all trees of each sort, once it is needed.
    sorts: Option<IdVec<SortId, u32>>,
}

impl Markers {
    pub fn new(program: &Program) -> Self {
        Self {
            signature: Signature::of(&program.output),
            cells: [Cell::End, Cell::Member, Cell::Nested]
                .map(|cell| program.output.index(&cell.symbol())),
            sorts: None,
        }
    }

    /// The value of all that has this shape.
    pub fn any<A: Atoms>(
        &mut self,
        values: &mut Values<A>,
        shape: Shape,
    ) -> Result<u32, LimitError> {
        let sorts = match self.sorts.take() {
            Some(sorts) => sorts,
            None => self.all_sorts(values)?,
        };
        let value = self.sorts.insert(sorts)[shape.sort()];
        let Shape::Many(member) = shape else { return Ok(value) };
        let is_nested = self.signature.sorts.list(member).is_some();
        let empty = values.symbol(self.cells[0].unwrap_or_default(), &[])?;
        let others = self.lists(values, self.cells[1 + usize::from(is_nested)], value)?;
        Ok(values.union(empty, others))
    }

    /// The value of the lists of one or more nodes, each with a class of `members`.
    pub fn repeat<A: Atoms>(
        &self,
        values: &mut Values<A>,
        members: u32,
    ) -> Result<u32, LimitError> {
        self.lists(values, self.cells[1], members)
    }

    fn lists<A: Atoms>(
        &self,
        values: &mut Values<A>,
        cell: Option<u32>,
        members: u32,
    ) -> Result<u32, LimitError> {
        let cell = cell.unwrap_or_default();
        let empty = values.symbol(self.cells[0].unwrap_or_default(), &[])?;
        let mut lists = values.symbol(cell, &[members, empty])?;
        loop {
            let longer = values.symbol(cell, &[members, lists])?;
            let more = values.union(lists, longer);
            if std::mem::replace(&mut lists, more) == more {
                return Ok(lists);
            }
        }
    }

    fn all_sorts<A: Atoms>(
        &self,
        values: &mut Values<A>,
    ) -> Result<IdVec<SortId, u32>, LimitError> {
        let mut sorts = self.signature.sorts.for_each_sort(super::values::NOTHING);
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (id, constructor) in self.signature.sorts.constructors().entries() {
                let children: Vec<u32> =
                    constructor.children.iter().map(|&child| sorts[child]).collect();
                let nodes = values.symbol(self.signature.symbol(id), &children)?;
                let more = values.union(sorts[constructor.sort], nodes);
                has_grown |= std::mem::replace(&mut sorts[constructor.sort], more) != more;
            }
        }
        Ok(sorts)
    }
}
