//! The kinds of macro, and of the declarations that they make.

/// A macro of this crate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Alphabet,
    Signature,
    Sort,
    Tree,
    Nfta,
    TdNfta,
    Rtg,
    TreeRegex,
    Language,
    Cftg,
    Walker,
    Hedge,
    TdTransducer,
    Mtt,
    BuTransducer,
    Trs,
    Algebra,
    /// One claim of `prove!`.
    Claim,
}

const NAMES: [(Kind, &str); 18] = [
    (Kind::Alphabet, "alphabet!"),
    (Kind::Signature, "signature!"),
    (Kind::Sort, "derive(Sort)"),
    (Kind::Tree, "tree!"),
    (Kind::Nfta, "nfta!"),
    (Kind::TdNfta, "td_nfta!"),
    (Kind::Rtg, "rtg!"),
    (Kind::TreeRegex, "tree_regex!"),
    (Kind::Language, "language!"),
    (Kind::Cftg, "cftg!"),
    (Kind::Walker, "walker!"),
    (Kind::Hedge, "hedge!"),
    (Kind::TdTransducer, "td_transducer!"),
    (Kind::Mtt, "mtt!"),
    (Kind::BuTransducer, "bu_transducer!"),
    (Kind::Trs, "trs!"),
    (Kind::Algebra, "algebra!"),
    (Kind::Claim, "prove!"),
];

impl Kind {
    /// Its name, as users write it.
    pub fn name(self) -> &'static str {
        NAMES.iter().find(|entry| entry.0 == self).map_or("", |entry| entry.1)
    }

    pub fn from_name(name: &str) -> Option<Self> {
        NAMES.iter().find(|entry| entry.1 == name).map(|entry| entry.0)
    }

    /// Whether it declares an alphabet or a signature.
    pub fn is_family(self) -> bool {
        matches!(self, Self::Alphabet | Self::Signature)
    }
}
