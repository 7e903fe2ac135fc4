//! Triangular bases of a matrix's kernel and span modulo N.

use crate::{
    Integer, Result,
    arith::{
        IntMatrix,
        modular::{complement, howell},
        scalar,
    },
    job::{context::Context, parallel},
};

/// A basis of all x with `equations`·x ≡ 0 modulo `modulus`, which must be at least 1.
///
/// Each vector brings one new coordinate, where it holds a divisor of the modulus; the vectors for
/// which that is 1 come last. Every other entry is at most about half its column's divisor.
pub(crate) fn triangular_basis(
    equations: &IntMatrix,
    modulus: &Integer,
    ctx: &Context,
) -> Result<IntMatrix> {
    let n = equations.ncols();
    let form = howell(equations, modulus, ctx)?;
    let (pivots, orders) = (&form.columns, form.orders(modulus));
    let columns = pivots.iter().copied().chain(complement(pivots, n)).enumerate();
    let worthwhile = n * pivots.len() * scalar::bits(modulus) > 100_000;
    let vectors = parallel::map(worthwhile, columns, |(place, own)| {
        ctx.poll()?;
        let mut vector = vec![Integer::ZERO; n];
        vector[own] = orders.get(place).cloned().unwrap_or(Integer::ONE);
        let earlier = place.min(pivots.len());
        for i in (0..earlier).rev() {
            let row = form.rows.row(i);
            if form.diagonal {
                vector[pivots[i]] = if place < pivots.len() { Integer::ZERO } else { -&row[own] };
                continue;
            }
            let known = pivots[i + 1..earlier].iter().chain([&own]);
            let sum: Integer = known.map(|&j| &row[j] * &vector[j]).sum();
            // The division is exact, because the form's lattice contains N·Zⁿ.
            let value = -(sum % modulus) / &row[pivots[i]];
            vector[pivots[i]] = &value - scalar::nearest_quotient(&value, &orders[i]) * &orders[i];
        }
        Ok(vector)
    });
    Ok(IntMatrix::from_rows(n, vectors.into_iter().collect::<Result<_>>()?))
}

/// A basis, triangular in the same way, of the lattice that `rows` and `modulus`·Zⁿ generate.
pub(super) fn span_basis(rows: &IntMatrix, modulus: &Integer, ctx: &Context) -> Result<IntMatrix> {
    let n = rows.ncols();
    let form = howell(rows, modulus, ctx)?;
    let free = complement(&form.columns, n);
    let multiple = |i: usize, j| if free[i] == j { modulus.clone() } else { Integer::ZERO };
    let pivot_rows = form.rows.select_rows((0..form.columns.len()).rev());
    Ok(IntMatrix::from_fn(free.len(), n, multiple).above(pivot_rows))
}

#[cfg(test)]
mod tests {
    use dashu::base::Abs;

    use super::*;
    use crate::arith::{
        modular::determinant,
        testing::{Random, context},
    };

    #[test]
    fn the_index_is_what_counting_solutions_gives() {
        let (mut random, ctx) = (Random::new(1), context());
        for _ in 0..400 {
            let (k, n) = (random.below(5), 1 + random.below(3));
            let modulus: usize = random.pick(&[1, 2, 3, 4, 6, 8, 12, 18, 30]);
            let equations = IntMatrix::from_fn(k, n, |_, _| {
                random.integer(5) * random.pick(&[1, 2, 2, 3, 4, 6])
            });
            let solves = |x: &[Integer]| {
                equations.rows().all(|row| (scalar::dot(row, x) % Integer::from(modulus)).is_zero())
            };
            let points = modulus.pow(n as u32);
            let point = |code: usize| -> Vec<Integer> {
                (0..n as u32).map(|j| (code / modulus.pow(j) % modulus).into()).collect()
            };
            let solutions = (0..points).filter(|&code| solves(&point(code))).count();
            let basis = triangular_basis(&equations, &modulus.into(), &ctx).unwrap();
            assert!(basis.rows().all(solves));
            assert_eq!(determinant(&basis, &ctx).unwrap().abs(), (points / solutions).into());
            for count in 0..=n {
                let used = |&j: &usize| (0..count).any(|i| !basis[(i, j)].is_zero());
                assert_eq!((0..n).filter(used).count(), count);
            }
        }
    }
}
