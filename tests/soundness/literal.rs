//! What a pass means, word for word as the manual has it.

use std::collections::BTreeMap;

use crate::log::{Failure, Log};
use crate::rules::{Guard, Node, Number, Pass, Pattern, Right, Rule};

/// What a call has beside its input.
#[derive(Clone)]
struct Context {
    parameter: Node,
    depth: u32,
}

#[derive(Default)]
struct Bindings {
    variables: BTreeMap<usize, Node>,
    matched: Option<u32>,
    bound: Option<u32>,
}

struct Run<'a> {
    pass: &'a Pass,
    log: &'a mut Log,
}

fn node(name: &'static str, children: Vec<Node>) -> Node {
    Node { name, payload: None, children }
}

pub fn apply(pass: &Pass, input: &Node, log: &mut Log) -> Result<Node, Failure> {
    let statements = Run { pass, log }.call(
        0,
        input,
        &Context { parameter: node("zero", Vec::new()), depth: 0 },
    )?;
    Ok(node("block", vec![node("", statements)]))
}

fn matches(pattern: &Pattern, tree: &Node, bindings: &mut Bindings) -> bool {
    let (name, below, rest) = match pattern {
        Pattern::Variable(variable) => {
            return bindings.variables.insert(*variable, tree.clone()).is_none();
        }
        Pattern::Number(Some(number)) => return tree.payload == Some(*number),
        Pattern::Number(None) => {
            bindings.matched = tree.payload;
            return tree.payload.is_some();
        }
        Pattern::Symbol(name, children) => (*name, children, None),
        Pattern::List(members, rest) => ("", members, *rest),
    };
    let Some((first, others)) = tree.children.split_at_checked(below.len()) else { return false };
    bindings.variables.extend(rest.map(|rest| (rest, node("", others.to_vec()))));
    tree.name == name
        && (rest.is_some() || others.is_empty())
        && below.iter().zip(first).all(|(own, child)| matches(own, child, bindings))
}

fn is_small(tree: &Node) -> bool {
    tree.name != "pair" && tree.children.iter().all(is_small)
}

/// The members of a list, or else the one tree.
fn spread(tree: Node) -> Vec<Node> {
    if tree.name.is_empty() { tree.children } else { vec![tree] }
}

/// What belongs in the place of a child of `parent`.
fn child(parent: &str, mut trees: Vec<Node>) -> Node {
    if matches!(parent, "block" | "opt") { node("", trees) } else { trees.remove(0) }
}

impl Run<'_> {
    /// The trees that a state gives.
    fn call(
        &mut self,
        state: usize,
        input: &Node,
        context: &Context,
    ) -> Result<Vec<Node>, Failure> {
        for rule in self.pass.rules.iter().filter(|rule| rule.state == state) {
            let mut bindings = Bindings::default();
            if matches(&rule.pattern, input, &mut bindings) && self.holds(rule, &bindings)? {
                bindings.bound = rule.binding.map(|site| self.log.next(site)).transpose()?;
                return self.evaluate(&rule.right, &bindings, context);
            }
        }
        if state == 1 && self.pass.is_partial && !matches!(input.name, "zero" | "") {
            return Err(Failure::Stuck);
        }
        let below: Vec<Vec<Node>> = input
            .children
            .iter()
            .map(|own| self.call(state, own, context))
            .collect::<Result<_, _>>()?;
        if input.name.is_empty() {
            return Ok(below.concat());
        }
        Ok(vec![Node {
            children: below.into_iter().map(|trees| child(input.name, trees)).collect(),
            ..input.clone()
        }])
    }

    fn holds(&mut self, rule: &Rule, bindings: &Bindings) -> Result<bool, Failure> {
        for guard in &rule.guards {
            let holds = match guard {
                Guard::Coin { site } => self.log.coin(*site)?,
                Guard::Small { variable, is_negated } => {
                    is_small(&bindings.variables[variable]) != *is_negated
                }
            };
            if !holds {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn evaluate_all(
        &mut self,
        rights: &[Right],
        bindings: &Bindings,
        context: &Context,
    ) -> Result<Vec<Vec<Node>>, Failure> {
        rights.iter().map(|right| self.evaluate(right, bindings, context)).collect()
    }

    fn evaluate(
        &mut self,
        right: &Right,
        bindings: &Bindings,
        context: &Context,
    ) -> Result<Vec<Node>, Failure> {
        Ok(match right {
            Right::Symbol(name, children) => {
                let children = self.evaluate_all(children, bindings, context)?;
                vec![node(name, children.into_iter().map(|trees| child(name, trees)).collect())]
            }
            Right::Number(number) => {
                let payload = match number {
                    Number::Logged { site } => Some(self.log.next(*site)?),
                    Number::Matched => bindings.matched,
                    Number::Bound => bindings.bound,
                    Number::Depth => Some(context.depth),
                };
                vec![Node { name: "num", payload, children: Vec::new() }]
            }
            Right::List(items) => self.evaluate_all(items, bindings, context)?.concat(),
            Right::Spliced(list) => self.evaluate(list, bindings, context)?,
            Right::Call { state, variable, argument, deepens } => {
                let mut below =
                    Context { depth: context.depth + u32::from(*deepens), ..context.clone() };
                if let Some(argument) = argument {
                    below.parameter = self.evaluate(argument, bindings, context)?.remove(0);
                }
                self.call(*state, &bindings.variables[variable], &below)?
            }
            Right::Copy(variable) => spread(bindings.variables[variable].clone()),
            Right::Parameter => vec![context.parameter.clone()],
            Right::Built { site } => {
                self.log.next(*site)?;
                vec![node("zero", Vec::new())]
            }
        })
    }
}
