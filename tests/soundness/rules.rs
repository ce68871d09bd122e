//! Passes as plain data, and their text.

use std::fmt::{self, Display};

/// A tree, in which a list is a node without a name.
#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    pub name: &'static str,
    pub payload: Option<u32>,
    pub children: Vec<Node>,
}

pub enum Pattern {
    Variable(usize),
    Symbol(&'static str, Vec<Pattern>),
    /// `num`, with the number that it must have, or else bound to `n`.
    Number(Option<u32>),
    /// With the variable for the rest, if there can be one.
    List(Vec<Pattern>, Option<usize>),
}

/// Each piece of Rust code has a site, which it writes to the log.
pub enum Guard {
    Coin { site: u32 },
    Small { variable: usize, is_negated: bool },
}

pub enum Number {
    Logged {
        site: u32,
    },
    /// The `n` of the left side.
    Matched,
    /// The `t` of the rule's `let`.
    Bound,
    /// The parameter of the header.
    Depth,
}

pub enum Right {
    Symbol(&'static str, Vec<Right>),
    Number(Number),
    List(Vec<Right>),
    Spliced(Box<Right>),
    Call {
        state: usize,
        variable: usize,
        argument: Option<Box<Right>>,
        deepens: bool,
    },
    Copy(usize),
    Parameter,
    /// Rust code that builds `zero`.
    Built {
        site: u32,
    },
}

pub struct Rule {
    pub state: usize,
    pub pattern: Pattern,
    pub guards: Vec<Guard>,
    /// The site of its `let`.
    pub binding: Option<u32>,
    pub right: Right,
}

pub struct Pass {
    pub rules: Vec<Rule>,
    /// Whether its states have a parameter.
    pub is_macro: bool,
    /// Whether its second state has no default.
    pub is_partial: bool,
    pub is_consuming: bool,
    /// Its output signature, and that one's module.
    pub output: (&'static str, &'static str),
}

fn joined(items: &[impl Display]) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
}

fn applied(name: &str, children: &[impl Display]) -> String {
    if children.is_empty() { name.to_owned() } else { format!("{name}({})", joined(children)) }
}

impl Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.name, self.payload) {
            ("", _) => write!(f, "[{}]", joined(&self.children)),
            (name, Some(payload)) => write!(f, "{name}{{{payload}}}"),
            (name, None) => f.write_str(&applied(name, &self.children)),
        }
    }
}

impl Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable(variable) => write!(f, "x{variable}"),
            Self::Symbol(name, children) => f.write_str(&applied(name, children)),
            Self::Number(Some(number)) => write!(f, "num{{{number}}}"),
            Self::Number(None) => f.write_str("num{n}"),
            Self::List(members, None) => write!(f, "[{}]", joined(members)),
            Self::List(members, Some(rest)) => write!(f, "[{}, ..x{rest}]", joined(members)),
        }
    }
}

impl Display for Right {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Symbol(name, children) => f.write_str(&applied(name, children)),
            Self::Number(Number::Logged { site }) => write!(f, "num{{log.next({site})?}}"),
            Self::Number(Number::Matched) => f.write_str("num{n}"),
            Self::Number(Number::Bound) => f.write_str("num{t}"),
            Self::Number(Number::Depth) => f.write_str("num{depth}"),
            Self::List(members) => write!(f, "[{}]", joined(members)),
            Self::Spliced(list) => write!(f, "..{list}"),
            Self::Call { state, variable, argument, deepens } => {
                let argument =
                    argument.as_ref().map(|argument| format!(", {argument}")).unwrap_or_default();
                let rebinding = if *deepens { "; depth = {depth + 1}" } else { "" };
                write!(f, "q{state}(x{variable}{argument}{rebinding})")
            }
            Self::Copy(variable) => write!(f, "x{variable}"),
            Self::Parameter => f.write_str("y"),
            Self::Built { site } => write!(f, "{{log.next({site})?; Output::Zero}}"),
        }
    }
}

impl Display for Guard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Coin { site } => write!(f, "{{log.coin({site})?}}"),
            Self::Small { variable, is_negated } => {
                write!(f, "x{variable} in {}Small", if *is_negated { "!" } else { "" })
            }
        }
    }
}

/// The declaration of a transducer called `T`.
impl Display for Pass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (kind, parameter, argument) =
            if self.is_macro { ("mtt", ", y", ", zero") } else { ("td_transducer", "", "") };
        let (output, module) = self.output;
        writeln!(
            f,
            "use {module}::E as Output; {kind}! {{ #[allow(unused)] pub T(log: &mut Log, depth: u32): A -> {output};"
        )?;
        writeln!(
            f,
            "ordered; error Failure; start top; top(x @ _) -> block([..q0(x{argument})]);"
        )?;
        for (is_set, directive) in
            [(self.is_partial, "partial;"), (self.is_consuming, "consuming;")]
        {
            f.write_str(if is_set { directive } else { "" })?;
        }
        for Rule { state, pattern, guards, binding, right } in &self.rules {
            let guards: Vec<String> = guards.iter().map(ToString::to_string).collect();
            let guards = if guards.is_empty() {
                String::new()
            } else {
                format!("if {}", guards.join(" && "))
            };
            let binding =
                binding.map(|site| format!("let t = {{log.next({site})?}} in")).unwrap_or_default();
            writeln!(f, "q{state}({pattern}{parameter}) {guards} -> {binding} {right};")?;
        }
        let last = if self.is_partial { "zero" } else { "_" };
        writeln!(f, "q0(_{parameter}) -> _; q1({last}{parameter}) -> _; }}")
    }
}
