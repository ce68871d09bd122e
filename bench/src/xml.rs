//! The `mime` example beside `xmllint --stream --valid`, as whole processes.

use std::path::Path;
use std::process::Command;

use crate::measure::{best, example, path_from};

/// The least seconds of a process that must succeed, and its peak KiB.
fn measure(runs: usize, program: &Path, options: &[&str], file: &Path) -> (f64, u64) {
    let mut peak = 0;
    let seconds = best(runs, || {
        let output = Command::new("time")
            .args(["-f", "%M"])
            .arg(program)
            .args(options)
            .arg(file)
            .output()
            .unwrap();
        assert!(output.status.success());
        peak = String::from_utf8_lossy(&output.stderr).trim().parse().unwrap();
    });
    (seconds, peak)
}

pub fn run() {
    let Some(original) = path_from("MIME_DATABASE") else { return };
    let (text, large) = (
        std::fs::read_to_string(&original).unwrap(),
        std::env::temp_dir().join("tree-automata-bench.xml"),
    );
    let (first, end) = (text.find("<mime-type").unwrap(), text.rfind("</mime-info>").unwrap());
    std::fs::write(&large, [&text[..first], &text[first..end].repeat(100), &text[end..]].concat())
        .unwrap();
    let mime = example("mime");
    for (file, runs) in [(&original, 10), (&large, 2)] {
        let ours = measure(runs, &mime, &[], file);
        let theirs = measure(
            runs,
            Path::new("xmllint"),
            &["--noout", "--nonet", "--stream", "--valid"],
            file,
        );
        let (size, ratio) = (file.metadata().unwrap().len() as f64 / 1e6, theirs.0 / ours.0);
        println!(
            "{size:.1} MB: {:.0} ms in {} KiB; xmllint {:.0} ms in {} KiB; {ratio:.1} times faster",
            ours.0 * 1e3,
            ours.1,
            theirs.0 * 1e3,
            theirs.1
        );
    }
    std::fs::remove_file(large).unwrap();
}
