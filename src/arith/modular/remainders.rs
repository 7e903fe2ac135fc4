//! Determinants and solutions by Chinese remainders. Long entries go down a tree of products of primes,
//! and the results come back up, so the time is quasi-linear in their length.

use super::{Modulus, elimination::permutation_sign, lanes};
use crate::{
    Integer, Result,
    arith::{IntMatrix, long, scalar, simd::LANES},
    job::{context::Context, memory, parallel},
};

/// Shorter entries are reduced faster by matrix products than by further divisions.
pub(super) const TREE_BITS: usize = 60_000;
/// The most primes at a leaf, and about the most residues.
const LEAF_PRIMES: usize = 128;
const LEAF_RESIDUES: usize = 1 << 18;

/// The determinant of `matrix`, and `matrix`⁻¹·`sides` times that, all over their common `divisor`. They
/// must be below 2^`bits`. In this `order` of the columns no leading minor may be zero. `None` if there
/// are too few primes, or if too many of them divide such a minor.
pub(super) fn cramer(
    (matrix, order): (&IntMatrix, &[usize]),
    sides: &IntMatrix,
    divisor: &Integer,
    bits: f64,
    ctx: &Context,
) -> Result<Option<(Integer, IntMatrix)>> {
    let (n, m) = (matrix.nrows(), sides.ncols());
    // About n of every p primes divide a leading minor.
    let mut missing = bits * (1.0 + n as f64 * 1e-6) + 30.0;
    let is_needed = |(index, prime): &(usize, Modulus)| {
        let is_needed = missing > 0.0 || index % LANES != 0;
        missing -= if is_needed { prime.log2() } else { 0.0 };
        is_needed
    };
    let primes: Vec<Modulus> =
        Modulus::drawn(n, ctx).enumerate().take_while(is_needed).map(|(_, p)| p).collect();
    if missing > 0.0 {
        return Ok(None);
    }
    // The values, and their halves on the way up.
    memory::claim(2 * (n * m + 1) * (bits / 8.0) as usize);
    let row = |i: usize| order.iter().map(move |&j| &matrix[(i, j)]).chain(sides.row(i));
    let entries: Vec<&Integer> = (0..n).flat_map(row).collect();
    let leaf = (LEAF_RESIDUES / entries.len())
        .min(primes.len() / 2)
        .clamp(1, LEAF_PRIMES)
        .next_multiple_of(LANES);
    let tree = Tree::new(&primes, leaf);
    let Sums { mut values, unlucky } =
        tree.descend(Entries::Whole(&entries), divisor.clone(), n, ctx)?;

    let modulus = long::divide(tree.product, &unlucky).0;
    if scalar::log2(&modulus) < bits + 2.0 {
        return Ok(None);
    }
    let half = &modulus >> 1;
    values.iter_mut().for_each(|x| *x += &half);
    long::divide_all(&mut values, &modulus);
    let sign = permutation_sign(order.to_vec());
    let mut values = values.into_iter().map(|x| (x - &half) * sign);
    let (determinant, mut numerators) = (values.next().unwrap_or_default(), IntMatrix::zeros(n, m));
    values.enumerate().for_each(|(at, x)| numerators[(order[at / m], at % m)] = x);
    Ok(Some((determinant, numerators)))
}

struct Tree<'a> {
    primes: &'a [Modulus],
    product: Integer,
    halves: Option<Box<[Self; 2]>>,
}

#[derive(Clone, Copy)]
enum Entries<'a> {
    Whole(&'a [&'a Integer]),
    Cut(&'a lanes::Pieces),
}

/// Each of `values`, times the product of all primes outside a node, is right modulo the node's own
/// primes, but for those that divide `unlucky`.
struct Sums {
    values: Vec<Integer>,
    unlucky: Integer,
}

impl<'a> Tree<'a> {
    fn new(primes: &'a [Modulus], leaf: usize) -> Self {
        if primes.len() <= leaf {
            return Self {
                primes,
                product: primes.iter().map(|p| Integer::from(p.value())).product(),
                halves: None,
            };
        }
        let (first, second) = primes.split_at(primes.len().div_ceil(leaf) / 2 * leaf);
        let halves = parallel::join(
            primes.len() > 1000,
            || Self::new(first, leaf),
            || Self::new(second, leaf),
        );
        let product = long::product(&halves.0.product, &halves.1.product);
        Self { primes, product, halves: Some(Box::new(halves.into())) }
    }

    /// `outside` is the divisor times the primes outside this node.
    fn descend(
        &self,
        entries: Entries<'_>,
        outside: Integer,
        n: usize,
        ctx: &Context,
    ) -> Result<Sums> {
        ctx.poll()?;
        let outside = long::divide(outside, &self.product).1;
        let [first, second] = match (entries, self.halves.as_deref()) {
            (Entries::Cut(pieces), None) => return Ok(self.at_leaf(pieces, &outside, n)),
            (Entries::Cut(_), Some(halves)) => halves,
            (Entries::Whole(whole), halves) => {
                let longest = whole.iter().map(|x| scalar::bits(x)).max().unwrap_or(0);
                if longest > TREE_BITS.max(scalar::bits(&self.product)) {
                    return self.descend_with_remainders(whole, outside, n, ctx);
                }
                match halves.filter(|_| longest > TREE_BITS) {
                    Some(halves) => halves,
                    None => {
                        return self.descend(
                            Entries::Cut(&lanes::Pieces::new(whole)),
                            outside,
                            n,
                            ctx,
                        );
                    }
                }
            }
        };
        let half = |own: &Self, other: &Self| {
            own.descend(entries, long::product(&outside, &other.product), n, ctx)
        };
        let (low, high) = parallel::join(true, || half(first, second), || half(second, first));
        let (low, high) = (low?, high?);
        let weights =
            IntMatrix::from_rows(2, vec![vec![second.product.clone(), first.product.clone()]]);
        let values =
            weights.times(&IntMatrix::from_rows(low.values.len(), vec![low.values, high.values]));
        Ok(Sums { values: values.into_rows().swap_remove(0), unlucky: low.unlucky * high.unlucky })
    }

    fn descend_with_remainders(
        &self,
        entries: &[&Integer],
        outside: Integer,
        n: usize,
        ctx: &Context,
    ) -> Result<Sums> {
        let is_long = |x: &Integer| scalar::bits(x) > scalar::bits(&self.product);
        let mut rests: Vec<Integer> =
            entries.iter().filter(|x| is_long(x)).map(|&x| x.clone()).collect();
        long::divide_all(&mut rests, &self.product);
        let mut rests = rests.iter();
        let shorter =
            entries.iter().map(|&x| if is_long(x) { rests.next().unwrap_or(x) } else { x });
        self.descend(Entries::Whole(&Vec::from_iter(shorter)), outside, n, ctx)
    }

    fn at_leaf(&self, entries: &lanes::Pieces, outside: &Integer, n: usize) -> Sums {
        let count = self.primes.len();
        let others = IntMatrix::from_fn(1, count, |_, l| &self.product / self.primes[l].value());
        let divisor = |(prime, others): (&Modulus, &Integer)| {
            prime.reduce(prime.residue(outside) * prime.residue(others))
        };
        let divisors: Vec<f64> = self.primes.iter().zip(others.row(0)).map(divisor).collect();
        let results = lanes::cramer(entries, n, self.primes, &divisors);
        let unlucky = self.primes.iter().zip(results.row(0)).filter(|(_, x)| **x == 0.0);
        let residues =
            IntMatrix::from_fn(count, results.nrows(), |l, k| (results[(k, l)] as i64).into());
        Sums {
            values: others.times(&residues).into_rows().swap_remove(0),
            unlucky: unlucky.map(|(prime, _)| Integer::from(prime.value())).product(),
        }
    }
}
