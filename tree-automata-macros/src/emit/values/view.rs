//! Reads a Rust value as a tree.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use tree_automata::__private::expand::{ConstructorId, SortId};

use crate::emit::member;
use crate::model::{Container, Layout, ListLayout, Pointer, SlotId, Target};

/// A subtree of the input, in a place that the generated code can name.
#[derive(Clone)]
pub struct View {
    pub sort: SortId,
    pub(super) place: TokenStream,
    pub(super) form: Form,
    /// Whether references into it are mutable.
    pub(super) is_mutable: bool,
}

#[derive(Clone)]
pub(super) enum Form {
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

/// One arm of a [`Switch`].
struct Case {
    pattern: TokenStream,
    bindings: Vec<Ident>,
    opened: Opened,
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
struct Spread {
    opened: Opened,
    annotations: Vec<Field>,
    variant: Option<TokenStream>,
    /// If its parts are to be changed, the function that makes a pointer the only one to its target.
    unique: Option<TokenStream>,
}

impl Spread {
    fn new(target: &Target, is_mutable: bool) -> Self {
        let private = target.private();
        let unique = is_mutable.then(|| quote!(#private::Pointer::unique));
        Self { opened: Opened::default(), annotations: Vec::new(), variant: None, unique }
    }

    fn add(&mut self, layout: &Layout, place: TokenStream) {
        let is_mutable = self.unique.is_some();
        let reference = if is_mutable { quote!(&mut #place) } else { quote!(&#place) };
        match layout {
            Layout::Payload(slot) => self.opened.payloads.push(Field { slot: *slot, reference }),
            Layout::Annotation(slot) => self.annotations.push(Field { slot: *slot, reference }),
            Layout::Node(sort) => {
                self.opened.children.push(View { sort: *sort, place, form: Form::Node, is_mutable })
            }
            Layout::List(list) => {
                let form = Form::Container((**list).clone());
                self.opened.children.push(View { sort: list.sort, place, form, is_mutable });
            }
            Layout::Variant => self.variant = Some(place),
            Layout::Pointer(pointer, inner) => {
                match self.unique.clone().filter(|_| *pointer != Pointer::Box) {
                    Some(unique) => self.add(inner, quote!((*#unique(#reference)))),
                    None => self.add(inner, quote!((*#place))),
                }
            }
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
        Self { sort, place: quote!((*#reference)), form: Form::Node, is_mutable: false }
    }

    /// A reference to it.
    pub fn reference(&self) -> TokenStream {
        let place = &self.place;
        let mutability = self.mutability();
        quote!(&#mutability #place)
    }

    fn mutability(&self) -> Option<TokenStream> {
        self.is_mutable.then(|| quote!(mut))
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
        Self { sort: self.sort, place: quote!((*#parameter)), form, is_mutable: false }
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

    pub(super) fn element_type(&self, list: &ListLayout) -> TokenStream {
        let types = list.member_types.iter().map(|&ty| self.ty(ty));
        match list.container {
            Container::Map => quote!((#(&#types),*)),
            Container::Other => quote!(#(&#types)*),
            _ if types.len() > 1 => quote!((#(#types),*)),
            _ => quote!(#(#types)*),
        }
    }

    /// The same subtree in the form that functions take, and the statements that bring it there.
    pub fn passable(&self, view: &View) -> (TokenStream, View) {
        let Form::Container(list) = &view.form else { return (TokenStream::new(), view.clone()) };
        let container = &view.place;
        let private = self.private();
        let slice = self.fresh("slice");
        let mutability = view.mutability();
        let value = match list.container {
            Container::Option if view.is_mutable => {
                quote!(::core::option::Option::as_mut_slice(&mut #container))
            }
            Container::Option => quote!(::core::option::Option::as_slice(&#container)),
            Container::Vec | Container::Slice(_) => quote!(&#mutability *#container),
            Container::Other | Container::Map => quote!(&*#private::entries(&#container)),
        };
        (
            quote!(let #slice = #value;),
            View { is_mutable: view.is_mutable, ..view.received(&slice) },
        )
    }

    fn spread(&self, view: &View) -> Spread {
        let mut spread = Spread::new(self, view.is_mutable);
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
    pub(super) fn member(&self, list: &ListLayout, reference: &Ident, is_mutable: bool) -> View {
        let sorts = &self.signature().sorts;
        let sort = sorts.list(list.sort).map_or(list.sort, |(member, _)| member);
        let place = quote!((*#reference));
        if sorts.name(sort).is_none() && sorts.list(sort).is_none() {
            return View { sort, place, form: Form::Element(list.clone()), is_mutable };
        }
        let mut spread = Spread::new(self, is_mutable);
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
            member: self.member(list, &variable, view.is_mutable),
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
        let Case { pattern, opened, .. } = self.case(constructor);
        let body = body(opened);
        self.arms.extend(quote!(#pattern => { #body }));
    }

    /// In place of a `match`, statements that open a view which is known to have this constructor.
    pub(super) fn into_let(self, constructor: ConstructorId) -> (TokenStream, Opened) {
        let Case { pattern, bindings, opened } = self.case(constructor);
        let private = self.target.private();
        let prelude = &self.prelude;
        let scrutinee = self.scrutinee();
        let bindings = quote!((#(#bindings,)*));
        (
            quote!(#prelude let #bindings = match #scrutinee { #pattern => #bindings, _ => #private::impossible() };),
            opened,
        )
    }

    fn case(&self, constructor: ConstructorId) -> Case {
        match &self.view.form {
            Form::Slice(list) => self.cell(list, constructor),
            _ => self.variant(constructor),
        }
    }

    fn cell(&self, list: &ListLayout, constructor: ConstructorId) -> Case {
        let [_, sort] = self.target.signature()[constructor].children[..] else {
            return Case { pattern: quote!([]), bindings: Vec::new(), opened: Opened::default() };
        };
        let [first, rest] = ["first", "rest"].map(|purpose| self.target.fresh(purpose));
        let is_mutable = self.view.is_mutable;
        let mutability = self.view.mutability();
        let children = vec![
            self.target.member(list, &first, is_mutable),
            View { sort, is_mutable, ..self.view.received(&rest) },
        ];
        let pattern = quote!([ref #mutability #first, ref #mutability #rest @ ..]);
        Case {
            pattern,
            bindings: vec![first, rest],
            opened: Opened { payloads: Vec::new(), children },
        }
    }

    fn variant(&self, constructor: ConstructorId) -> Case {
        let record = self.view.is_node().then(|| self.target.model.variant(constructor)).flatten();
        let Some(record) = record else {
            return Case {
                pattern: quote!(()),
                bindings: Vec::new(),
                opened: self.target.spread(&self.view).opened,
            };
        };
        let mutability = self.view.mutability();
        let mut spread = Spread::new(self.target, self.view.is_mutable);
        let bindings: Vec<Ident> =
            record.fields.iter().map(|_| self.target.fresh("field")).collect();
        for ((_, layout), field) in record.fields.iter().zip(&bindings) {
            spread.add(layout, quote!((*#field)));
        }
        let names = record.fields.iter().map(|(name, _)| member(name));
        let path = self.target.record_path(record.ty, record.variant.as_deref());
        Case {
            pattern: quote!(#path { #(#names: ref #mutability #bindings),* }),
            bindings,
            opened: spread.opened,
        }
    }

    fn scrutinee(&self) -> TokenStream {
        match self.view.form {
            Form::Slice(_) => self.view.place.clone(),
            _ => self.target.spread(&self.view).variant.unwrap_or_else(|| quote!(())),
        }
    }

    /// The whole `match`. Without `otherwise`, it compiles only if the Rust type has no other variant.
    pub fn finish(self, otherwise: Option<TokenStream>) -> TokenStream {
        let Self { prelude, arms, .. } = &self;
        let scrutinee = self.scrutinee();
        let otherwise = otherwise.map(|otherwise| quote!(_ => { #otherwise }));
        quote!({ #prelude match #scrutinee { #arms #otherwise } })
    }
}
