//! `ortholat check`.

use std::path::{Path, PathBuf};

use crate::{CheckOptions, Integer, check};

use super::{
    common::Common,
    input::Input,
    numbers,
    status::{Failure, Outcome, Status},
};

/// Prove a basis reduced, and of the right lattice, or say why it is not
#[derive(clap::Args)]
#[command(mut_arg("file", |file| {
    file.value_name("BASIS").help("The basis, in any format; `-` or nothing for standard input")
}))]
#[command(mut_arg("to", |to| to.hide(true)))]
#[command(after_help = "\
Examples:
  echo '[[0 3 -2] [5 0 -2]]' | ortholat check
  ortholat kernel m.txt | ortholat check --kernel-of m.txt
  ortholat check reduced.txt --same-as original.txt -d 0.75")]
pub struct Args {
    /// The basis must span all integer x with M·x = 0, for the M in FILE
    #[arg(long, value_name = "FILE")]
    kernel_of: Option<PathBuf>,
    /// The equation is x·M = 0 instead
    #[arg(long, requires = "kernel_of")]
    left: bool,
    /// The equation holds modulo N
    #[arg(long = "mod", value_name = "N", value_parser = numbers::integer)]
    #[arg(allow_negative_numbers = true, requires = "kernel_of")]
    modulus: Option<Integer>,
    /// The basis must span the same lattice as the vectors in FILE
    #[arg(long, value_name = "FILE")]
    same_as: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    common: Common,
}

pub fn run(args: Args) -> Outcome {
    let (common, input) = (&args.common, &args.input);
    if common.to.is_some() {
        return Err(Failure("check prints no matrix, so --to does not apply; try --json".into()));
    }
    let paths = [Some(input.path()), args.kernel_of.as_deref(), args.same_as.as_deref()];
    if paths.iter().filter(|&&path| path == Some(Path::new("-"))).count() > 1 {
        return Err(Failure("only one of the matrices can come from standard input".into()));
    }
    let equations = |path| input.one_of_several(path, common);
    let vectors = |path| equations(path).map(|matrix| common.as_rows(matrix));
    let basis = vectors(input.path())?;
    let mut options = CheckOptions::default();
    options.common = common.options();
    options.kernel_of = args.kernel_of.as_deref().map(equations).transpose()?;
    options.left = args.left;
    options.modulus = args.modulus;
    options.same_as = args.same_as.as_deref().map(vectors).transpose()?;

    let verdict = check(&basis, &options)?;

    if verdict.ok {
        common.report(&verdict.report);
    }
    if common.json {
        common.print_json([("ok", verdict.ok.into()), ("reason", verdict.reason.into())])?;
    } else {
        let line = verdict.reason.map_or_else(|| proved(&options), |why| format!("no: {why}"));
        common.print(|out| writeln!(out, "{line}"))?;
    }
    Ok(if verdict.ok { Status::Answer } else { Status::No })
}

fn proved(options: &CheckOptions) -> String {
    let (delta, eta) = (&options.common.delta, &options.common.eta);
    let kernel = if options.kernel_of.is_some() { "; spans the whole kernel" } else { "" };
    let same = if options.same_as.is_some() { "; spans the same lattice" } else { "" };
    format!("ok: reduced for delta = {delta} and eta = {eta}{kernel}{same}")
}
