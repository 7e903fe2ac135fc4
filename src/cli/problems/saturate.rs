//! `ortholat saturate`.

use crate::{SaturateOptions, saturate};

use super::super::{common::Common, input::Input, status::Outcome};

/// A reduced basis of all integer points in the span of the rows
#[derive(clap::Args)]
#[command(after_help = "\
The index of the rows' lattice in the result is a note on standard error, or a field of --json.

Example:
  echo '[[1 1 2] [1 -1 0]]' | ortholat saturate")]
pub struct Args {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    common: Common,
}

pub fn run(args: Args) -> Outcome {
    let common = &args.common;
    let mut options = SaturateOptions::default();
    options.common = common.options();
    let (matrix, format) = args.input.vectors(common)?;

    let answer = saturate(&matrix, &options)?;

    common.report(&answer.report);
    if !common.json {
        common.note(&format!("the index is {}", answer.index));
    }
    common.print_answer([("basis", (&answer.basis).into()), ("index", answer.index.into())], format)
}
