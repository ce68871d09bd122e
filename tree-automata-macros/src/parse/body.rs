//! Turns the body of a declaration into the engine's tokens, and keeps their spans.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::{Expr, Lit, Type};
use tree_automata::__private::expand::{Kind, Token, source_text};

pub struct Body {
    pub tokens: Vec<Token>,
    /// What each token was made from.
    origins: Vec<TokenTree>,
    /// The place for faults of the declaration as a whole.
    whole: Span,
}

impl Body {
    pub fn new(stream: TokenStream, whole: Span) -> Self {
        let mut body = Self { tokens: Vec::new(), origins: Vec::new(), whole };
        let mut open = vec![(stream.into_iter().peekable(), None)];
        while let Some((trees, _)) = open.last_mut() {
            let Some(tree) = trees.next() else {
                if let Some((_, Some((closer, span)))) = open.pop() {
                    body.push_punct(closer, span);
                }
                continue;
            };
            let is_bracket = |tree: &TokenTree| matches!(tree, TokenTree::Group(g) if g.delimiter() == Delimiter::Bracket);
            let (kind, text) = match &tree {
                TokenTree::Ident(ident) => (Kind::Word, ident.unraw().to_string()),
                TokenTree::Literal(literal) => match Lit::new(literal.clone()) {
                    Lit::Str(text) => (Kind::Quoted, text.value()),
                    Lit::Char(c) => (Kind::Quoted, c.value().to_string()),
                    _ => (Kind::Quoted, literal.to_string()),
                },
                TokenTree::Punct(punct) => match punct.as_char() {
                    '-' if trees.next_if(|next| next.to_string() == ">").is_some() => {
                        (Kind::Punct, "->".to_owned())
                    }
                    // A doc comment on a rule.
                    '#' if trees
                        .next_if(|next| is_bracket(next) && next.to_string().starts_with("[doc"))
                        .is_some() =>
                    {
                        continue;
                    }
                    other => (Kind::Punct, other.to_string()),
                },
                TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
                    (Kind::Code, group.stream().to_string())
                }
                TokenTree::Group(group) => {
                    let brackets = match group.delimiter() {
                        Delimiter::Parenthesis => Some(('(', ')')),
                        Delimiter::Bracket => Some(('[', ']')),
                        _ => None,
                    };
                    brackets.inspect(|&(opener, _)| body.push_punct(opener, group.span_open()));
                    open.push((
                        group.stream().into_iter().peekable(),
                        brackets.map(|(_, closer)| (closer, group.span_close())),
                    ));
                    continue;
                }
            };
            body.tokens.push(Token { kind, text });
            body.origins.push(tree);
        }
        body
    }

    fn push_punct(&mut self, punct: char, span: Span) {
        self.tokens.push(Token { kind: Kind::Punct, text: punct.to_string() });
        self.origins.push(Ident::new("_", span).into());
    }

    pub fn span(&self, at: usize) -> Span {
        self.origins.get(at).map_or(self.whole, TokenTree::span)
    }

    /// The Rust code in the braces at `at`.
    pub fn code(&self, at: usize) -> TokenStream {
        match &self.origins[at] {
            TokenTree::Group(group) => keep_precedence(group.stream()),
            other => other.clone().into(),
        }
    }

    /// The names that the braces at `at` bind.
    pub fn bindings(&self, at: Option<usize>) -> Vec<Ident> {
        fn idents(stream: TokenStream) -> Vec<Ident> {
            let inside = |tree| match tree {
                TokenTree::Ident(ident) => vec![ident],
                TokenTree::Group(group) => idents(group.stream()),
                _ => Vec::new(),
            };
            stream.into_iter().flat_map(inside).collect()
        }
        at.map(|at| idents(self.code(at))).unwrap_or_default()
    }

    /// The rules as text that the engine reads.
    pub fn text(&self) -> String {
        source_text(&self.tokens)
    }
}

/// Puts each `$e:expr` of a calling `macro_rules!` in parentheses. The compiler drops its invisible
/// ones from the output of a procedural macro, which would turn `2 * $e` into `2 * 1 + 1`.
fn keep_precedence(stream: TokenStream) -> TokenStream {
    let regroup = |tree: TokenTree| {
        let TokenTree::Group(group) = tree else { return tree };
        let is_operation = group.delimiter() == Delimiter::None
            && matches!(
                syn::parse2(group.stream()),
                Ok(Expr::Binary(_) | Expr::Unary(_) | Expr::Cast(_) | Expr::Reference(_))
            )
            && syn::parse2::<Type>(group.stream()).is_err();
        let delimiter = if is_operation { Delimiter::Parenthesis } else { group.delimiter() };
        let mut kept = Group::new(delimiter, keep_precedence(group.stream()));
        kept.set_span(if is_operation { Span::call_site() } else { group.span() });
        kept.into()
    };
    stream.into_iter().map(regroup).collect()
}
