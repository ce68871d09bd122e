//! The element structure of the shared MIME database, `freedesktop.org.xml`.

tree_automata_macros::hedge! {
    pub MimeInfo;
    final info;
    "mime-info"(mime_type+) -> info;
    "mime-type"(comment+ (acronym expanded)? detail*) -> mime_type;

    comment(#text?) -> comment;
    acronym(#text?) -> acronym;
    "expanded-acronym"(#text?) -> expanded;

    icon -> detail;
    "generic-icon" -> detail;
    glob -> detail;
    "root-XML" -> detail;
    alias -> detail;
    "sub-class-of" -> detail;
    magic(match+) -> detail;
    treemagic(treematch+) -> detail;

    match(match*) -> match;
    treematch(treematch*) -> treematch;
}
