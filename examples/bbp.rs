//! Recovers the formula of Bailey, Borwein and Plouffe from 60 digits of π and of the eight series
//! Sⱼ = Σₖ 16⁻ᵏ / (8k + j).

use ortholat::{Approximation, Integer, Rational, RelationOptions, Result, relation};

const BITS: usize = 200;

/// Σₖ ratioᵏ / (step·k + start) in units of 2^−BITS. Each term loses less than one unit.
fn series(inverse_ratio: i32, step: usize, start: usize) -> Integer {
    let term =
        |k| (Integer::ONE << BITS) / (Integer::from(inverse_ratio).pow(k) * (step * k + start));
    (0..=BITS / 4).map(term).sum()
}

fn main() -> Result<()> {
    // Machin: π = 16·arctan(1/5) − 4·arctan(1/239).
    let arctan_of_inverse = |x: i32| series(-x * x, 2, 1) / x;
    let pi = 16 * arctan_of_inverse(5) - 4 * arctan_of_inverse(239);

    let scaled = |units: Integer| Rational::from(units) / (Integer::ONE << BITS);
    let numbers = std::iter::once(pi).chain((1..=8).map(|j| series(16, 8, j)));
    let numbers = numbers.map(|units| Approximation::real(scaled(units), scaled(BITS.into())));
    let answer = relation(&numbers.collect::<Result<Vec<_>>>()?, &RelationOptions::default())?;

    let coefficients = answer.coefficients.unwrap_or_default();
    assert_eq!(coefficients, [1, -4, 0, 0, 2, 1, 1, 0, 0].map(Integer::from));
    print!("π = Σ 16^-k (");
    for (j, c) in coefficients.iter().enumerate().skip(1).filter(|(_, c)| !c.is_zero()) {
        print!(" {:+}/(8k+{j})", -c);
    }
    println!(" ), with {} digits to spare", answer.spare_digits.unwrap_or_default());
    Ok(())
}
