//! `ortholat analyze`.

use super::status::{Failure, Outcome};

/// Count the swaps of exact LLL, beside their bounds
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> Outcome {
    Err(Failure("analyze is not available yet".into()))
}
