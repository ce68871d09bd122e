//! The expressions in a rule's braces.
//!
//! Each runs in a closure of its own. Otherwise a `return` in it could give any tree in place of the
//! rule's right side, and what was proved of the rules would not hold.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::Expr;
use tree_automata::__private::expand::{Output, Part, Payload};

use super::tokens::{bare_name, is_literal, split_commas};
use super::{Matched, Written, cloned};
use crate::emit::values::{Field, Ingredients};
use crate::emit::{local, located};
use crate::model::Target;
use crate::parse::Body;

/// How an error of the user's leaves a generated function.
#[derive(Clone)]
pub struct Exit {
    pub error: TokenStream,
    /// What is applied to it on the way.
    pub wrap: TokenStream,
}

/// Makes the expressions of one rule.
pub struct Code<'a> {
    pub(super) body: &'a Body,
    pub(super) private: TokenStream,
    /// What a bare mention clones.
    names: Vec<Ident>,
    exit: Option<Exit>,
}

impl<'a> Code<'a> {
    pub fn new(rule: &Written<'a>, private: TokenStream, exit: Option<Exit>) -> Self {
        Self { body: rule.body, private, names: rule.names(), exit }
    }

    /// An expression of type `ty`, which may be `_`.
    fn value(&self, code: &TokenStream, ty: &TokenStream) -> TokenStream {
        let private = &self.private;
        if let Some(name) = bare_name(code, &self.names) {
            return cloned(ty, &quote!(&#name), name.span());
        } else if is_literal(code) {
            return code.clone();
        }
        let Some(Exit { error, wrap }) = &self.exit else {
            return quote!(#private::evaluate::<#ty>(|| { #code }));
        };
        let result = quote!(::core::result::Result);
        let value = local("value", 1);
        quote! {
            match #private::evaluate::<#result<#ty, #error>>(|| #result::Ok(if true { #code } else { #private::absent() })) {
                #result::Ok(#value) => #value,
                #result::Err(#value) => return #result::Err(#wrap(#value)),
            }
        }
    }

    /// Statements that bind `name` to the value of the braces at `at`. If that is a reference to
    /// something new, as in `&mut Scope::new()`, it lives to the end of the rule.
    pub fn bind(&self, name: &Ident, at: usize, ty: &TokenStream) -> TokenStream {
        let code = self.body.code(at);
        if let Ok(Expr::Reference(reference)) = syn::parse2(code.clone())
            && matches!(
                *reference.expr,
                Expr::Call(_)
                    | Expr::MethodCall(_)
                    | Expr::Struct(_)
                    | Expr::Macro(_)
                    | Expr::Tuple(_)
            )
        {
            let value = self.value(&reference.expr.to_token_stream(), &quote!(_));
            let mutability = reference.mutability;
            return quote!(let #name: #ty = &#mutability #value;);
        }
        let value = self.value(&code, ty);
        quote!(let #name: #ty = #value;)
    }

    /// Statements that compute the payload and the annotations of the node that `part` builds, and
    /// the variables that then hold them. `ready` has those for the fields that need no computing.
    pub fn fields(
        &self,
        [from, to]: [&Target; 2],
        (rule, matched): (&Written<'_>, &Matched),
        part: &Part,
        ready: &[Option<Ident>],
    ) -> (TokenStream, Ingredients) {
        let Output::Node(constructor, _) = part.output else { return Default::default() };
        let (mut statements, payloads) =
            self.payload(to, &matched.payloads[rule.pattern.root()], part, ready);
        let mut ingredients = Ingredients {
            payloads: payloads.iter().map(ToTokens::to_token_stream).collect(),
            ..Ingredients::default()
        };
        let span = self.body.span(part.at);
        let known = from.model.annotations(rule.pattern.top().head.sort);
        for (name, slot) in to.model.annotations(to.signature()[constructor].sort) {
            let private = &self.private;
            let ty = to.slot_type(slot);
            let value = match to
                .inherited_annotation(from, &known, (name, slot))
                .map(|index| &matched.annotations[index].reference)
            {
                Some(field) => located(
                    quote!((&&#private::Annotation::<#ty, _>::of(#field)).__annotation()),
                    span,
                ),
                None => located(quote!(<#ty as #private::NewAnnotation>::new_annotation()), span),
            };
            let variable = to.fresh("annotation");
            statements.extend(quote!(let #variable = #value;));
            ingredients.annotations.push(quote!(#variable));
        }
        (statements, ingredients)
    }

    /// Like `fields`, for the payload alone. `kept` is that of the matched node.
    pub fn payload(
        &self,
        to: &Target,
        kept: &[Field],
        part: &Part,
        ready: &[Option<Ident>],
    ) -> (TokenStream, Vec<Ident>) {
        let Output::Node(constructor, payload) = part.output else { return Default::default() };
        let types: Vec<TokenStream> =
            to.model.payloads[constructor].iter().map(|&slot| to.slot_type(slot)).collect();
        let mut names: Vec<Ident> = types.iter().map(|_| to.fresh("payload")).collect();
        let values: Vec<TokenStream> = match payload {
            Some(Payload::Code(at)) => {
                let code = self.body.code(at);
                let parts =
                    if names.len() == 1 { vec![code.clone()] } else { split_commas(code.clone()) };
                if parts.len() != names.len() {
                    // Some commas belong to the expressions, or the number is wrong: the compiler knows which.
                    let tuple = self.value(
                        &quote_spanned!(self.body.span(at)=> (#code)),
                        &quote!((#(#types),*)),
                    );
                    return (quote!(let (#(#names),*) = #tuple;), names);
                }
                parts.iter().zip(&types).map(|(part, ty)| self.value(part, ty)).collect()
            }
            _ => kept
                .iter()
                .zip(&types)
                .map(|(field, ty)| cloned(ty, &field.reference, self.body.span(part.at)))
                .collect(),
        };
        let mut statements = TokenStream::new();
        for (index, ((name, ty), value)) in names.iter_mut().zip(types).zip(values).enumerate() {
            match ready.get(index) {
                Some(Some(variable)) => name.clone_from(variable),
                _ => statements.extend(quote!(let #name: #ty = #value;)),
            }
        }
        (statements, names)
    }
}
