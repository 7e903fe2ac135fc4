//! `ortholat hnf`.

use crate::{HnfOptions, hnf};

use super::super::{common::Common, input::Input, status::Outcome};

/// The row Hermite normal form, zero rows last
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  echo '[[5 8 12] [0 0 1]]' | ortholat hnf
  ortholat hnf generators.txt --transform --json")]
pub struct Args {
    /// Also print a short unimodular U with U·input = form, after the form
    #[arg(long)]
    transform: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    common: Common,
}

pub fn run(args: Args) -> Outcome {
    let common = &args.common;
    let mut options = HnfOptions::default();
    options.common = common.options();
    options.transform = args.transform;
    let (matrix, format) = args.input.vectors(common)?;

    let answer = hnf(&matrix, &options)?;

    common.report(&answer.report);
    let (form, transform) = ((&answer.hnf).into(), answer.transform.as_ref().into());
    common.print_answer(
        [("hnf", form), ("rank", answer.rank.into()), ("transform", transform)],
        format,
    )
}
