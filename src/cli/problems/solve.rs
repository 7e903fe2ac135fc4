//! `ortholat solve`.

use crate::{Integer, Matrix, Rational, SolveOptions, solve};

use super::super::{
    common::Common,
    input::Input,
    list::list,
    numbers,
    status::{Failure, Outcome, Status},
};

/// A short integer x with M·x = b, and a reduced basis of the kernel
#[derive(clap::Args)]
#[command(after_help = "\
Prints the solution, then the kernel. If there is no solution it prints a witness, a y with y·M
integral and y·b not, and exits with status 1.

Examples:
  echo '[[6 10 15]]' | ortholat solve --rhs 1
  ortholat solve system.txt --mod 360 --json")]
pub struct Args {
    /// b, as in 1,2,3, or @FILE [default: the last column; with --left, the last row]
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    rhs: Option<String>,
    /// Solve x·M = b instead
    #[arg(long)]
    left: bool,
    /// Solve modulo N, which may be composite
    #[arg(long = "mod", value_name = "N", value_parser = numbers::integer)]
    #[arg(allow_negative_numbers = true)]
    modulus: Option<Integer>,
    /// Reduce the kernel as `bkz` does with blocks of B
    #[arg(short, long, value_name = "B", value_parser = numbers::count)]
    block: Option<usize>,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    common: Common,
}

pub fn run(args: Args) -> Outcome {
    let common = &args.common;
    let mut options = SolveOptions::default();
    options.common = common.options();
    options.block = args.block;
    options.modulus = args.modulus;
    let (matrix, format) = args.input.matrix(common)?;
    let matrix = if args.left { matrix.transpose() } else { matrix };
    let (matrix, rhs) = match &args.rhs {
        Some(rhs) => (matrix, list(&[rhs], common)?),
        None => split_last_column(&matrix)?,
    };

    let answer = solve(&matrix, &rhs, &options)?;

    common.report(&answer.report);
    let solved = answer.solution.is_some();
    if common.json {
        common.print_json([
            ("status", if solved { "solved" } else { "none" }.into()),
            ("solution", answer.solution.into()),
            ("kernel", (&answer.kernel).into()),
            ("witness", answer.witness.into()),
        ])?;
    } else if solved {
        common.print_vectors([&Matrix::from_rows(answer.solution)?, &answer.kernel], format)?;
    } else {
        let product = if args.left { "M·y" } else { "y·M" };
        common.note(&format!("no solution: for this y, {product} is integral and y·b is not"));
        common.print_vectors([&Matrix::from_rows(answer.witness)?], format)?;
    }
    Ok(if solved { Status::Answer } else { Status::No })
}

fn split_last_column(matrix: &Matrix) -> Outcome<(Matrix, Vec<Rational>)> {
    let (k, Some(n)) = (matrix.nrows(), matrix.ncols().checked_sub(1)) else {
        return Err(Failure("the matrix has no last column to be b; give --rhs".into()));
    };
    let equations = Matrix::from_entries(k, n, matrix.entries().filter(|&(_, j, _)| j < n))?;
    Ok((equations, (0..k).filter_map(|i| matrix.get(i, n)).collect()))
}
