//! `apply` and `outputs` of a deterministic transducer.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::Type;
use syn::spanned::Spanned;
use tree_automata::__private::expand::InstanceId;

use super::Items;
use super::functions::{Arguments, Emitter};
use crate::emit::local;
use crate::emit::values::{Owned, View};
use crate::parse::Parameter;

impl Emitter<'_> {
    pub(super) fn items(&self) -> Items {
        let private = &self.private;
        let tree = local("tree", 0);
        let (body, helpers) = match self.pass.start.filter(|_| self.checked.is_valid) {
            Some(start) => (self.apply_body(start), self.functions()),
            None => (quote!(#private::impossible()), TokenStream::new()),
        };
        let bounds = self.to.bounds_for_building();
        let generics = self.generics.declarations();
        let input = self.from.root_type();
        let input = if self.pass.is_consuming { input } else { quote!(&#input) };
        let output = self.to.root_type();
        let output = self
            .error_type()
            .map_or(output.clone(), |error| quote!(::core::result::Result<#output, #error>));
        let errors = match (self.plan.is_partial, &self.effects.error) {
            (false, None) => "",
            (false, Some(_)) => "# Errors\nThe first that a rule gives.",
            (true, None) => "# Errors\nThe state, symbol and position for which there is no rule.",
            (true, Some(_)) => {
                "# Errors\nThe first that a rule gives, or the place for which there is no rule."
            }
        };
        let (names, types): (Vec<_>, Vec<_>) =
            self.effects.parameters.iter().map(|own| (&own.name, &own.ty)).unzip();
        let checks =
            self.effects.parameters.iter().map(|parameter| self.check_parameter(parameter));
        let outputs = self.outputs(&bounds);
        let functions = quote! {
            /// The output for `tree`, at any depth.
            ///
            #[doc = #errors]
            pub fn apply<#generics>(#tree: #input, #(#names: #types),*) -> #output where #bounds {
                #(#checks)*
                #body
            }
            #outputs
        };
        Items {
            functions,
            helpers: quote!(use #private::{AnnotationByClone as _, AnnotationByDefault as _}; #helpers),
        }
    }

    /// A statement that compiles only if each call can be handed the parameter.
    fn check_parameter(&self, Parameter { name, ty }: &Parameter) -> TokenStream {
        let private = &self.private;
        let mut bare = ty;
        while let Type::Group(group) = bare {
            bare = &group.elem;
        }
        match bare {
            Type::Reference(_) => quote!(let _ = &#name;),
            _ => {
                let name = quote_spanned!(ty.span()=> &#name);
                quote!(#private::is_copy(#name);)
            }
        }
    }

    fn apply_body(&self, start: InstanceId) -> TokenStream {
        let private = &self.private;
        let [tree, stack, watch, shared, value] =
            ["tree", "stack", "watch", "shared", "value"].map(|name| local(name, 0));
        let input = self.from.family();
        let output = self.to.family();
        let borrowed = View::node(self.pass.input.root(), &tree);
        let owned = Owned::of(&borrowed, &tree);
        let (root, mut run) = match self.abilities {
            Some(_) => (owned.view.clone(), self.call_owning(start, &owned, &Arguments::default())),
            None => (borrowed.clone(), self.call(start, &borrowed, &Arguments::default())),
        };
        if let Some(bottom_up) = &self.pass.bottom_up {
            run = self.at_root(bottom_up, &root, &run);
        }
        if self.is_shared() {
            let number = self.propagate(&run, &quote!());
            let unfolded = self.success(&quote!(#shared.unfold(#value)));
            run = quote!({ let #shared = &mut #private::Shared::<#output>::empty(); let #value = #number; #unfolded });
        }
        let aheads = (0..self.pass.languages.len()).map(|index| local("ahead", index));
        let foreseeing = self
            .plan
            .foresees
            .then(|| self.propagate(&quote!(#watch.foresee()), &quote!()))
            .into_iter();
        let result = self.result_type(&self.to.root_type());
        run = quote!(-> #result {
            let #stack = #private::Stack::start();
            #(let #aheads = &#private::LookAhead::empty();)*
            #(#foreseeing;)*
            #run
        });
        run = match self.plan.watches {
            true => {
                quote!(#private::Watch::over::<#input, _, _>(#tree, Self::transducer, |#watch| #run))
            }
            false => quote!(#private::evaluate(|| #run)),
        };
        if self.plan.is_partial {
            run = quote!(#run.map_err(|#value| #value.finish(Self::transducer().input())));
        }
        if self.pass.is_consuming && self.abilities.is_none() {
            let ty = self.from.root_type();
            run = quote!(let #tree = #private::Held::new(#tree, #private::height::<#input, #ty>); let #tree = &*#tree; #run);
        }
        run
    }

    /// The function `outputs`, unless `apply` needs more than a reference to the tree.
    fn outputs(&self, bounds: &TokenStream) -> Option<TokenStream> {
        if self.effects.are_present() || self.pass.is_consuming {
            return None;
        }
        let tree = local("tree", 0);
        let [parameters, names, turbofish] =
            [self.generics.declarations(), self.generics.names(), self.generics.turbofish()];
        let input = self.from.root_type();
        let output = self.to.root_type();
        let mut outputs = quote!(::core::iter::once_with(move || Self::apply #turbofish(#tree)));
        if self.plan.is_partial {
            outputs = quote!(::core::iter::Iterator::flatten(#outputs));
        }
        Some(quote! {
            /// The distinct outputs for `tree`, lazily.
            pub fn outputs<'__t, #parameters>(#tree: &'__t #input) -> impl ::core::iter::Iterator<Item = #output> + use<'__t, #names>
            where #bounds { #outputs }
        })
    }
}
