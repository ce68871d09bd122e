//! The proofs speak of shapes. This checks the meaning.

use crate::syntax::Expr;
use crate::{compile, languages::Source, machine};

/// What a program means, with 1 for true.
fn meaning(expr: &Expr, bindings: &[(char, i64)]) -> i64 {
    let of = |expr: &Expr| meaning(expr, bindings);
    match expr {
        Expr::Number(n) => *n,
        Expr::Variable(name) => {
            bindings.iter().rfind(|bound| bound.0 == *name).map_or(0, |bound| bound.1)
        }
        Expr::Let { name, value, body } => {
            meaning(body, &[bindings, &[(*name, of(value))]].concat())
        }
        Expr::If { condition, then, otherwise } => {
            of(if of(condition) == 1 { then } else { otherwise })
        }
        Expr::Add(x, y) => of(x).wrapping_add(of(y)),
        Expr::Subtract(x, y) => of(x).wrapping_sub(of(y)),
        Expr::Multiply(x, y) => of(x).wrapping_mul(of(y)),
        Expr::Negate(x) => of(x).wrapping_neg(),
        Expr::Increment(x) => of(x).wrapping_add(1),
        Expr::Square(x) => of(x).wrapping_pow(2),
        Expr::Abs(x) => of(x).wrapping_abs(),
        Expr::Min(x, y) | Expr::And(x, y) => of(x).min(of(y)),
        Expr::Max(x, y) | Expr::Or(x, y) => of(x).max(of(y)),
        Expr::True => 1,
        Expr::False => 0,
        Expr::Not(x) => 1 - of(x),
        Expr::Less(x, y) => (of(x) < of(y)).into(),
        Expr::AtMost(x, y) | Expr::Implies(x, y) => (of(x) <= of(y)).into(),
        Expr::Greater(x, y) => (of(x) > of(y)).into(),
        Expr::AtLeast(x, y) => (of(x) >= of(y)).into(),
        Expr::Equal(x, y) => (of(x) == of(y)).into(),
        Expr::Unequal(x, y) | Expr::Xor(x, y) => (of(x) != of(y)).into(),
    }
}

#[test]
fn the_code_computes_what_the_source_does() {
    use rand::prelude::*;
    let mut rng = StdRng::seed_from_u64(5);
    for size in 1..=20 {
        let sampler = Source::sampler(size).unwrap();
        for _ in 0..150 {
            let program = sampler.sample_with(&mut rng, |node: &mut Expr, rng| match node {
                Expr::Number(n) => *n = rng.random_range(-3..=3),
                Expr::Variable(name) | Expr::Let { name, .. } => {
                    *name = rng.random_range('x'..='y')
                }
                _ => {}
            });
            assert_eq!(
                machine::run(&compile(&program).unwrap()),
                meaning(&program, &[]),
                "{program:?}"
            );
        }
    }
}
