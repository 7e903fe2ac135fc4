//! Integer matrices, exact products and modular linear algebra.

pub(crate) mod float;
mod int_matrix;
pub(crate) mod modular;
pub(crate) mod scalar;

pub(crate) use int_matrix::IntMatrix;
