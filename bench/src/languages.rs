//! Operations on languages, beside libvata and rusty-alto.

use std::path::{Path, PathBuf};
use std::process::Command;

use rand::prelude::*;
use rusty_alto::{Determinized, materialize};
use tree_automata::{Automaton, Limits, Ranked, timbuk};

use crate::alto;
use crate::measure::{best, example, once, path_from};
use crate::membership::random_automaton;
use crate::trees::Sigma;

/// libvata's configurations, each without and with simulation.
const CONFIGURATIONS: [&str; 4] =
    ["dir=up", "dir=down,rec=no", "dir=down,rec=yes", "dir=down,rec=yes,optC=yes"];

struct Tools {
    corpus: PathBuf,
    vata: PathBuf,
    timbuk: PathBuf,
}

/// What a process printed, the seconds that it reported, and its peak KiB.
struct Outcome {
    answer: String,
    seconds: f64,
    peak: u64,
}

impl Tools {
    fn find() -> Option<Self> {
        let (corpus, vata) = (path_from("TREE_AUTOMATA_CORPUS")?, path_from("VATA")?);
        Some(Self { corpus, vata, timbuk: example("timbuk") })
    }

    /// Runs a fresh process under GNU `time`, for at most `patience` seconds.
    fn run(&self, program: &Path, arguments: &[&str], patience: f64) -> Option<Outcome> {
        let mut command = Command::new("time");
        command
            .args(["-f", "%M", "timeout", &format!("{patience:.3}")])
            .arg(program)
            .args(arguments);
        let output =
            command.current_dir(&self.corpus).output().expect("GNU time and timeout are installed");
        let errors = String::from_utf8_lossy(&output.stderr);
        let mut words = errors.split_whitespace().rev().filter(|_| output.status.success());
        let (peak, seconds) = (words.next()?.parse().ok()?, words.next()?.parse().ok()?);
        Some(Outcome {
            answer: String::from_utf8_lossy(&output.stdout).lines().next().unwrap_or("").to_owned(),
            seconds,
            peak,
        })
    }

    /// Our outcome, and libvata's in its fastest configuration that gives the same answer.
    fn inclusion(&self, left: &str, right: &str) -> (Outcome, Option<Outcome>) {
        let ours =
            (0..2).map(|_| self.run(&self.timbuk, &["--time", "incl", left, right], 60.0).unwrap());
        let ours = ours.min_by(|a, b| a.seconds.total_cmp(&b.seconds)).unwrap();
        let mut options: Vec<String> =
            CONFIGURATIONS.iter().flat_map(|c| [c.to_string(), format!("{c},sim=yes")]).collect();
        if ours.answer == "true" {
            options.reverse();
        }
        let (mut fastest, mut patience) = (None::<Outcome>, 10.0f64);
        for options in &options {
            let mut outcome = None;
            let wall = once(|| {
                outcome =
                    self.run(&self.vata, &["-t", "-o", options, "incl", left, right], patience)
            });
            if let Some(outcome) =
                outcome.filter(|outcome| (outcome.answer == "1") == (ours.answer == "true"))
            {
                patience = patience.min(1.3 * wall + 0.01);
                fastest =
                    fastest.filter(|fastest| fastest.seconds < outcome.seconds).or(Some(outcome));
            }
        }
        (ours, fastest)
    }

    fn inclusions(&self, name: &str, pairs: &[(String, String)]) {
        let all: Vec<_> = pairs.iter().map(|(left, right)| self.inclusion(left, right)).collect();
        let both: Vec<_> =
            all.iter().filter_map(|(ours, theirs)| Some((ours, theirs.as_ref()?))).collect();
        let (ours, theirs) =
            both.iter().fold((0.0, 0.0), |sum, (a, b)| (sum.0 + a.seconds, sum.1 + b.seconds));
        let slow = both.iter().filter(|(_, theirs)| theirs.seconds > 0.01);
        let worst =
            slow.map(|(ours, theirs)| theirs.seconds / ours.seconds).fold(f64::INFINITY, f64::min);
        let memory = both
            .iter()
            .map(|(ours, theirs)| ours.peak as f64 / theirs.peak as f64)
            .fold(0.0, f64::max);
        let held = both.iter().filter(|(ours, _)| ours.answer == "true").count();
        report(
            &format!("inclusion, {name}, {} of {} pairs, {held} true", both.len(), all.len()),
            ours,
            theirs,
        );
        println!(
            "  least factor where libvata takes over 10 ms: {worst:.1}; peak memory at most {memory:.2} of libvata's"
        );
    }

    fn load(&self, name: &str) -> Automaton {
        timbuk::read(&std::fs::read(self.corpus.join(name)).unwrap()).unwrap()
    }

    fn vata_seconds(&self, arguments: &[&str]) -> f64 {
        self.run(&self.vata, &[&["-t", "-n"], arguments].concat(), 600.0).unwrap().seconds
    }
}

fn report(what: &str, ours: f64, theirs: f64) {
    println!(
        "{what}: {:.2} ms; peer {:.2} ms; {:.1} times faster",
        ours * 1e3,
        theirs * 1e3,
        theirs / ours
    );
}

pub fn inclusion() {
    let Some(tools) = Tools::find() else { return };
    let table = std::fs::read_to_string(tools.corpus.join("inclusion.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().map(|line| line.split('\t').collect()).collect();
    for set in ["artmc-moderate", "artmc-large", "forester"] {
        let pairs: Vec<_> = rows
            .iter()
            .filter(|row| row[0] == set)
            .map(|row| (row[1].to_owned(), row[2].to_owned()))
            .collect();
        tools.inclusions(set, &pairs);
        let (mut rng, mut others) = (StdRng::seed_from_u64(1), Vec::new());
        while others.len() < 40 {
            let (a, b) = (pairs.choose(&mut rng).unwrap(), pairs.choose(&mut rng).unwrap());
            // Unrelated Forester automata share no symbols, so those pairs are turned around instead.
            let pair = (a.1.clone(), if set == "forester" { &a.0 } else { &b.0 }.clone());
            others.extend((!pairs.contains(&pair)).then_some(pair));
        }
        tools.inclusions(&format!("{set} unlisted"), &others);
    }
}

pub fn operations() {
    let limits = Limits::default();
    let automata = (0..).map(|seed| random_automaton(seed, 10, 0.08, false));
    let mut automata = automata
        .map(|automaton| (automaton.determinize(&limits).unwrap().state_count(), automaton));
    let (subsets, automaton) = automata.find(|(subsets, _)| *subsets >= 950).unwrap();
    let symbols: Vec<_> = Sigma::alphabet()
        .symbols()
        .iter()
        .map(|symbol| (alto::symbol(symbol), symbol.rank() as _))
        .collect();
    let peer = Determinized(alto::automaton(&automaton));
    let ours = best(3, || automaton.determinize(&limits));
    report(
        &format!("determinization, {subsets} subsets, beside rusty-alto"),
        ours,
        once(|| materialize(&peer, &symbols)),
    );

    let Some(tools) = Tools::find() else { return };
    for (left, right) in [("artmc/A0246", "artmc/A0310"), ("artmc/A400", "artmc/A447")] {
        let (a, b) = (tools.load(left), tools.load(right));
        report(
            &format!("intersection of {left} and {right}"),
            best(2, || a.intersection(&b, &limits).unwrap()),
            tools.vata_seconds(&["isect", left, right]),
        );
    }
    for name in ["artmc/A0053", "artmc/A0054"] {
        let a = tools.load(name);
        report(
            &format!("complement of {name}"),
            best(2, || a.complement(&limits).unwrap()),
            tools.vata_seconds(&["cmpl", name]),
        );
    }
    for folder in ["artmc", "forester"] {
        let (mut reducing, mut parsing) = ((0.0, 0.0), (0.0, 0.0));
        for entry in std::fs::read_dir(tools.corpus.join(folder)).unwrap() {
            let name = format!("{folder}/{}", entry.unwrap().file_name().display());
            let automaton = tools.load(&name);
            reducing = (
                reducing.0 + once(|| automaton.reduce(&limits).unwrap()),
                reducing.1 + tools.vata_seconds(&["red", &name]),
            );
            // libvata does not report this time, so it is that of a process, less one that loads nothing.
            let process = |arguments: &[&str]| {
                best(3, || {
                    Command::new(&tools.vata).args(arguments).current_dir(&tools.corpus).output()
                })
            };
            parsing = (
                parsing.0 + best(3, || tools.load(&name)),
                parsing.1 + process(&["-n", "load", &name]) - process(&["version"]),
            );
        }
        report(&format!("reduction of all of {folder}"), reducing.0, reducing.1);
        report(&format!("parsing of all of {folder}"), parsing.0, parsing.1);
    }
}
