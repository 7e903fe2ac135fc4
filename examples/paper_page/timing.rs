//! The section that times the embedding against the length of K.

use std::{fs, time::Instant};

use ortholat::{AnalyzeOptions, KernelOptions, Matrix, Method, kernel};

use crate::{Result, at_scale, power, random_matrix, table};

const LENGTHS: [usize; 7] = [256, 512, 1024, 2048, 4096, 8192, 16384];

pub fn section() -> Result<String> {
    let matrix = random_matrix(4, 16, 48)?;
    let default = kernel_seconds(&matrix, &Method::Auto)?;
    let (mut rows, mut times) = (Vec::new(), Vec::new());
    for bits in LENGTHS {
        let mut swaps = 0;
        let exact = least(|| {
            let analysis = at_scale(&matrix, power(bits))?;
            swaps = analysis.swaps;
            let phase = analysis.report.phases.iter().find(|(name, _)| *name == "reducing");
            Ok(phase.ok_or("the report has no reducing phase")?.1.as_secs_f64())
        })?;
        let embedding = kernel_seconds(&matrix, &Method::Embedding(power(bits)))?;
        let [a, b, c] = [exact, embedding, default].map(|seconds| format!("{:.2}", 1e3 * seconds));
        rows.push([bits.to_string(), swaps.to_string(), a, b, c]);
        times.push(exact);
    }
    let header = ["log K", "exact swaps", "exact LLL (ms)", "embedding (ms)", "default (ms)"];
    let (first, last) = (times[0], times[times.len() - 1]);
    let stretch = (LENGTHS[LENGTHS.len() - 1] / LENGTHS[0]) as f64;
    Ok(format!(
        "{}\n{}\n\nA K that is {stretch} times as long makes the exact LLL take {:.0} times as long, \
         which is growth like (log K)^{:.1}.\nIts time goes from {:.1} to {:.0} times the default's.",
        table(header, &rows),
        machine(),
        last / first,
        (last / first).log(stretch),
        first / default,
        last / default,
    ))
}

fn kernel_seconds(matrix: &Matrix, method: &Method) -> Result<f64> {
    let mut options = KernelOptions::default();
    options.common.delta = AnalyzeOptions::default().common.delta;
    options.common.threads = 1;
    options.method = method.clone();
    least(|| {
        let start = Instant::now();
        kernel(matrix, &options)?;
        Ok(start.elapsed().as_secs_f64())
    })
}

/// The least of the times that `run` reports in half a second, and in at least one run.
fn least(mut run: impl FnMut() -> Result<f64>) -> Result<f64> {
    let start = Instant::now();
    let mut least = run()?;
    while start.elapsed().as_secs_f64() < 0.5 {
        least = least.min(run()?);
    }
    Ok(least)
}

pub fn machine() -> String {
    let cpuinfo = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let line = cpuinfo.lines().find(|line| line.starts_with("model name"));
    let processor = line.and_then(|line| line.split_once(':')).map(|(_, name)| name.trim());
    format!(
        "Measured on one thread of {} ({}, {}), in a {} build.",
        processor.unwrap_or("an unnamed processor"),
        std::env::consts::ARCH,
        std::env::consts::OS,
        if cfg!(debug_assertions) { "development" } else { "release" },
    )
}
