//! Regenerates `docs/paper.md` and its pictures from `page.md` and fresh measurements:
//!
//!     cargo run --release --example paper_page

mod counts;
mod timing;

use std::{error::Error, fs, path::Path};

use ortholat::{Analysis, AnalyzeOptions, Integer, Matrix, Scale, analyze};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
    let example = random_matrix(3, 12, 40)?;
    let mut options = AnalyzeOptions::default();
    options.sweep = true;
    let swept = analyze(&example, &options)?;
    (options.sweep, options.lattice) = (false, true);
    let counterexample = Matrix::from_rows([[1024, 0, 0], [32, 1, 0], [0, 0, 512]])?;
    let counterexample = analyze(&counterexample, &options)?;

    let sections = [
        ("run", counts::run(&swept)?),
        ("table", counts::table_one()?),
        ("counterexample", counts::counterexample(&counterexample)),
        ("shortfalls", counts::shortfalls(&example)?),
        ("timing", timing::section()?),
    ];
    let mut page = include_str!("page.md").to_string();
    for (name, text) in sections {
        page = page.replace(&format!("{{{{{name}}}}}"), text.trim_end());
    }
    fs::create_dir_all(docs.join("img"))?;
    fs::write(docs.join("img/paper-sweep.svg"), swept.svg())?;
    fs::write(docs.join("img/paper-counterexample.svg"), counterexample.svg())?;
    fs::write(docs.join("paper.md"), page)?;
    println!("Wrote docs/paper.md. {}", timing::machine());
    Ok(())
}

/// Entries uniform in [−2^bits, 2^bits) for at most 63 bits, from a fixed seed.
fn random_matrix(nrows: usize, ncols: usize, bits: usize) -> Result<Matrix> {
    // The top bits of the 128-bit linear congruential generator with this multiplier.
    const MULTIPLIER: u128 = 0x2360_ed05_1fc6_5da4_4385_df64_9fcc_f645;
    let mut state = MULTIPLIER;
    let mut entry = || {
        state = state.wrapping_mul(MULTIPLIER).wrapping_add(1);
        state as i128 >> (127 - bits)
    };
    let rows: Vec<Vec<i128>> = (0..nrows).map(|_| (0..ncols).map(|_| entry()).collect()).collect();
    Ok(Matrix::from_rows(rows)?)
}

fn power(bits: usize) -> Scale {
    Scale::Fixed(Integer::ONE << bits)
}

fn at_scale(matrix: &Matrix, scale: Scale) -> Result<Analysis> {
    let mut options = AnalyzeOptions::default();
    options.scale = scale;
    Ok(analyze(matrix, &options)?)
}

/// A Markdown table, aligned to the right.
fn table<const N: usize>(header: [&str; N], rows: &[[String; N]]) -> String {
    let mut text = format!("| {} |\n|{}\n", header.join(" | "), "--:|".repeat(N));
    text.extend(rows.iter().map(|row| format!("| {} |\n", row.join(" | "))));
    text
}
