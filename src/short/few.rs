//! A few short vectors, reduced in one window. For them the engine's preparations and its proof would take far longer
//! than the search, which needs no proof of reducedness.

use crate::{
    Integer, Result,
    arith::{IntMatrix, scalar},
    job::context::Context,
    reduce::exact::integral_gso::IntegralGso,
    search::window::Window,
    verify,
};

pub(super) const MOST_VECTORS: usize = 24;
/// For up to so many, the engine's products take longer to set up than plain ones to finish.
const PLAIN_VECTORS: usize = 12;
/// Each round works off about 40 bits of the Gram matrix, and the engine is quicker on longer ones.
const MOST_BITS: usize = 420;
const MOST_ROUNDS: usize = 24;
/// Raising the diagonal by this share outweighs the rounding in a factorisation. It also hides all but the leading bits
/// of an ill-conditioned matrix, and so feeds them in.
const BLUR: f64 = 1.0 / (1u64 << 44) as f64;

/// Whether [`reduce`] is worth trying on these vectors, or this Gram matrix.
pub(super) fn suits(input: &IntMatrix, is_gram: bool) -> bool {
    let (n, ncols) = (input.nrows(), input.ncols());
    let is_symmetric =
        || n == ncols && (0..n).all(|i| (0..i).all(|j| input[(i, j)] == input[(j, i)]));
    (1..=MOST_VECTORS.min(ncols)).contains(&n)
        && if is_gram {
            input.max_bits() <= MOST_BITS && is_symmetric()
        } else {
            4 * input.max_bits() <= MOST_BITS && ncols <= 8 * n
        }
}

/// The inner products of the rows, by the big integers' own arithmetic.
pub(super) fn plain_products(left: &IntMatrix, right: &IntMatrix) -> IntMatrix {
    IntMatrix::from_fn(left.nrows(), right.nrows(), |i, j| scalar::dot(left.row(i), right.row(j)))
}

/// A transform that about reduces the vectors of `gram`, checked to be unimodular. `None` if they seem dependent or are
/// too skewed.
pub(super) fn reduce(mut gram: IntMatrix, ctx: &Context) -> Result<Option<IntMatrix>> {
    let n = gram.nrows();
    let product = if n <= PLAIN_VECTORS { plain_products } else { IntMatrix::times_transpose };
    let mut earlier = None;
    for _ in 0..MOST_ROUNDS {
        let Some(mut window) = picture(&gram) else { break };
        window.reduce(0..n);
        if window.is_full && window.swaps == 0 {
            break;
        }
        let steps = window.transform();
        let steps = IntMatrix::from_fn(n, n, |i, j| (steps[(i, j)] as i64).into());
        let transform = earlier.map_or_else(
            || steps.clone(),
            |earlier: IntMatrix| product(&steps, &earlier.transpose()),
        );
        // If the blur is far below the least norm, the picture was true and the vectors are reduced now.
        let blur = |row: &[Integer]| -> f64 {
            row.iter()
                .enumerate()
                .map(|(j, x)| scalar::to_float(x, 0).powi(2) * scalar::to_float(&gram[(j, j)], 0))
                .sum()
        };
        if !window.is_full
            && steps.rows().enumerate().all(|(i, row)| 1e4 * BLUR * blur(row) < window.norm(i))
        {
            ctx.route("one window");
            ctx.record(|report| report.profile = window.profile(0..n));
            verify::ensure(is_unimodular(&transform, ctx)?, "the transform is unimodular")?;
            return Ok(Some(transform));
        }
        (gram, earlier) = (product(&product(&steps, &gram), &steps), Some(transform));
    }
    Ok(None)
}

/// Cholesky's factor of the blurred matrix, if it has one.
fn picture(gram: &IntMatrix) -> Option<Window> {
    let n = gram.nrows();
    let mut lower = vec![0.0; n * n];
    for i in 0..n {
        for j in 0..=i {
            let known: f64 =
                lower[i * n..][..j].iter().zip(&lower[j * n..]).map(|(x, y)| x * y).sum();
            let entry = scalar::to_float(&gram[(i, j)], 0);
            lower[i * n + j] = if j < i {
                (entry - known) / lower[j * n + j]
            } else {
                Some(entry * (1.0 + BLUR) - known).filter(|&x| x > 0.0)?.sqrt()
            };
        }
    }
    Some(Window::from_fn(n, |i, j| lower[i * n + j]))
}

fn is_unimodular(transform: &IntMatrix, ctx: &Context) -> Result<bool> {
    let gso = IntegralGso::of_definite(&plain_products(transform, transform), ctx)?;
    Ok(gso.is_some_and(|gso| gso.minors()[transform.nrows()].is_one()))
}
