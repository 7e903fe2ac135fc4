//! The flags that every command has.

use std::path::PathBuf;

use crate::{Format, Matrix, Options, Rational, Report};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::{file, numbers, progress, status::tell};

/// Flatten this into a command's arguments. Its printing methods are in `output.rs`.
#[derive(clap::Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// Write to FILE, whole or not at all, instead of standard output
    #[arg(short, long, value_name = "FILE", value_parser = file::destination)]
    pub output: Option<PathBuf>,
    /// The format to write [default: the input's, else fplll]
    #[arg(long, value_name = "FORMAT", value_parser = formats(Format::ALL), ignore_case = true)]
    pub to: Option<Format>,
    /// Print one JSON object with every part of the answer
    #[arg(long, conflicts_with = "to")]
    pub json: bool,
    /// Vectors are columns, as in PARI
    #[arg(long)]
    pub columns: bool,
    /// Lovász's constant, above 1/4 and below 1 [default: 0.99]
    #[arg(short, long, value_parser = numbers::rational, allow_negative_numbers = true)]
    pub delta: Option<Rational>,
    /// The bound on Gram–Schmidt coefficients, from 1/2 to below √DELTA [default: 0.51]
    #[arg(short, long, value_parser = numbers::rational, allow_negative_numbers = true)]
    pub eta: Option<Rational>,
    /// The most threads to use [default: one a core]
    #[arg(long, value_name = "N", value_parser = numbers::count)]
    pub threads: Option<usize>,
    /// The most memory to use, as in 512M or 4G [default: what the system allows]
    #[arg(long, value_name = "SIZE", value_parser = numbers::size)]
    pub memory: Option<u64>,
    /// Tell the route, the precision, the times and the proof
    #[arg(short, long)]
    pub verbose: bool,
    /// No notes and no progress bar
    #[arg(short, long, conflicts_with = "verbose")]
    pub quiet: bool,
}

/// A value parser for the names of `formats`.
pub fn formats<'a>(
    formats: impl IntoIterator<Item = &'a Format>,
) -> impl TypedValueParser<Value = Format> {
    let names = formats.into_iter().map(|format| format.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Format>())
}

impl Common {
    /// The library's defaults, with the flags and the progress bar applied.
    pub fn options(&self) -> Options {
        self.options_over(Options::default())
    }

    /// The same for a job with defaults of its own.
    pub fn options_over(&self, mut options: Options) -> Options {
        options.delta = self.delta.clone().unwrap_or(options.delta);
        options.eta = self.eta.clone().unwrap_or(options.eta);
        options.threads = self.threads.unwrap_or(options.threads);
        options.memory = self.memory;
        options.hook = if self.quiet { None } else { progress::hook() };
        options
    }

    /// Turns a matrix of vectors from the user's convention to rows.
    pub fn as_rows(&self, vectors: Matrix) -> Matrix {
        if self.columns { vectors.transpose() } else { vectors }
    }

    /// Prints `note` on standard error, unless `-q`.
    pub fn note(&self, note: &str) {
        if !self.quiet {
            tell(&format!("note: {note}"));
        }
    }

    /// With `-v`, prints `report` on standard error.
    pub fn report(&self, report: &Report) {
        if !self.verbose {
            return;
        }
        let line = |name: &str, value: &str| tell(&format!("{:<21}{value}", format!("{name}:")));
        let route = report.route.join(", ");
        line("route", if route.is_empty() { "direct" } else { &route });
        line("precision", &format!("{} bits", report.precision));
        line("swaps", &report.swaps.to_string());
        let total: f64 = report.phases.iter().map(|(_, time)| time.as_secs_f64()).sum();
        line("time", &format!("{total:.4} s"));
        for (phase, time) in &report.phases {
            line(&format!("  {phase}"), &format!(" {:.4} s", time.as_secs_f64()));
        }
        if let Some(factor) = report.root_hermite_factor() {
            line("root Hermite factor", &format!("{factor:.5}"));
        }
        if let Some(slope) = report.slope() {
            line("slope", &format!("{slope:.5} bits a vector"));
            line("profile", &outline(&report.profile));
        }
        match report.proof {
            "" => line("proof", "no basis to prove reduced"),
            proof => line("proof", &format!("passed ({proof})")),
        }
    }
}

/// Some evenly spaced entries of a profile, the first and the last among them.
fn outline(profile: &[f64]) -> String {
    let count = profile.len().min(9);
    let entries =
        (0..count).map(|k| format!("{:.2}", profile[k * (profile.len() - 1) / (count - 1)]));
    Vec::from_iter(entries).join(if count < profile.len() { " … " } else { " " })
}
