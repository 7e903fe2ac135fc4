//! `ortholat kernel`.

use crate::{Integer, KernelOptions, Method, Scale, kernel};

use super::{
    common::Common,
    input::Input,
    numbers,
    plot::Plot,
    status::{Failure, Outcome},
};

/// A reduced basis of all integer x with M·x = 0
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  echo '[[6 10 15]]' | ortholat kernel
  ortholat kernel equations.csv --mod 2^61-1 --to sage -o basis.sage")]
pub struct Args {
    /// Solve x·M = 0 instead
    #[arg(long)]
    left: bool,
    /// Solve modulo N, which may be composite
    #[arg(long = "mod", value_name = "N", value_parser = numbers::integer)]
    #[arg(allow_negative_numbers = true)]
    modulus: Option<Integer>,
    /// Also print a basis of the lattice of all M·x, after the kernel's
    #[arg(long)]
    image: bool,
    /// The route; each gives the same lattice [default: auto]
    #[arg(long)]
    method: Option<Route>,
    /// The embedding's factor: an integer, provable, heuristic or doubling [default: provable]
    #[arg(long, value_name = "K", value_parser = numbers::scale, allow_negative_numbers = true)]
    scale: Option<Scale>,
    /// Reduce the kernel as `bkz` does with blocks of B
    #[arg(short, long, value_name = "B", value_parser = numbers::count)]
    block: Option<usize>,
    #[command(flatten)]
    plot: Plot,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    common: Common,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Route {
    Auto,
    Feed,
    Modular,
    Embedding,
}

fn method(route: Option<Route>, scale: Option<Scale>) -> Outcome<Method> {
    Ok(match (route, scale) {
        (None | Some(Route::Auto), None) => Method::Auto,
        (Some(Route::Feed), None) => Method::Feed,
        (Some(Route::Modular), None) => Method::Modular,
        (None | Some(Route::Auto | Route::Embedding), scale) => {
            Method::Embedding(scale.unwrap_or_default())
        }
        (_, Some(_)) => return Err(Failure("--scale goes only with --method embedding".into())),
    })
}

pub fn run(args: Args) -> Outcome {
    let common = &args.common;
    let mut options = KernelOptions::default();
    options.common = common.options();
    options.block = args.block;
    options.left = args.left;
    options.modulus = args.modulus;
    options.image = args.image;
    options.method = method(args.method, args.scale)?;
    let (matrix, format) = args.input.matrix(common)?;

    let answer = kernel(&matrix, &options)?;

    common.report(&answer.report);
    args.plot.draw(&answer.report)?;
    let (basis, image) = ((&answer.basis).into(), answer.image.as_ref().into());
    common.print_answer([("basis", basis), ("rank", answer.rank.into()), ("image", image)], format)
}
