//! Linear systems in integers, also modulo N.

use dashu::base::{RemEuclid, UnsignedAbs};

use super::generators;
use crate::{
    Error, Integer, Matrix, Options, Rational, Report, Result,
    arith::{IntMatrix, modular, scalar},
    certify::{self, Guard},
    job::context::Context,
    kernel::{limit::ensure_fits, reduced_from, reduced_kernel},
    verify::{self, ensure, failed},
};

/// What [`solve`] solves.
///
/// ```
/// let mut options = ortholat::SolveOptions::default();
/// options.modulus = Some(12.into());
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SolveOptions {
    /// The reduction's quality, threads and hook.
    pub common: Options,
    /// Solve x·M = b instead of M·x = b. A witness then has M·y integral.
    pub left: bool,
    /// Solve modulo this number, which must be at least 1. The system must then be integral.
    pub modulus: Option<Integer>,
    /// Reduce the kernel as [`bkz`](crate::bkz) does with blocks of this size.
    pub block: Option<usize>,
}

/// The answer of [`solve`], which has an example. It has a solution or a witness, never both.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// A solution that is size-reduced against the kernel: short, but not always the shortest.
    pub solution: Option<Vec<Integer>>,
    /// A reduced basis of the solutions for b = 0. Adding its combinations to one solution gives
    /// all of them.
    pub kernel: Matrix,
    /// The proof that there is no solution: a y with y·M integral and y·b not. Modulo N, N·y is
    /// integral too.
    pub witness: Option<Vec<Rational>>,
    /// How the answer was reached.
    pub report: Report,
}

/// All integer solutions x of M·x = b, as a short one and a reduced basis of the kernel: the
/// reformulation of Aardal, Hurkens and Lenstra. M may have any shape and rank.
///
/// A `rhs` b of the wrong length is an [`Error::Shape`], a modulus below 1 or with fractions an
/// [`Error::Invalid`], and a matrix or kernel of more than 2²⁷ entries an [`Error::Limit`].
///
/// ```
/// use ortholat::{Integer, Matrix, SolveOptions, solve};
///
/// let (coins, options) = (Matrix::from_rows([[6, 10]])?, SolveOptions::default());
/// let even = solve(&coins, &[16.into()], &options)?;
/// assert_eq!(even.solution.unwrap(), [1, 1].map(Integer::from));
/// let odd = solve(&coins, &[7.into()], &options)?;
/// assert_eq!(odd.witness.unwrap()[0].to_string(), "1/2");
/// # Ok::<(), ortholat::Error>(())
/// ```
pub fn solve(matrix: &Matrix, rhs: &[Rational], options: &SolveOptions) -> Result<Solution> {
    let bits = matrix.bits() + rhs.iter().map(|b| scalar::bits(b.numerator())).sum::<usize>();
    Context::run(&options.common, (matrix, rhs, &options.modulus), bits, |ctx| {
        let system = if options.left {
            System::new(&matrix.transpose(), rhs, options.modulus.as_ref())?
        } else {
            System::new(matrix, rhs, options.modulus.as_ref())?
        };
        let (kernel, outcome) = system.solve(ctx)?;
        let kernel = verify::strengthened(kernel, options.block, ctx)?;
        let (mut solution, mut witness) = (None, None);
        match outcome {
            Outcome::Solved(x) => {
                let short = certify::size_reduced(&kernel, x, ctx)?;
                ensure(system.is_solved_by(&short, ctx), "the solution solves the system")?;
                solution = short.into_rows().pop();
            }
            Outcome::Refuted(y) => {
                ensure(system.is_refuted_by(&y), "the witness refutes the system")?;
                witness = Some(system.unscaled(y));
            }
        }
        Ok(Solution { solution, kernel: Matrix::from_dense(kernel), witness, report: ctx.report() })
    })
}

/// The system with each equation multiplied by its scale, which makes it integral.
struct System<'a> {
    equations: IntMatrix,
    rhs: Vec<Integer>,
    scales: Vec<Integer>,
    modulus: Option<&'a Integer>,
}

enum Outcome {
    /// By this one row.
    Solved(IntMatrix),
    Refuted(Witness),
}

struct Witness {
    numerators: Vec<Integer>,
    /// Not 0.
    denominator: Integer,
}

impl<'a> System<'a> {
    fn new(matrix: &Matrix, rhs: &[Rational], modulus: Option<&'a Integer>) -> Result<Self> {
        let (k, n) = (matrix.nrows(), matrix.ncols());
        if rhs.len() != k {
            let message = format!(
                "the right-hand side must have an entry for each equation: {k}, not {}",
                rhs.len()
            );
            return Err(Error::Shape(message));
        }
        if modulus.is_some_and(|modulus| *modulus < Integer::ONE) {
            return Err(Error::Invalid("the modulus must be at least 1".into()));
        }
        if modulus.is_some() && !(matrix.is_integral() && rhs.iter().all(Rational::is_int)) {
            return Err(Error::Invalid("a system modulo a number must be integral".into()));
        }
        ensure_fits("the system", k.max(n), n)?;
        let mut equations = matrix.numerators();
        let (mut sides, mut scales) = (Vec::new(), Vec::new());
        for ((equation, row), b) in equations.rows_mut().zip(matrix.sparse_rows()).zip(rhs) {
            equation.iter_mut().for_each(|x| *x *= b.denominator());
            sides.push(b.numerator() * &row.denominator);
            scales.push((b.denominator() * &row.denominator).into());
        }
        Ok(Self { equations, rhs: sides, scales, modulus })
    }

    /// The reduced kernel, and any solution or a witness.
    fn solve(&self, ctx: &Context) -> Result<(IntMatrix, Outcome)> {
        let (k, n) = (self.equations.nrows(), self.equations.ncols());
        if self.modulus.is_none() && 2 * k <= n {
            let (kernel, outcome) = self.by_image(ctx)?;
            return Ok((reduced_from(kernel, &self.equations, ctx)?, outcome));
        }
        if self.modulus.is_none() && k == n {
            ctx.phase("lifting")?;
            let side = IntMatrix::from_fn(k, 1, |i, _| self.rhs[i].clone());
            if let Some(x) = modular::solve(&self.equations, &side, ctx)? {
                ctx.route("full rank");
                verify::rank(&self.equations, n, ctx)?;
                let outcome = if x.denominator.is_one() {
                    Outcome::Solved(x.numerators.transpose())
                } else {
                    self.by_image(ctx)?.1
                };
                return Ok((IntMatrix::zeros(0, n), outcome));
            }
        }
        // Here a kernel comes much faster than an image, which is left to the witness.
        let kernel = reduced_kernel(&self.equations, self.modulus, ctx)?;
        match self.by_kernel(ctx)? {
            Some(x) => Ok((kernel, Outcome::Solved(x))),
            None => Ok((kernel, self.by_image(ctx)?.1)),
        }
    }

    /// A solution, as a vector (x, 1) in the kernel of (M | −b).
    fn by_kernel(&self, ctx: &Context) -> Result<Option<IntMatrix>> {
        let (k, n) = (self.equations.nrows(), self.equations.ncols());
        let joined = self.equations.clone().beside(IntMatrix::from_fn(k, 1, |i, _| -&self.rhs[i]));
        let kernel = reduced_kernel(&joined, self.modulus, ctx)?;
        let gcd = generators::relations(&kernel.select_columns([n]), ctx)?;
        let Some([sign]) = gcd.image.rows().next() else { return Ok(None) };
        let x = gcd.preimage.times(&kernel);
        Ok((scalar::bits(sign) == 1).then(|| IntMatrix::from_fn(1, n, |_, j| &x[(0, j)] * sign)))
    }

    /// Generators of the kernel, and the outcome from the coordinates of b in the lattice of all M·x.
    fn by_image(&self, ctx: &Context) -> Result<(IntMatrix, Outcome)> {
        let (k, n) = (self.equations.nrows(), self.equations.ncols());
        let mut columns = self.equations.transpose();
        if let Some(modulus) = self.modulus {
            ensure_fits("the system", n + k, n + k)?;
            columns = columns.above(IntMatrix::scalar(k, modulus));
        }
        let relations = generators::relations(&columns, ctx)?;
        let outcome = match coordinates(&relations.image, &self.rhs, ctx)? {
            Outcome::Solved(z) => {
                Outcome::Solved(z.times(&relations.preimage).select_columns(0..n))
            }
            refuted => refuted,
        };
        Ok((relations.kernel, outcome))
    }

    fn is_solved_by(&self, x: &IntMatrix, ctx: &Context) -> bool {
        let values = x.times_transpose(&self.equations);
        let errors = values.row(0).iter().zip(&self.rhs).map(|(value, b)| value - b);
        errors.map(|error| self.modulus.map_or(error.clone(), |m| error % m)).all(|e| e.is_zero())
            && Guard::new(ctx).are_inner_products(&values, x, &self.equations)
    }

    fn is_refuted_by(&self, y: &Witness) -> bool {
        let is_integral = |x: Integer| (x % &y.denominator).is_zero();
        self.equations
            .transpose()
            .rows()
            .all(|column| is_integral(scalar::dot(column, &y.numerators)))
            && self.modulus.is_none_or(|m| y.numerators.iter().all(|x| is_integral(x * m)))
            && !is_integral(scalar::dot(&self.rhs, &y.numerators))
    }

    /// The witness for the system as it was given. Whole parts do not matter, and are dropped.
    fn unscaled(&self, y: Witness) -> Vec<Rational> {
        let denominator = y.denominator.unsigned_abs();
        let entries = y.numerators.into_iter().zip(&self.scales).map(|(x, scale)| {
            let fraction = x.rem_euclid(Integer::from(denominator.clone()));
            Rational::from_parts(fraction * scale, denominator.clone())
        });
        entries.collect()
    }
}

/// The integer z with z·`basis` = `target`, or a y with `basis`·y integral and `target`·y not.
fn coordinates(basis: &IntMatrix, target: &[Integer], ctx: &Context) -> Result<Outcome> {
    let pivots = modular::rank_profile(basis, ctx)?.columns;
    let square = basis.select_columns(pivots.iter().copied());
    let at_pivots = IntMatrix::from_fn(pivots.len(), 1, |i, _| target[pivots[i]].clone());
    let z = generators::divide(&square.transpose(), &at_pivots, ctx)?;
    let (row, denominator) = (z.numerators.transpose(), z.denominator);
    // The y that is 0 off the pivots and has basis·y = side.
    let dual = |side: IntMatrix| -> Result<Witness> {
        let y = generators::divide(&square, &side, ctx)?;
        let mut numerators = vec![Integer::ZERO; target.len()];
        pivots.iter().zip(y.numerators.rows()).for_each(|(&j, x)| numerators[j] = x[0].clone());
        Ok(Witness { numerators, denominator: y.denominator })
    };

    if let Some(fractional) = row.row(0).iter().position(|x| !(x % &denominator).is_zero()) {
        let unit = IntMatrix::from_fn(pivots.len(), 1, |i, _| (i == fractional).into());
        return dual(unit).map(Outcome::Refuted);
    }
    let reached = row.times(basis);
    let Some(missed) = (0..target.len()).find(|&j| reached[(0, j)] != target[j]) else {
        return Ok(Outcome::Solved(row));
    };
    // Outside the span: y is orthogonal to the basis, and scaled to give 1/2 on the target.
    let Witness { mut numerators, denominator } = dual(basis.select_columns([missed]))?;
    numerators[missed] = -denominator;
    let denominator = scalar::dot(&numerators, target) * 2;
    if denominator == Integer::ZERO {
        return Err(failed("the right-hand side is outside the span"));
    }
    Ok(Outcome::Refuted(Witness { numerators, denominator }))
}
