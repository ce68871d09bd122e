//! Bottom-up rules: their lowering, and what can be read off them.

use rustc_hash::FxHashSet;

use super::program::{Extras, Head, Production, Program, Strategy};
use crate::automaton::Draft;
use crate::support::tuples;
use crate::tree::term::Term;
use crate::{Alphabet, Automaton};

/// `symbol(children(x1), ..) -> target(right)`, where parameter `i` of `right` is child `i`.
#[derive(Clone, Debug)]
pub struct UpRule<R = Term<Head>> {
    /// The input symbol.
    pub symbol: u32,
    /// The states of the children.
    pub children: Vec<u32>,
    /// The state of the node.
    pub target: u32,
    /// Its output.
    pub right: R,
}

impl Program {
    /// Lowers bottom-up rules. Rule `n` becomes rules `2n` and `2n + 1`.
    pub(crate) fn bottom_up(
        input: &Alphabet,
        output: &Alphabet,
        names: Vec<String>,
        finals: Vec<u32>,
        up: Vec<UpRule>,
    ) -> Self {
        let (mut states, mut rules): (Vec<_>, _) =
            (names.into_iter().map(|name| (name, 0)).collect(), Vec::new());
        for UpRule { symbol, children, target, right } in up {
            let helper = states.len() as u32;
            states.push((String::new(), children.len()));
            let calls = children
                .iter()
                .enumerate()
                .map(|(index, &state)| Head::Call { state, input: Some(index) });
            rules.push(Production {
                state: target,
                symbol,
                right: Term::flat(Head::Call { state: helper, input: None }, calls),
            });
            rules.push(Production { state: helper, symbol, right });
        }
        Self {
            input: input.clone(),
            output: output.clone(),
            states,
            starts: finals,
            rules,
            strategy: Strategy::Io,
            bottom_up: true,
            extras: Extras::default(),
        }
    }

    /// The bottom-up rules that were lowered to this program.
    pub fn bottom_up_rules(&self) -> impl Iterator<Item = UpRule<&Term<Head>>> {
        self.rules.chunks_exact(2).map(|pair| UpRule {
            symbol: pair[0].symbol,
            children: pair[0].calls().filter_map(|(state, input)| input.map(|_| state)).collect(),
            target: pair[0].state,
            right: &pair[1].right,
        })
    }

    /// The automaton of the left sides and targets, with the same states.
    pub(crate) fn bottom_up_domain(&self) -> Automaton {
        let mut draft = Draft::new(&self.input, 0)
            .named(self.main_states().map(|state| self.states[state as usize].0.clone()).collect());
        self.bottom_up_rules().for_each(|rule| draft.rule(rule.symbol, rule.children, rule.target));
        draft.finals.clone_from(&self.starts);
        draft.finish()
    }

    /// Up to `most` symbols with states of children that can arise, and have no rule.
    pub(crate) fn missing_bottom_up_cases(&self, most: usize) -> Vec<(u32, Vec<u32>)> {
        let productive = self.bottom_up_domain().productive();
        let states: Vec<u32> =
            self.main_states().filter(|&state| productive[state as usize]).collect();
        let (present, mut missing): (FxHashSet<_>, _) =
            (self.bottom_up_rules().map(|rule| (rule.symbol, rule.children)).collect(), Vec::new());
        let _ = self.input.indices().try_for_each(|symbol| {
            tuples::try_for_each(&vec![&states[..]; self.input.rank(symbol)], |children| {
                missing.extend(
                    Some((symbol, children.to_vec())).filter(|case| !present.contains(case)),
                );
                if missing.len() < most { Ok(()) } else { Err(()) }
            })
        });
        missing
    }
}
