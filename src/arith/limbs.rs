//! Big integers as borrowed limbs, and their inner products by the schoolbook method.

use dashu::base::Sign;

use crate::Integer;

/// A sign and a magnitude without leading zero limbs.
#[derive(Clone, Copy)]
pub(super) struct Number<'a> {
    pub is_negative: bool,
    pub limbs: &'a [u64],
}

impl<'a> Number<'a> {
    pub const ZERO: Self = Self { is_negative: false, limbs: &[] };

    /// `x` without its lowest `skipped` limbs.
    pub fn new(x: &'a Integer, skipped: usize) -> Self {
        let (sign, limbs) = x.as_sign_words();
        Self { is_negative: sign == Sign::Negative, limbs: limbs.get(skipped..).unwrap_or(&[]) }
    }

    pub fn to_integer(self) -> Integer {
        Integer::from_sign_words(Sign::from(self.is_negative), self.limbs)
    }

    fn bits(self) -> usize {
        self.limbs.last().map_or(0, |top| 64 * self.limbs.len() - top.leading_zeros() as usize)
    }
}

/// The rows of a left factor or the columns of a right one, each of `inner` > 0 numbers.
pub(super) struct Lines<'a> {
    pub numbers: Vec<Number<'a>>,
    pub inner: usize,
}

impl<'a> Lines<'a> {
    pub fn from_fn(count: usize, inner: usize, number: impl Fn(usize, usize) -> Number<'a>) -> Self {
        let mut numbers = Vec::with_capacity(count * inner);
        (0..count).for_each(|i| numbers.extend((0..inner).map(|k| number(i, k))));
        Self { numbers, inner }
    }

    pub fn len(&self) -> usize {
        self.numbers.len() / self.inner
    }

    pub fn line(&self, i: usize) -> &[Number<'a>] {
        &self.numbers[i * self.inner..][..self.inner]
    }

    /// How many lines are not zero at place `k`, and the bits of the longest number there.
    pub fn census(&self, k: usize) -> (usize, usize) {
        let sizes = self.numbers[k..].iter().step_by(self.inner).map(|number| number.bits());
        sizes.fold((0, 0), |(count, most), bits| (count + bits.min(1), most.max(bits)))
    }

    /// Each line as equally many lines of pieces of `length` limbs, lowest first.
    pub fn in_pieces(&self, length: usize) -> Self {
        let count = self.numbers.iter().map(|x| x.limbs.len().div_ceil(length)).fold(1, usize::max);
        let mut numbers = Vec::with_capacity(self.numbers.len() * count);
        for line in self.numbers.chunks(self.inner) {
            for piece in 0..count {
                numbers.extend(line.iter().map(|number| {
                    let limbs = number.limbs.chunks(length).nth(piece).unwrap_or(&[]);
                    let used = limbs.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1);
                    Number { limbs: &limbs[..used], ..*number }
                }));
            }
        }
        Self { numbers, inner: self.inner }
    }
}

/// The number with these limbs in two's complement, which are spoilt.
pub(super) fn from_twos_complement(limbs: &mut [u64]) -> Integer {
    let is_negative = limbs.last().is_some_and(|&top| (top as i64) < 0);
    if is_negative && let Some(lowest) = limbs.iter().position(|&limb| limb != 0) {
        limbs[lowest] = limbs[lowest].wrapping_neg();
        limbs[lowest + 1..].iter_mut().for_each(|limb| *limb = !*limb);
    }
    let used = limbs.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1);
    Integer::from_sign_words(Sign::from(is_negative), &limbs[..used])
}

/// Sums of products that allocate only their result.
#[derive(Default)]
pub(super) struct Accumulator {
    /// The positive and the negative terms: for each limb, the sums of the low and the high words of
    /// its products. No carry moves before the end.
    columns: [Vec<[u128; 2]>; 2],
    limbs: Vec<u64>,
}

impl Accumulator {
    pub fn inner_product(&mut self, a: &[Number<'_>], b: &[Number<'_>]) -> Integer {
        self.columns.iter_mut().for_each(Vec::clear);
        for (x, y) in a.iter().zip(b).filter(|(x, y)| !x.limbs.is_empty() && !y.limbs.is_empty()) {
            let columns = &mut self.columns[usize::from(x.is_negative != y.is_negative)];
            let (short, long) =
                if x.limbs.len() <= y.limbs.len() { (x.limbs, y.limbs) } else { (y.limbs, x.limbs) };
            columns.resize(columns.len().max(short.len() + long.len() - 1), [0; 2]);
            add_product(columns, short, long);
        }
        let [plus, minus] = &self.columns;
        let at = |columns: &[[u128; 2]], l: usize| columns.get(l).map_or([0; 2], |c| c.map(|x| x as i128));
        let mut carry = 0i128;
        self.limbs.clear();
        self.limbs.extend((0..plus.len().max(minus.len()) + 2).map(|l| {
            let (plus, minus) = (at(plus, l), at(minus, l));
            let sum = carry + plus[0] - minus[0];
            carry = (sum >> 64) + plus[1] - minus[1];
            sum as u64
        }));
        from_twos_complement(&mut self.limbs)
    }
}

fn add_product(columns: &mut [[u128; 2]], short: &[u64], long: &[u64]) {
    for (l, column) in columns[..short.len() + long.len() - 1].iter_mut().enumerate() {
        let (first, last) = ((l + 1).saturating_sub(long.len()), l.min(short.len() - 1));
        let (mut sum, mut overflow) = (0u128, 0u64);
        for (&x, &y) in short[first..=last].iter().zip(long[l - last..=l - first].iter().rev()) {
            let carry;
            (sum, carry) = sum.overflowing_add(u128::from(x) * u128::from(y));
            overflow += u64::from(carry);
        }
        column[0] += sum & u128::from(u64::MAX);
        column[1] += sum >> 64 | u128::from(overflow) << 64;
    }
}
