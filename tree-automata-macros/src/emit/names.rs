//! Rust names for symbols, states and nonterminals.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Group, Ident, Literal, Span, TokenStream, TokenTree};

/// The same name in the same place, but marked as generated, so that lints leave it alone.
pub fn quiet(ident: &Ident) -> Ident {
    let mut ident = ident.clone();
    if ident != "$crate" {
        ident.set_span(ident.span().resolved_at(Span::call_site()));
    }
    ident
}

/// The same code, which means the same, but whose errors the compiler reports at `place`.
pub fn located(code: TokenStream, place: Span) -> TokenStream {
    let relocate = |mut tree: TokenTree| {
        let span = tree.span().located_at(place);
        if let TokenTree::Group(group) = &tree {
            tree = Group::new(group.delimiter(), located(group.stream(), place)).into();
        }
        tree.set_span(span);
        tree
    };
    code.into_iter().map(relocate).collect()
}

/// A local variable that the user's code cannot see.
pub fn local(name: &str, index: usize) -> Ident {
    quote::format_ident!("__{}{}", name, index, span = Span::mixed_site())
}

/// The name or the number of a field or a variant, from its text.
pub fn member(text: &str) -> TokenTree {
    match (text.parse(), text.strip_prefix("r#")) {
        (Ok(index), _) => Literal::usize_unsuffixed(index).into(),
        (_, Some(name)) => Ident::new_raw(name, Span::call_site()).into(),
        // It may be a keyword here that is none in the user's edition.
        (_, None) if text == "gen" => Ident::new_raw(text, Span::call_site()).into(),
        (_, None) => Ident::new(text, Span::call_site()).into(),
    }
}

/// `if_then` as `IfThen`. It may be empty, or begin with a digit.
pub fn camel_case(name: &str) -> String {
    let words = name.split(|c: char| !c.is_alphanumeric()).map(|word| {
        let mut letters = word.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters)
    });
    words.flatten().collect()
}

/// An identifier as close to `name` as Rust allows.
fn identifier(name: &str) -> Ident {
    let plain: String =
        name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    let is_simple = name.chars().all(|c| c.is_alphanumeric() || c == '_');
    let spellings = is_simple.then(|| [name.to_owned(), format!("r#{name}"), format!("{name}_")]);
    let parsed = spellings.into_iter().flatten().find_map(|text| {
        // The compiler reports its own error for these, even where the caller would go on.
        let forbidden = ["r#self", "r#Self", "r#super", "r#crate", "r#_"].contains(&text.as_str());
        let lexes = name.starts_with(|c: char| c.is_alphabetic() || c == '_') && !forbidden;
        lexes.then(|| syn::parse_str(&text).ok()).flatten()
    });
    parsed.unwrap_or_else(|| Ident::new(&format!("N{plain}"), Span::call_site()))
}

/// Distinct identifiers. Each entry takes the first of its choices that no other entry takes in the
/// same round; if none is left, its last with a number.
pub fn distinct<const N: usize>(choices: &[[String; N]]) -> Vec<Ident> {
    let (mut names, mut taken) = (vec![None; choices.len()], BTreeSet::new());
    for round in 0..N {
        let mut wanted: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for index in (0..choices.len()).filter(|&index| names[index].is_none()) {
            wanted.entry(&choices[index][round]).or_default().push(index);
        }
        for (name, entries) in wanted.into_iter().filter(|(_, entries)| entries.len() == 1) {
            let name = identifier(name);
            names[entries[0]] = taken.insert(name.to_string()).then_some(name);
        }
    }
    let mut numbers: BTreeMap<&str, usize> = BTreeMap::new();
    let settle = |(name, choices): (Option<Ident>, _)| {
        let base: &String = <[String; N]>::as_slice(choices).last().expect("there are choices");
        name.unwrap_or_else(|| {
            loop {
                let number = numbers.entry(base).and_modify(|number| *number += 1).or_insert(1);
                let name = identifier(&format!("{base}{number}"));
                if taken.insert(name.to_string()) {
                    break name;
                }
            }
        })
    };
    names.into_iter().zip(choices).map(settle).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_become_distinct_identifiers() {
        let names = ["if", "self", "f", "F", "a_b", "0", "+", "twice", "twice"];
        let choices = names.map(|name| [camel_case(name), name.to_owned()]);
        let names: Vec<String> = distinct(&choices).iter().map(Ident::to_string).collect();
        assert_eq!(names, ["If", "Self_", "f", "F", "AB", "N0", "N", "twice1", "twice2"]);
    }
}
