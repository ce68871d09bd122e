//! Removes raw HTML and images from a Markdown file: `markdown README.md`.

mod sanitize;
mod tree;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use markdown::ParseOptions;
use markdown::mdast::Node;
use tree_automata::Position;

use crate::sanitize::{Heading, Sanitize, Unwanted};
use crate::tree::{Mdast, MdastNode};

/// Prints the outline of a Markdown file without its raw HTML and images, and what was removed.
#[derive(Parser)]
#[command(name = "markdown")]
struct Arguments {
    /// A file in GitHub's flavor of Markdown
    file: PathBuf,
}

fn nodes<'t>(document: &'t Node, positions: &[Position]) -> Vec<&'t Node> {
    let found = positions.iter().filter_map(|position| Mdast::subtree(document, position));
    found.map(|MdastNode::Node(node)| node).collect()
}

fn describe(node: &Node) -> String {
    let what = match node {
        Node::Html(html) => format!("HTML {}", html.value.lines().next().unwrap_or_default()),
        Node::Image(image) => format!("image {}", image.url),
        Node::ImageReference(image) => format!("image [{}]", image.identifier),
        other => other.to_string(),
    };
    format!("line {}: {what}", node.position().map_or(0, |position| position.start.line))
}

fn report(text: &str) -> Result<String, String> {
    let document =
        markdown::to_mdast(text, &ParseOptions::gfm()).map_err(|error| error.to_string())?;
    let clean = Sanitize::apply(&document).map_err(|stuck| stuck.to_string())?;
    let mut report = "Outline\n".to_owned();
    for node in nodes(&clean, &Heading::matches(&clean)) {
        if let Node::Heading(heading) = node {
            report +=
                &format!("{}{}\n", "  ".repeat(heading.depth.into()), node.to_string().trim());
        }
    }
    let removed = nodes(&document, &Unwanted::matches(&document));
    report += &format!("Removed: {}\n", removed.len());
    for node in removed {
        report += &format!("  {}\n", describe(node));
    }
    Ok(report)
}

fn main() -> ExitCode {
    let path = Arguments::parse().file;
    match std::fs::read_to_string(&path)
        .map_err(|error| error.to_string())
        .and_then(|text| report(&text))
    {
        Ok(report) => {
            print!("{report}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{}: {error}", path.display());
            ExitCode::from(2)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::report;

    #[test]
    fn html_and_images_are_removed_at_any_depth() {
        let text = "# Title ![logo](a.png)\n\n<div>\n\n> - [*![b][ref]*](link)\n\n## Part <br>\n\n[ref]: b.png\n";
        let expected = "Outline\n  Title\n    Part\nRemoved: 4\n  line 1: image a.png\n  line 3: HTML <div>\n  \
                        line 5: image [ref]\n  line 7: HTML <br>\n";
        assert_eq!(report(text).unwrap(), expected);
    }

    #[test]
    fn the_outline_of_the_manual_has_each_heading() {
        for page in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/docs")).unwrap() {
            let text = std::fs::read_to_string(page.unwrap().path()).unwrap();
            let outside_code = text.split("\n```").step_by(2).flat_map(str::lines);
            let headings: Vec<String> = outside_code
                .filter(|line| line.starts_with('#'))
                .map(|line| line.replace(['#', '`', '*'], ""))
                .collect();
            let report = report(&text).unwrap();
            let outline: Vec<&str> = report
                .lines()
                .skip(1)
                .take_while(|line| line.starts_with(' '))
                .map(str::trim)
                .collect();
            assert_eq!(outline, headings.iter().map(|heading| heading.trim()).collect::<Vec<_>>());
        }
    }
}
