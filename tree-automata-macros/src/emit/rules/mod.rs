//! The Rust in a rule: its payload patterns, guards, `let`s and braces. Transducers and rewrite
//! systems share all this, and differ in how they match and build.

mod checks;
mod code;
mod fire;
mod tokens;

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::Type;
use tree_automata::__private::expand::{
    Guard, Let, Output, Part, Pattern, Payload, RewriteRule, Rule, Term, Value,
};

pub use self::code::{Code, Exit};
pub use self::fire::{comparison, fire};
use self::tokens::has_string;
pub use self::tokens::{bare_name, bound_names, may_mention, reads_only_fields, split_commas};
use super::values::Field;
use super::{local, located};
use crate::parse::{Body, Parameter};

/// What the Rust code of a transducer has beyond its input.
#[derive(Default)]
pub struct Effects {
    pub parameters: Vec<Parameter>,
    pub error: Option<Type>,
}

impl Effects {
    pub fn are_present(&self) -> bool {
        !self.parameters.is_empty() || self.error.is_some()
    }
}

/// A rule of a transducer or of a rewrite system.
#[derive(Clone, Copy)]
pub struct Written<'a> {
    pub body: &'a Body,
    pub pattern: &'a Term<Pattern>,
    pub parameters: &'a [usize],
    pub guards: &'a [Guard],
    pub lets: &'a [Let],
    pub right: &'a Term<Part>,
}

/// What the left side of a rule has matched, for each of its nodes.
#[derive(Clone)]
pub struct Matched {
    pub payloads: Vec<Vec<Field>>,
    /// A reference to each subtree, where Rust code can see it.
    pub subtrees: Vec<Option<TokenStream>>,
    /// Those of the root.
    pub annotations: Vec<Field>,
}

impl Matched {
    /// That of a left side of so many nodes, before any has matched.
    pub fn nothing(nodes: usize) -> Self {
        Self {
            payloads: vec![Vec::new(); nodes],
            subtrees: vec![None; nodes],
            annotations: Vec::new(),
        }
    }
}

/// `name = {code}` in a call.
pub struct Rebind {
    pub name: TokenStream,
    pub code: usize,
}

impl<'a> Written<'a> {
    pub fn of_pass(body: &'a Body, rule: &'a Rule) -> Self {
        let Rule { pattern, parameters, guards, lets, right, .. } = rule;
        Self { body, pattern, parameters, guards, lets, right }
    }

    pub fn of_system(body: &'a Body, rule: &'a RewriteRule) -> Self {
        Self {
            body,
            pattern: &rule.pattern,
            parameters: &[],
            guards: &rule.guards,
            lets: &rule.lets,
            right: &rule.parts,
        }
    }

    pub fn rebinds(&self, part: &Part) -> Vec<Rebind> {
        let Output::Value(Value::Call { rebinds: Some((first, last)), .. }) = part.output else {
            return Vec::new();
        };
        // Each is a name, `=`, braces and a comma.
        (first..last)
            .step_by(4)
            .map(|at| Rebind { name: self.body.code(at), code: at + 2 })
            .collect()
    }

    /// The tokens of the Rust code that a part of the right side runs.
    pub fn code_of(&self, part: &Part) -> Vec<usize> {
        match part.output {
            Output::Node(_, Some(Payload::Code(at))) => vec![at],
            Output::Code => vec![part.at],
            _ => self.rebinds(part).iter().map(|rebind| rebind.code).collect(),
        }
    }

    /// The tokens of all its Rust expressions, in the order in which they run.
    pub fn code(&self) -> Vec<usize> {
        let mut code = Vec::new();
        for guard in self.guards {
            if let Guard::Rust { code: at, .. } = guard {
                code.push(*at);
            }
        }
        code.extend(self.lets.iter().map(|binding| binding.code));
        code.extend(self.right.heads().flat_map(|part| self.code_of(part)));
        code
    }

    /// The names that its payload patterns bind.
    pub fn payload_names(&self) -> Vec<Ident> {
        let patterns = self.pattern.heads().filter_map(|node| node.payload);
        patterns.flat_map(|at| split_commas(self.body.code(at))).flat_map(bound_names).collect()
    }

    /// The names that its Rust patterns bind.
    pub fn names(&self) -> Vec<Ident> {
        [self.payload_names(), self.later_names()].concat()
    }

    /// For each guard and `let` that has a pattern, the names that it binds and the token of its code.
    fn bindings(&self) -> Vec<(Vec<Ident>, usize)> {
        let mut bindings = Vec::new();
        for guard in self.guards {
            if let Guard::Rust { pattern: Some(pattern), code } = guard {
                bindings.push((bound_names(self.body.rust(*pattern)), *code));
            }
        }
        for binding in self.lets {
            bindings.push((bound_names(self.body.rust(binding.pattern)), binding.code));
        }
        bindings
    }

    /// The names that its guards and `let`s bind, which hide those of the left side.
    pub fn later_names(&self) -> Vec<Ident> {
        self.bindings().into_iter().flat_map(|(names, _)| names).collect()
    }

    /// Those of them whose values are made from what the left side has matched.
    pub fn derived_names(&self) -> Vec<Ident> {
        let binders = self.pattern.heads().filter_map(|node| node.binder);
        let mut sources = self.payload_names();
        sources.extend(binders.filter_map(|at| syn::parse2(self.body.code(at)).ok()));
        let matched = sources.len();
        for (names, code) in self.bindings() {
            if sources.iter().any(|source| self.mentions(source, &[code])) {
                sources.extend(names);
            }
        }
        sources.split_off(matched)
    }

    /// The name at a token, if Rust code can use it and some of `code` may.
    pub fn mentioned(&self, at: usize, code: &[usize]) -> Option<Ident> {
        let name: Ident = syn::parse2(self.body.code(at)).ok()?;
        self.mentions(&name, code).then_some(name)
    }

    pub fn mentions(&self, name: &Ident, code: &[usize]) -> bool {
        code.iter().any(|&code| may_mention(self.body.code(code), name))
    }

    /// Whether running its code earlier, later or less often would go unnoticed: all that it does is
    /// copy payloads and give literals.
    pub fn is_pure(&self) -> bool {
        let names = self.payload_names();
        let is_plain = |field: TokenStream| {
            tokens::is_literal(&field) || tokens::bare_name(&field, &names).is_some()
        };
        self.lets.is_empty()
            && !self.guards.iter().any(Guard::is_marked)
            && self.right.heads().all(|part| part.output != Output::Code)
            && self
                .code()
                .into_iter()
                .all(|at| split_commas(self.body.code(at)).into_iter().all(is_plain))
    }
}

impl Code<'_> {
    /// Statements that bind the names of a rule, and run `then` if its guards hold. `look_ahead` gives
    /// the test of a node of the left side for a language.
    pub fn enter(
        &self,
        rule: &Written<'_>,
        matched: &Matched,
        look_ahead: impl Fn(usize, usize) -> TokenStream,
        then: &TokenStream,
    ) -> TokenStream {
        let mut statements = TokenStream::new();
        for binding in rule.lets {
            let pattern = rule.body.rust(binding.pattern);
            let value = local("value", 0);
            let computing = self.bind(&value, binding.code, &quote!(_));
            statements.extend(quote!(#computing let #pattern = #value;));
        }
        // The condition keeps the compiler from warning that the code after a rule is unreachable.
        statements = quote!(if true { #statements #then });
        for guard in rule.guards.iter().rev() {
            statements = match *guard {
                Guard::Payload(node) => {
                    payload_guard(rule, node, &matched.payloads[node], statements)
                }
                Guard::Ahead { node, language } => {
                    let test = look_ahead(node, language);
                    quote!(if #test { #statements })
                }
                Guard::Rust { pattern, code } => {
                    let value = local("value", 0);
                    let ty =
                        if pattern.is_some() { quote!(_) } else { quote!(::core::primitive::bool) };
                    let computing = self.bind(&value, code, &ty);
                    let pattern = pattern.map(|pattern| rule.body.rust(pattern)).into_iter();
                    quote!(#computing if #(let #pattern =)* #value { #statements })
                }
            };
        }
        let names = self.bind_names(rule, matched);
        quote!({ #names #statements })
    }

    /// Statements that bind the names of the left side which the right side uses, after the input has
    /// been moved or changed.
    pub fn bind_again(&self, rule: &Written<'_>, matched: &Matched) -> TokenStream {
        let private = &self.private;
        let code: Vec<usize> = rule.right.heads().flat_map(|part| rule.code_of(part)).collect();
        let taken = rule.names();
        let hidden = rule.later_names();
        let mut statements = TokenStream::new();
        for (node, head) in rule.pattern.heads().enumerate() {
            let name = head
                .binder
                .and_then(|at| rule.mentioned(at, &code))
                .filter(|name| !taken.contains(name));
            if let Some((name, subtree)) = name.zip(matched.subtrees[node].as_ref()) {
                statements.extend(quote!(let #name = #subtree; let _ = &#name;));
            }
            let patterns =
                head.payload.map(|at| split_commas(rule.body.code(at))).unwrap_or_default();
            for (pattern, field) in patterns.into_iter().zip(&matched.payloads[node]) {
                let mut names = bound_names(pattern.clone());
                names.retain(|name| !hidden.contains(name) && rule.mentions(name, &code));
                let scrutinee = scrutinee(&pattern, field);
                let uses = uses(&pattern);
                statements.extend((!names.is_empty()).then(|| quote! {
                    let (#(#names,)*) = match #scrutinee { #pattern if true => { #uses (#(#names,)*) } _ => #private::impossible() };
                    #(let _ = &#names;)*
                }));
            }
        }
        statements
    }

    /// Binds the variables that the code may use, and the payload patterns that cannot fail.
    fn bind_names(&self, rule: &Written<'_>, matched: &Matched) -> TokenStream {
        let private = &self.private;
        let code = rule.code();
        let invisible = quote!(#private::NotVisibleInBraces);
        let parameters = rule.parameters.iter().map(|&at| (at, &invisible));
        let variables = rule.pattern.heads().zip(&matched.subtrees);
        let variables = variables.filter_map(|(node, subtree)| {
            Some((node.binder?, subtree.as_ref().unwrap_or(&invisible)))
        });
        let mut statements = TokenStream::new();
        for (at, value) in parameters.chain(variables) {
            if let Some(name) = rule.mentioned(at, &code) {
                statements.extend(quote!(let #name = #value; let _ = &#name;));
            }
        }
        for (node, head) in rule
            .pattern
            .heads()
            .enumerate()
            .filter(|(node, _)| !rule.guards.contains(&Guard::Payload(*node)))
        {
            let patterns =
                head.payload.map(|at| split_commas(rule.body.code(at))).unwrap_or_default();
            for (pattern, Field { reference, .. }) in
                patterns.into_iter().zip(&matched.payloads[node])
            {
                let uses = uses(&pattern);
                statements.extend(quote!(let #pattern = #reference; #uses));
            }
        }
        statements
    }
}

/// Statements that use the names of a payload pattern, as a rule need not.
fn uses(pattern: &TokenStream) -> TokenStream {
    let names =
        bound_names(pattern.clone()).into_iter().filter(|name| !tokens::is_capitalized(name));
    quote!(#(let _ = &#names;)*)
}

/// Runs `then` if the payload patterns at `node` match.
fn payload_guard(
    rule: &Written<'_>,
    node: usize,
    fields: &[Field],
    mut then: TokenStream,
) -> TokenStream {
    let patterns = rule.pattern[node]
        .head
        .payload
        .map(|at| split_commas(rule.body.code(at)))
        .unwrap_or_default();
    for (pattern, field) in patterns.into_iter().zip(fields).rev() {
        let uses = uses(&pattern);
        let scrutinee = scrutinee(&pattern, field);
        then = quote!(match #scrutinee { #pattern if true => { #uses #then } _ => {} });
    }
    then
}

/// What a payload pattern is matched against.
fn scrutinee(pattern: &TokenStream, Field { reference, .. }: &Field) -> TokenStream {
    if has_string(pattern) {
        quote!(::core::convert::AsRef::<::core::primitive::str>::as_ref(#reference))
    } else if uses(pattern).is_empty() && !pattern.to_string().starts_with('&') {
        // The name of a constant would not look through a reference.
        quote!(*#reference)
    } else {
        reference.clone()
    }
}

/// `::core::clone::Clone::clone(value)` as the type `ty`, with any error at `span`.
pub fn cloned(ty: &TokenStream, value: &TokenStream, span: proc_macro2::Span) -> TokenStream {
    located(quote!(<#ty as ::core::clone::Clone>::clone(#value)), span)
}
