//! How some vectors can fail to be a reduced basis.

use std::fmt;

/// A condition of reducedness that fails. Vectors are examined in order, and each for
/// independence, then its coefficients in order, then Lovász's condition. Indices start at 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Violation {
    Dependent { vector: usize },
    Coefficient { vector: usize, earlier: usize },
    Lovasz { vector: usize },
}

impl Violation {
    pub fn vector(self) -> usize {
        let (Self::Dependent { vector }
        | Self::Coefficient { vector, .. }
        | Self::Lovasz { vector }) = self;
        vector
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let i = self.vector() + 1;
        match self {
            Self::Dependent { .. } => write!(f, "vector {i} depends linearly on those before it"),
            Self::Coefficient { earlier, .. } => {
                write!(f, "not size-reduced: |mu({i}, {})| is above eta", earlier + 1)
            }
            Self::Lovasz { .. } => {
                write!(f, "the Lovász condition fails between vectors {} and {i}", i - 1)
            }
        }
    }
}
