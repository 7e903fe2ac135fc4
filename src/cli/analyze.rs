//! `ortholat analyze`.

use std::{
    io::{self, Write},
    path::PathBuf,
};

use crate::{Analysis, AnalyzeOptions, Integer, Potential, Profile, Scale, SweepPoint, analyze};

use super::{
    common::Common,
    file,
    input::Input,
    json::Json,
    numbers,
    status::{Failure, Outcome, Status},
};

/// Count the swaps of exact LLL on (K·Mᵀ | I), beside their bounds
#[derive(clap::Args)]
#[command(mut_arg("delta", |delta| {
    delta.help("Lovász's constant, above 1/4 and below 1 [default: 3/4]")
}))]
#[command(mut_arg("eta", |eta| eta.hide(true)), mut_arg("to", |to| to.hide(true)))]
#[command(after_help = "\
Examples:
  echo '[[100003 314159 271828 141421]]' | ortholat analyze --sweep --plot swaps.svg
  echo '[[1024 0 0] [32 1 0] [0 0 512]]' | ortholat analyze --lattice --trace swaps.csv")]
pub struct Args {
    /// The factor: an integer such as 2^100, provable, heuristic or doubling [default: provable]
    #[arg(long, value_name = "K", value_parser = numbers::scale, allow_negative_numbers = true)]
    scale: Option<Scale>,
    /// Reduce the input's own vectors, which must be independent
    #[arg(long, conflicts_with_all = ["scale", "sweep"])]
    lattice: bool,
    /// Also count the swaps for K from 1 to ten times the provable length
    #[arg(long)]
    sweep: bool,
    /// Draw the profile, the potentials and the sweep, as SVG
    #[arg(long, value_name = "FILE", value_parser = file::side_destination)]
    plot: Option<PathBuf>,
    /// Write a row for each swap, as CSV
    #[arg(long, value_name = "FILE", value_parser = file::side_destination)]
    trace: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    common: Common,
}

pub fn run(args: Args) -> Outcome {
    let common = &args.common;
    let mut options = AnalyzeOptions::default();
    if common.eta.as_ref().is_some_and(|eta| *eta != options.common.eta) {
        return Err(Failure("analyze always reduces to eta = 1/2; leave --eta out".into()));
    }
    if common.to.is_some() {
        return Err(Failure("analyze prints no matrix, so --to does not apply; try --json".into()));
    }
    options.common = common.options_over(options.common);
    options.scale = args.scale.unwrap_or_default();
    options.lattice = args.lattice;
    options.sweep = args.sweep;
    let read = if args.lattice { Input::vectors } else { Input::matrix };
    let (matrix, _) = read(&args.input, common)?;

    let analysis = analyze(&matrix, &options)?;

    common.report(&analysis.report);
    if let Some(path) = &args.plot {
        file::save(path, |out| out.write_all(analysis.svg().as_bytes()))?;
    }
    if let Some(path) = &args.trace {
        file::save(path, |out| out.write_all(analysis.trace_csv().as_bytes()))?;
    }
    if common.json {
        common.print_json(fields(&analysis))?;
    } else {
        common.print(|out| {
            write_summary(out, &analysis)?;
            write_profiles(out, &analysis)?;
            write_potentials(out, &analysis.potentials)?;
            write_sweep(out, &analysis)
        })?;
    }
    Ok(Status::Answer)
}

fn fields(analysis: &Analysis) -> [(&'static str, Json<'_>); 13] {
    let bounds = Json::object([
        ("classical", analysis.bounds.classical.into()),
        ("potential", analysis.bounds.potential.into()),
        ("theorem", analysis.bounds.theorem.into()),
    ]);
    let potential = |potential: &Potential| {
        Json::object([
            ("k", potential.k.into()),
            ("start", potential.start.into()),
            ("end", potential.end.into()),
            ("monotone", potential.monotone.into()),
            ("shortfalls", potential.shortfalls.into()),
            ("first_shortfall", potential.first_shortfall.into()),
            ("bound", potential.bound.into()),
        ])
    };
    let profile = |profile: &Profile| {
        Json::object([
            ("log_norms", profile.log_norms.clone().into()),
            ("large", profile.large.clone().into()),
            ("separated", profile.separated.into()),
        ])
    };
    let point = |point: &SweepPoint| {
        Json::object([
            ("scale_bits", point.scale_bits.into()),
            ("swaps", point.swaps.into()),
            ("found_kernel", point.found_kernel.into()),
        ])
    };
    [
        ("swaps", analysis.swaps.into()),
        ("scale", analysis.scale.as_ref().into()),
        ("found_kernel", analysis.found_kernel.into()),
        ("bounds", bounds),
        ("unmet", analysis.bounds.unmet.clone().into()),
        ("potentials", analysis.potentials.iter().map(potential).collect()),
        ("split", analysis.split.into()),
        ("before", profile(&analysis.before)),
        ("after", profile(&analysis.after)),
        ("sweep", analysis.sweep.iter().map(point).collect()),
        ("first_found_bits", analysis.first_found().map(|point| point.scale_bits).into()),
        ("settled_bits", analysis.settled().map(|point| point.scale_bits).into()),
        ("basis", (&analysis.basis).into()),
    ]
}

/// A short number in full, and a long one by its logarithm.
fn abbreviated(scale: &Integer) -> String {
    if let Ok(short) = u32::try_from(scale) {
        return short.to_string();
    }
    let (_, words) = scale.as_sign_words();
    let word_bits = 8 * size_of_val(words) / words.len();
    let dropped = words.len().saturating_sub(2) * word_bits;
    let log = (scale >> dropped).to_f64().value().log2() + dropped as f64;
    let exponent = log.round() as usize;
    if *scale == Integer::ONE << exponent {
        format!("2^{exponent}")
    } else {
        format!("about 2^{log:.1}")
    }
}

/// A bound stays one when it is shortened.
fn rounded_up(bound: f64) -> String {
    if bound < 1e15 { format!("{:.1}", (bound * 10.0).ceil() / 10.0) } else { format!("{bound:e}") }
}

fn write_summary(out: &mut dyn Write, analysis: &Analysis) -> io::Result<()> {
    let mut line = |name: &str, value: &str| writeln!(out, "{name:<17}{value}");
    if let Some(scale) = &analysis.scale {
        line("scale K", &abbreviated(scale))?;
    }
    if let Some(found) = analysis.found_kernel {
        line("kernel", if found { "found" } else { "not found: K is too small" })?;
    }
    let bounds = &analysis.bounds;
    line("swaps", &analysis.swaps.to_string())?;
    line("classical bound", &rounded_up(bounds.classical))?;
    let best = analysis.potentials.iter().find(|p| p.bound == Some(bounds.potential));
    let source = best.map_or(String::new(), |best| format!(", at k = {}", best.k));
    line("potential bound", &format!("{} (Theorem 3.3{source})", rounded_up(bounds.potential)))?;
    let theorem = bounds.theorem.map_or("none".into(), rounded_up);
    line("theorem bound", &format!("{theorem} (Theorem 4.3)"))?;
    bounds.unmet.iter().try_for_each(|reason| line("", reason))?;
    let used = analysis.potentials.iter().find(|p| p.k == analysis.split);
    if bounds.theorem.is_some() && used.is_some_and(|p| !p.monotone) {
        line("", "it holds here, though the potential in its proof was not monotone")?;
    }
    Ok(())
}

fn write_profiles(out: &mut dyn Write, analysis: &Analysis) -> io::Result<()> {
    writeln!(out, "\nlog2 of the Gram–Schmidt norms; * marks the {} large", analysis.split)?;
    writeln!(out, "{:>5} {:>13}  {:>13}", "i", "before", "after")?;
    for i in 0..analysis.before.log_norms.len() {
        let [before, after] = [&analysis.before, &analysis.after].map(|profile| {
            let mark = if profile.large.contains(&i) { "*" } else { "" };
            format!("{:>13.4}{mark}", profile.log_norms[i])
        });
        writeln!(out, "{:>5} {before:<14} {after}", i + 1)?;
    }
    if analysis.split == 0 || analysis.split == analysis.potentials.len() {
        return Ok(());
    }
    let verdict = if analysis.after.separated { "are" } else { "are not" };
    writeln!(out, "Afterwards the large norms {verdict} last and above all the small ones.")
}

fn write_potentials(out: &mut dyn Write, potentials: &[Potential]) -> io::Result<()> {
    writeln!(out, "\nThe k-th potentials; the last is the classical one")?;
    writeln!(out, "{:>5} {:>13}  {:>13}  {:>11}  monotone", "k", "start", "end", "bound")?;
    for Potential { k, start, end, bound, shortfalls, first_shortfall, .. } in potentials {
        let bound = bound.map_or("-".into(), rounded_up);
        let monotone = first_shortfall.map_or("yes".into(), |first| {
            format!("no: {shortfalls} fell short, first swap {first}")
        });
        writeln!(out, "{k:>5} {start:>13.4}  {end:>13.4}  {bound:>11}  {monotone}")?;
    }
    Ok(())
}

fn write_sweep(out: &mut dyn Write, analysis: &Analysis) -> io::Result<()> {
    if analysis.sweep.is_empty() {
        return Ok(());
    }
    writeln!(out, "\nSwaps against the scale\n{:>8} {:>10}  kernel", "log2 K", "swaps")?;
    for &point in &analysis.sweep {
        let kernel = match point.found_kernel {
            true if analysis.first_found() == Some(point) => "first found",
            true => "found",
            false => "not found",
        };
        let settles = analysis.settled() == Some(point);
        let remark = if settles { "; the count stops moving here" } else { "" };
        writeln!(out, "{:>8} {:>10}  {kernel}{remark}", point.scale_bits, point.swaps)?;
    }
    if analysis.settled().is_none() {
        writeln!(out, "The count was still moving at the last scale.")?;
    }
    Ok(())
}
