//! People and groups (Drewes, Lecture Notes on Tree Automata, chapter V, Example 4), and a change of
//! that schema which is proved to keep old documents valid.

use tree_automata::{Limits, xml};
use tree_automata_macros::{hedge, prove};

hedge! {
    /// A group has one identifier, anywhere among its members.
    Groups;
    final group;
    G((group | person)* id (group | person)*) -> group;
    P(first+ last) -> person;
    F -> first;
    L -> last;
    ID -> id;
}

hedge! {
    /// A person may now have an identifier, and no first name.
    Relaxed;
    final group;
    G((group | person)* id (group | person)*) -> group;
    P(id? first* last) -> person;
    F -> first;
    L -> last;
    ID -> id;
}

prove! { Groups <= Relaxed; }

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let valid = "<G><G><P><F/><L/></P><ID/></G><P><F/><F/><L/></P><P><F/><L/></P><ID/></G>";
    for document in [valid, "<G>\n  <ID/>\n  <P><L/><F/></P>\n</G>"] {
        println!(
            "{document}\n    {}",
            Groups::validate_xml(document.as_bytes())
                .map_or_else(|error| error.to_string(), |()| "valid".to_owned())
        );
    }
    let limits = Limits::default();
    if let Some(tree) =
        Relaxed::automaton().check_inclusion(Groups::automaton(), &limits)?.counterexample()
    {
        println!("Only the new schema accepts {}", xml::write(&tree, &limits)?);
    }
    Ok(())
}
