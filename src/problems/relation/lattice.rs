//! The lattice of all (c, Σ cᵢ·xᵢ), whose short vectors are the candidate relations.

use std::f64::consts::LOG10_2;

use dashu::base::{AbsOrd, SquareRoot, UnsignedAbs};

use super::values::Values;
use crate::{
    Integer, Rational, Result,
    arith::{IntMatrix, scalar},
    certify,
    job::context::Context,
    reduce::exact::integral_gso::IntegralGso,
    verify,
};

/// The bits by which the values given to a lattice are finer than its unit. They weed out the
/// candidates cheaply.
pub(super) const FINER_BITS: usize = 64;

/// The word operations, roughly, that a norm bound may spend on exact minors.
const WORK_ON_MINORS: f64 = 1e8;

pub(super) struct Lattice {
    /// Reduced rows of n coefficients and then the combination of each part.
    basis: IntMatrix,
    /// In squared units of the values: a true relation c has a vector of squared length at most
    /// ‖c‖² times this.
    stretch: Integer,
}

/// What is proved about the relations that were not found.
#[derive(Clone, Debug)]
pub(super) struct Bound {
    /// None is shorter than this.
    pub norm: Integer,
    /// None is within the largest coefficient that was asked for, if one was.
    pub decides: bool,
}

impl Bound {
    /// The bound that needs no proof.
    pub fn trivial(max_coeff: Option<&Integer>) -> Self {
        Self { norm: Integer::ONE, decides: max_coeff.is_none() }
    }

    /// The bound for the relations of both.
    pub fn weaker(self, other: Self) -> Self {
        Self { norm: self.norm.min(other.norm), decides: self.decides && other.decides }
    }
}

impl Lattice {
    /// For `n` numbers, before any of their digits.
    pub fn new(n: usize) -> Self {
        Self::of_relations(IntMatrix::identity(n))
    }

    /// From a reduced basis of all the relations among exact numbers.
    pub fn of_relations(basis: IntMatrix) -> Self {
        Self { basis, stretch: Integer::ONE << (2 * FINER_BITS) }
    }

    /// Moves to `values`·2^−[`FINER_BITS`], going on from the basis for the previous values.
    pub fn feed(&mut self, values: &Values, ctx: &Context) -> Result<()> {
        let (n, half) = (self.basis.nrows(), Integer::ONE << (FINER_BITS - 1));
        let rounded = IntMatrix::from_fn(values.parts.len(), n, |part, i| {
            (&values.parts[part].centres[i] + &half) >> FINER_BITS
        });
        let coefficients = self.basis.select_columns(0..n);
        let combinations = coefficients.times_transpose(&rounded);
        self.basis = certify::reduced_basis(coefficients.beside(combinations), ctx)?;
        let coefficients = self.basis.select_columns(0..n);
        let generators = IntMatrix::identity(n).beside(rounded.transpose());
        verify::transform(&coefficients, &generators, &self.basis, ctx)?;
        // Cauchy–Schwarz, on the errors of the values and of their rounding.
        let errors = values.parts.iter().flat_map(|part| &part.radii).map(|r| (r + &half).pow(2));
        self.stretch = errors.sum::<Integer>() + (Integer::ONE << (2 * FINER_BITS));
        Ok(())
    }

    /// The coefficients of the basis vectors, for `n` numbers, roughly the shortest first.
    pub fn candidates(&self, n: usize) -> impl Iterator<Item = &[Integer]> {
        self.basis.rows().map(move |row| &row[..n])
    }

    /// The bound on the true relations among `n` numbers that are outside the span of the first
    /// `skipped` vectors. Those in the span of the first `too_large` are known to exceed
    /// `max_coeff`. `None` if that leaves no relation.
    pub fn bound(
        &self,
        n: usize,
        (skipped, too_large): (usize, usize),
        max_coeff: Option<&Integer>,
        ctx: &Context,
    ) -> Result<Option<Bound>> {
        let squares = self.squared_heights(WORK_ON_MINORS, ctx)?;
        let least = |from: usize| squares[from..].iter().min();
        let Some(square) = least(skipped) else { return Ok(None) };
        let norm = Integer::from(square.unsigned_abs().sqrt()).max(Integer::ONE);
        let Some(most) = max_coeff else { return Ok(Some(Bound { norm, decides: true })) };
        let decides = least(skipped.max(too_large)).is_none_or(|square| *square > most.pow(2) * n);
        Ok(Some(Bound { norm: if decides { norm.max(most + 1) } else { norm }, decides }))
    }

    /// Whether the first vector alone shows that every true relation's squared norm is above this.
    pub fn excludes(&self, squared_norm: &Integer, ctx: &Context) -> Result<bool> {
        Ok(self.squared_heights(0.0, ctx)?.iter().all(|square| square > squared_norm))
    }

    /// For each j, a lower bound on ‖c‖² for the true relations c whose last basis vector is j:
    /// from exact minors while `work` lasts, and from Lovász's condition after that.
    fn squared_heights(&self, mut work: f64, ctx: &Context) -> Result<Vec<Integer>> {
        let (fall, mut gso) = (worst_fall(ctx), IntegralGso::default());
        let mut squares: Vec<Integer> = Vec::new();
        for (j, row) in self.basis.rows().enumerate() {
            ctx.poll()?;
            work -= minor_work(j, row.iter().map(scalar::bits).max().unwrap_or(0));
            squares.push(match squares.last() {
                Some(last) if work <= 0.0 => last * fall.numerator() / fall.denominator(),
                _ => {
                    gso.push(self.basis.rows().take(j + 1).map(|b| scalar::dot(row, b)).collect());
                    (&gso.minors()[j + 1] << (2 * FINER_BITS)) / &gso.minors()[j]
                }
            });
        }
        Ok(squares.into_iter().map(|square| square / &self.stretch).collect())
    }
}

/// δ − η²: no squared Gram–Schmidt norm of a reduced basis is below this times the one before.
pub(super) fn worst_fall(ctx: &Context) -> Rational {
    &ctx.delta - &ctx.eta * &ctx.eta
}

/// The bits that the last of n Gram–Schmidt norms can lie below the first.
pub(super) fn worst_drop(n: usize, ctx: &Context) -> f64 {
    let fall = worst_fall(ctx);
    let bits = scalar::log2(&fall.denominator().clone().into()) - scalar::log2(fall.numerator());
    n as f64 * bits / 2.0
}

/// The work of the minor of vector `j`, for entries of `bits` bits.
fn minor_work(j: usize, bits: usize) -> f64 {
    (j * j) as f64 * (1.0 + (j * bits) as f64 / 64.0).powf(1.6)
}

/// An estimate of the significant digits with which `n` real numbers exclude `max_coeff`.
pub(super) fn digits_to_exclude(n: usize, max_coeff: &Integer, ctx: &Context) -> usize {
    // A norm is up to √n times a coefficient, the errors cost as much again, and a reduced basis
    // in practice falls by a fifth of the worst case.
    let drop = worst_drop(n, ctx);
    let usual = scalar::log2(max_coeff) + (n as f64).log2() + drop / 5.0 + 1.0;
    let work: f64 = (0..n).map(|j| minor_work(j, (usual + drop / 5.0) as usize + 4)).sum();
    let each = if work < WORK_ON_MINORS { usual } else { usual + drop };
    ((n as f64 * each + 3.0 * (n as f64).log2()) * LOG10_2) as usize + 4
}

/// Whether no coefficient is above `max_coeff`.
pub(super) fn within(coefficients: &[Integer], max_coeff: Option<&Integer>) -> bool {
    max_coeff.is_none_or(|most| coefficients.iter().all(|c| c.abs_cmp(most).is_le()))
}
