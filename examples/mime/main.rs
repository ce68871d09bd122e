//! Validates a shared MIME database: `mime /usr/share/mime/packages/freedesktop.org.xml`.

mod schema;

use std::fs::File;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use tree_automata::xml::XmlErrorKind;

/// Checks the elements and text of a shared MIME database, but not its attributes.
///
/// The exit code is 0 if it is valid, 1 if it is invalid, and 2 if it cannot be read as XML.
#[derive(Parser)]
#[command(name = "mime")]
struct Arguments {
    /// Such as /usr/share/mime/packages/freedesktop.org.xml
    file: PathBuf,
}

fn main() -> ExitCode {
    let path = Arguments::parse().file;
    let (code, message) = match File::open(&path).map(schema::MimeInfo::validate_xml) {
        Ok(Ok(())) => {
            println!("{}: valid", path.display());
            return ExitCode::SUCCESS;
        }
        Ok(Err(error)) if matches!(error.kind(), XmlErrorKind::Invalid(_)) => {
            (1, error.to_string())
        }
        Ok(Err(error)) => (2, error.to_string()),
        Err(error) => (2, error.to_string()),
    };
    eprintln!("{}: {message}", path.display());
    ExitCode::from(code)
}
