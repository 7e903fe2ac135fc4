//! Integer matrices, exact products, factorisations and modular linear algebra.

pub(crate) mod cholesky;
pub(crate) mod digit_row;
mod digits;
pub(crate) mod euclid;
#[cfg(test)]
pub(crate) mod faults;
pub(crate) mod float;
pub(crate) mod fourier;
pub(crate) mod graded;
mod int_matrix;
mod int_product;
mod limbs;
pub(crate) mod long;
pub(crate) mod modular;
mod pieces;
mod planes;
mod product;
pub(crate) mod qr;
pub(crate) mod radix;
mod refinement;
pub(crate) mod scalar;
pub(crate) mod shape;
pub(crate) mod simd;
pub(crate) mod size_reduction;
#[cfg(test)]
pub(crate) mod testing;

pub(crate) use int_matrix::IntMatrix;
pub(crate) use planes::Planes;
