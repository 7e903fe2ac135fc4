//! The values of `--json`. Matrices are borrowed and streamed, as they may be huge.

use std::io::{self, Write};

use crate::{Integer, Matrix, Rational};

/// Built with `.into()` from numbers, text, `&Matrix`, options and vectors of those.
pub enum Json<'a> {
    /// Text that is JSON already.
    Literal(String),
    Vectors(&'a Matrix),
    List(Vec<Json<'a>>),
    Object(Vec<(&'static str, Json<'a>)>),
}

type WriteVectors<'a> = &'a dyn Fn(&mut dyn Write, &Matrix) -> io::Result<()>;

impl<'a> Json<'a> {
    pub fn object(fields: impl IntoIterator<Item = (&'static str, Self)>) -> Self {
        Self::Object(fields.into_iter().collect())
    }

    pub fn write(&self, out: &mut dyn Write, write_vectors: WriteVectors) -> io::Result<()> {
        let comma = |i| if i > 0 { ", " } else { "" };
        match self {
            Self::Literal(text) => out.write_all(text.as_bytes()),
            Self::Vectors(vectors) => write_vectors(&mut OneLine(out), vectors),
            Self::List(items) => {
                write!(out, "[")?;
                for (i, item) in items.iter().enumerate() {
                    write!(out, "{}", comma(i))?;
                    item.write(out, write_vectors)?;
                }
                write!(out, "]")
            }
            Self::Object(fields) => {
                write!(out, "{{")?;
                for (i, (name, value)) in fields.iter().enumerate() {
                    write!(out, "{}\"{name}\": ", comma(i))?;
                    value.write(out, write_vectors)?;
                }
                write!(out, "}}")
            }
        }
    }
}

/// Drops line ends, so that an object is one line.
pub struct OneLine<'a>(pub &'a mut dyn Write);

impl Write for OneLine<'_> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        text.split(|&byte| byte == b'\n').try_for_each(|line| self.0.write_all(line))?;
        Ok(text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

macro_rules! literals {
    ($($kind:ty),* => $text:expr) => {$(
        impl From<$kind> for Json<'_> {
            fn from(value: $kind) -> Self {
                Self::Literal($text(value).to_string())
            }
        }
    )*};
}

literals!(bool, usize, u64, i64, Integer, &Integer => std::convert::identity);
// A float that is not finite becomes null.
literals!(f64, &str, String => serde_json::Value::from);

/// An integer is a bare number, and any other fraction a string.
impl From<&Rational> for Json<'_> {
    fn from(value: &Rational) -> Self {
        if value.is_int() { value.numerator().into() } else { value.to_string().into() }
    }
}

impl From<Rational> for Json<'_> {
    fn from(value: Rational) -> Self {
        Self::from(&value)
    }
}

impl<'a> From<&'a Matrix> for Json<'a> {
    fn from(vectors: &'a Matrix) -> Self {
        Self::Vectors(vectors)
    }
}

impl<T: Into<Self>> From<Option<T>> for Json<'_> {
    fn from(value: Option<T>) -> Self {
        value.map_or_else(|| Self::Literal("null".into()), Into::into)
    }
}

impl<T: Into<Self>> From<Vec<T>> for Json<'_> {
    fn from(items: Vec<T>) -> Self {
        items.into_iter().collect()
    }
}

impl<T: Into<Self>> FromIterator<T> for Json<'_> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}
