//! From a number's limbs to its spectrum, and back.

use pulp::{Simd, WithSimd, bytemuck::cast_slice_mut};

use super::{
    roots::Tree,
    transform::{self, Complex},
};
use crate::{
    Integer,
    arith::{
        float::Floats,
        limbs::{self, Number},
        simd,
    },
};

/// One thread's room for transforms of one length. A spectrum is a row of complex vectors, which the
/// caller spreads out among those of other numbers.
pub(super) struct Transformer<'a> {
    trees: &'a [Tree],
    /// The bytes of a digit: 1 or 2.
    width: usize,
    values: Floats,
    digits: Vec<i16>,
    sums: Vec<i64>,
    limbs: Vec<u64>,
}

/// Where a spectrum lies: its complex vector v is number `first + v·step` of a buffer.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub first: usize,
    pub step: usize,
}

impl<'a> Transformer<'a> {
    pub fn new(trees: &'a [Tree], points: usize, width: usize) -> Self {
        let values = Floats::scratch(1, 2 * points);
        Self { trees, width, values, digits: Vec::new(), sums: Vec::new(), limbs: Vec::new() }
    }

    /// Writes the spectrum of `number`, and gives the Euclidean norm of its digits.
    pub fn forward(&mut self, number: Number<'_>, buffer: &mut [f64], place: Place) -> f64 {
        simd::dispatch(Forward { own: self, number, buffer, place })
    }

    /// The number with this spectrum, whose digits must be within 1/2 of integers below 2⁴⁷.
    pub fn backward(&mut self, buffer: &[f64], place: Place) -> Integer {
        simd::dispatch(Backward { own: self, buffer, place });
        self.limbs.clear();
        let carry = if self.width == 2 { self.carry::<4>() } else { self.carry::<8>() };
        self.limbs.push(carry);
        limbs::from_twos_complement(&mut self.limbs)
    }

    /// Joins the `sums`, `DIGITS` to a limb, and gives the last carry.
    fn carry<const DIGITS: usize>(&mut self) -> u64 {
        let (width, mut carry) = (64 / DIGITS, 0i128);
        self.limbs.extend(self.sums.as_chunks::<DIGITS>().0.iter().map(|sums| {
            for (k, [low, high]) in sums.as_chunks().0.iter().enumerate() {
                carry += i128::from(low + (high << width)) << (2 * k * width);
            }
            let limb = carry as u64;
            carry >>= 64;
            limb
        }));
        carry as u64
    }

    /// Balanced digits, `DIGITS` to a limb: half the base is added to each, with carries, and taken
    /// off again without.
    #[inline(always)]
    fn cut<const DIGITS: usize>(&mut self, limbs: &[u64]) {
        let width = 64 / DIGITS;
        let halves = (u64::MAX / ((1 << width) - 1)) << (width - 1);
        self.digits.resize(self.values.ncols(), 0);
        let (groups, mut carry) = (self.digits.as_chunks_mut::<DIGITS>().0, 0);
        for (group, limb) in groups.iter_mut().zip(limbs) {
            let sum = u128::from(*limb) + u128::from(halves + carry);
            let word = sum as u64 ^ halves;
            *group = std::array::from_fn(|k| {
                ((word >> (k * width)) as i16) << (16 - width) >> (16 - width)
            });
            carry = (sum >> 64) as u64;
        }
        let rest = groups[limbs.len()..].as_flattened_mut();
        rest.fill(0);
        if carry != 0 {
            rest[0] = 1;
        }
    }
}

struct Forward<'a, 'b> {
    own: &'a mut Transformer<'b>,
    number: Number<'a>,
    buffer: &'a mut [f64],
    place: Place,
}

impl WithSimd for Forward<'_, '_> {
    type Output = f64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> f64 {
        let Self { own, number, buffer, place } = self;
        let targets: &mut [Complex<S>] = S::as_mut_simd_f64s(buffer).0.as_chunks_mut().0;
        let count = own.values.ncols() / (2 * S::F64_LANES);
        let zero = simd.splat_f64s(0.0);
        if number.limbs.is_empty() {
            (0..count).for_each(|v| targets[place.first + v * place.step] = [zero; 2]);
            return 0.0;
        }
        if own.width == 2 {
            own.cut::<4>(number.limbs)
        } else {
            own.cut::<8>(number.limbs)
        }
        let values: &mut [Complex<S>] =
            S::as_mut_simd_f64s(own.values.data_mut()).0.as_chunks_mut().0;
        let sign = simd.splat_f64s(if number.is_negative { -1.0 } else { 1.0 });
        let mut squares = [zero; 2];
        let (low, high) = own.digits.split_at(own.digits.len() / 2);
        let digits = low.chunks_exact(S::F64_LANES).zip(high.chunks_exact(S::F64_LANES));
        for (value, (low, high)) in values.iter_mut().zip(digits) {
            let (real, imaginary) = (simd::from_shorts(simd, low), simd::from_shorts(simd, high));
            squares[0] = simd.mul_add_e_f64s(real, real, squares[0]);
            squares[1] = simd.mul_add_e_f64s(imaginary, imaginary, squares[1]);
            *value = [simd.mul_f64s(real, sign), simd.mul_f64s(imaginary, sign)];
        }
        transform::run::<S, true>(simd, values, own.trees);
        for (v, value) in values.iter().enumerate() {
            targets[place.first + v * place.step] = *value;
        }
        simd.reduce_sum_f64s(simd.add_f64s(squares[0], squares[1])).sqrt()
    }
}

struct Backward<'a, 'b> {
    own: &'a mut Transformer<'b>,
    buffer: &'a [f64],
    place: Place,
}

impl WithSimd for Backward<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { own, buffer, place } = self;
        let points = own.values.ncols() / 2;
        let sources: &[Complex<S>] = S::as_simd_f64s(buffer).0.as_chunks().0;
        let values: &mut [Complex<S>] =
            S::as_mut_simd_f64s(own.values.data_mut()).0.as_chunks_mut().0;
        for (v, value) in values.iter_mut().enumerate() {
            *value = sources[place.first + v * place.step];
        }
        transform::run::<S, false>(simd, values, own.trees);
        own.sums.resize(2 * points, 0);
        let (low, high) = cast_slice_mut::<i64, u64>(&mut own.sums).split_at_mut(points);
        let sums = S::as_mut_simd_u64s(low).0.iter_mut().zip(S::as_mut_simd_u64s(high).0);
        let scale = simd.splat_f64s(1.0 / points as f64);
        for (value, (low, high)) in values.iter().zip(sums) {
            *low = simd::to_integers(simd, simd.mul_f64s(value[0], scale));
            *high = simd::to_integers(simd, simd.mul_f64s(value[1], scale));
        }
    }
}
