//! `ortholat relation`.

use crate::{RelationOptions, relation};

use super::{
    super::{common::Common, status::Outcome},
    search::{self, Search},
};

/// Integers c with c₁·X₁ + c₂·X₂ + … = 0, for real or complex numbers
#[derive(clap::Parser)]
#[command(
    bin_name = "ortholat relation",
    after_help = "\
A decimal is right to within one unit of its last digit; integers and fractions are exact.
Exit status: 0 found; 1 none below a proved norm; 3 too few digits to exclude --max-coeff.

Examples:
  ortholat relation 0.78539816339744831 0.19739555984988076 0.00418407600207472
  ortholat relation @constants.txt --max-coeff 10^6 --json"
)]
pub struct Args {
    /// Numbers such as -1.25e-3, 22/7 or 1.5+0.25i, or @FILE
    #[arg(required = true)]
    numbers: Vec<String>,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    common: Common,
}

pub fn run(args: Args) -> Outcome {
    let mut options = RelationOptions::default();
    options.common = args.common.options();
    options.max_coeff = args.search.max_coeff.clone();
    options.digits = args.search.digits;
    let answer = relation(&search::approximations(&args.numbers)?, &options)?;
    args.search.print(answer, &args.numbers, &args.common)
}
