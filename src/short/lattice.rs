//! The lattice of a job, with a reduced basis that is verified to span it.

use dashu::integer::UBig;

use super::{
    exhaustive::{Found, Residual, Space},
    few::{self, plain_products},
};
use crate::{
    Error, Integer, Matrix, Rational, Report, Result,
    arith::{IntMatrix, scalar},
    certify::{self, Guard},
    job::context::Context,
    kernel::limit::ensure_fits,
    lll::{self, Reduced, gram},
    reduce::blockwise::Workbench,
    verify,
};

#[derive(Clone)]
pub(super) struct Lattice {
    /// The generators or their Gram matrix, times the denominator.
    input: IntMatrix,
    denominator: UBig,
    is_gram: bool,
    /// The first rows of the transform, which give zero.
    relations: IntMatrix,
    pub basis: Basis,
}

#[derive(Clone)]
pub(super) struct Basis {
    /// The vectors, or their Gram matrix if the input is one.
    rows: IntMatrix,
    /// It takes the generators to the vectors.
    pub transform: Option<IntMatrix>,
}

impl Basis {
    /// What a checkpoint keeps.
    pub fn to_stored(&self) -> IntMatrix {
        self.transform.as_ref().unwrap_or(&self.rows).clone()
    }
}

impl Lattice {
    /// If it is `for_search`, the basis need only be about reduced.
    pub fn new(
        matrix: &Matrix,
        is_gram: bool,
        with_transform: bool,
        for_search: bool,
        ctx: &Context,
    ) -> Result<Self> {
        let n = matrix.nrows();
        ensure_fits("the basis", n, matrix.ncols() + if with_transform { n } else { 0 })?;
        let (input, denominator) = matrix.over_denominator();
        if for_search
            && few::suits(&input, is_gram)
            && let Some(transform) = few::reduce(
                if is_gram { input.clone() } else { plain_products(&input, &input) },
                ctx,
            )?
        {
            let rows = if is_gram {
                plain_products(&plain_products(&transform, &input), &transform)
            } else {
                plain_products(&transform, &input.transpose())
            };
            let basis = Basis { rows, transform: (is_gram || with_transform).then_some(transform) };
            return Ok(Self {
                input,
                denominator,
                is_gram,
                relations: IntMatrix::zeros(0, n),
                basis,
            });
        }
        let Reduced { mut rows, rank, transform } = if is_gram {
            gram::reduce(input.clone(), ctx)?
        } else {
            lll::reduce(input.clone(), with_transform, || input.clone(), ctx)?
        };
        let rows = rows.split_off(n - rank).without_columns(if is_gram { n - rank } else { 0 });
        let mut relations = transform.filter(|_| is_gram || with_transform);
        let transform = relations.as_mut().map(|all| all.split_off(n - rank));
        Ok(Self {
            input,
            denominator,
            is_gram,
            relations: relations.unwrap_or_default(),
            basis: Basis { rows, transform },
        })
    }

    pub fn rank(&self) -> usize {
        self.basis.rows.nrows()
    }

    /// The number of generators.
    pub fn generators(&self) -> usize {
        self.input.nrows()
    }

    /// The vectors with their transform; for a Gram matrix, vectors that have nearly a multiple of it.
    pub fn workbench<'a>(&self, ctx: &'a Context) -> Result<Workbench<'a>> {
        let Basis { mut rows, mut transform } = self.basis.clone();
        if self.is_gram {
            let steps;
            (steps, rows) = gram::approximate_basis(&rows, 64, true, ctx)?;
            transform = transform.map(|transform| steps.times(&transform));
        }
        let width = rows.ncols();
        Workbench::new(&transform.into_iter().fold(rows, IntMatrix::beside), width, ctx)
    }

    /// The basis on the `bench`, reduced and checked.
    pub fn settled(&self, bench: &Workbench, ctx: &Context) -> Result<Basis> {
        let (rows, rank, width) = (bench.rows(), self.rank(), self.basis.rows.ncols());
        let (rows, transform) = if self.is_gram {
            let transform = rows.without_columns(width);
            gram::reduce_definite(self.image(&transform), transform, true, gram::FACTORS, ctx)?
        } else {
            let reduction = certify::finished(rows, width, ctx)?;
            if self.basis.transform.is_none() {
                verify::same_lattice(self.basis.rows.clone(), &reduction, ctx)?;
                return Ok(Basis { rows: reduction.basis, transform: None });
            }
            verify::ensure(reduction.basis.nrows() == rank, "the rank is the same")?;
            (reduction.basis.block(0..rank, 0..width), reduction.basis.without_columns(width))
        };
        self.checked(rows, certify::size_reduced(&self.relations, transform, ctx)?, ctx)
    }

    /// The vectors that `transform` gives, or their Gram matrix.
    fn image(&self, transform: &IntMatrix) -> IntMatrix {
        let product = transform.times(&self.input);
        if self.is_gram { product.times_transpose(transform) } else { product }
    }

    fn checked(&self, rows: IntMatrix, transform: IntMatrix, ctx: &Context) -> Result<Basis> {
        ctx.phase("checking")?;
        let basis = Basis { rows, transform: Some(transform) };
        if let (rows, Some(transform)) = self.with_zero_rows(&basis) {
            let check = if self.is_gram { verify::gram_transform } else { verify::transform };
            check(&transform, &self.input, &rows, ctx)?;
        }
        Ok(basis)
    }

    /// The very basis that gave [`Basis::to_stored`]; `None` if it is not one of this lattice.
    pub fn restored(&self, stored: IntMatrix, ctx: &Context) -> Result<Option<Basis>> {
        let own = self.basis.transform.as_ref().unwrap_or(&self.basis.rows);
        if (stored.nrows(), stored.ncols()) != (own.nrows(), own.ncols()) {
            return Ok(None);
        }
        let basis = match self.basis.transform {
            Some(_) => self.checked(self.image(&stored), stored, ctx),
            None => verify::sublattice(stored.clone(), own, &Integer::ONE, ctx)
                .map(|()| Basis { rows: stored, transform: None }),
        };
        match basis {
            Err(Error::Internal(_)) => Ok(None),
            basis => basis.map(Some),
        }
    }

    /// As many rows as the input has, and their transform.
    fn with_zero_rows(&self, basis: &Basis) -> (IntMatrix, Option<IntMatrix>) {
        let (rank, count) = (self.rank(), self.generators() - self.rank());
        let rows =
            IntMatrix::zeros(rank, if self.is_gram { count } else { 0 }).beside(basis.rows.clone());
        let transform =
            basis.transform.clone().map(|transform| self.relations.clone().above(transform));
        (IntMatrix::zeros(count, rows.ncols()).above(rows), transform)
    }

    /// The answer in the form that `lll` gives.
    pub fn output(&self) -> (Matrix, Option<Matrix>) {
        let (rows, transform) = self.with_zero_rows(&self.basis);
        (Matrix::from_scaled(rows, &self.denominator), transform.map(Matrix::from_dense))
    }

    pub fn report(&self, ctx: &Context) -> Report {
        let mut report = ctx.report();
        let unit = scalar::log2(&self.norm_unit().into()) / 2.0;
        report.profile.iter_mut().for_each(|norm| *norm -= unit);
        report
    }

    /// Squared norms are held as integers, times this.
    fn norm_unit(&self) -> UBig {
        if self.is_gram { self.denominator.clone() } else { self.denominator.sqr() }
    }

    /// The largest integer that stands for at most this squared `distance` from a target with this `denominator`.
    pub fn scaled(&self, distance: &Rational, denominator: &Integer) -> Integer {
        (distance * Rational::from(self.norm_unit() * denominator.sqr())).floor()
    }

    /// The inverse of [`Self::scaled`].
    pub fn unscaled(&self, norm: Integer, denominator: &Integer) -> Rational {
        Rational::from_parts(norm, self.norm_unit() * denominator.sqr())
    }

    /// The squared norm of the first vector, on the `bench` if there is one.
    pub fn first_norm(&self, bench: Option<&Workbench>) -> Integer {
        let (width, rows) = (self.basis.rows.ncols(), &self.basis.rows);
        match bench.map(Workbench::first_row) {
            Some(row) if self.is_gram => self.square(&row[width..]),
            Some(row) => self.square(&row[..width]),
            None if self.is_gram => rows[(0, 0)].clone(),
            None => self.square(rows.row(0)),
        }
    }

    /// The squared norm of a vector; with a Gram matrix, of a combination of the generators.
    fn square(&self, vector: &[Integer]) -> Integer {
        if !self.is_gram {
            return scalar::dot(vector, vector);
        }
        self.input.rows().zip(vector).map(|(row, x)| scalar::dot(row, vector) * x).sum()
    }

    pub fn space(&self, ctx: &Context) -> Result<Space> {
        let rows = &self.basis.rows;
        if self.is_gram || self.rank() <= few::MOST_VECTORS {
            return Space::new(
                if self.is_gram { rows.clone() } else { plain_products(rows, rows) },
                ctx,
            );
        }
        let gram = rows.times_transpose(rows);
        verify::ensure(
            Guard::new(ctx).are_inner_products(&gram, rows, rows),
            "the Gram matrix is right",
        )?;
        Space::new(gram, ctx)
    }

    /// An error unless targets of this `length` fit the lattice.
    pub fn ensure_fits_target(matrix: &Matrix, is_gram: bool, length: usize) -> Result<()> {
        let (wanted, what) = (matrix.ncols(), if is_gram { "generator" } else { "column" });
        if length == wanted {
            return Ok(());
        }
        Err(Error::Shape(format!(
            "a target must have an entry for each {what}: {wanted}, not {length}"
        )))
    }

    /// The target `numerators / denominator`, in the input's coordinates.
    pub fn target(&self, numerators: &[Integer], denominator: &UBig) -> Target {
        let scale = if self.is_gram { UBig::ONE } else { self.denominator.clone() };
        Target {
            numerators: numerators.iter().map(|x| x * &scale).collect(),
            denominator: denominator.clone().into(),
        }
    }

    /// The target beside the basis, and rounded.
    pub fn residual(&self, target: &Target, space: &Space) -> Residual {
        let times = |matrix: &IntMatrix, vector: &[Integer]| {
            Vec::from_iter(matrix.rows().map(|row| scalar::dot(row, vector)))
        };
        let products = match &self.basis.transform {
            Some(transform) if self.is_gram => {
                times(transform, &times(&self.input, &target.numerators))
            }
            _ => times(&self.basis.rows, &target.numerators),
        };
        let mut residual =
            space.target(products, self.square(&target.numerators), target.denominator.clone());
        space.round(&mut residual, space.len());
        residual
    }

    /// The combination of the generators, as one row, that equals the combination of the basis that was `found`.
    pub fn coefficients_of(&self, found: &Found) -> IntMatrix {
        let row = self
            .basis
            .transform
            .as_ref()
            .map_or_else(Vec::new, |transform| combined(&found.coefficients, transform));
        IntMatrix::from_rows(row.len(), vec![row])
    }

    /// The vectors that are these `combinations` of the basis, or with a Gram matrix their coefficients, over the
    /// denominator that [`Self::to_matrix`] knows.
    pub fn vectors(&self, combinations: &IntMatrix, ctx: &Context) -> Result<IntMatrix> {
        let factor =
            self.basis.transform.as_ref().filter(|_| self.is_gram).unwrap_or(&self.basis.rows);
        let vectors = combinations.times(factor);
        verify::ensure(
            Guard::new(ctx).agree(&[&vectors], &[combinations, factor]),
            "the vectors are in the lattice",
        )?;
        Ok(vectors)
    }

    /// The same for a combination of the generators, by no product of the engine's.
    pub fn vector(&self, coefficients: &[Integer]) -> Vec<Integer> {
        if self.is_gram { coefficients.to_vec() } else { combined(coefficients, &self.input) }
    }

    /// The scaled squared distance of a [`Self::vector`] from the `target`, or from zero.
    pub fn distance(&self, vector: &[Integer], target: Option<&Target>) -> Integer {
        let Some(Target { numerators, denominator }) = target else { return self.square(vector) };
        self.square(&Vec::from_iter(
            numerators.iter().zip(vector).map(|(t, x)| t - x * denominator),
        ))
    }

    pub fn to_matrix(&self, vectors: IntMatrix) -> Matrix {
        if self.is_gram {
            Matrix::from_dense(vectors)
        } else {
            Matrix::from_scaled(vectors, &self.denominator)
        }
    }
}

fn combined(factors: &[Integer], rows: &IntMatrix) -> Vec<Integer> {
    let mut sum = vec![Integer::ZERO; rows.ncols()];
    let terms = factors.iter().zip(rows.rows()).filter(|(x, _)| !x.is_zero());
    terms.for_each(|(x, row)| scalar::subtract_multiple(&mut sum, &-x, row));
    sum
}

/// In the scale of the lattice's integers.
pub(super) struct Target {
    numerators: Vec<Integer>,
    pub denominator: Integer,
}
