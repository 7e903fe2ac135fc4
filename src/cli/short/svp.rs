//! `ortholat svp`.

use crate::{Matrix, Rational, SvpOptions, svp};

use super::{
    super::{common::Common, input::Input, numbers, status::Outcome},
    search::{Search, announcing, conclude},
};

/// A shortest non-zero vector, proved
#[derive(clap::Args)]
#[command(after_help = "\
Prints the vector. With --json, also its coefficients and its squared norm.

Examples:
  echo '[[101 0 0] [37 1 0] [62 0 1]]' | ortholat svp
  ortholat svp challenge.txt --goal 2600^2 --json")]
pub struct Args {
    /// The input is a Gram matrix, and the vector is its coefficients
    #[arg(long)]
    gram: bool,
    /// Far sooner, without proof
    #[arg(long)]
    likely: bool,
    /// The first vector of squared norm at most N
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
    let options = SvpOptions {
        common: announcing(common, advice),
        search: args.search.options(),
        gram,
        likely,
        goal,
    };
    let (generators, format) = args.input.vectors(common)?;

    let answer = svp(&generators, &options)?;

    common.report(&answer.report);
    if common.json {
        common.print_json([
            ("status", answer.status.name().into()),
            ("vector", answer.vector.into()),
            ("coefficients", answer.coefficients.into()),
            ("norm_squared", answer.norm_squared.into()),
            ("proved", answer.proved.into()),
        ])?;
    } else {
        common.print_vectors(
            &answer.vector.map(|vector| Matrix::from_rows([vector])).transpose()?,
            format,
        )?;
    }
    Ok(conclude(answer.status, answer.proved, "shortest", common))
}
