//! The names of the formats.

use std::{fmt, str::FromStr};

use crate::{Error, Result};

/// A way to write a matrix. All but [`Latex`](Self::Latex) can be read too.
///
/// ```
/// use ortholat::Format;
///
/// assert_eq!("4ti2".parse::<Format>()?, Format::FourTiTwo);
/// assert_eq!(Format::Pari.name(), "pari");
/// # Ok::<(), ortholat::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// `[[1 2] [3 4]]`, as fplll, flatter and NTL have it.
    #[default]
    Fplll,
    /// `[[1, 2], [3, 4]]`, with fractions as strings.
    Json,
    /// `[1, 2; 3, 4]`.
    Pari,
    /// `matrix(ZZ, 2, 2, [[1, 2], [3, 4]])`.
    Sage,
    /// `Matrix(Integers(), 2, 2, [1, 2, 3, 4]);`.
    Magma,
    /// `{{1, 2}, {3, 4}}`.
    Mathematica,
    /// A line with the numbers of rows and columns, then a row a line.
    FourTiTwo,
    /// A row a line, with commas.
    Csv,
    /// Matrix Market.
    Mtx,
    /// A row a line, with spaces.
    Plain,
    /// A `pmatrix` environment.
    Latex,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::Fplll,
        Self::Json,
        Self::Pari,
        Self::Sage,
        Self::Magma,
        Self::Mathematica,
        Self::FourTiTwo,
        Self::Csv,
        Self::Mtx,
        Self::Plain,
        Self::Latex,
    ];

    /// The name that `Display` prints and `FromStr` reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fplll => "fplll",
            Self::Json => "json",
            Self::Pari => "pari",
            Self::Sage => "sage",
            Self::Magma => "magma",
            Self::Mathematica => "mathematica",
            Self::FourTiTwo => "4ti2",
            Self::Csv => "csv",
            Self::Mtx => "mtx",
            Self::Plain => "plain",
            Self::Latex => "latex",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL.iter().find(|format| format.name().eq_ignore_ascii_case(name));
        found.copied().ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|format| format.name()).collect();
            Error::Invalid(format!("`{name}` is not one of the formats {}", names.join(", ")))
        })
    }
}
