//! Reads a Rust value as a tree.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use tree_automata::__private::expand::{ConstructorId, SortId};

use crate::emit::member;
use crate::model::{Container, Layout, ListLayout, SlotId, Target};

/// A subtree of the input, in a place that the generated code can name.
#[derive(Clone)]
pub struct View {
    pub sort: SortId,
    place: TokenStream,
    form: Form,
}

#[derive(Clone)]
enum Form {
    /// A value of a named sort.
    Node,
    /// A tuple, which is an element of the slice of this list.
    Element(ListLayout),
    /// A whole list, as the user's type holds it.
    Container(ListLayout),
    /// A list or its rest, as a slice.
    Slice(ListLayout),
}

/// A field of a payload or an annotation.
#[derive(Clone)]
pub struct Field {
    pub slot: SlotId,
    /// An expression for a reference to it.
    pub reference: TokenStream,
}

/// What is directly in a node.
#[derive(Clone, Default)]
pub struct Opened {
    pub payloads: Vec<Field>,
    pub children: Vec<View>,
}

/// A `match` on the constructor of a view, whose arms are yet to be added.
pub struct Switch<'t> {
    target: &'t Target,
    view: View,
    /// What must come before the `match`.
    prelude: TokenStream,
    arms: TokenStream,
}

/// A loop over the members of a list.
pub struct Members {
    /// What must come before the loop.
    pub prelude: TokenStream,
    /// A reference to the slice.
    pub slice: TokenStream,
    /// The variable of the loop, which must be a reference to an element.
    pub variable: Ident,
    pub member: View,
}

/// The numbers of the constructors that encode a list.
pub struct Cells {
    pub member: u32,
    /// What ends a list that is empty.
    pub empty: u32,
    /// What ends any other. After the member of an `Option`, it is of another sort.
    pub end: u32,
}

/// All that a value holds down to its children and its inline enum.
#[derive(Default)]
struct Spread {
    opened: Opened,
    annotations: Vec<Field>,
    variant: Option<TokenStream>,
}

impl Spread {
    fn add(&mut self, layout: &Layout, place: TokenStream) {
        match layout {
            Layout::Payload(slot) => {
                self.opened.payloads.push(Field { slot: *slot, reference: quote!(&#place) })
            }
            Layout::Annotation(slot) => {
                self.annotations.push(Field { slot: *slot, reference: quote!(&#place) })
            }
            Layout::Node(sort) => {
                self.opened.children.push(View { sort: *sort, place, form: Form::Node })
            }
            Layout::List(list) => self.opened.children.push(View {
                sort: list.sort,
                place,
                form: Form::Container((**list).clone()),
            }),
            Layout::Variant => self.variant = Some(place),
            Layout::Pointer(_, inner) => self.add(inner, quote!((*#place))),
            Layout::Record(record) => {
                for (name, field) in &record.fields {
                    let name = member(name);
                    self.add(field, quote!((#place.#name)));
                }
            }
            Layout::Tuple(parts) => {
                for (index, part) in parts.iter().enumerate() {
                    let index = syn::Index::from(index);
                    self.add(part, quote!((#place.#index)));
                }
            }
            Layout::Array(parts) => {
                for (index, part) in parts.iter().enumerate() {
                    self.add(part, quote!(#place[#index]));
                }
            }
        }
    }
}

impl View {
    /// The value of a named sort that `reference` points to.
    pub fn node(sort: SortId, reference: &impl quote::ToTokens) -> Self {
        Self { sort, place: quote!((*#reference)), form: Form::Node }
    }

    /// A reference to it.
    pub fn reference(&self) -> TokenStream {
        let place = &self.place;
        quote!(&#place)
    }

    pub fn is_node(&self) -> bool {
        matches!(self.form, Form::Node)
    }

    pub fn is_list(&self) -> bool {
        matches!(self.form, Form::Container(_) | Form::Slice(_))
    }

    /// The same subtree as a function sees it, in which it is behind the reference `parameter`.
    pub fn received(&self, parameter: &Ident) -> Self {
        let form = match &self.form {
            Form::Container(list) => Form::Slice(list.clone()),
            form => form.clone(),
        };
        Self { sort: self.sort, place: quote!((*#parameter)), form }
    }
}

impl Target {
    /// The type that a function takes a reference to, in order to read `view`.
    pub fn view_type(&self, view: &View) -> TokenStream {
        match &view.form {
            Form::Node => self.value_type(view.sort),
            Form::Element(list) => self.element_type(list),
            Form::Container(list) | Form::Slice(list) => {
                let element = self.element_type(list);
                quote!([#element])
            }
        }
    }

    fn element_type(&self, list: &ListLayout) -> TokenStream {
        let types = list.member_types.iter().map(|&ty| self.ty(ty));
        match list.container {
            Container::Map => quote!((#(&#types),*)),
            Container::Other => quote!(#(&#types)*),
            _ => quote!(#(#types)*),
        }
    }

    /// The same subtree in the form that functions take, and the statements that bring it there.
    pub fn passable(&self, view: &View) -> (TokenStream, View) {
        let Form::Container(list) = &view.form else { return (TokenStream::new(), view.clone()) };
        let container = &view.place;
        let private = self.private();
        let slice = self.fresh("slice");
        let value = match list.container {
            Container::Option => quote!(::core::option::Option::as_slice(&#container)),
            Container::Vec | Container::Slice(_) => quote!(&*#container),
            Container::Other | Container::Map => quote!(&*#private::entries(&#container)),
        };
        (quote!(let #slice = #value;), view.received(&slice))
    }

    fn spread(&self, view: &View) -> Spread {
        let mut spread = Spread::default();
        match &view.form {
            Form::Node => spread.add(&self.model.sorts[view.sort].layout, view.place.clone()),
            Form::Element(list) => spread.add(&list.element(), view.place.clone()),
            Form::Container(_) | Form::Slice(_) => {}
        }
        spread
    }

    /// The annotations of a node, in the order of [`Model::annotations`](crate::model::Model::annotations).
    pub fn annotations(&self, view: &View) -> Vec<Field> {
        self.spread(view).annotations
    }

    /// The member of `list` that `reference` points to the element of.
    fn member(&self, list: &ListLayout, reference: &Ident) -> View {
        let sorts = &self.signature().sorts;
        let sort = sorts.list(list.sort).map_or(list.sort, |(member, _)| member);
        let place = quote!((*#reference));
        if sorts.name(sort).is_none() && sorts.list(sort).is_none() {
            return View { sort, place, form: Form::Element(list.clone()) };
        }
        let mut spread = Spread::default();
        spread.add(&list.element(), place);
        spread.opened.children.swap_remove(0)
    }

    /// Prepares a loop over a view, unless it is no list.
    pub fn members(&self, view: &View) -> Option<Members> {
        let (prelude, view) = self.passable(view);
        let Form::Slice(list) = &view.form else { return None };
        let variable = self.fresh("element");
        Some(Members {
            prelude,
            slice: view.reference(),
            member: self.member(list, &variable),
            variable,
        })
    }

    pub fn cells(&self, list: SortId) -> Cells {
        let sorts = &self.signature().sorts;
        let own = &sorts[list].constructors;
        let cell = own[own.len() - 1];
        let rest = sorts[cell].children.last().copied().unwrap_or(list);
        Cells { member: cell.0, empty: own[0].0, end: sorts[rest].constructors[0].0 }
    }

    pub fn switch(&self, view: &View) -> Switch<'_> {
        let (prelude, view) = self.passable(view);
        Switch { target: self, view, prelude, arms: TokenStream::new() }
    }

    /// A `match` with the arm that `arm` gives for each constructor of a view.
    pub fn match_all(
        &self,
        view: &View,
        mut arm: impl FnMut(ConstructorId, Opened) -> TokenStream,
    ) -> TokenStream {
        let mut switch = self.switch(view);
        for &constructor in &self.signature().sorts[view.sort].constructors {
            switch.add(constructor, |opened| arm(constructor, opened));
        }
        let private = self.private();
        switch.finish(Some(quote!(#private::impossible())))
    }
}

impl Switch<'_> {
    /// Adds the arm for a constructor, whose body `body` makes of its fields and children.
    pub fn add(&mut self, constructor: ConstructorId, body: impl FnOnce(Opened) -> TokenStream) {
        let (pattern, opened) = match &self.view.form {
            Form::Slice(list) => self.cell(list, constructor),
            _ => self.variant(constructor),
        };
        let body = body(opened);
        self.arms.extend(quote!(#pattern => { #body }));
    }

    fn cell(&self, list: &ListLayout, constructor: ConstructorId) -> (TokenStream, Opened) {
        let [_, rest_sort] = self.target.signature()[constructor].children[..] else {
            return (quote!([]), Opened::default());
        };
        let first = self.target.fresh("first");
        let rest = self.target.fresh("rest");
        let children = vec![
            self.target.member(list, &first),
            View { sort: rest_sort, ..self.view.received(&rest) },
        ];
        (quote!([ref #first, ref #rest @ ..]), Opened { payloads: Vec::new(), children })
    }

    fn variant(&self, constructor: ConstructorId) -> (TokenStream, Opened) {
        let record = self.view.is_node().then(|| self.target.model.variant(constructor)).flatten();
        let Some(record) = record else {
            return (quote!(()), self.target.spread(&self.view).opened);
        };
        let mut spread = Spread::default();
        let mut fields = Vec::new();
        for (name, layout) in &record.fields {
            let name = member(name);
            let field = self.target.fresh("field");
            spread.add(layout, quote!((*#field)));
            fields.push(quote!(#name: ref #field));
        }
        let path = self.target.record_path(record.ty, record.variant.as_deref());
        (quote!(#path { #(#fields),* }), spread.opened)
    }

    /// The whole `match`. Without `otherwise`, it compiles only if the Rust type has no other variant.
    pub fn finish(self, otherwise: Option<TokenStream>) -> TokenStream {
        let Self { prelude, arms, .. } = &self;
        let scrutinee = match self.view.form {
            Form::Slice(_) => self.view.place.clone(),
            _ => self.target.spread(&self.view).variant.unwrap_or_else(|| quote!(())),
        };
        let otherwise = otherwise.map(|otherwise| quote!(_ => { #otherwise }));
        quote!({ #prelude match #scrutinee { #arms #otherwise } })
    }
}
