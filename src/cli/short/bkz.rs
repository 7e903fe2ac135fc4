//! `ortholat bkz`.

use crate::{BkzOptions, Rational, bkz};

use super::{
    super::{common::Common, input::Input, numbers, plot::Plot, status::Outcome},
    search::{Search, conclude},
};

/// A basis as good as BKZ gives, proved LLL-reduced, zero rows first
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ortholat bkz basis.txt -b 40
  ortholat bkz basis.txt -b 80 --goal 10^7 --time-limit 3600 --checkpoint basis.work")]
pub struct Args {
    /// The block size
    #[arg(short, long, value_name = "B", value_parser = numbers::count)]
    block: usize,
    /// The tours with blocks of B [default: while they gain]
    #[arg(long, value_name = "T", value_parser = numbers::count)]
    tours: Option<usize>,
    /// Stop once the first vector's squared norm is at most N; exit with 3 if it is not
    #[arg(long, value_name = "N", value_parser = numbers::rational, allow_negative_numbers = true)]
    goal: Option<Rational>,
    /// The input is a Gram matrix, and so is the output
    #[arg(long)]
    gram: bool,
    /// Also print a unimodular U with U·input = basis (with --gram, U·input·Uᵀ), after it
    #[arg(long)]
    transform: bool,
    #[command(flatten)]
    plot: Plot,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    common: Common,
}

pub fn run(args: Args) -> Outcome {
    let Args { block, tours, goal, gram, transform, ref common, .. } = args;
    let options = BkzOptions {
        common: common.options(),
        search: args.search.options(),
        tours,
        goal,
        gram,
        transform,
    };
    let (generators, format) = args.input.vectors(common)?;

    let answer = bkz(&generators, block, &options)?;

    common.report(&answer.report);
    args.plot.draw(&answer.report)?;
    let fields = [
        ("status", answer.status.name().into()),
        ("basis", (&answer.basis).into()),
        ("rank", answer.rank.into()),
        ("transform", answer.transform.as_ref().into()),
    ];
    common.print_answer(fields, format)?;
    Ok(conclude(answer.status, true, "", common))
}
