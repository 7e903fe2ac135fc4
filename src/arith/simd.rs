//! The choice of vector instructions, made at run time.

use std::sync::LazyLock;

use pulp::{Arch, Scalar128b, Simd, WithSimd};

/// The entries that integer kernels treat at once; rows are padded to a multiple of it.
pub(crate) const LANES: usize = 8;

/// Adding this to a double of size at most 2⁵¹ rounds it to an integer, held in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// The nearest integer, for |x| ≤ 2⁵¹. Unlike `round`, it vectorises on every processor.
#[inline(always)]
pub(crate) fn nearest(x: f64) -> f64 {
    (x + ROUNDER) - ROUNDER
}

/// The nearest integer, for |x| ≤ 2⁵¹.
#[inline(always)]
pub(crate) fn to_integer(x: f64) -> i64 {
    (x + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits()) as i64
}

/// [`ROUNDER`] for single precision, and sizes of at most 2²².
const SINGLE_ROUNDER: f32 = 12_582_912.0;

#[inline(always)]
pub(crate) fn nearest_single(x: f32) -> f32 {
    (x + SINGLE_ROUNDER) - SINGLE_ROUNDER
}

#[inline(always)]
pub(crate) fn single_to_integer(x: f32) -> i32 {
    (x + SINGLE_ROUNDER).to_bits().wrapping_sub(SINGLE_ROUNDER.to_bits()) as i32
}

/// Exact for |x| ≤ 2⁵¹.
#[inline(always)]
pub(crate) fn to_float(x: i64) -> f64 {
    f64::from_bits(ROUNDER.to_bits().wrapping_add(x as u64)) - ROUNDER
}

/// [`nearest`] on each lane.
#[inline(always)]
pub(crate) fn nearest_lanes<S: Simd>(simd: S, x: S::f64s) -> S::f64s {
    simd.sub_f64s(simd.add_f64s(x, simd.splat_f64s(ROUNDER)), simd.splat_f64s(ROUNDER))
}

/// [`to_integer`] on each lane.
#[inline(always)]
pub(crate) fn to_integers<S: Simd>(simd: S, x: S::f64s) -> S::u64s {
    let rounded = simd.transmute_u64s_f64s(simd.add_f64s(x, simd.splat_f64s(ROUNDER)));
    simd.sub_u64s(rounded, simd.splat_u64s(ROUNDER.to_bits()))
}

/// The vector of these `S::F64_LANES` numbers.
#[inline(always)]
pub(crate) fn from_shorts<S: Simd>(simd: S, shorts: &[i16]) -> S::f64s {
    let mut vector = [simd.splat_f64s(0.0)];
    let lanes: &mut [f64] = pulp::bytemuck::cast_slice_mut(&mut vector);
    for k in 0..S::F64_LANES {
        lanes[k] = f64::from(i32::from(shorts[k]));
    }
    vector[0]
}

/// The widest vectors there are, up to the bits that `ORTHOLAT_VECTOR_BITS` allows.
static CHOSEN: LazyLock<Arch> = LazyLock::new(|| {
    let most = std::env::var("ORTHOLAT_VECTOR_BITS").ok().and_then(|bits| bits.parse::<u32>().ok());
    match most {
        Some(..256) => Arch::Scalar,
        #[cfg(target_arch = "x86_64")]
        Some(256..512) => pulp::x86::V3::try_new().map_or(Arch::Scalar, Arch::V3),
        _ => Arch::new(),
    }
});

/// The instructions to use.
#[inline(always)]
pub(crate) fn arch() -> Arch {
    #[cfg(test)]
    if let Some(forced) = FORCED.get() {
        return forced;
    }
    *CHOSEN
}

/// Runs `kernel` with the widest vectors there are, and never with fewer than two lanes.
#[inline(always)]
pub(crate) fn dispatch<K: WithSimd>(kernel: K) -> K::Output {
    match arch() {
        Arch::Scalar => Scalar128b.vectorize(kernel),
        #[cfg(target_arch = "x86_64")]
        Arch::V4(simd) => Simd::vectorize(simd, kernel),
        #[cfg(target_arch = "x86_64")]
        Arch::V3(simd) => Simd::vectorize(simd, kernel),
        #[cfg(target_arch = "aarch64")]
        Arch::Neon(simd) => Simd::vectorize(simd, kernel),
        _ => Scalar128b.vectorize(kernel),
    }
}

/// Runs plain loops compiled for the widest vectors. `body` must be `#[inline(always)]`.
#[inline(always)]
pub(crate) fn vectorized<T>(body: impl FnOnce() -> T) -> T {
    dispatch(body)
}

#[cfg(test)]
thread_local! {
    static FORCED: std::cell::Cell<Option<Arch>> = const { std::cell::Cell::new(None) };
}

/// Runs `test` once for each vector width that this machine has.
#[cfg(test)]
pub(crate) fn for_each_width(mut test: impl FnMut()) {
    let mut widths = vec![Arch::Scalar, Arch::new()];
    #[cfg(target_arch = "x86_64")]
    widths.extend(pulp::x86::V3::try_new().map(Arch::V3));
    for arch in widths {
        FORCED.set(Some(arch));
        test();
    }
    FORCED.set(None);
}
