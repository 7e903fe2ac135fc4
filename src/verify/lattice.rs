//! Whether some generators and a basis span the same lattice: one lies in the other, and the volumes agree.
//!
//! Coordinates are found for a few random combinations only. If the vectors stick out of a lattice by a
//! group of order g ≥ 2, a combination lies inside with chance about 1/g, and at most 1/2.

use super::{ensure, index};
use crate::{
    Integer, Result,
    arith::{IntMatrix, float::Floats, modular, qr, scalar, shape, size_reduction},
    certify::{self, Guard, Reduction, Volume, span},
    job::{context::Context, parallel},
    reduce::{self, blockwise::Bkz, doubles::factor::Scaled},
};

/// The combinations that are tried.
const COMBINATIONS: usize = 20;
/// From this many vectors on, a volume in doubles is cheaper than a minor modulo the guard's prime.
const MANY: usize = 64;

/// [`certify::reduced_basis`], checked to span what `rows` do.
pub(crate) fn reduced_basis(rows: &IntMatrix, ctx: &Context) -> Result<IntMatrix> {
    let reduction = certify::reduced_rows(rows.clone(), rows.ncols(), ctx)?;
    same_lattice(rows.clone(), &reduction, ctx)?;
    Ok(reduction.basis)
}

/// The reduced `basis`, and with a `block` size one of its lattice that is as good as BKZ gives.
pub(crate) fn strengthened(
    basis: IntMatrix,
    block: Option<usize>,
    ctx: &Context,
) -> Result<IntMatrix> {
    block.map(Bkz::ensure_block).transpose()?;
    let Some(block) = block.filter(|_| basis.nrows() > 1) else { return Ok(basis) };
    let rows = Bkz::new(block, None, basis.nrows()).run(&basis, ctx)?;
    let reduction = certify::finished(rows, basis.ncols(), ctx)?;
    same_lattice(basis, &reduction, ctx)?;
    Ok(reduction.basis)
}

/// Checks that `transform` is unimodular and takes `input` to `output`.
pub(crate) fn transform(
    transform: &IntMatrix,
    input: &IntMatrix,
    output: &IntMatrix,
    ctx: &Context,
) -> Result<()> {
    unimodular_product(&[transform, input], output, ctx)
}

/// The same for Gram matrices, which it multiplies on both sides.
pub(crate) fn gram_transform(
    transform: &IntMatrix,
    input: &IntMatrix,
    output: &IntMatrix,
    ctx: &Context,
) -> Result<()> {
    unimodular_product(&[transform, input, &transform.transpose()], output, ctx)
}

/// Checks that the first of these `factors` is unimodular, and that their product is `output`.
fn unimodular_product(factors: &[&IntMatrix], output: &IntMatrix, ctx: &Context) -> Result<()> {
    let guard = Guard::new(ctx);
    ensure(guard.agree(&[output], factors), "the transform gives the answer")?;
    ensure(guard.is_unimodular(factors[0], ctx)?, "the transform is unimodular")
}

/// Checks that `generators` span the lattice of the basis of `reduction`.
pub(crate) fn same_lattice(
    generators: IntMatrix,
    reduction: &Reduction,
    ctx: &Context,
) -> Result<()> {
    ctx.phase("checking")?;
    let (Reduction { basis, volume, .. }, guard) = (reduction, Guard::new(ctx));
    let (_, generators) = generators.partition(scalar::is_zero);
    let (n, claim) = (basis.nrows(), "the lattice is the same");
    if generators.nrows() != n {
        return sublattice(generators, basis, &Integer::ONE, ctx);
    }
    let Some(triangle) = Triangle::find(&generators, basis) else {
        let columns = pivot_columns(basis, ctx)?;
        let (inside, is_equal) = parallel::join(
            n > 2,
            || contains(basis, &columns, &generators, ctx),
            || match volume_if_cheap(&generators, ctx)?.and_then(|theirs| volume.equals(theirs)) {
                Some(is_equal) => Ok(is_equal),
                None => have_ratio((&generators, &columns), (basis, &columns), &Integer::ONE, ctx),
            },
        );
        return ensure(inside? && is_equal?, claim);
    };
    let is_equal =
        match volume.equals(diagonal_volume(&triangle.lower)).filter(|_| n == basis.ncols()) {
            Some(is_equal) => is_equal,
            None => {
                Some(guard.minor(basis, &triangle.columns, ctx)?)
                    == diagonal_minor(&triangle.lower, &guard)
            }
        };
    let weights = combinations(n, ctx);
    let coordinates = triangle.coordinates(&weights, basis, ctx)?;
    ensure(is_equal && guard.agree(&[&coordinates, &generators], &[&weights, basis]), claim)
}

/// Checks that `generators` span a sublattice of this `index` in that of the independent `basis`.
pub(crate) fn sublattice(
    generators: IntMatrix,
    basis: &IntMatrix,
    expected: &Integer,
    ctx: &Context,
) -> Result<()> {
    let (_, generators) = generators.partition(scalar::is_zero);
    let claim = "the lattice has the right index";
    if basis.nrows() == 0 {
        return ensure(generators.nrows() == 0 && expected.is_one(), claim);
    }
    let columns = pivot_columns(basis, ctx)?;
    if generators.nrows() == basis.nrows() {
        let is_inside = contains(basis, &columns, &generators, ctx)?;
        return ensure(
            is_inside && have_ratio((&generators, &columns), (basis, &columns), expected, ctx)?,
            claim,
        );
    }
    let coordinates = span::coordinates(basis, &generators, &columns, ctx)?.numerators.transpose();
    ensure(Guard::new(ctx).agree(&[&coordinates, basis], &[&generators]), claim)?;
    ensure(index(&coordinates, ctx)? == *expected, claim)
}

/// Columns in which the independent `basis` is square and nonsingular.
fn pivot_columns(basis: &IntMatrix, ctx: &Context) -> Result<Vec<usize>> {
    if basis.nrows() == basis.ncols() {
        return Ok((0..basis.ncols()).collect());
    }
    Ok(modular::rank_profile(basis, ctx)?.columns)
}

/// The weights of random combinations of `n` vectors; of each alone, if they are few.
pub(super) fn combinations(n: usize, ctx: &Context) -> IntMatrix {
    if n <= COMBINATIONS {
        return IntMatrix::identity(n);
    }
    let guard = Guard::new(ctx);
    IntMatrix::from_fn(COMBINATIONS, n, |i, j| guard.weight((i, j)).into())
}

/// Whether random combinations of `vectors` lie in the lattice of `basis`, which has these pivot `columns`.
fn contains(
    basis: &IntMatrix,
    columns: &[usize],
    vectors: &IntMatrix,
    ctx: &Context,
) -> Result<bool> {
    let weights = combinations(vectors.nrows(), ctx);
    let [square, targets] =
        [basis, vectors].map(|rows| rows.select_columns(columns.iter().copied()));
    let (targets, guard) = (weights.times(&targets), Guard::new(ctx));
    let hold = |coordinates: IntMatrix| guard.agree(&[&coordinates, basis], &[&weights, vectors]);
    // Between two well-conditioned bases the coordinates are short.
    if suits_doubles(vectors) && hold(coordinates_in_doubles(&square, &targets)) {
        return Ok(true);
    }
    let all = Vec::from_iter(0..columns.len());
    Ok(hold(span::coordinates(&square, &targets, &all, ctx)?.numerators.transpose()))
}

/// A guess at the coordinates of `targets` in `basis`.
fn coordinates_in_doubles(basis: &IntMatrix, targets: &IntMatrix) -> IntMatrix {
    let [basis, targets] =
        [basis, targets].map(|rows| Scaled::new(rows, rows.nrows(), rows.ncols()));
    let mut values = Floats::product(targets.rows.view(), basis.rows.view().transpose());
    let inverse = qr::lower_inverse(&qr::lower_factor(basis.rows));
    for factor in [inverse.view().transpose(), inverse.view()] {
        values = Floats::product(values.view(), factor);
    }
    IntMatrix::from_fn(values.nrows(), values.ncols(), |i, j| {
        scalar::from_float(values[(i, j)], targets.exponents[i] - basis.exponents[j])
    })
}

/// Whether `rows` are many and dense, and doubles seem to resolve them.
fn suits_doubles(rows: &IntMatrix) -> bool {
    let is_dense =
        || 4 * rows.rows().flatten().filter(|x| !x.is_zero()).count() > rows.nrows().pow(2);
    rows.nrows() >= MANY && is_dense() && reduce::starts_well_conditioned(rows, rows.ncols())
}

/// The volume of `rows`, if doubles give it cheaply.
pub(super) fn volume_if_cheap(rows: &IntMatrix, ctx: &Context) -> Result<Option<Volume>> {
    if suits_doubles(rows) { certify::volume_in_doubles(rows, ctx) } else { Ok(None) }
}

/// The volume of a triangular matrix.
pub(super) fn diagonal_volume(triangle: &IntMatrix) -> Volume {
    let factors = (0..triangle.nrows()).map(|i| Volume::of_integer(&triangle[(i, i)]));
    factors.fold(Volume::default(), Volume::times)
}

/// The same as [`Guard::minor`] gives it, unless that is 0.
pub(super) fn diagonal_minor(triangle: &IntMatrix, guard: &Guard) -> Option<u64> {
    let factors = (0..triangle.nrows()).map(|i| guard.residue(&triangle[(i, i)]));
    Some(guard.size(factors.fold(1, |all, x| guard.product(all, x)))).filter(|&minor| minor != 0)
}

/// Whether the minor of some rows in some columns is `ratio` times that of a basis in its own.
pub(super) fn have_ratio(
    rows: (&IntMatrix, &[usize]),
    basis: (&IntMatrix, &[usize]),
    ratio: &Integer,
    ctx: &Context,
) -> Result<bool> {
    let guard = Guard::new(ctx);
    let (theirs, ours) = (guard.minor(rows.0, rows.1, ctx)?, guard.minor(basis.0, basis.1, ctx)?);
    Ok(theirs != 0 && guard.size(guard.product(ours, guard.residue(ratio))) == theirs)
}

/// Some generators, in an order of their `rows` and of some `columns` in which they are lower triangular.
/// Columns are negated where that makes the diagonal positive.
struct Triangle {
    lower: IntMatrix,
    rows: Vec<usize>,
    columns: Vec<usize>,
    is_negated: Vec<bool>,
}

impl Triangle {
    /// `None` if there is no such order, or if the coordinates of `vectors` might be far longer than the
    /// generators are.
    fn find(generators: &IntMatrix, vectors: &IntMatrix) -> Option<Self> {
        let (rows, columns) = shape::triangular_minor(generators)?;
        let n = rows.len();
        let bits = |i: usize, j: usize| scalar::bits(&generators[(rows[i], columns[j])]) as i64;
        let (own, mut lengths) = (vectors.column_bits(), vec![0; n]);
        for j in (0..n).rev() {
            let terms = (j + 1..n).filter(|&i| bits(i, j) > 0).map(|i| lengths[i] + bits(i, j));
            lengths[j] = terms.fold(own[columns[j]] as i64, i64::max) - bits(j, j);
        }
        if lengths.into_iter().max() > Some(2 * generators.max_bits() as i64 + 200) {
            return None;
        }
        let is_negated =
            Vec::from_iter((0..n).map(|j| generators[(rows[j], columns[j])] < Integer::ZERO));
        let mut triangle = Self { lower: IntMatrix::default(), rows, columns, is_negated };
        triangle.lower = triangle.in_columns(generators).permuted(&triangle.rows);
        Some(triangle)
    }

    fn in_columns(&self, rows: &IntMatrix) -> IntMatrix {
        IntMatrix::from_fn(rows.nrows(), self.columns.len(), |i, j| {
            let x = &rows[(i, self.columns[j])];
            if self.is_negated[j] { -x } else { x.clone() }
        })
    }

    /// The coordinates of `weights`·`vectors` in the generators, if they are integers.
    fn coordinates(
        &self,
        weights: &IntMatrix,
        vectors: &IntMatrix,
        ctx: &Context,
    ) -> Result<IntMatrix> {
        let mut first = weights.times(&self.in_columns(vectors));
        let mut second = first.split_off(first.nrows() / 2);
        let (first, second) = parallel::join(
            true,
            || size_reduction::divide(&mut first, &self.lower, ctx),
            || size_reduction::divide(&mut second, &self.lower, ctx),
        );
        let mut coordinates = IntMatrix::zeros(weights.nrows(), self.rows.len());
        for (row, found) in coordinates.rows_mut().zip(first?.above(second?).into_rows()) {
            self.rows.iter().zip(found).for_each(|(&i, x)| row[i] = x);
        }
        Ok(coordinates)
    }
}
