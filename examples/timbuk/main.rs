//! Computes with tree automata in Timbuk files. Run it with `--help`.

mod commands;
mod progress;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;
use commands::Command;
use tree_automata::Limits;

/// Computes with tree automata in Timbuk files.
///
/// A file named `-` is standard input. The exit code is 0 for any answer, and 2 for bad input or
/// a limit that was passed.
#[derive(Parser)]
#[command(name = "timbuk")]
struct Arguments {
    /// Prints the seconds spent after parsing, as the last word on standard error
    #[arg(long, global = true)]
    time: bool,
    /// The most elementary steps [default: 2000000000]
    #[arg(long, global = true, value_name = "N")]
    steps: Option<u64>,
    /// The most bytes to store [default: 1073741824]
    #[arg(long, global = true, value_name = "BYTES")]
    memory: Option<u64>,
    /// The most sets of states [default: 200000]
    #[arg(long, global = true, value_name = "N")]
    subsets: Option<u64>,
    #[command(subcommand)]
    command: Command,
}

fn run(arguments: &Arguments) -> Result<(), String> {
    let mut limits = arguments.steps.into_iter().fold(Limits::default(), Limits::with_steps);
    limits = arguments.memory.into_iter().fold(limits, Limits::with_memory);
    limits = arguments.subsets.into_iter().fold(limits, Limits::with_subsets);
    let automata = arguments.command.load()?;
    let (limits, line) = progress::show(limits);
    let start = Instant::now();
    let answer = arguments.command.run(&automata, &limits);
    let seconds = start.elapsed().as_secs_f64();
    drop(line);
    let text = answer.map_err(|error| error.to_string().replace("`Limits::with_", "`--"))?;
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            return Err(format!("standard output: {error}"));
        }
        _ if arguments.time => eprintln!("seconds: {seconds:.6}"),
        _ => {}
    }
    Ok(())
}

fn main() -> ExitCode {
    run(&Arguments::parse()).map_or_else(
        |message| {
            eprintln!("error: {message}");
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}
