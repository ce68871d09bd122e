//! The functions of a transducer that owns its input.
//!
//! Rules are chosen as ever, through a shared reference. Then a function that [edits](Mode::Edit) its
//! input runs the calls in place, and moves nodes only if the rule changes the shape; one that
//! [owns](Mode::Own) it takes it apart, and hands the parts on. `uses` finds out what a rule can move,
//! and `abilities` which states can work in place. A rule that needs a subtree after it would be gone
//! falls back on the functions that borrow.

mod abilities;
mod editing;
mod owning;
mod uses;

use proc_macro2::TokenStream;
use quote::quote;
use tree_automata::__private::expand::{InstanceId, Rule};

pub use self::abilities::Abilities;
use super::functions::{Emitter, Mode};
use super::right::{Borrowed, RightSide};
use crate::emit::local;
use crate::emit::rules::{Matched, Written};
use crate::emit::values::{Owned, View};

impl<'a> Emitter<'a> {
    /// The body of a function in any mode but that of borrowing. `template` is a view like its input.
    pub fn consuming_body(&self, id: InstanceId, template: &View, mode: Mode) -> TokenStream {
        let instance = &self.pass.instances[id];
        let input = local("input", 0);
        match mode {
            Mode::Edit if instance.is_mapping => {
                self.edit_members(instance, &template.received(&input))
            }
            Mode::Edit => {
                let view = template.received(&input);
                self.top_down_body(instance, &view, &|rule, matched, _| {
                    let value = self.edit(instance, rule, &view);
                    self.fire(instance, mode, rule, matched, &self.success(&value))
                })
            }
            Mode::Splice => {
                let view = View::node(instance.sort, &quote!(#input.peek()));
                self.top_down_body(instance, &view, &|rule, matched, _| {
                    self.fire(
                        instance,
                        mode,
                        rule,
                        matched,
                        &self.success(&self.splice(instance, rule)),
                    )
                })
            }
            Mode::Own | Mode::Borrow => {
                let (holding, owned) =
                    self.guard_input(Owned::of(template, &input), self.plan.is_fallible);
                let body = match &self.pass.bottom_up {
                    Some(bottom_up) => self.owning_bottom_up(bottom_up, instance, &owned),
                    None if instance.is_mapping => self.own_members(instance, &owned),
                    None => self.top_down_body(instance, &owned.view, &|rule, matched, _| {
                        self.fire(
                            instance,
                            mode,
                            rule,
                            matched,
                            &self.success(&self.own(instance, rule, &owned)),
                        )
                    }),
                };
                quote!(let mut #input = #input; #holding #body)
            }
        }
    }

    /// Makes it safe to drop a subtree of the input at any depth, if it `may_be_dropped`.
    fn guard_input(&self, owned: Owned, may_be_dropped: bool) -> (TokenStream, Owned) {
        let signature = self.from.signature();
        let is_leaf = signature.sorts[owned.view.sort]
            .constructors
            .iter()
            .all(|&id| signature[id].children.is_empty());
        if !may_be_dropped || is_leaf || self.from.model.drops_safely {
            return (TokenStream::new(), owned);
        }
        let private = &self.private;
        let held = self.from.fresh("held");
        let ty = self.from.owned_type(&owned.view);
        let place = quote!((*#held));
        let view = owned.view.owned_by(&place);
        let height = self.from.height_of_view(&view);
        let value = &owned.value;
        (
            quote!(let mut #held = #private::Held::<#ty>::new(#value, |#held| #height);),
            Owned { view, value: quote!(#held.take()), place },
        )
    }

    /// The value of a rule that moves nothing out of its input.
    fn borrowing(&self, rule: &'a Rule, input: &View) -> TokenStream {
        let written = Written::of_pass(self.checked.body, rule);
        let (opening, matched, views) = self.reopen(rule, input, |_| true);
        let names = self.code(&written).bind_again(&written, &matched);
        let right = RightSide::new(self, rule).whole(&Borrowed {
            emitter: self,
            matched: &matched,
            views: &views,
        });
        quote!({ #opening #names #right })
    }

    /// Statements that find all that a rule has matched in `root` anew, and the view of each node.
    fn reopen(
        &self,
        rule: &Rule,
        root: &View,
        is_opened: impl Fn(usize) -> bool,
    ) -> (TokenStream, Matched, Vec<Option<View>>) {
        let nodes = rule.pattern.nodes().len();
        let mut statements = TokenStream::new();
        let mut matched =
            Matched { annotations: self.from.annotations(root), ..Matched::nothing(nodes) };
        let mut views = vec![None; nodes];
        views[rule.pattern.root()] = Some(root.clone());
        for node in rule.pattern.pre_order() {
            let Some(view) = views[node].clone() else { continue };
            matched.subtrees[node] = Some(view.reference());
            let Some(constructor) = rule.pattern[node].head.constructor.filter(|_| is_opened(node))
            else {
                continue;
            };
            let (opening, opened) = self.from.open(&view, constructor);
            statements.extend(opening);
            matched.payloads[node] = opened.payloads;
            for (&child, view) in rule.pattern[node].children.iter().zip(opened.children) {
                views[child] = Some(view);
            }
        }
        (statements, matched, views)
    }

    fn abilities(&self) -> &Abilities<'a> {
        self.abilities.as_ref().expect("only a pass that moves its input asks")
    }
}
