//! Turns the body of a declaration into the engine's tokens, and keeps their spans.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::{Expr, Lit, Type};
use tree_automata::__private::expand::{Extent, Kind, Reader, Token, tokens_of};

use super::is_punct;

/// What a token was made from.
enum Origin {
    Tree(TokenTree),
    /// The bracket that opens this group.
    Opening(Group),
    Closing(Span),
}

pub struct Body {
    tokens: Vec<Token>,
    /// For each token that the user wrote. Those that are inherited follow.
    origins: Vec<Origin>,
    /// The place for faults of the declaration as a whole.
    whole: Span,
}

fn brackets(group: &Group) -> Option<[&'static str; 2]> {
    match group.delimiter() {
        Delimiter::Parenthesis => Some(["(", ")"]),
        Delimiter::Bracket => Some(["[", "]"]),
        Delimiter::Brace | Delimiter::None => None,
    }
}

fn is_doc(tree: &TokenTree) -> bool {
    matches!(tree, TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket)
        && tree.to_string().starts_with("[doc")
}

impl Body {
    pub fn new(stream: TokenStream, whole: Span) -> Self {
        let mut body = Self { tokens: Vec::new(), origins: Vec::new(), whole };
        let mut open = vec![(stream.into_iter().peekable(), None)];
        while let Some((trees, _)) = open.last_mut() {
            let Some(tree) = trees.next() else {
                if let Some((_, Some((closer, span)))) = open.pop() {
                    body.push(Kind::Punct, String::from(closer), Origin::Closing(span));
                }
                continue;
            };
            let (kind, text) = match &tree {
                TokenTree::Ident(ident) => (Kind::Word, ident.unraw().to_string()),
                TokenTree::Literal(literal) => match Lit::new(literal.clone()) {
                    Lit::Str(text) => (Kind::Quoted, text.value()),
                    Lit::Char(c) => (Kind::Quoted, c.value().to_string()),
                    _ => (Kind::Quoted, literal.to_string()),
                },
                TokenTree::Punct(punct) => match punct.as_char() {
                    '-' if trees.next_if(|next| is_punct(next, '>')).is_some() => {
                        (Kind::Punct, "->".to_owned())
                    }
                    '#' if trees.next_if(is_doc).is_some() => continue,
                    other => (Kind::Punct, other.to_string()),
                },
                TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
                    (Kind::Code, group.stream().to_string())
                }
                TokenTree::Group(group) => {
                    if let Some([opener, _]) = brackets(group) {
                        body.push(Kind::Punct, opener.to_owned(), Origin::Opening(group.clone()));
                    }
                    let closer = brackets(group).map(|[_, closer]| (closer, group.span_close()));
                    open.push((group.stream().into_iter().peekable(), closer));
                    continue;
                }
            };
            body.push(kind, text, Origin::Tree(tree));
        }
        body
    }

    fn push(&mut self, kind: Kind, text: String, origin: Origin) {
        self.tokens.push(Token { kind, text });
        self.origins.push(origin);
    }

    /// Adds the rules of a grammar that the declaration extends.
    pub fn inherit(&mut self, rules: &str) {
        self.tokens.extend(
            tokens_of(&format!(";{rules}")).expect("the engine reads the rules that it writes"),
        );
    }

    pub fn reader(&self) -> Reader<'_> {
        Reader::new(&self.tokens).inheriting_from(self.origins.len())
    }

    pub fn span(&self, at: usize) -> Span {
        match self.origins.get(at) {
            Some(Origin::Tree(tree)) => tree.span(),
            Some(Origin::Opening(group)) => group.span_open(),
            Some(Origin::Closing(span)) => *span,
            None => self.whole,
        }
    }

    /// The Rust code in the braces at `at`, or else that token.
    pub fn code(&self, at: usize) -> TokenStream {
        match &self.origins[at] {
            Origin::Tree(TokenTree::Group(group)) => keep_precedence(group.stream()),
            _ => self.rust((at, at)),
        }
    }

    /// Some tokens as they were written.
    pub fn rust(&self, (first, last): Extent) -> TokenStream {
        let mut stream = TokenStream::new();
        let mut depth = 0;
        for origin in &self.origins[first..=last] {
            match origin {
                Origin::Tree(tree) if depth == 0 => stream.extend([tree.clone()]),
                Origin::Tree(_) => {}
                Origin::Opening(group) => {
                    stream.extend((depth == 0).then(|| TokenTree::from(group.clone())));
                    depth += 1;
                }
                Origin::Closing(_) => depth -= 1,
            }
        }
        stream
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
