//! Gram–Schmidt data in integers, after de Weger (1987).

use dashu::base::AbsOrd;

use crate::{
    Integer, Rational, Result,
    arith::{IntMatrix, scalar},
    job::context::Context,
};

/// The minors dᵢ = det Gram(b₀, …, bᵢ₋₁) and the coefficients λᵢⱼ = dⱼ₊₁·μᵢⱼ, all integers.
/// Only the last vector may depend on the others.
#[derive(Clone, Debug)]
pub(crate) struct IntegralGso {
    minors: Vec<Integer>,
    lambda: Vec<Vec<Integer>>,
}

impl Default for IntegralGso {
    fn default() -> Self {
        Self { minors: vec![Integer::ONE], lambda: Vec::new() }
    }
}

impl IntegralGso {
    /// For the vectors with this Gram matrix; `None` unless it is positive definite, by Sylvester's criterion.
    pub fn of_definite(gram: &IntMatrix, ctx: &Context) -> Result<Option<Self>> {
        let mut gso = Self::default();
        for (i, row) in gram.rows().enumerate() {
            if i % 8 == 7 {
                ctx.poll()?;
            }
            gso.push(row[..=i].to_vec());
            if gso.minors[i + 1] <= Integer::ZERO {
                return Ok(None);
            }
        }
        Ok(Some(gso))
    }

    /// The number of vectors.
    pub fn len(&self) -> usize {
        self.lambda.len()
    }

    /// d₀ = 1, d₁, …: the squared Gram–Schmidt norm of vector i is dᵢ₊₁ / dᵢ.
    pub fn minors(&self) -> &[Integer] {
        &self.minors
    }

    pub fn lambda(&self, i: usize, j: usize) -> &Integer {
        &self.lambda[i][j]
    }

    /// The coefficients λ of another vector, from its inner products with these. If its product with itself
    /// follows them, the minor that it would add follows too.
    pub fn coefficients(&self, mut products: Vec<Integer>) -> Vec<Integer> {
        for j in 0..products.len() {
            let (known, rest) = products.split_at_mut(j);
            let other = self.lambda.get(j).map_or(&*known, Vec::as_slice);
            for (i, (x, y)) in known.iter().zip(other).enumerate() {
                rest[0] = (&self.minors[i + 1] * &rest[0] - x * y) / &self.minors[i];
            }
        }
        products
    }

    /// Appends a vector, given its inner products with the earlier ones and then with itself.
    pub fn push(&mut self, products: Vec<Integer>) {
        let mut coefficients = self.coefficients(products);
        self.minors.extend(coefficients.pop());
        self.lambda.push(coefficients);
    }

    pub fn pop(&mut self) {
        self.minors.pop();
        self.lambda.pop();
    }

    /// If |μᵢⱼ| > 1/2, accounts for bᵢ −= q·bⱼ and returns q.
    pub fn size_reduce(&mut self, i: usize, j: usize) -> Option<Integer> {
        let minor = &self.minors[j + 1];
        if (&self.lambda[i][j] << 1usize).abs_cmp(minor).is_le() {
            return None;
        }
        let quotient = scalar::nearest_quotient(&self.lambda[i][j], minor);
        let (earlier, later) = self.lambda.split_at_mut(i);
        later[0][j] -= &quotient * minor;
        scalar::subtract_multiple(&mut later[0], &quotient, &earlier[j]);
        Some(quotient)
    }

    /// Whether vectors i − 1 and i meet Lovász's condition.
    pub fn lovasz_holds(&self, i: usize, delta: &Rational) -> bool {
        self.swapped_numerator(i) * delta.denominator() >= self.minors[i].sqr() * delta.numerator()
    }

    /// dᵢ times the value that dᵢ would take if vectors i − 1 and i were exchanged.
    fn swapped_numerator(&self, i: usize) -> Integer {
        &self.minors[i - 1] * &self.minors[i + 1] + self.lambda[i][i - 1].sqr()
    }

    /// Accounts for exchanging vectors i − 1 and i.
    pub fn swap(&mut self, i: usize) {
        let minor = self.swapped_numerator(i) / &self.minors[i];
        self.lambda.swap(i - 1, i);
        let (earlier, later) = self.lambda.split_at_mut(i + 1);
        let Some(lambda) = earlier[i - 1].pop() else { return };
        for row in later {
            let old = row[i].clone();
            row[i] = (&self.minors[i + 1] * &row[i - 1] - &lambda * &old) / &self.minors[i];
            row[i - 1] = (&minor * old + &lambda * &row[i]) / &self.minors[i + 1];
        }
        earlier[i].push(lambda);
        self.minors[i] = minor;
    }
}
