//! The `tinsl` command.

mod bench;
mod check;
mod cpu;
mod emit;
mod engine;
mod explain;
mod explore;
mod failure;
mod gpu;
mod interrupt;
mod probe;
mod program;
mod render;
mod scene;
mod settings;
mod terminal;
mod timing;

use std::process::ExitCode;
use std::thread;

use clap::{Parser, Subcommand};

use crate::failure::{Failure, Result};

/// naga and the drivers recurse over expressions, and a main thread may have only 1 MiB.
const STACK_BYTES: usize = 128 << 20;

/// Checks, renders and inspects Tinsl image effects.
#[derive(Parser)]
#[command(name = "tinsl", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Reports errors and warnings
    Check(check::Arguments),
    /// Applies an effect to an image or a video
    Render(render::Arguments),
    /// Prints one pixel's value after every expression of every pass
    Probe(probe::Arguments),
    /// Shows the plan, and what was merged or dropped and why
    Explain(explain::Arguments),
    /// Times the optimised plan against the literal one
    Bench(bench::Arguments),
    /// Writes each pass as a shader file
    Emit(emit::Arguments),
    /// Measures each choice of static and dynamic options
    Explore(explore::Arguments),
}

fn main() -> ExitCode {
    let Arguments { command } = Arguments::parse();
    let outcome = match thread::Builder::new().stack_size(STACK_BYTES).spawn(|| run(command)) {
        Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => Err(Failure::fault(format!("cannot start a thread: {error}"))),
    };
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn run(command: Command) -> Result<()> {
    match command {
        Command::Check(arguments) => check::run(&arguments),
        Command::Render(arguments) => render::run(&arguments),
        Command::Probe(arguments) => probe::run(&arguments),
        Command::Explain(arguments) => explain::run(&arguments),
        Command::Bench(arguments) => bench::run(&arguments),
        Command::Emit(arguments) => emit::run(&arguments),
        Command::Explore(arguments) => explore::run(&arguments),
    }
}
