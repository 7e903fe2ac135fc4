//! `ortholat cvp`.

use crate::{CvpOptions, Rational, cvp};

use super::{
    super::{common::Common, input::Input, numbers, status::Outcome},
    search::{Search, announcing, conclude},
    targets::targets,
};

/// A closest vector to each target, proved
#[derive(clap::Args)]
#[command(after_help = "\
Prints a vector for each target. With --json, also their coefficients and squared distances.

Examples:
  echo '[[5 0] [2 3]]' | ortholat cvp --target 15/2,4
  ortholat cvp basis.txt --target @points.csv --likely")]
pub struct Args {
    /// A vector as in 1,2/3,-0.5, a matrix of them, or @FILE
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    target: String,
    /// The input is a Gram matrix; targets and vectors are coefficients
    #[arg(long)]
    gram: bool,
    /// Far sooner, without proof
    #[arg(long)]
    likely: bool,
    /// The first vector within the squared distance N
    #[arg(long, value_name = "N", value_parser = numbers::rational, allow_negative_numbers = true)]
    goal: Option<Rational>,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    common: Common,
}

pub fn run(args: Args) -> Outcome {
    let Args { gram, likely, goal, ref common, .. } = args;
    let advice = "--likely is far sooner, without proof";
    let options = CvpOptions {
        common: announcing(common, advice),
        search: args.search.options(),
        gram,
        likely,
        goal,
    };
    let (generators, format) = args.input.vectors(common)?;

    let answer = cvp(&generators, &targets(&args.target, generators.ncols(), common)?, &options)?;

    common.report(&answer.report);
    if common.json {
        common.print_json([
            ("status", answer.status.name().into()),
            ("vectors", (&answer.vectors).into()),
            ("coefficients", (&answer.coefficients).into()),
            ("distances_squared", answer.distances_squared.into()),
            ("proved", answer.proved.into()),
        ])?;
    } else {
        common.print_vectors([&answer.vectors], format)?;
    }
    Ok(conclude(answer.status, answer.proved, "closest", common))
}
