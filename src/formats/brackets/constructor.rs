//! The calls that systems put around a matrix, such as `matrix(ZZ, 2, 2, …)`. Only known names
//! are read, as any other may change the matrix.

use super::{Parser, closing};
use crate::{
    Format, Matrix,
    formats::{
        digits,
        fault::{Parsed, fault, past_limit},
        limits,
        rows::dimension,
        source::Span,
        stray::stray,
    },
};

const CONSTRUCTORS: &[&str] = &[
    "matrix",
    "Matrix",
    "ImmutableMatrix",
    "IntegerMatrix.from_matrix",
    "Mat",
    "array",
    "tensor",
    "fmpz_mat",
    "fmpq_mat",
];
const MODULES: &[&str] = &["np.", "numpy.", "sp.", "sympy.", "torch.", "flint."];
const RINGS: &[&str] = &["ZZ", "QQ", "Z", "Q"];
const MAGMA_RINGS: &[&str] = &["Integers", "IntegerRing", "Rationals", "RationalField"];

/// Named arguments that leave the entries as they are.
const HARMLESS: &[&str] = &["dtype", "sparse", "immutable"];

fn is_among(names: &[&str], name: &[u8]) -> bool {
    names.iter().any(|known| known.as_bytes() == name)
}

/// The name that `text` starts with, which may be empty.
fn leading_name(text: &[u8]) -> &[u8] {
    if !text.first().is_some_and(u8::is_ascii_alphabetic) {
        return &[];
    }
    &text[..text.iter().take_while(|&b| b.is_ascii_alphanumeric() || b"_.".contains(b)).count()]
}

fn is_constructor(name: &[u8]) -> bool {
    let bare = MODULES.iter().find_map(|module| name.strip_prefix(module.as_bytes()));
    is_among(CONSTRUCTORS, bare.unwrap_or(name))
}

/// Whether `text` starts with a constructor or a ring and its opening bracket.
pub(super) fn starts_call(text: &[u8]) -> bool {
    let name = leading_name(text);
    match &text[name.len()..] {
        [b'(', ..] | [b'{', ..] | [b' ', b'{', ..] => is_constructor(name),
        [b'[', ..] => is_among(&RINGS[..2], name),
        _ => false,
    }
}

impl<'a> Parser<'a> {
    /// A matrix inside `depth` constructors.
    pub(super) fn expression(&mut self, depth: usize) -> Parsed<(Matrix, Format)> {
        self.peek();
        if !starts_call(&self.text[self.at..]) {
            return self.lists();
        }
        let name = self.name();
        if depth == limits::CONSTRUCTORS {
            return Err(past_limit(name.at, limits::CONSTRUCTORS, "nested constructors"));
        }
        // Nemo's `QQ[…]` and Macaulay2's `matrix {…}`.
        if !self.skip(b'(') {
            return Ok((self.lists()?.0, Format::Fplll));
        }
        if name.text == b"Mat" {
            return Ok((self.pari_argument(depth)?, Format::Pari));
        }
        let ring = self.ring()?;
        let size = self.size()?;
        let matrix = self.content(name, ring.is_some(), size, depth)?;
        let matrix = self.named_arguments(matrix)?;
        let is_sizes_alone = size.is_some() && matrix.entries().next().is_none();
        let format = match (ring, name.text) {
            (Some(format), _) => format,
            (None, b"matrix") if is_sizes_alone => Format::Pari,
            (None, b"matrix") => Format::Sage,
            _ => Format::Fplll,
        };
        Ok((matrix, format))
    }

    fn name(&mut self) -> Span<'a> {
        self.take(|text| leading_name(text).len())
    }

    fn take(&mut self, length: impl FnOnce(&[u8]) -> usize) -> Span<'a> {
        self.peek();
        let rest = &self.text[self.at..];
        let span = Span { at: self.at, text: &rest[..length(rest)] };
        self.at = span.end();
        span
    }

    fn pari_argument(&mut self, depth: usize) -> Parsed<Matrix> {
        let matrix = if self.peek() == Some(b'[') {
            self.expression(depth + 1)?.0
        } else {
            let entry = self.take(|text| text.iter().take_while(|&&b| b != b')').count());
            self.rows.push_word(entry.trim())?;
            self.rows.end_row(entry.at)?;
            self.rows.take_matrix()
        };
        self.require(b')')?;
        Ok(matrix)
    }

    /// Passes the ring if there is one, and tells whose notation it is.
    fn ring(&mut self) -> Parsed<Option<Format>> {
        self.peek();
        if starts_call(&self.text[self.at..]) {
            return Ok(None);
        }
        let name = self.name();
        let format = match name.text {
            b"" => return Ok(None),
            text if is_among(RINGS, text) => Format::Sage,
            text if is_among(MAGMA_RINGS, text) && self.skip(b'(') && self.skip(b')') => {
                Format::Magma
            }
            _ => {
                let expected = "the integers or the rationals (a modulus is given with --mod)";
                return Err(stray(name, expected));
            }
        };
        self.require(b',')?;
        Ok(Some(format))
    }

    /// Passes `m, n` and the comma after it, if they are there.
    fn size(&mut self) -> Parsed<Option<(usize, usize)>> {
        let m = self.take(digits::count);
        if m.text.is_empty() {
            return Ok(None);
        }
        let nrows = dimension(m)?;
        self.skip(b',');
        let n = self.take(digits::count);
        if n.text.is_empty() {
            let message = "a lone size counts rows in Sage and columns in Magma; give both sizes";
            return Err(fault(m.at, message));
        }
        let ncols = dimension(n)?;
        if self.peek() != Some(b')') {
            self.require(b',')?;
        }
        Ok(Some((nrows, ncols)))
    }

    fn content(
        &mut self,
        name: Span,
        has_ring: bool,
        size: Option<(usize, usize)>,
        depth: usize,
    ) -> Parsed<Matrix> {
        let next = self.peek();
        let (start, is_flat) = (self.at, next.and_then(closing).is_some() && !self.is_nested());
        let Some((m, n)) = size else {
            let (matrix, _) = self.expression(depth + 1)?;
            let is_vector = is_flat && matrix.nrows() == 1 && matrix.ncols() > 1;
            if is_vector && name.text.ends_with(b"Matrix") && !has_ring && self.stated.is_none() {
                let message = "this list is a column in SymPy and a row in Sage; write it as a \
                               list of rows, or pass --from sage";
                return Err(fault(start, message));
            }
            return Ok(matrix);
        };
        if is_flat {
            return self.flat_list(m, n);
        }
        self.rows.state_width(n);
        if next == Some(b')') {
            self.rows.pad(m);
            return Ok(self.rows.take_matrix());
        }
        let (matrix, _) = self.lists()?;
        if matrix.nrows() != m {
            let message = format!("the stated size calls for {m} rows, not {}", matrix.nrows());
            return Err(fault(start, message));
        }
        Ok(matrix)
    }

    /// Reads through the closing parenthesis. numpy gives an empty array's size as `shape`.
    fn named_arguments(&mut self, mut matrix: Matrix) -> Parsed<Matrix> {
        while self.skip(b',') && self.peek() != Some(b')') {
            let name = self.name();
            if name.text != b"shape" && !is_among(HARMLESS, name.text) {
                self.at = name.at;
                return Err(self.expected("`)`"));
            }
            self.require(b'=')?;
            if name.text != b"shape" {
                self.take(|text| text.iter().take_while(|b| !b",()".contains(b)).count());
                continue;
            }
            self.require(b'(')?;
            let size = self.size()?;
            self.require(b')')?;
            if let Some((0, n)) = size.filter(|_| matrix.nrows() == 0) {
                matrix = Matrix::from_sparse(n, Vec::new());
            }
            if size != Some((matrix.nrows(), matrix.ncols())) {
                return Err(fault(name.at, "the shape is not that of the entries"));
            }
        }
        self.require(b')')?;
        Ok(matrix)
    }
}
