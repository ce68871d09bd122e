//! Random passes, compiled and run: `apply` does what a literal interpreter does, effects and their
//! order included, and no run leaves a target that `prove!` accepts.

mod literal;
mod log;
mod random;
mod rules;
#[expect(dead_code, reason = "it is shared with the corpus tests")]
#[path = "../support/scratch.rs"]
mod scratch;

use std::path::Path;

use rand::prelude::*;

use crate::log::Log;
use crate::random::Sort;
use crate::rules::Pass;
use crate::scratch::Scratch;

const PASSES: usize = 40;
const INPUTS: usize = 150;

fn program(passes: &[Pass], claims: &str) -> String {
    let mut source = format!(
        "#![allow(warnings)]\n{}{}",
        include_str!("log.rs"),
        include_str!("../outside/random_passes.rs")
    );
    let mut runs = String::new();
    for (number, pass) in passes.iter().enumerate() {
        source += &format!("mod p{number} {{ use super::*;\n{pass}}}\n");
        let (output, module) = pass.output;
        runs += &format!(
            "run!(p{number}::T, {output}, over_{module}, {});\n",
            if pass.is_consuming { "" } else { "&" }
        );
    }
    format!("{source}prove! {{ {claims} }}\nfn main() {{\n{runs}}}\n")
}

fn flags(list: &str) -> Vec<bool> {
    list.split(',').map(|flag| flag.contains("true")).collect()
}

/// `SOUNDNESS_SEED` picks other passes.
#[test]
fn generated_code_means_what_the_rules_say_and_what_is_proved_holds() {
    let seed = std::env::var("SOUNDNESS_SEED").map_or(0, |seed| seed.parse().unwrap());
    let rng = &mut StdRng::seed_from_u64(seed);
    let passes: Vec<Pass> = (0..PASSES).map(|_| random::pass(rng)).collect();
    let inputs: Vec<_> =
        (0..INPUTS).map(|index| random::tree(rng, Sort::Statement, 1 + index % 4)).collect();
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("outside");
    let scratch = Scratch::new(Path::new(env!("CARGO_MANIFEST_DIR")), &folder, "soundness");
    scratch
        .write("src/inputs", &inputs.iter().map(|input| format!("{input}\n")).collect::<String>());
    scratch.build(&program(&passes, ""));
    let printed = scratch.cargo(&["run"]);
    let mut lines = printed.lines();
    let mut claims = Vec::new();
    let mut violations = 0;
    for (number, pass) in passes.iter().enumerate() {
        let proved = flags(lines.next().unwrap());
        for input in &inputs {
            let (found, stays) = lines.next().unwrap().split_once('\t').unwrap();
            let mut log = Log::default();
            let expected = literal::apply(pass, input, &mut log).map(|output| output.to_string());
            assert_eq!(found, format!("{expected:?} {:?}", log.0), "on {input}:\n{pass}");
            for (target, _) in flags(stays).into_iter().enumerate().filter(|(_, stays)| !stays) {
                assert!(!proved[target], "{input} leaves the proved target {target}:\n{pass}");
                violations += 1;
            }
        }
        let targets = (0..proved.len()).filter(|&target| proved[target]);
        claims.extend(
            targets.map(|n| format!("p{number}::T(over_a::L{n}) <= over_{}::L{n};", pass.output.1)),
        );
    }
    assert!(
        claims.len() > PASSES / 2 && violations > PASSES,
        "{} claims and {violations} violations",
        claims.len()
    );
    scratch.write("src/main.rs", &program(&passes, &claims.concat()));
    scratch.cargo(&["check"]);
}
