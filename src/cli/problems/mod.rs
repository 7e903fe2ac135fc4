//! The commands that are built on kernels and reduction.

mod gcd;
mod hnf;
mod minpoly;
mod relation;
mod saturate;
mod search;
mod signed;
mod solve;

use signed::Signed;

use super::status::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {
    Gcd(Signed<gcd::Args>),
    Solve(solve::Args),
    Hnf(hnf::Args),
    Saturate(saturate::Args),
    Relation(Signed<relation::Args>),
    Minpoly(Signed<minpoly::Args>),
}

pub fn run(command: Command) -> Outcome {
    match command {
        Command::Gcd(Signed(args)) => gcd::run(args),
        Command::Solve(args) => solve::run(args),
        Command::Hnf(args) => hnf::run(args),
        Command::Saturate(args) => saturate::run(args),
        Command::Relation(Signed(args)) => relation::run(args),
        Command::Minpoly(Signed(args)) => minpoly::run(args),
    }
}
