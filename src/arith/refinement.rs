//! The whole part of a long solution, digit by digit from the top. An inverse in doubles guesses each
//! digit, and the residual is exact (Wan, 2006). No number changes its base.

use faer::Accum;

use super::{
    IntMatrix,
    float::{Floats, gemm, largest, power_of_two},
    limbs, qr, scalar,
    simd::{self, LANES},
};
use crate::{Result, job::context::Context};

/// With narrower digits than this, lifting is faster.
const NARROWEST: f64 = 14.0;
/// Integers up to 2 to this power are rounded and summed exactly.
const EXACT_BITS: i64 = 51;

/// Integer X and R with `matrix`·X + R = `sides`, where R is about as short as the square `matrix`. As a
/// rule R is zero if it can be. `None` if doubles do not resolve the matrix.
pub(crate) fn whole_part(
    matrix: &IntMatrix,
    sides: &IntMatrix,
    ctx: &Context,
) -> Result<Option<(IntMatrix, IntMatrix)>> {
    let (n, m) = (matrix.nrows(), sides.ncols());
    if n == 0 || matrix.max_bits() as f64 + NARROWEST > EXACT_BITS as f64 {
        return Ok(None);
    }
    let mut rows = Floats::zeros(n, n.next_multiple_of(LANES));
    rows.for_each_row(|i, row| {
        row.iter_mut().zip(matrix.row(i)).for_each(|(y, x)| *y = scalar::to_float(x, 0));
    });
    let (rows_view, lower) = (rows.view().subcols(0, n), qr::lower_factor(rows.clone()));
    let lower_inverse = qr::lower_inverse(&lower);
    let orthogonal = Floats::product(lower_inverse.view(), rows_view);
    let inverse = Floats::product(orthogonal.view().transpose(), lower_inverse.view());
    let norm = row_norm(&rows);
    let room = EXACT_BITS as f64 - 1.0 - (norm * (1.0 + row_norm(&inverse))).log2();
    // A singular matrix can leave a short inverse of its independent rows.
    let is_unit = |i: usize| orthogonal.row(i).iter().map(|x| x * x).sum::<f64>() > 0.5;
    if !(NARROWEST..=EXACT_BITS as f64).contains(&room) || !(0..n).all(is_unit) {
        return Ok(None);
    }

    // A row for each entry, system by system. Each piece of a side gives way to a digit of its solution.
    let width = room as usize;
    let mut pieces = Floats::scratch(m * n, sides.max_bits().div_ceil(width).max(1));
    pieces.for_each_row(|at, row| scalar::write_pieces(&sides[(at % n, at / n)], width, row));
    let (mut residual, mut digit) = (Floats::zeros(m, n), Floats::zeros(m, n));
    let (base, limit) = (power_of_two(width as i64), power_of_two(EXACT_BITS));
    // Each digit corrects the one before it. The last is corrected by a second guess.
    for (place, is_new) in (0..pieces.ncols()).rev().map(|place| (place, true)).chain([(0, false)])
    {
        ctx.poll()?;
        if is_new {
            let entries = residual.data_mut().iter_mut().enumerate();
            entries.for_each(|(at, x)| *x = *x * base + std::mem::take(&mut pieces[(at, place)]));
        }
        gemm(digit.view_mut(), Accum::Replace, 1.0, residual.view(), inverse.view().transpose());
        if !(largest(residual.view()) < limit && largest(digit.view()) * norm < limit) {
            return Ok(None);
        }
        for (at, x) in digit.data_mut().iter_mut().enumerate() {
            *x = simd::nearest(*x);
            pieces[(at, place)] += *x;
        }
        gemm(residual.view_mut(), Accum::Add, -1.0, digit.view(), rows_view.transpose());
    }
    let whole = IntMatrix::from_fn(n, m, |i, j| limbs::from_pieces(pieces.row(j * n + i), width));
    Ok(Some((whole, IntMatrix::from_fn(n, m, |i, j| (residual[(j, i)] as i64).into()))))
}

/// The largest sum of absolute values in a row.
fn row_norm(matrix: &Floats) -> f64 {
    let sums = (0..matrix.nrows()).map(|i| matrix.row(i).iter().map(|x| x.abs()).sum());
    sums.fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::testing::{Random, context};

    #[test]
    fn the_residual_is_exact_and_short_or_there_is_no_answer() {
        let (mut random, ctx, mut answers) = (Random::new(1), context(), 0);
        for _ in 0..300 {
            let (n, m) = (1 + random.below(20), 1 + random.below(5));
            let (bits, disguise) = (random.pick(&[1, 8, 25, 36]), random.pick(&[0, 0, 1, 3]));
            let matrix = random.unimodular(n, disguise).times(&random.matrix(n, n, bits));
            let (length, is_whole) = (random.pick(&[0, 30, 64, 2000]), random.below(2) == 0);
            let numbers = random.matrix(n, m, length);
            let sides = if is_whole { matrix.times(&numbers) } else { numbers };
            if let Some((whole, rest)) = whole_part(&matrix, &sides, &ctx).unwrap() {
                assert_eq!(sides.minus_product(&matrix, &whole), rest);
                let most = if is_whole { 0 } else { matrix.max_bits() + 6 };
                assert!(rest.max_bits() <= most, "{matrix:?} leaves {rest:?}");
                answers += 1;
            }
        }
        assert!(answers > 100, "{answers}");
    }
}
