//! `ortholat lll`.

use crate::{LllOptions, lll};

use super::{common::Common, input::Input, plot::Plot, status::Outcome};

/// A reduced basis of the lattice that the rows generate, zero rows first
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  echo '[[1 0 1345] [0 1 35] [0 0 154]]' | ortholat lll
  ortholat lll basis.txt -d 0.75 --transform --json")]
pub struct Args {
    /// The input is a Gram matrix, and so is the output
    #[arg(long)]
    gram: bool,
    /// Also print a unimodular U with U·input = basis (with --gram, U·input·Uᵀ), after it
    #[arg(long)]
    transform: bool,
    #[command(flatten)]
    plot: Plot,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    common: Common,
}

pub fn run(args: Args) -> Outcome {
    let common = &args.common;
    let mut options = LllOptions::default();
    options.common = common.options();
    options.gram = args.gram;
    options.transform = args.transform;
    let (generators, format) = args.input.vectors(common)?;

    let answer = lll(&generators, &options)?;

    common.report(&answer.report);
    args.plot.draw(&answer.report)?;
    let (basis, transform) = ((&answer.basis).into(), answer.transform.as_ref().into());
    common.print_answer(
        [("basis", basis), ("rank", answer.rank.into()), ("transform", transform)],
        format,
    )
}
