//! The two precisions of an enumeration.

use std::ops::{Add, Mul, Sub};

pub(crate) trait Real:
    Copy
    + Default
    + PartialOrd
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
{
    /// The largest [`Self::count`].
    const MOST: Self;

    fn of(x: f64) -> Self;
    fn double(self) -> f64;
    fn sqrt(self) -> Self;
    fn floor(self) -> Self;
    fn ceil(self) -> Self;
    /// The value of an integer from 0 to [`Self::MOST`]. Unlike a cast, it vectorises.
    fn count(self) -> u32;
}

macro_rules! real {
    ($float:ty, $bits:expr) => {
        impl Real for $float {
            const MOST: Self = ((1u64 << $bits) - 1) as Self;

            #[inline(always)]
            fn of(x: f64) -> Self {
                x as Self
            }

            #[inline(always)]
            fn double(self) -> f64 {
                self.into()
            }

            #[inline(always)]
            fn sqrt(self) -> Self {
                self.sqrt()
            }

            #[inline(always)]
            fn floor(self) -> Self {
                self.floor()
            }

            #[inline(always)]
            fn ceil(self) -> Self {
                self.ceil()
            }

            #[inline(always)]
            fn count(self) -> u32 {
                (u64::from((self + 1.0 / Self::EPSILON).to_bits()) & ((1 << $bits) - 1)) as u32
            }
        }
    };
}

real!(f32, 22);
real!(f64, 32);
