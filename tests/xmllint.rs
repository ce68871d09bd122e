//! The `mime` example beside `xmllint --valid`, on the database that `MIME_DATABASE` names.

#[path = "../examples/mime/schema.rs"]
mod schema;

use std::io::Write;
use std::process::{Command, Stdio};

use rand::prelude::*;
use tree_automata::xml::XmlErrorKind;

/// The exit code that `mime` should have, by xmllint's.
fn xmllint(document: &str) -> u8 {
    let mut command = Command::new("xmllint");
    let mut child = command
        .args(["--noout", "--nonet", "--valid", "-"])
        .stdin(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    // It stops reading at some errors.
    let _ = child.stdin.take().unwrap().write_all(document.as_bytes());
    match child.wait().unwrap().code() {
        Some(0) => 0,
        Some(3 | 4) => 1,
        _ => 2,
    }
}

fn ours(document: &str) -> u8 {
    schema::MimeInfo::validate_xml(document.as_bytes()).map_or_else(
        |error| if matches!(error.kind(), XmlErrorKind::Invalid(_)) { 1 } else { 2 },
        |()| 0,
    )
}

/// The lines of the element that begins at line `first`, which the file indents.
fn element(lines: &[&str], first: usize) -> std::ops::Range<usize> {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let is_last = |&line: &usize| {
        indent(lines[line]) == indent(lines[first])
            && (lines[line].contains("</") || lines[line].ends_with("/>"))
    };
    first..(first..).find(is_last).unwrap() + 1
}

#[test]
#[ignore = "needs xmllint and the MIME database"]
fn it_agrees_on_the_database_and_on_changed_copies() {
    let text = std::fs::read_to_string(std::env::var("MIME_DATABASE").expect("set MIME_DATABASE"))
        .unwrap();
    assert_eq!((ours(&text), xmllint(&text)), (0, 0));
    let (prolog, rest) = text.split_at(text.find("  <mime-type").unwrap());
    let types: Vec<&str> = rest
        .split_inclusive("</mime-type>\n")
        .filter(|part| part.contains("<mime-type") && !part.contains("<!--"))
        .collect();
    let (mut rng, mut counts) = (StdRng::seed_from_u64(7), [0; 3]);
    for _ in 0..600 {
        // Most translations are left out, so that a change is likely to hit something else.
        let all = types.sample(&mut rng, 2).flat_map(|part| part.lines());
        let mut lines: Vec<&str> =
            all.filter(|line| !line.contains("xml:lang") || line.contains("\"de\"")).collect();
        let starts = (0..lines.len()).filter(|&line| {
            lines[line].trim_start().strip_prefix('<').is_some_and(|rest| !rest.starts_with('/'))
        });
        let range = element(&lines, starts.choose(&mut rng).unwrap());
        let (copy, change) = (lines[range.clone()].to_vec(), rng.random_range(0..4));
        lines.drain(if change < 2 { range } else { 0..0 });
        let at = rng.random_range(0..=lines.len());
        lines.splice(
            at..at,
            [
                vec![],
                copy.clone(),
                copy,
                vec![*["stray", "&#65;", "<![CDATA[x]]>"].choose(&mut rng).unwrap()],
            ][change]
                .clone(),
        );
        let document = format!("{prolog}{}\n</mime-info>\n", lines.join("\n"));
        assert_eq!(ours(&document), xmllint(&document), "{}", lines.join("\n"));
        counts[usize::from(ours(&document))] += 1;
    }
    assert!(counts[0] > 100 && counts[1] > 100, "{counts:?}");
}
