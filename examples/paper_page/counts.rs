//! The sections that count swaps. They come out the same on every machine.

use ortholat::{Analysis, Matrix, Scale};

use crate::{Result, at_scale, power, random_matrix, table};

/// The columns and the bits of an entry: first n grows, then the entries do.
const SIZES: [(usize, usize); 5] = [(6, 15), (12, 15), (18, 15), (12, 30), (12, 60)];

/// A count is an integer, so its bound may be rounded down.
fn whole(bound: impl Into<Option<f64>>) -> String {
    bound.into().map_or("none".into(), |bound| bound.floor().to_string())
}

pub fn run(analysis: &Analysis) -> Result<String> {
    let found = analysis.first_found().ok_or("the sweep did not find the kernel")?;
    let settled = analysis.settled().ok_or("the sweep did not settle")?;
    let last = analysis.sweep.last().ok_or("there was no sweep")?;
    let provable = analysis.provable_bits.ok_or("there was no scale")?;
    Ok(format!(
        "The kernel is first found at log K = {}, and the provable scale has log K = {provable:.1}.\n\
         The count is {} at every scale tried from log K = {} to {}.",
        found.scale_bits, settled.swaps, settled.scale_bits, last.scale_bits
    ))
}

pub fn table_one() -> Result<String> {
    let header = [
        "n",
        "bits",
        "swaps",
        "`potential`",
        "`theorem`",
        "`classical`",
        "swaps, heuristic K",
        "`classical`, heuristic K",
    ];
    let mut text = String::new();
    for (family, name) in ["1", "n/2", "n − 1"].into_iter().enumerate() {
        let mut rows = Vec::new();
        for (n, bits) in SIZES {
            let matrix = random_matrix([1, n / 2, n - 1][family], n, bits)?;
            let provable = at_scale(&matrix, Scale::Provable)?;
            let heuristic = at_scale(&matrix, Scale::Heuristic)?;
            rows.push([
                n.to_string(),
                bits.to_string(),
                provable.swaps.to_string(),
                whole(provable.bounds.potential),
                whole(provable.bounds.theorem),
                whole(provable.bounds.classical),
                heuristic.swaps.to_string(),
                whole(heuristic.bounds.classical),
            ]);
        }
        text += &format!("### k = {name}\n\n{}\n", table(header, &rows));
    }
    Ok(text)
}

pub fn counterexample(analysis: &Analysis) -> String {
    let theta = (2.0 / 3f64.sqrt()).log2();
    let rows = analysis.potentials.iter().map(|p| {
        let [start, end] = [p.start, p.end].map(|x| format!("{x:.4}").replace('-', "−"));
        let allowed = format!("{:.1}", (p.start - p.end) / theta).replace('-', "−");
        [p.k.to_string(), start, end, allowed, analysis.swaps.to_string(), p.monotone.to_string()]
    });
    let header = ["k", "Πₖ before", "Πₖ after", "fall / θ", "swaps", "`monotone`"];
    table(header, &rows.collect::<Vec<_>>())
}

pub fn shortfalls(matrix: &Matrix) -> Result<String> {
    let mut rows = Vec::new();
    for bits in [10, 21, 40, 80, 160, 1280] {
        let analysis = at_scale(matrix, power(bits))?;
        let potential = &analysis.potentials[analysis.split - 1];
        rows.push([
            bits.to_string(),
            if analysis.found_kernel == Some(true) { "yes" } else { "no" }.into(),
            analysis.swaps.to_string(),
            potential.shortfalls.to_string(),
            whole(analysis.bounds.potential),
            whole(analysis.bounds.theorem),
        ]);
    }
    let header = ["log K", "kernel found", "swaps", "Π₃ fell short", "`potential`", "`theorem`"];
    Ok(table(header, &rows))
}
