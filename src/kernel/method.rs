//! The routes that a caller can ask for.

use super::Scale;

/// The route to a kernel. Every route gives the same lattice.
///
/// ```
/// let mut options = ortholat::KernelOptions::default();
/// options.method = ortholat::Method::Feed;
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Chosen from the input's shape.
    #[default]
    Auto,
    /// The equations enter a few bits at a time.
    Feed,
    /// The rational kernel by p-adic lifting, then the congruences that make it integral.
    /// With a modulus, elimination modulo that number.
    Modular,
    /// The paper's method: reduce the rows of (K·Mᵀ | I).
    Embedding(Scale),
}
