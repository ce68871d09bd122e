//! What can be told about Rust code from its tokens alone.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use syn::ext::IdentExt;

use crate::parse::is_punct;

/// The parts between commas that are outside brackets.
pub fn split_commas(code: TokenStream) -> Vec<TokenStream> {
    let trees: Vec<TokenTree> = code.into_iter().collect();
    let parts = trees.split(|tree| is_punct(tree, ',')).filter(|part| !part.is_empty());
    parts.map(|part| part.iter().cloned().collect()).collect()
}

/// The one token that `code` is, also behind the invisible brackets of a `macro_rules!`.
fn only_token(code: &TokenStream) -> Option<TokenTree> {
    let mut trees = code.clone().into_iter();
    match (trees.next()?, trees.next()) {
        (TokenTree::Group(group), None) if group.delimiter() == Delimiter::None => {
            only_token(&group.stream())
        }
        (only, None) => Some(only),
        _ => None,
    }
}

/// The name that `code` is, if it is one of `names`.
pub fn bare_name(code: &TokenStream, names: &[Ident]) -> Option<Ident> {
    match only_token(code)? {
        TokenTree::Ident(name) if names.contains(&name) => Some(name),
        _ => None,
    }
}

pub fn is_literal(code: &TokenStream) -> bool {
    match only_token(code) {
        Some(TokenTree::Ident(word)) => word == "true" || word == "false",
        other => matches!(other, Some(TokenTree::Literal(_))),
    }
}

pub fn is_capitalized(name: &Ident) -> bool {
    name.unraw().to_string().starts_with(char::is_uppercase)
}

/// Whether a pattern has a string outside brackets, so that it is for a whole field of text.
pub fn has_string(pattern: &TokenStream) -> bool {
    pattern.clone().into_iter().any(|tree| match tree {
        TokenTree::Literal(literal) => matches!(syn::Lit::new(literal), syn::Lit::Str(_)),
        TokenTree::Group(group) => {
            let is_choice = group.delimiter() == Delimiter::Parenthesis
                && group.stream().into_iter().any(|tree| is_punct(&tree, '|'));
            let is_whole = is_choice && pattern.to_string().contains('@')
                || group.delimiter() == Delimiter::None;
            is_whole && has_string(&group.stream())
        }
        _ => false,
    })
}

/// The names that a pattern binds. A capitalized one counts only if it is the whole pattern.
pub fn bound_names(pattern: TokenStream) -> Vec<Ident> {
    if let Some(TokenTree::Ident(name)) = only_token(&pattern) {
        return Vec::from_iter(is_name(&name).then_some(name));
    }
    let trees: Vec<TokenTree> = pattern.into_iter().collect();
    let mut names = Vec::new();
    for (index, tree) in trees.iter().enumerate() {
        let is_qualified =
            index >= 2 && is_punct(&trees[index - 1], ':') && is_punct(&trees[index - 2], ':');
        let heads_more = trees.get(index + 1).is_some_and(|next| {
            matches!(next, TokenTree::Group(_)) || is_punct(next, ':') || is_punct(next, '!')
        });
        match tree {
            TokenTree::Ident(name)
                if is_name(name) && !is_capitalized(name) && !is_qualified && !heads_more =>
            {
                names.push(name.clone())
            }
            TokenTree::Group(group) => names.extend(
                bound_names(group.stream()).into_iter().filter(|name| !is_capitalized(name)),
            ),
            _ => {}
        }
    }
    names
}

fn is_name(word: &Ident) -> bool {
    !["_", "ref", "mut", "true", "false"].iter().any(|keyword| word == keyword)
}

/// Whether `name` occurs in `code` other than as a field or a method, if only in a format string.
pub fn may_mention(code: TokenStream, name: &Ident) -> bool {
    let trees: Vec<TokenTree> = code.into_iter().collect();
    trees.iter().enumerate().any(|(index, tree)| match tree {
        TokenTree::Ident(word) => {
            let follows_dot =
                |distance| index >= distance && is_punct(&trees[index - distance], '.');
            word.unraw() == name.unraw() && (!follows_dot(1) || follows_dot(2))
        }
        TokenTree::Group(group) => may_mention(group.stream(), name),
        TokenTree::Literal(text) => {
            ["}", ":"].iter().any(|end| text.to_string().contains(&format!("{{{name}{end}")))
        }
        TokenTree::Punct(_) => false,
    })
}

/// Whether each mention of `name` in `code` goes on with one of these fields.
pub fn reads_only_fields(code: TokenStream, name: &Ident, fields: &[&str]) -> bool {
    let trees: Vec<TokenTree> = code.into_iter().collect();
    trees.iter().enumerate().all(|(index, tree)| match (tree, &trees[index + 1..]) {
        (TokenTree::Group(group), _) => reads_only_fields(group.stream(), name, fields),
        (TokenTree::Ident(_), [dot, field, rest @ ..])
            if is_punct(dot, '.') && fields.contains(&field.to_string().as_str()) =>
        {
            !matches!(rest.first(), Some(TokenTree::Group(_)))
        }
        _ => !may_mention(tree.clone().into(), name),
    })
}

/// Whether code may bind names or hold functions of its own, so that its tokens do not tell what
/// a name or a `?` in it means.
pub fn has_own_scopes(code: TokenStream) -> bool {
    code.into_iter().any(|tree| match tree {
        TokenTree::Ident(word) => ["let", "match", "for", "fn", "async", "macro_rules"]
            .iter()
            .any(|keyword| word == keyword),
        TokenTree::Group(group) => {
            group.delimiter() == Delimiter::Brace || has_own_scopes(group.stream())
        }
        other => is_punct(&other, '|') || is_punct(&other, ':'),
    })
}

/// The first `?` after an expression, unless a closure or a function may come before it.
pub fn question_mark(code: TokenStream) -> Option<TokenTree> {
    let mut follows_expression = false;
    for tree in code {
        match &tree {
            TokenTree::Ident(word) if word == "fn" || word == "async" || word == "macro_rules" => {
                return None;
            }
            TokenTree::Punct(punct) if punct.as_char() == '|' && !follows_expression => {
                return None;
            }
            TokenTree::Ident(word) if word == "move" => return None,
            TokenTree::Punct(punct) if punct.as_char() == '?' && follows_expression => {
                return Some(tree);
            }
            TokenTree::Group(group) => {
                if let Some(found) = question_mark(group.stream()) {
                    return Some(found);
                }
            }
            _ => {}
        }
        follows_expression = !matches!(tree, TokenTree::Punct(_));
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(pattern: &str) -> Vec<String> {
        bound_names(pattern.parse().unwrap()).iter().map(Ident::to_string).collect()
    }

    #[test]
    fn a_pattern_binds_its_lowercase_names() {
        assert_eq!(names("n @ 1..=9"), ["n"]);
        assert_eq!(names("Some((a, ref b, None))"), ["a", "b"]);
        assert_eq!(names("geo::Point { x: left, y, .. }"), ["left", "y"]);
        assert_eq!(names("N"), ["N"]);
        assert!(names("i64::MAX | true").is_empty());
    }

    #[test]
    fn a_question_mark_in_a_closure_is_its_own() {
        let finds = |code: &str| question_mark(code.parse().unwrap()).is_some();
        assert!(finds("f(a.get(0)?)") && finds("a | b?"));
        assert!(!finds("xs.map(|x| f(x)?)") && !finds("debug!(?x)"));
    }
}
