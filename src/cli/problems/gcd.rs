//! `ortholat gcd`.

use crate::{Format, GcdOptions, Matrix, gcd};

use super::super::{
    common::Common,
    list::list,
    numbers,
    status::{Failure, Outcome, Status},
};

/// The gcd of integers, and short multipliers that combine them to it
#[derive(clap::Parser)]
#[command(
    bin_name = "ortholat gcd",
    after_help = "\
Prints the gcd, then the multipliers. With --json, also a reduced basis of the kernel.

Examples:
  ortholat gcd 116085838 181081878 314252913 10346840
  ortholat gcd @numbers.txt --json"
)]
pub struct Args {
    /// Integers, or @FILE
    #[arg(required = true)]
    numbers: Vec<String>,
    /// Reduce the kernel as `bkz` does with blocks of B
    #[arg(short, long, value_name = "B", value_parser = numbers::count)]
    block: Option<usize>,
    #[command(flatten)]
    common: Common,
}

pub fn run(args: Args) -> Outcome {
    let common = &args.common;
    let mut options = GcdOptions::default();
    options.common = common.options();
    options.block = args.block;
    let typed: Vec<String> = args.numbers.iter().map(|text| text.replace('−', "-")).collect();
    let numbers = list(&typed, common)?;
    if let Some(fraction) = numbers.iter().find(|x| !x.is_int()) {
        return Err(Failure(format!("expected integers, found {fraction}")));
    }
    let integers: Vec<_> = numbers.into_iter().map(|x| x.into_parts().0).collect();

    let answer = gcd(&integers, &options)?;

    common.report(&answer.report);
    if common.json {
        common.print_json([
            ("gcd", answer.gcd.into()),
            ("multipliers", answer.multipliers.into()),
            ("kernel", (&answer.kernel).into()),
        ])?;
    } else {
        let multipliers = Matrix::from_rows([answer.multipliers])?;
        common.print(|out| {
            writeln!(out, "{}", answer.gcd)?;
            common.write_vectors(out, &multipliers, Format::Plain)
        })?;
    }
    Ok(Status::Answer)
}
