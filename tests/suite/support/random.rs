//! Seeded random devices.

use rand::prelude::*;
use tree_automata::{Alphabet, Automaton, Strategy, Transducer, Tree};

use super::literal::Rules;
use super::product;

/// Runs `test` once for each seed, and names the seed if it fails.
pub fn for_seeds(count: u64, mut test: impl FnMut(&mut StdRng)) {
    struct Seed(u64);
    impl Drop for Seed {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("the seed was {}", self.0);
            }
        }
    }
    for seed in (0..count).map(Seed) {
        test(&mut StdRng::seed_from_u64(seed.0));
    }
}

/// Up to four states, with some epsilon rules.
pub fn automaton(rng: &mut StdRng, alphabet: &Alphabet) -> Automaton {
    let states = &["q0", "q1", "q2", "q3"][..rng.random_range(1..=4)];
    let mut builder = Automaton::builder(alphabet);
    for symbol in alphabet.symbols() {
        let tuples = product(&vec![states.to_vec(); symbol.rank()]);
        for _ in 0..rng.random_range(0..=2 + 2 * symbol.rank()) {
            builder
                .rule(symbol.name(), tuples.choose(rng).unwrap(), states.choose(rng).unwrap())
                .unwrap();
        }
    }
    for state in states {
        if rng.random_bool(0.15) {
            builder.epsilon(state, states.choose(rng).unwrap());
        }
        if rng.random_bool(0.5) {
            builder.final_state(state);
        }
    }
    builder.build()
}

/// A term over `alphabet`, in which `other` may put nodes of its own, given the depth left.
pub fn term(
    rng: &mut StdRng,
    alphabet: &Alphabet,
    depth: usize,
    other: &dyn Fn(&mut StdRng, usize) -> Option<Tree>,
) -> Tree {
    other(rng, depth).unwrap_or_else(|| {
        let symbol = alphabet
            .symbols()
            .iter()
            .filter(|symbol| depth > 0 || symbol.rank() == 0)
            .choose(rng)
            .unwrap();
        let children: Vec<_> =
            (0..symbol.rank()).map(|_| term(rng, alphabet, depth - 1, other)).collect();
        Tree::new(symbol.name(), children)
    })
}

pub fn variables(letter: char, count: usize) -> Vec<Tree> {
    (0..count).map(|n| Tree::variable(&format!("{letter}{n}"))).collect()
}

/// How many rules a case has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Total,
    Partial,
    Nondeterministic,
}

impl Mode {
    pub fn any(rng: &mut StdRng) -> Self {
        *[Self::Total, Self::Partial, Self::Nondeterministic].choose(rng).unwrap()
    }

    pub fn rules(self, rng: &mut StdRng) -> usize {
        match self {
            Self::Total => 1,
            Self::Partial => rng.random_bool(0.85).into(),
            Self::Nondeterministic => *[0, 1, 1, 1, 1, 2, 2].choose(rng).unwrap(),
        }
    }
}

fn right_side(
    rng: &mut StdRng,
    output: &Alphabet,
    depth: usize,
    states: &[usize],
    inputs: &[Tree],
    parameters: &[Tree],
) -> Tree {
    term(rng, output, depth, &|rng, depth| {
        if !parameters.is_empty() && rng.random_bool(if depth == 0 { 0.6 } else { 0.2 }) {
            return parameters.choose(rng).cloned();
        }
        let state = rng.random_range(0..states.len());
        let input = inputs
            .choose(rng)
            .filter(|_| rng.random_bool(0.55) && (depth > 0 || states[state] == 0))?;
        let arguments = (0..states[state])
            .map(|_| right_side(rng, output, depth - 1, states, inputs, parameters));
        Some(Tree::new(&format!("q{state}"), [input.clone()].into_iter().chain(arguments)))
    })
}

/// A top-down transducer, or given a strategy a macro one, and its rules.
pub fn transducer(
    rng: &mut StdRng,
    input: &Alphabet,
    output: &Alphabet,
    mode: Mode,
    strategy: Option<Strategy>,
) -> (Transducer, Rules) {
    let mut states = vec![0];
    for _ in 0..rng.random_range(usize::from(strategy.is_some())..=2) {
        states.push(if strategy.is_some() { rng.random_range(1..=2) } else { 0 });
    }
    let mut rules = Rules::default();
    for (state, &count) in states.iter().enumerate() {
        for (index, symbol) in input.symbols().iter().enumerate() {
            let (inputs, parameters) = (variables('x', symbol.rank()), variables('y', count));
            let left = Tree::new(
                &format!("q{state}"),
                [Tree::new(symbol.name(), inputs.clone())].into_iter().chain(parameters.clone()),
            );
            for _ in 0..mode.rules(rng).max((index == 0).into()) {
                rules.0.push((
                    left.clone(),
                    right_side(rng, output, 2, &states, &inputs, &parameters),
                ));
            }
        }
    }
    let text = format!("start q0; nondeterministic; {}", rules.text());
    let transducer = match strategy {
        Some(strategy) => {
            Transducer::parse_macro(input, output, &format!("strategy {strategy:?}; {text}"))
        }
        None => Transducer::parse_top_down(input, output, &text),
    };
    (transducer.unwrap(), rules)
}

/// A bottom-up transducer whose final states are `q0` and `q1`, and its rules.
pub fn bottom_up(
    rng: &mut StdRng,
    input: &Alphabet,
    output: &Alphabet,
    mode: Mode,
) -> (Transducer, Rules) {
    let (states, mut rules) = (
        &["q0", "q1", "q2"][..if mode == Mode::Total { 2 } else { rng.random_range(2..=3) }],
        Rules::default(),
    );
    let is_linear: bool = rng.random();
    for symbol in input.symbols() {
        for children in product(&vec![states.to_vec(); symbol.rank()]) {
            let variables = variables('x', symbol.rank());
            let left = Tree::new(
                symbol.name(),
                children.iter().zip(&variables).map(|(state, x)| Tree::new(state, [x.clone()])),
            );
            for _ in 0..mode.rules(rng) {
                let mut rights = std::iter::repeat_with(|| {
                    term(rng, output, 2, &|rng, _| {
                        variables.choose(rng).filter(|_| rng.random()).cloned()
                    })
                });
                let right = rights.find(|right| !is_linear || right.is_linear()).unwrap();
                rules.0.push((left.clone(), Tree::new(states.choose(rng).unwrap(), [right])));
            }
        }
    }
    let text = format!("states q0, q1, q2; final q0, q1; nondeterministic; {}", rules.text());
    (Transducer::parse_bottom_up(input, output, &text).unwrap(), rules)
}

/// A transducer of any kind, mode and strategy.
pub fn any_transducer(rng: &mut StdRng, alphabet: &Alphabet) -> Transducer {
    let mode = Mode::any(rng);
    match rng.random_range(0..4) {
        0 => bottom_up(rng, alphabet, alphabet, mode).0,
        kind => {
            transducer(
                rng,
                alphabet,
                alphabet,
                mode,
                [None, Some(Strategy::Io), Some(Strategy::Oi)][kind - 1],
            )
            .0
        }
    }
}
