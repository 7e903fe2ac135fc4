//! `ortholat minpoly`.

use crate::{MinpolyOptions, minpoly};

use super::{
    super::{
        common::Common,
        numbers,
        status::{Failure, Outcome},
    },
    search::{self, Search},
};

/// The minimal polynomial of a real or complex number
#[derive(clap::Parser)]
#[command(
    bin_name = "ortholat minpoly",
    after_help = "\
A decimal is right to within one unit of its last digit; integers and fractions are exact.
With --to or --json, the coefficients are listed from the constant term up.
Exit status: 0 found; 1 none below a proved norm; 3 too few digits to exclude --max-coeff.

Examples:
  ortholat minpoly 3.14626436994197234233
  ortholat minpoly @digits.txt --degree 100"
)]
pub struct Args {
    /// A number such as -1.25e-3 or 1.5+0.25i, or @FILE
    #[arg(required = true, value_name = "X")]
    numbers: Vec<String>,
    /// The highest degree [default: as high as the digits allow, up to 500]
    #[arg(long, value_name = "D", value_parser = numbers::count)]
    degree: Option<usize>,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    common: Common,
}

pub fn run(args: Args) -> Outcome {
    let mut options = MinpolyOptions::default();
    options.common = args.common.options();
    options.degree = args.degree;
    options.max_coeff = args.search.max_coeff.clone();
    options.digits = args.search.digits;
    let numbers = search::approximations(&args.numbers)?;
    let [number] = numbers.as_slice() else {
        return Err(Failure(format!("expected one number, found {}", numbers.len())));
    };
    args.search.print(minpoly(number, &options)?, &args.numbers, &args.common)
}
