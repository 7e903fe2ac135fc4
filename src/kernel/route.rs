//! Choosing a route to the kernel, and checking where it led.

use super::{Method, congruence, embedding, feed, limit::ensure_fits, modular, sparse};
use crate::{
    Error, Integer, Result,
    arith::{
        IntMatrix,
        modular::{Cost, RankProfile, complement, howell, independent_minor, rank_profile},
        scalar,
    },
    certify::{self, Reduction, Volume, span},
    job::{context::Context, parallel},
    reduce::{
        cost_per_bit,
        thresholds::{TINY_BITS, TINY_ENTRIES},
    },
    verify,
};

fn is_tiny(equations: &IntMatrix) -> bool {
    let (k, n) = (equations.nrows(), equations.ncols());
    k < n && k * n <= TINY_ENTRIES && equations.max_bits() <= TINY_BITS
}

/// Whether solving for the `pivots` should beat feeding, for independent equations.
fn prefers_solving(equations: &IntMatrix, pivots: &[usize]) -> bool {
    let (k, n) = (equations.nrows(), equations.ncols());
    let free = complement(pivots, n);
    let side_bits =
        free.iter().flat_map(|&j| equations.rows().map(move |row| scalar::bits(&row[j])));
    let side_bits = side_bits.fold(0, usize::max);
    let square = equations.select_columns(pivots.iter().copied());
    let (bits, fed) = (equations.max_bits() as f64, feed::batch(k, n));
    let feeding = cost_per_bit(fed) * bits * fed as f64 / (fed - k) as f64;
    if free.len() == 1 {
        return Cost::of(&square, 1, side_bits).least() < feeding;
    }
    // Both routes end alike with the unknowns that are not fed.
    let (size, volume) = (fed - k, (k * square.max_bits() + side_bits) as f64);
    let reducing = cost_per_bit(size) * 3.0 * volume / size as f64;
    let shorter = side_bits + volume as usize / free.len();
    Cost::of(&square, 1, 16).least()
        + Cost::of(&square, free.len(), shorter).of_integers(shorter)
        + reducing
        < feeding
}

/// A nonsingular minor of largest size, by `find_minor`, that leaves out the longest columns.
fn short_minor(
    equations: &IntMatrix,
    find_minor: fn(&IntMatrix, &Context) -> Result<RankProfile>,
    ctx: &Context,
) -> Result<RankProfile> {
    let class =
        |j: usize| (equations.rows().map(|row| scalar::bits(&row[j])).fold(64, usize::max)).ilog2();
    let mut order: Vec<usize> = (0..equations.ncols()).collect();
    if equations.max_bits() >= 128 {
        order.sort_by_cached_key(|&j| class(j));
    }
    if order.is_sorted() {
        return find_minor(equations, ctx);
    }
    let mut minor = find_minor(&equations.select_columns(order.iter().copied()), ctx)?;
    minor.columns.iter_mut().for_each(|j| *j = order[*j]);
    minor.columns.sort_unstable();
    Ok(minor)
}

/// Whether elimination on ±1 pivots is likely to get far.
fn prefers_sparse(equations: &IntMatrix) -> bool {
    let (size, bits) = (equations.nrows() * equations.ncols(), equations.max_bits());
    let terms = || equations.rows().flatten().filter(|x| !x.is_zero()).count();
    size > TINY_ENTRIES && bits <= sparse::MAX_BITS && 4 * terms() <= size
}

/// A proved reduced basis of all x with `equations`·x = 0, modulo `modulus` if there is one.
pub(super) fn by_method(
    equations: &IntMatrix,
    modulus: Option<&Integer>,
    method: &Method,
    ctx: &Context,
) -> Result<IntMatrix> {
    let (k, n) = (equations.nrows(), equations.ncols());
    ensure_fits("the kernel", if modulus.is_some() { n } else { n.saturating_sub(k) }, n)?;
    ctx.poll()?;
    let absent = |&j: &usize| equations.rows().all(|row| row[j].is_zero());
    let unused: Vec<usize> = (0..n).filter(absent).collect();
    if unused.len() == n || (!unused.is_empty() && *method == Method::Auto) {
        return with_unit_vectors(equations, &unused, modulus, ctx);
    }
    // Feeding all unknowns at once leaves a nearly reduced basis.
    let is_fed_at_once = modulus.is_none()
        && *method == Method::Auto
        && is_tiny(equations)
        && feed::batch(k, n) == n;
    // An unlucky prime hides an independent equation, and then the check fails on it.
    for find_minor in [independent_minor, rank_profile] {
        let generators = match modulus {
            Some(modulus) => solve_congruences(equations, modulus, method, ctx)?,
            None if *method == Method::Auto && prefers_sparse(equations) => {
                sparse::basis(equations, |rest| solve(rest, method, find_minor, ctx), ctx)?
            }
            None => solve(equations, method, find_minor, ctx)?,
        };
        forget_proof(ctx);
        let reduction = if generators.nrows() == 0 {
            Reduction { zeros: generators.clone(), basis: generators, volume: Volume::default() }
        } else if is_fed_at_once {
            certify::finished(generators, n, ctx)?
        } else {
            certify::reduced_rows(generators, n, ctx)?
        };
        if let Some(basis) = checked(reduction, equations, modulus, ctx)? {
            return Ok(basis);
        }
    }
    Err(not_solved())
}

/// The basis, once it is verified to span all solutions. `None` if one of its vectors is no solution.
pub(super) fn checked(
    reduction: Reduction,
    equations: &IntMatrix,
    modulus: Option<&Integer>,
    ctx: &Context,
) -> Result<Option<IntMatrix>> {
    ctx.phase("checking")?;
    let (non_solution, is_whole) = parallel::join(
        true,
        || span::first_non_solution(equations, &reduction.basis, modulus, ctx),
        || verify::whole_kernel(equations, modulus, &reduction, ctx),
    );
    non_solution?.is_none().then(|| is_whole.map(|()| reduction.basis)).transpose()
}

pub(super) fn not_solved() -> Error {
    verify::failed("the basis solves the equations")
}

/// The report describes the final basis, not one met on the way.
fn forget_proof(ctx: &Context) {
    ctx.record(|report| (report.proof, report.profile) = ("", Vec::new()));
}

/// The unit vectors of the `unused` columns, then the kernel of the other columns. They are
/// orthogonal to it and no longer than any integer vector, so the whole stays reduced.
fn with_unit_vectors(
    equations: &IntMatrix,
    unused: &[usize],
    modulus: Option<&Integer>,
    ctx: &Context,
) -> Result<IntMatrix> {
    let n = equations.ncols();
    let used = complement(unused, n);
    let mut rows = IntMatrix::from_fn(unused.len(), n, |i, j| (unused[i] == j).into()).into_rows();
    forget_proof(ctx);
    if !used.is_empty() {
        let equations = equations.select_columns(used.iter().copied());
        for short in by_method(&equations, modulus, &Method::Auto, ctx)?.into_rows() {
            let mut row = vec![Integer::ZERO; n];
            used.iter().zip(short).for_each(|(&j, x)| row[j] = x);
            rows.push(row);
        }
    }
    ctx.route("unit vectors");
    ctx.record(|report| drop(report.profile.splice(..0, unused.iter().map(|_| 0.0))));
    Ok(IntMatrix::from_rows(n, rows))
}

/// A basis of the kernel of the rows that `find_minor` takes for independent.
fn solve(
    equations: &IntMatrix,
    method: &Method,
    find_minor: fn(&IntMatrix, &Context) -> Result<RankProfile>,
    ctx: &Context,
) -> Result<IntMatrix> {
    let (k, n) = (equations.nrows(), equations.ncols());
    let direct = match method {
        Method::Modular => false,
        Method::Embedding(_) => k <= n,
        Method::Auto | Method::Feed => k < n && (k == 1 || is_tiny(equations)),
    };
    if direct {
        return relations(equations, method, ctx);
    }
    ctx.phase("finding the rank")?;
    let minor = short_minor(equations, find_minor, ctx)?;
    if minor.rank() == n {
        ctx.route("full rank");
        return Ok(IntMatrix::zeros(0, n));
    }
    let selected = (minor.rank() < k).then(|| equations.select_rows(minor.rows.iter().copied()));
    let equations = selected.as_ref().unwrap_or(equations);
    match method {
        _ if minor.rank() == 0 => Ok(IntMatrix::identity(n)),
        Method::Modular => modular::basis(equations, &minor.columns, ctx),
        Method::Auto if prefers_solving(equations, &minor.columns) => {
            modular::basis(equations, &minor.columns, ctx)
        }
        _ => relations(equations, method, ctx),
    }
}

/// A basis of the solutions modulo `modulus`.
fn solve_congruences(
    equations: &IntMatrix,
    modulus: &Integer,
    method: &Method,
    ctx: &Context,
) -> Result<IntMatrix> {
    if matches!(method, Method::Auto | Method::Modular) {
        ctx.route("congruences");
        ctx.phase("eliminating")?;
        return congruence::triangular_basis(equations, modulus, ctx);
    }
    let n = equations.ncols();
    let rows = if equations.nrows() > n {
        howell(equations, modulus, ctx)?.rows
    } else {
        equations.clone()
    };
    let k = rows.nrows();
    if k == 0 {
        return Ok(IntMatrix::identity(n));
    }
    ensure_fits("this method", n + k, n + k)?;
    Ok(relations(&rows.beside(IntMatrix::scalar(k, modulus)), method, ctx)?.select_columns(0..n))
}

fn relations(equations: &IntMatrix, method: &Method, ctx: &Context) -> Result<IntMatrix> {
    if let Method::Embedding(scale) = method {
        return Ok(embedding::relations(equations, scale, ctx)?.kernel);
    }
    Ok(feed::unreduced_relations(&equations.transpose(), ctx)?.kernel)
}
