//! The expression that `tree!` expands to.

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use tree_automata::__private::expand::{ConstructorId, Output, Part, Payload, Term};

use super::local;
use super::rules::split_commas;
use super::values::Ingredients;
use crate::model::Target;
use crate::parse::Body;

pub fn tree(
    target: &Target,
    body: &Body,
    tree: Option<&Term<Part>>,
    errors: &TokenStream,
) -> TokenStream {
    let Some(tree) = tree else {
        let private = target.private();
        let ty = target.root_type();
        return quote!({ #errors #private::absent::<#ty>() });
    };
    // One statement a node keeps the compiler's own recursion shallow.
    let mut statements = TokenStream::new();
    let parents = tree.parents();
    for (index, node) in tree.nodes().iter().enumerate() {
        let name = local("node", index);
        let Part { output, shape, at } = node.head;
        let parent = parents[index].map(|(parent, _)| tree[parent].head);
        statements.extend(match output {
            Output::Node(constructor, payload) => {
                build(target, body, &name, (constructor, payload), &node.children)
            }
            Output::Pack => pack(target, tree, index),
            Output::Code => {
                let whole = parent
                    .filter(|parent| parent.output == Output::Pack)
                    .map_or(shape, |parent| parent.shape);
                let ty = if whole.is_many() { quote!(_) } else { target.value_type(whole.sort()) };
                let code = body.code(at);
                quote!(let #name: #ty = { #code };)
            }
            Output::List | Output::Value(_) => continue,
        });
    }
    let aliases = target.aliases();
    let root = local("node", tree.root());
    quote!({ #aliases #statements #root })
}

fn build(
    target: &Target,
    body: &Body,
    name: &Ident,
    (constructor, payload): (ConstructorId, Option<Payload>),
    children: &[usize],
) -> TokenStream {
    let fields: Vec<Ident> =
        target.model.payloads[constructor].iter().map(|_| target.fresh("payload")).collect();
    let types = target.model.payloads[constructor].iter().map(|&slot| target.slot_type(slot));
    let computing = match payload {
        Some(Payload::Code(at)) => {
            let code = body.code(at);
            let parts =
                if fields.len() == 1 { vec![code.clone()] } else { split_commas(code.clone()) };
            let tuple = if parts.len() == fields.len() {
                quote!((#({ #parts },)*))
            } else {
                quote_spanned!(body.span(at)=> (#code))
            };
            quote!(let (#(#fields,)*): (#(#types,)*) = #tuple;)
        }
        _ => TokenStream::new(),
    };
    let annotations = target.model.annotations(target.signature()[constructor].sort);
    let ingredients = Ingredients {
        payloads: fields.iter().map(|field| quote!(#field)).collect(),
        annotations: vec![quote!(::core::default::Default::default()); annotations.len()],
        children: children
            .iter()
            .map(|&child| local("node", child))
            .map(|child| quote!(#child))
            .collect(),
    };
    let node = target.build(constructor, ingredients);
    quote!(#computing let #name = #node;)
}

/// Gathers what is below the part at `index` into one list.
fn pack(target: &Target, tree: &Term<Part>, index: usize) -> TokenStream {
    let private = target.private();
    let list = local("node", index);
    let ty = target.value_type(tree[index].head.shape.sort());
    let mut statements = quote!(let mut #list: #ty = ::core::default::Default::default(););
    let mut pending = tree[index].children.clone();
    while let Some(item) = pending.pop() {
        let value = local("node", item);
        match tree[item].head {
            Part { output: Output::List, .. } => pending.extend(tree[item].children.iter().rev()),
            Part { shape, .. } if shape.is_many() => {
                statements.extend(quote!(::core::iter::Iterator::for_each(
                ::core::iter::IntoIterator::into_iter(#value),
                |#value| #private::Members::add(&mut #list, #value),
            );))
            }
            _ => statements.extend(quote!(#private::Members::add(&mut #list, #value);)),
        }
    }
    statements
}
