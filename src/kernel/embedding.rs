//! The kernel read off a reduced basis of the embedding (K·Mᵀ | I), after Chen, Stehlé and
//! Villard, "Computing an LLL-reduced basis of the orthogonal lattice".

use dashu::{
    base::{SquareRoot, UnsignedAbs},
    integer::UBig,
};

use super::feed::Relations;
use crate::{
    Error, Integer, Rational, Result,
    arith::{IntMatrix, modular::rank_profile, scalar},
    certify,
    job::context::Context,
};

/// The most memory that an embedding may take, in bits.
const MAX_BITS: f64 = (1u64 << 33) as f64;

/// How the factor K of the embedding (K·Mᵀ | I) is chosen.
///
/// Below, M has n columns and rank r, and ‖M‖ is the largest norm of a row or a column. The
/// constant α is 2, or 1/(δ − η²) if that is larger.
///
/// As text, a scale is `provable`, `heuristic`, `doubling`, or a positive integer in any form that
/// [`parse_number`](crate::parse_number) reads.
///
/// ```
/// use ortholat::Scale;
///
/// assert_eq!("2^10".parse(), Ok(Scale::Fixed(1024.into())));
/// assert_eq!("doubling".parse(), Ok(Scale::Doubling));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scale {
    /// This number, which must be at least 1. If it does not reveal the whole kernel,
    /// [`kernel`](crate::kernel()) gives an [`Error::Invalid`] that names one that does.
    Fixed(Integer),
    /// The least integer above α^((n−1)/2) · (n−r)^((n−r)/2) · ‖M‖^r, which always suffices by
    /// Minkowski's second theorem.
    #[default]
    Provable,
    /// About α^((n−1)/2) · √(n−r) · ‖M‖^(r/(n−r)), which suffices if the kernel's successive
    /// minima are equal. While it falls short it is squared, up to the provable scale.
    Heuristic,
    /// The first of 2, 2², 2⁴, 2⁸, … that suffices.
    Doubling,
}

/// Whether a factor can be that of an embedding.
pub(crate) fn is_scale(factor: &Integer) -> bool {
    *factor >= Integer::ONE
}

/// The embeddings of one matrix M, and the scales that go with it.
pub(crate) struct Embedding {
    /// Mᵀ, the paper's A.
    pub generators: IntMatrix,
    pub rank: usize,
    /// The largest squared norm of a row or a column.
    pub norm_squared: Integer,
    /// The least K above the Minkowski bound.
    pub provable: Integer,
    heuristic: Integer,
}

impl Embedding {
    pub fn new(equations: &IntMatrix, ctx: &Context) -> Result<Self> {
        let n = equations.ncols();
        check_size(n, equations.nrows(), equations.max_bits() as f64)?;
        let generators = equations.transpose();
        let rank = rank_profile(equations, ctx)?.rank();
        let norms = equations.rows().chain(generators.rows()).map(|v| scalar::dot(v, v));
        let norm_squared = norms.max().unwrap_or_default();

        // In a (δ, η)-reduced basis ‖bᵢ‖² ≤ αⁿ⁻¹·λⱼ² for i ≤ j, and a vector outside the kernel is
        // at least K long. So K² > αⁿ⁻¹·λₙ₋ᵣ² puts the kernel first (Proposition 4.1).
        let alpha = (Rational::ONE / (&ctx.delta - &ctx.eta * &ctx.eta)).max(2.into());
        let (numerator, denominator) = alpha.into_parts();
        check_size(n, 1, scalar::log2(&numerator))?;
        let steps = n.saturating_sub(1);
        let (numerator, denominator) = (numerator.pow(steps), denominator.pow(steps));
        let above = |minimum_squared: Integer| {
            let bound_squared: UBig = (&numerator * minimum_squared).unsigned_abs() / &denominator;
            Integer::from(bound_squared.sqrt() + UBig::ONE)
        };
        let dimension = n - rank;
        let provable = above(Integer::from(dimension).pow(dimension) * norm_squared.pow(rank));
        let share = (rank * scalar::bits(&norm_squared)).div_ceil(dimension.max(1));
        let heuristic = above(Integer::from(dimension) << share).min(provable.clone());
        Ok(Self { generators, rank, norm_squared, provable, heuristic })
    }

    /// The rows (K·u·Mᵀ | u), for the rows u of `transform`, or of the identity.
    pub fn rows(&self, scale: &Integer, transform: Option<IntMatrix>) -> Result<IntMatrix> {
        let (n, k) = (self.generators.nrows(), self.generators.ncols());
        check_size(n, k, (scalar::bits(scale) + self.generators.max_bits()) as f64)?;
        let (mut residuals, transform) = match transform {
            Some(transform) => (transform.times(&self.generators), transform),
            None => (self.generators.clone(), IntMatrix::identity(n)),
        };
        residuals.rows_mut().flatten().for_each(|x| *x *= scale);
        Ok(residuals.beside(transform))
    }

    /// Whether this row of the embedded lattice comes from the kernel.
    pub fn in_kernel(&self, row: &[Integer]) -> bool {
        scalar::is_zero(&row[..self.generators.ncols()])
    }

    /// Whether a basis of the embedded lattice contains one of the kernel. Part of a basis of Zⁿ
    /// spans a primitive lattice, so it is enough to count.
    pub fn reveals_kernel(&self, basis: &IntMatrix) -> bool {
        basis.rows().filter(|row| !self.in_kernel(row)).count() == self.rank
    }

    pub fn first_scale(&self, scale: &Scale) -> Result<Integer> {
        match scale {
            Scale::Fixed(scale) if is_scale(scale) => Ok(scale.clone()),
            Scale::Fixed(scale) => {
                Err(Error::Invalid(format!("the scale must be at least 1, not {scale}")))
            }
            Scale::Provable => Ok(self.provable.clone()),
            Scale::Heuristic => Ok(self.heuristic.clone()),
            Scale::Doubling => Ok(2.into()),
        }
    }

    /// The scale to try after `failed`, if `scale` allows another. Each is larger than the last and
    /// the provable one cannot fail, so the trials end.
    pub fn next_scale(&self, scale: &Scale, failed: &Integer) -> Result<Option<Integer>> {
        if *failed >= self.provable {
            return Err(Error::Internal("the provable scale did not reveal the kernel".into()));
        }
        let squared = || (failed * failed).max(2.into());
        Ok(match scale {
            Scale::Fixed(_) | Scale::Provable => None,
            Scale::Heuristic => Some(squared().min(self.provable.clone())),
            Scale::Doubling => Some(squared()),
        })
    }
}

/// Refuses n rows that each hold k numbers of `bits` bits and n small ones, if they are too many.
fn check_size(n: usize, k: usize, bits: f64) -> Result<()> {
    let cell = (8 * size_of::<Integer>()) as f64;
    if n as f64 * (k as f64 * (bits + cell) + n as f64 * cell) > MAX_BITS {
        return Err(Error::Limit("the embedding would take more than 1 GiB".into()));
    }
    Ok(())
}

/// The kernel and the image of `equations`.
pub(crate) fn relations(equations: &IntMatrix, scale: &Scale, ctx: &Context) -> Result<Relations> {
    ctx.route("embedding");
    let (k, n) = (equations.nrows(), equations.ncols());
    let embedding = Embedding::new(equations, ctx)?;
    let mut factor = embedding.first_scale(scale)?;
    ctx.phase("reducing the embedding")?;
    let mut basis = certify::reduced_basis(embedding.rows(&factor, None)?, ctx)?;
    while !embedding.reveals_kernel(&basis) {
        factor = embedding.next_scale(scale, &factor)?.ok_or_else(|| {
            Error::Invalid(format!(
                "the scale is too small to reveal the whole kernel; 2^{} suffices",
                scalar::bits(&embedding.provable)
            ))
        })?;
        // The last trial's transform is a head start on the new lattice.
        let rows = embedding.rows(&factor, Some(basis.select_columns(k..k + n)))?;
        basis = certify::reduced_basis(rows, ctx)?;
    }
    let part = |inside: bool| {
        let rows = (0..n).filter(|&i| embedding.in_kernel(basis.row(i)) == inside);
        basis.select_rows(rows).select_columns(k..k + n)
    };
    let (kernel, preimage) = (part(true), part(false));
    let image = preimage.times(&embedding.generators);
    Ok(Relations { kernel, preimage, image })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::{
        modular::determinant,
        testing::{Random, context},
    };

    #[test]
    fn the_kernel_and_the_preimage_split_a_basis_of_all_integer_vectors() {
        let (mut random, ctx) = (Random::new(1), context());
        for _ in 0..60 {
            let [k, inner, n] = [4, 4, 8].map(|bound| 1 + random.below(bound));
            let equations = random.matrix(k, inner, 5).times(&random.matrix(inner, n, 12));
            let scale = random.pick(&[Scale::Provable, Scale::Heuristic, Scale::Doubling]);
            let Relations { kernel, preimage, image } =
                relations(&equations, &scale, &ctx).unwrap();
            assert!(kernel.times_transpose(&equations).is_zero());
            assert_eq!(image, preimage.times_transpose(&equations));
            assert_eq!(rank_profile(&image, &ctx).unwrap().rank(), image.nrows());
            assert!(determinant(&kernel.above(preimage), &ctx).unwrap().unsigned_abs().is_one());
        }
    }
}
