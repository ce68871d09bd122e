//! One line of progress on a terminal, for work that takes over half a second.

use std::io::IsTerminal;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use tree_automata::Limits;

/// Erases the line when it is dropped. It holds when the line is next due, and whether it is shown.
pub struct Line(Arc<Mutex<(Instant, bool)>>);

const ERASE: &str = "\r\x1b[K";

pub fn show(limits: Limits) -> (Limits, Line) {
    let state = Arc::new(Mutex::new((Instant::now() + Duration::from_millis(500), false)));
    let line = Line(state.clone());
    if !std::io::stderr().is_terminal() {
        return (limits, line);
    }
    let limits = limits.with_progress(move |progress| {
        if let Some(mut state) = state.lock().ok().filter(|state| Instant::now() >= state.0) {
            *state = (Instant::now() + Duration::from_millis(100), true);
            let (steps, memory) = (progress.steps() / 1_000_000, progress.memory() >> 20);
            eprint!("{ERASE}{}: {steps} million steps, {memory} MiB", progress.operation());
        }
    });
    (limits, line)
}

impl Drop for Line {
    fn drop(&mut self) {
        if self.0.lock().is_ok_and(|state| state.1) {
            eprint!("{ERASE}");
        }
    }
}
