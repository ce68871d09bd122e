//! An automaton of either kind. The operands of one expression are all of the same.

use std::fmt;

use tree_automata::{Alphabet, Automaton, HedgeAutomaton, LimitError, Limits, Tree};

pub enum Recognizer {
    Ranked(Automaton),
    Unranked(HedgeAutomaton),
}

impl fmt::Display for Recognizer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ranked(automaton) => automaton.fmt(f),
            Self::Unranked(automaton) => automaton.fmt(f),
        }
    }
}

fn mixed() -> ! {
    unreachable!("the alphabets have been compared")
}

impl Recognizer {
    pub fn is_empty(&self) -> bool {
        match self {
            Self::Ranked(automaton) => automaton.is_empty(),
            Self::Unranked(automaton) => automaton.witness().is_none(),
        }
    }

    pub fn ranked(&self) -> &Automaton {
        let Self::Ranked(automaton) = self else { mixed() };
        automaton
    }

    fn unranked(&self) -> &HedgeAutomaton {
        let Self::Unranked(automaton) = self else { mixed() };
        automaton
    }

    pub fn complement(&self, limits: &Limits) -> Result<Self, LimitError> {
        match self {
            Self::Ranked(automaton) => automaton.complement(limits).map(Self::Ranked),
            Self::Unranked(automaton) => automaton.complement(limits).map(Self::Unranked),
        }
    }

    /// The same language, with fewer states if that is cheap.
    pub fn reduced(self, limits: &Limits) -> Self {
        match self {
            Self::Ranked(automaton) => Self::Ranked(automaton.reduce(limits).unwrap_or(automaton)),
            Self::Unranked(_) => self,
        }
    }

    /// The trees over `alphabet` that have a subtree in the language.
    pub fn contained_in(&self, alphabet: &Alphabet) -> Self {
        match self {
            Self::Ranked(automaton) => Self::Ranked(automaton.contained_in(alphabet)),
            Self::Unranked(automaton) => Self::Unranked(automaton.containing()),
        }
    }

    pub fn union(&self, other: &Self) -> Self {
        match self {
            Self::Ranked(automaton) => Self::Ranked(automaton.union(other.ranked())),
            Self::Unranked(automaton) => Self::Unranked(automaton.union(other.unranked())),
        }
    }

    pub fn intersection(&self, other: &Self, limits: &Limits) -> Result<Self, LimitError> {
        match self {
            Self::Ranked(automaton) => {
                Ok(Self::Ranked(automaton.intersection(other.ranked(), limits)?.trim()))
            }
            Self::Unranked(automaton) => {
                automaton.intersection(other.unranked(), limits).map(Self::Unranked)
            }
        }
    }

    /// A tree that only `self` accepts, and why `other` does not. Within the `spare` limits it is a
    /// smallest one, and for hedges a document.
    pub fn counterexample(
        &self,
        other: &Self,
        limits: &Limits,
        spare: &Limits,
    ) -> Result<Option<(Tree, String)>, LimitError> {
        fn explained<E: ToString>(
            tree: Tree,
            check: impl Fn(&Tree) -> Result<(), E>,
        ) -> (Tree, String) {
            let reason = check(&tree).err().map(|reason| reason.to_string());
            (tree, reason.unwrap_or_default())
        }
        Ok(match self {
            Self::Ranked(own) => {
                own.check_inclusion(other.ranked(), limits)?.counterexample().map(|found| {
                    let smallest =
                        own.difference(other.ranked(), spare).ok().and_then(|rest| rest.witness());
                    explained(smallest.unwrap_or(found), |tree| other.ranked().check(tree))
                })
            }
            Self::Unranked(own) => {
                own.check_inclusion(other.unranked(), limits)?.counterexample().map(|found| {
                    let documents = own
                        .difference(other.unranked(), spare)
                        .and_then(|rest| rest.intersection(&HedgeAutomaton::documents(), spare));
                    explained(
                        documents.ok().and_then(|rest| rest.witness()).unwrap_or(found),
                        |tree| other.unranked().check(tree),
                    )
                })
            }
        })
    }
}
