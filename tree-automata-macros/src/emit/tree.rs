//! The expression that `tree!` expands to.

use proc_macro2::TokenStream;
use quote::quote;
use tree_automata::__private::expand::Term;

use super::payloads;
use crate::parse::Body;
use crate::shape::{Enum, local};

pub fn tree(
    alphabet: &Enum,
    body: &Body,
    tree: Option<&Term<(u32, Option<usize>)>>,
    errors: &TokenStream,
) -> TokenStream {
    let (path, owner) = (&alphabet.path, alphabet.owner());
    let Some(tree) = tree else {
        return quote!({ #errors (|| -> #path { loop {} })() });
    };
    // One statement a node keeps the compiler's own recursion shallow.
    let statements = tree.nodes().iter().enumerate().map(|(index, node)| {
        let (variant, value) = (alphabet.variant(node.head.0), local("node", index));
        let fields = variant.payload_locals("field");
        let children = node.children.iter().map(|&child| local("node", child));
        match node.head.1.map(|at| body.code(at)) {
            Some(code) if fields.len() > 1 => {
                let (tuple, built) = (
                    payloads::tuple(code, fields.len(), &[]),
                    variant.build(&owner, &fields, children),
                );
                quote!(let (#(#fields),*) = #tuple; let #value = #built;)
            }
            code => {
                let built = variant.build(&owner, code.map(|code| quote!({ #code })), children);
                quote!(let #value = #built;)
            }
        }
    });
    let root = local("node", tree.root());
    quote!({ #(#statements)* #root })
}
