//! `ortholat enumerate`.

use std::{
    io::{self, Write},
    ops::ControlFlow,
    sync::mpsc,
    thread,
};

use crate::{
    EnumerateOptions, Enumeration, Error, Format, Matrix, Rational, WriteOptions, enumerate,
    enumerate_with, formats::write_parts,
};

use super::{
    super::{
        common::Common,
        input::Input,
        json::OneLine,
        numbers,
        status::{Failure, Outcome, Status},
    },
    search::{Search, announcing},
    targets::targets,
};

/// The parts of the list that may wait to be written.
const WAITING: usize = 4;

/// Every non-zero vector up to a norm, with both signs, or every vector that near a target
#[derive(clap::Args)]
#[command(after_help = "\
Prints the vectors as they are found, in no particular order. It is proved that none is missing.

Examples:
  echo '[[2 1] [1 2]]' | ortholat enumerate --gram --norm 2
  ortholat enumerate leech.txt --norm 32 --count")]
pub struct Args {
    /// The largest squared norm, or squared distance
    #[arg(long, value_name = "N", value_parser = numbers::rational, allow_negative_numbers = true)]
    norm: Rational,
    /// A vector as in 1,2/3,-0.5, or @FILE
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    target: Option<String>,
    /// The input is a Gram matrix; the target and the vectors are coefficients
    #[arg(long)]
    gram: bool,
    /// Print only their number
    #[arg(long)]
    count: bool,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    common: Common,
}

pub fn run(args: Args) -> Outcome {
    let Args { gram, count, ref norm, ref common, .. } = args;
    let (generators, format) = args.input.vectors(common)?;
    let target = args
        .target
        .as_ref()
        .map(|target| one_row(targets(target, generators.ncols(), common)?))
        .transpose()?;
    let advice = "--time-limit and --checkpoint let it be done in parts";
    let options = EnumerateOptions {
        common: announcing(common, advice),
        search: args.search.options(),
        gram,
        target,
        count,
    };
    let format = if common.json { Format::Json } else { common.to.unwrap_or(format) };

    let answer = if count || common.columns || !format.can_be_streamed() {
        let answer = enumerate(&generators, norm, &options)?;
        match &answer.vectors {
            vectors if common.json => common.print_json([
                ("vectors", vectors.as_ref().into()),
                ("count", answer.count.into()),
                ("complete", answer.complete.into()),
            ]),
            Some(vectors) => common.print_vectors([vectors], format),
            None => common.print(|out| writeln!(out, "{}", answer.count)),
        }?;
        answer
    } else {
        let mut outcome = Err(Error::Cancelled);
        let writing = WriteOptions { format, threads: common.threads.unwrap_or(0) };
        let printed = common.print(|out| {
            stream((&generators, norm, &options), &writing, common.json, out, &mut outcome)
        });
        match outcome {
            // The output ended first.
            Err(Error::Cancelled) => return printed.map(|()| Status::Answer),
            outcome => {
                outcome.map_err(Failure::from).and_then(|answer| printed.map(|()| answer))?
            }
        }
    };
    common.report(&answer.report);
    if answer.complete {
        return Ok(Status::Answer);
    }
    common.note("stopped at the time limit; there may be more vectors");
    Ok(Status::Undecided)
}

fn one_row(targets: Matrix) -> Outcome<Vec<Rational>> {
    if targets.nrows() != 1 {
        return Err(Failure(format!("--target: expected one vector, found {}", targets.nrows())));
    }
    Ok((0..targets.ncols()).filter_map(|j| targets.get(0, j)).collect())
}

/// Writes on this thread what another one finds. A job that fails leaves the list unclosed.
fn stream(
    (generators, norm, options): (&Matrix, &Rational, &EnumerateOptions),
    writing: &WriteOptions,
    is_json: bool,
    out: &mut dyn Write,
    outcome: &mut crate::Result<Enumeration>,
) -> io::Result<()> {
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(WAITING);
        let job = thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, move || {
            let send =
                |part| sender.send(Ok(part)).map_or(ControlFlow::Break(()), ControlFlow::Continue);
            enumerate_with(generators, norm, options, send)
                .inspect_err(|_| drop(sender.send(Err(io::Error::other("the search failed")))))
        })?;
        let (parts, ncols) = (receiver.into_iter(), generators.ncols());
        let written = if is_json {
            write_parts(parts, ("{\"vectors\": ", ncols), writing, &mut OneLine(out))
        } else {
            write_parts(parts, ("", ncols), writing, out)
        };
        *outcome = job.join().unwrap_or_else(|cause| std::panic::resume_unwind(cause));
        match written.map(|()| &*outcome)? {
            Ok(answer) if is_json => {
                writeln!(out, ", \"count\": {}, \"complete\": {}}}", answer.count, answer.complete)
            }
            _ => Ok(()),
        }
    })
}
