//! The expressions in a rule's braces.
//!
//! Each runs in a closure of its own. Otherwise a `return` in it could give any tree in place of the
//! rule's right side, and what was proved of the rules would not hold.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::Expr;
use tree_automata::__private::expand::{ConstructorId, Part, Payload};

use super::tokens::{bare_name, is_literal, split_commas};
use super::{Matched, Written, cloned};
use crate::emit::values::Ingredients;
use crate::emit::{local, quiet};
use crate::model::{SlotId, Target};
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
    /// the variables that then hold them.
    pub fn fields(
        &self,
        [from, to]: [&Target; 2],
        (rule, matched): (&Written<'_>, &Matched),
        part: &Part,
        (constructor, payload): (ConstructorId, Option<Payload>),
    ) -> (TokenStream, Ingredients) {
        let type_of = |&slot: &SlotId| to.slot_type(slot);
        let types: Vec<TokenStream> = to.model.payloads[constructor].iter().map(type_of).collect();
        let names: Vec<Ident> = types.iter().map(|_| to.fresh("payload")).collect();
        let span = self.body.span(part.at);
        let mut statements = match payload {
            Some(Payload::Code(at)) => self.payload(at, &names, &types),
            _ => {
                let kept = matched.payloads[rule.pattern.root()].iter().zip(&types);
                let values = kept.map(|(field, ty)| cloned(ty, &field.reference, span));
                quote!(#(let #names = #values;)*)
            }
        };
        let mut ingredients = Ingredients {
            payloads: names.iter().map(ToTokens::to_token_stream).collect(),
            ..Ingredients::default()
        };
        let known = from.model.annotations(rule.pattern.top().head.sort);
        for (name, slot) in to.model.annotations(to.signature()[constructor].sort) {
            let private = &self.private;
            let ty = type_of(&slot);
            let span = quiet(&Ident::new("_", span)).span();
            let value = match to
                .inherited_annotation(from, &known, (name, slot))
                .map(|index| &matched.annotations[index].reference)
            {
                Some(field) => {
                    quote_spanned!(span=> (&&#private::Annotation::<#ty, _>::of(#field)).__annotation())
                }
                None => quote_spanned!(span=> <#ty as ::core::default::Default>::default()),
            };
            let variable = to.fresh("annotation");
            statements.extend(quote!(let #variable = #value;));
            ingredients.annotations.push(quote!(#variable));
        }
        (statements, ingredients)
    }

    /// Statements that bind `names` to the fields that the braces at `at` list.
    fn payload(&self, at: usize, names: &[Ident], types: &[TokenStream]) -> TokenStream {
        let code = self.body.code(at);
        let parts = if names.len() == 1 { vec![code.clone()] } else { split_commas(code.clone()) };
        if parts.len() == names.len() {
            let values = parts.iter().zip(types).map(|(part, ty)| self.value(part, ty));
            return quote!(#(let #names: #types = #values;)*);
        }
        // Some commas belong to the expressions, or the number is wrong: the compiler knows which.
        let tuple =
            self.value(&quote_spanned!(self.body.span(at)=> (#code)), &quote!((#(#types),*)));
        quote!(let (#(#names),*) = #tuple;)
    }
}
