//! Real automata in Timbuk format, from the folder that `TREE_AUTOMATA_CORPUS` names.

#[path = "support/scratch.rs"]
mod scratch;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use scratch::{Scratch, declaration};
use tree_automata::{Automaton, Flat, Limits, Tree, timbuk};

fn folder() -> PathBuf {
    std::env::var_os("TREE_AUTOMATA_CORPUS").expect("set TREE_AUTOMATA_CORPUS").into()
}

fn table(name: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(folder().join(name)).unwrap();
    text.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}

fn load(name: &str) -> Automaton {
    timbuk::read(&std::fs::read(folder().join(name)).unwrap())
        .unwrap_or_else(|error| panic!("{name}: {error}"))
}

/// The left and right file and the tree of each pair that is not included.
fn counterexamples() -> Vec<(String, String, Tree)> {
    let rows = table("inclusion.tsv").into_iter().filter(|row| row[3] == "false");
    rows.map(|row| (row[1].clone(), row[2].clone(), row[6].parse().unwrap())).collect()
}

#[test]
#[ignore = "needs the corpus"]
fn every_file_loads_and_survives_a_round_trip() {
    let parts = |automaton: &Automaton| {
        let states = automaton.states().map(|state| format!("{state} {}", state.is_final()));
        (
            states
                .chain(automaton.rules().map(|rule| format!("{rule:?}")))
                .collect::<BTreeSet<_>>(),
            automaton.alphabet().clone(),
        )
    };
    let files = table("automata.tsv");
    assert_eq!(files.len(), 1155);
    for row in files {
        let automaton = load(&row[0]);
        assert!(
            parts(&timbuk::parse(&timbuk::write(&automaton)).unwrap()) == parts(&automaton),
            "{}",
            row[0]
        );
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_counterexample_is_accepted_on_the_left_only() {
    for (left, right, tree) in counterexamples() {
        let (automata, flat) =
            ([load(&left), load(&right)], Flat::unfold(&tree, &Limits::default()).unwrap());
        assert_eq!(
            automata.each_ref().map(|automaton| automaton.accepts(&tree)),
            [true, false],
            "{left} {right}"
        );
        assert_eq!(automata.each_ref().map(|automaton| automaton.accepts(&flat)), [true, false]);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn real_automata_compile_and_give_the_same_answers() {
    let counterexamples = counterexamples();
    let has_rank_11 = |tree: &Tree| tree.positions().any(|(_, node)| node.symbol().rank() == 11);
    let forester = &counterexamples
        .iter()
        .filter(|row| has_rank_11(&row.2))
        .max_by_key(|row| load(&row.0).rule_count())
        .unwrap()
        .0;
    let scratch = Scratch::new(
        Path::new(env!("CARGO_MANIFEST_DIR")),
        &Path::new(env!("CARGO_TARGET_TMPDIR")).join("outside"),
        "real",
    );
    for name in ["artmc/A0053", "artmc/A0177", forester] {
        let automaton = load(name);
        let trees = counterexamples
            .iter()
            .flat_map(|row| row.2.positions())
            .map(|(_, subtree)| subtree.to_string());
        let trees: BTreeSet<Tree> =
            trees.filter_map(|text| automaton.alphabet().parse_tree(&text).ok()).collect();
        scratch.write("trees", &trees.iter().map(|tree| format!("{tree}\n")).collect::<String>());
        let main = "fn main() {
            for line in std::fs::read_to_string(\"trees\").unwrap().lines() {
                let tree: Sigma = line.parse().unwrap();
                println!(\"{} {}\", A::accepts(&tree), A::accepts(&tree_automata::Flat::from(&tree)));
            }
        }";
        scratch.build(&(declaration(&automaton) + main));
        let expected: String =
            trees.iter().map(|tree| format!("{0} {0}\n", automaton.accepts(tree))).collect();
        assert!(expected.contains("true") && expected.contains("false"), "{name}");
        assert!(scratch.cargo(&["run"]) == expected, "{name}");
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_inclusion_has_the_known_answer() {
    let rows = table("inclusion.tsv");
    assert_eq!(rows.len(), 660);
    for row in rows {
        let (left, right) = (load(&row[1]), load(&row[2]));
        let verdict = left.check_inclusion(&right, &Limits::default()).unwrap();
        assert_eq!(verdict.holds().to_string(), row[3], "{row:?}");
        assert!(
            verdict
                .counterexample()
                .is_none_or(|tree| left.accepts(&tree) && !right.accepts(&tree)),
            "{row:?}"
        );
    }
}

#[test]
#[ignore = "needs the corpus"]
fn emptiness_is_as_known_and_reduction_beats_libvata() {
    for row in table("automata.tsv") {
        let automaton = load(&row[0]);
        assert_eq!(automaton.is_empty().to_string(), row[1], "{row:?}");
        assert_eq!(
            automaton.witness().is_some_and(|tree| automaton.accepts(&tree)),
            !automaton.is_empty()
        );
        let reduced = automaton.reduce(&Limits::default()).unwrap();
        assert!(
            reduced.check_equivalence(&automaton, &Limits::default()).unwrap().holds(),
            "{row:?}"
        );
        assert!(
            reduced.state_count() <= row[2].parse().unwrap()
                && reduced.rule_count() <= row[3].parse().unwrap(),
            "{row:?}"
        );
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_file_is_minimized_and_complemented() {
    let limits = Limits::default();
    for row in table("automata.tsv") {
        let automaton = load(&row[0]);
        let minimal = automaton
            .minimize(&limits)
            .and_then(|minimal| minimal.to_automaton(&limits))
            .expect(&row[0]);
        assert!(minimal.check_equivalence(&automaton, &limits).expect(&row[0]).holds(), "{row:?}");
        let complement = automaton.complement(&limits).expect(&row[0]);
        assert!(complement.intersection(&minimal, &limits).expect(&row[0]).is_empty(), "{row:?}");
        assert_eq!(
            complement.witness().is_none(),
            automaton.check_universality(&limits).expect(&row[0]).holds()
        );
    }
}
