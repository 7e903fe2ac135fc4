//! The command line, which the binary and the Python package both run. Its jobs are the library's public
//! functions.

mod analyze;
mod check;
mod common;
mod completions;
mod file;
mod input;
mod interrupt;
mod json;
mod kernel;
mod list;
mod lll;
mod numbers;
mod output;
mod plot;
mod problems;
mod progress;
mod short;
mod source;
mod status;

use std::{ffi::OsString, io::Write};

use clap::{CommandFactory, Parser, Subcommand};

use status::{Failure, Outcome, Status};

/// Proved LLL-reduced bases of integer kernels and other lattices
#[derive(Parser)]
#[command(name = "ortholat", bin_name = "ortholat", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
Example:
  echo '[[6 10 15]]' | ortholat kernel

Vectors are rows. The input's format is detected. `ortholat COMMAND --help` has more examples.

Exit status: 0 an answer; 1 a proved \"no\"; 2 bad input or usage, or past a limit;
3 undecided at the given precision, or in the given time; 130 interrupted.";

#[derive(Subcommand)]
enum Command {
    Kernel(kernel::Args),
    Lll(lll::Args),
    Check(check::Args),
    Analyze(analyze::Args),
    #[command(flatten)]
    Problem(problems::Command),
    #[command(flatten)]
    Short(short::Command),
    Completions(completions::Args),
}

/// Runs the command line `args`, the program's name first, and returns the exit status with all
/// output flushed. Ctrl-C ends the process.
pub fn run(args: impl IntoIterator<Item = OsString>) -> u8 {
    let outcome = match Cli::try_parse_from(args) {
        Ok(cli) => dispatch(cli.command),
        Err(usage) if usage.use_stderr() => {
            drop(usage.print());
            return status::FAILED;
        }
        Err(help) => {
            let printed = help.print().and_then(|()| std::io::stdout().flush());
            output::finish_stdout(printed).map(|()| Status::Answer)
        }
    };
    progress::clear();
    match outcome {
        Ok(status) => status as u8,
        Err(Failure(message)) => {
            status::tell(&format!("ortholat: {message}"));
            status::FAILED
        }
    }
}

fn dispatch(command: Command) -> Outcome {
    interrupt::install();
    match command {
        Command::Kernel(args) => kernel::run(args),
        Command::Lll(args) => lll::run(args),
        Command::Check(args) => check::run(args),
        Command::Analyze(args) => analyze::run(args),
        Command::Problem(command) => problems::run(command),
        Command::Short(command) => short::run(command),
        Command::Completions(args) => completions::run(args, Cli::command()),
    }
}
