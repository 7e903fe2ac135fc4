//! The embedding's scale as text.

use std::str::FromStr;

use super::parse_number;
use crate::{Error, Result, Scale, kernel::embedding::is_scale};

impl FromStr for Scale {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "provable" => Ok(Self::Provable),
            "heuristic" => Ok(Self::Heuristic),
            "doubling" => Ok(Self::Doubling),
            _ => match parse_number(text) {
                Ok(number) if number.is_int() && is_scale(number.numerator()) => {
                    Ok(Self::Fixed(number.into_parts().0))
                }
                Err(limit @ Error::Limit(_)) => Err(limit),
                _ => Err(Error::Invalid(format!(
                    "the scale must be an integer of at least 1, provable, heuristic or doubling, \
                     not '{text}'"
                ))),
            },
        }
    }
}
