//! Timing, memory, and the outside world.

use std::hint::black_box;
use std::path::PathBuf;
use std::time::Instant;

/// The seconds of one call. Dropping its result is not counted.
pub fn once<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    let result = black_box(work());
    let seconds = start.elapsed().as_secs_f64();
    drop(result);
    // A large request makes glibc merge the small blocks just freed, so each run meets a tidy heap.
    black_box(Vec::<u8>::with_capacity(64 << 10));
    seconds
}

/// The least seconds of `runs` calls.
pub fn best<T>(runs: usize, mut work: impl FnMut() -> T) -> f64 {
    (0..runs).map(|_| once(&mut work)).fold(f64::INFINITY, f64::min)
}

/// The least seconds of each of two, called in turns so that both meet the same heap.
pub fn duel<A, B>(
    runs: usize,
    mut ours: impl FnMut() -> A,
    mut theirs: impl FnMut() -> B,
) -> (f64, f64) {
    (0..runs).fold((f64::INFINITY, f64::INFINITY), |(a, b), _| {
        (a.min(best(2, &mut ours)), b.min(best(2, &mut theirs)))
    })
}

/// Prints two times for `units` of work, and their ratio.
pub fn compare(what: &str, units: usize, (ours, theirs): (f64, f64), peer: &str) {
    let each = |seconds: f64| seconds * 1e9 / units as f64;
    let ratio = match ours < theirs {
        true => format!("{:.2} times faster", theirs / ours),
        false => format!("{:.2} times the time", ours / theirs),
    };
    println!("{what}: {:.2} ns a node; {peer} {:.2}; {ratio}", each(ours), each(theirs));
}

fn status_bytes(field: &str) -> Option<usize> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix(field))?;
    Some(line.trim_end_matches("kB").trim().parse::<usize>().ok()? << 10)
}

/// The result of `work`, and by how many bytes it made the resident memory grow. Linux only.
pub fn growth<T>(work: impl FnOnce() -> T) -> (T, usize) {
    let before = status_bytes("VmRSS:").unwrap_or(0);
    let result = work();
    (result, status_bytes("VmRSS:").unwrap_or(0).saturating_sub(before))
}

/// The path in an environment variable, or a notice that something is skipped.
pub fn path_from(variable: &str) -> Option<PathBuf> {
    let path = std::env::var_os(variable).map(PathBuf::from);
    if path.is_none() {
        println!("skipped in part or whole: {variable} is not set");
    }
    path
}

/// Builds one of the repository's examples in release mode, and gives its path.
pub fn example(name: &str) -> PathBuf {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let mut cargo = std::process::Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--release", "--example", name, "--target-dir", "target"]);
    assert!(cargo.current_dir(&root).status().unwrap().success());
    root.join("target/release/examples").join(name)
}
