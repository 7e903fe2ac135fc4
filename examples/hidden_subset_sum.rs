//! The orthogonal-lattice step of Nguyen and Stern's attack on the hidden subset sum problem.
//!
//! Only h = Σ αᵢ·xᵢ mod Q is public; the n weights αᵢ and the vectors xᵢ in {0, 1}ᵐ are hidden.
//! A short vector that is orthogonal to h modulo Q is orthogonal to every xᵢ, so m − n of them
//! give the hidden lattice as their kernel.

use ortholat::{HnfOptions, Integer, KernelOptions, Matrix, Result, hnf, kernel};

const HIDDEN: usize = 12;
const SAMPLES: usize = 48;

fn main() -> Result<()> {
    let mut state = 1_u64;
    let mut bit = || {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 63) as u8
    };
    let modulus: Integer = (Integer::ONE << 521) - 1;
    let weights = [(); HIDDEN].map(|()| (0..520).fold(Integer::ZERO, |sum, _| 2 * sum + bit()));
    let hidden = [(); HIDDEN].map(|()| [(); SAMPLES].map(|()| bit()));
    let sample = |j: usize| weights.iter().zip(&hidden).map(|(a, x)| a * x[j]).sum::<Integer>();
    let public = Matrix::from_rows([(0..SAMPLES).map(|j| sample(j) % &modulus)])?;

    let mut modular = KernelOptions::default();
    modular.modulus = Some(modulus);
    let mut orthogonal = kernel(&public, &modular)?.basis.to_integers().unwrap_or_default();
    orthogonal.truncate(SAMPLES - HIDDEN);
    let recovered = kernel(&Matrix::from_rows(orthogonal)?, &KernelOptions::default())?.basis;

    let form = |rows: &Matrix| hnf(rows, &HnfOptions::default()).map(|answer| answer.hnf);
    assert_eq!(form(&recovered)?, form(&Matrix::from_rows(hidden)?)?);
    println!("recovered the hidden lattice, of rank {} in dimension {SAMPLES}", recovered.nrows());
    Ok(())
}
