//! The commands that go past LLL.

mod bkz;
mod cvp;
mod enumerate;
mod search;
mod svp;
mod targets;

use super::status::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    Bkz(bkz::Args),
    Svp(svp::Args),
    Cvp(cvp::Args),
    Enumerate(enumerate::Args),
}

pub fn run(command: Command) -> Outcome {
    match command {
        Command::Bkz(args) => bkz::run(args),
        Command::Svp(args) => svp::run(args),
        Command::Cvp(args) => cvp::run(args),
        Command::Enumerate(args) => enumerate::run(args),
    }
}
