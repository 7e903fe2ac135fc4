//! Finds the minimal polynomial of ∛2 + √3 from its digits, and sees too few digits refused.

use ortholat::{Approximation, Integer, MinpolyOptions, RelationStatus, Result, minpoly};

fn main() -> Result<()> {
    let number: Approximation = "2.991971857463750458294656948784".parse()?;
    let mut options = MinpolyOptions::default();
    let answer = minpoly(&number, &options)?;
    println!("{}", answer.polynomial().unwrap_or_default());

    // From (x − √3)³ = 2 follows (x³ + 9x − 2)² = 27·(x² + 1)². Two monic polynomials of degree 6
    // that agree at seven points are equal.
    let p = answer.coefficients.unwrap_or_default();
    assert_eq!(p.len(), 7);
    for x in 0..7_i64 {
        let value = p.iter().rfold(Integer::ZERO, |sum, c| sum * x + c);
        assert_eq!(value, ((x * x * x + 9 * x - 2).pow(2) - 27 * (x * x + 1).pow(2)).into());
    }

    (options.degree, options.digits, options.max_coeff) = (Some(6), Some(10), Some(100.into()));
    let short = minpoly(&number, &options)?;
    assert_eq!(short.status, RelationStatus::Undecided);
    println!("10 digits do not decide; about {} would", short.digits_needed.unwrap_or_default());
    Ok(())
}
