//! Mistakes in braces that the compiler would word in terms of generated code.

use proc_macro2::Ident;

use super::tokens::{has_own_scopes, question_mark};
use super::{Effects, Written};

impl Written<'_> {
    /// `advice` says what would allow a `?`.
    pub fn check(&self, effects: &Effects, advice: &str, errors: &mut Vec<syn::Error>) {
        let names = self.names();
        for at in self.code() {
            if let Some(mark) =
                question_mark(self.body.code(at)).filter(|_| effects.error.is_none())
            {
                errors.push(syn::Error::new(
                    mark.span(),
                    format!("this `?` has nowhere to go: {advice}"),
                ));
            }
            self.check_parameters(at, &names, errors);
        }
        let is_in_header =
            |name: &Ident| effects.parameters.iter().any(|parameter| parameter.name == *name);
        let binders = self
            .pattern
            .heads()
            .filter_map(|node| node.binder)
            .chain(self.parameters.iter().copied());
        let variables = binders.filter_map(|at| syn::parse2(self.body.code(at)).ok());
        for name in variables.chain(names).filter(is_in_header) {
            let message = format!(
                "this would hide the parameter `{name}` of the header; choose another name, or rebind it in a call, as in `q(x; {name} = {{..}})`"
            );
            errors.push(syn::Error::new(name.span(), message));
        }
        for rebind in self.right.heads().flat_map(|part| self.rebinds(part)) {
            if !syn::parse2(rebind.name.clone()).is_ok_and(|name| is_in_header(&name)) {
                let message = format!(
                    "the header has no parameter `{0}`; declare it as in `Pass({0}: u32): ..`",
                    rebind.name
                );
                errors.push(syn::Error::new_spanned(rebind.name, message));
            }
        }
    }

    /// Reports the parameters of the state that the code at `at` surely mentions.
    fn check_parameters(&self, at: usize, names: &[Ident], errors: &mut Vec<syn::Error>) {
        for name in self.parameters.iter().filter_map(|&parameter| self.mentioned(parameter, &[at]))
        {
            if !names.contains(&name) && !has_own_scopes(self.body.code(at)) {
                let message = format!(
                    "braces cannot use `{name}`, a parameter of the state: it holds a part of the output, which rules can only place; \
                     for a Rust value, declare a parameter in the header"
                );
                errors.push(syn::Error::new(self.body.span(at), message));
            }
        }
    }
}
