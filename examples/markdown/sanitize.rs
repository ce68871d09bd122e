//! Removes raw HTML and images, with a proof that none can remain.

use tree_automata_macros::{prove, rtg, td_transducer};

use crate::tree::Mdast;

rtg! {
    /// A node that is to be removed.
    pub Unwanted: Mdast;
    start U;
    U -> html | image | image_reference;
}

rtg! {
    /// A whole document.
    Document: Mdast;
    start D;
    D -> root(_);
}

rtg! { pub Heading: Mdast; start H; H -> heading(_); }

td_transducer! {
    pub Sanitize: Mdast -> Mdast;
    partial;
    start document;
    document(root{position}(children)) -> root{position}(q(children));
    q(html) -> [];
    q(image) -> [];
    q(image_reference) -> [];
    q(_) -> _;
}

prove! {
    Sanitize(Mdast) <= !contains(Unwanted);
    Document <= domain(Sanitize);
}
