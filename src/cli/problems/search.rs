//! What `relation` and `minpoly` share: their flags, their numbers and their three outcomes.

use crate::{Approximation, Error, Format, Integer, Matrix, Relation, RelationStatus};

use super::super::{
    common::Common,
    numbers,
    status::{Failure, Outcome, Status},
};

#[derive(clap::Args)]
pub struct Search {
    /// Count only coefficients up to B, and answer "none" only if all of those are excluded
    #[arg(long, value_name = "B", value_parser = numbers::integer, allow_negative_numbers = true)]
    pub max_coeff: Option<Integer>,
    /// Trust at most D significant digits of each decimal
    #[arg(long, value_name = "D", value_parser = numbers::count)]
    pub digits: Option<usize>,
}

/// The numbers in `arguments`, of which one may be several words, as `1.5 + 0.25*I` is.
pub fn approximations(arguments: &[String]) -> Outcome<Vec<Approximation>> {
    let mut texts: Vec<String> = Vec::new();
    for word in numbers::words(arguments)? {
        match texts.last_mut() {
            Some(text) if continues(text, &word) => text.extend([" ", &word]),
            _ => texts.push(word),
        }
    }
    let parsed = texts.iter().enumerate().map(|(i, text)| {
        text.parse().map_err(|error| match error {
            Error::Parse { message, .. } => Failure(format!("number {}: {message}", i + 1)),
            other => other.into(),
        })
    });
    parsed.collect()
}

/// Whether `word` belongs to the number that starts with `text`. PARI writes `1.5 E-7`, and
/// Mathematica `1.5 + 0.25 I`.
fn continues(text: &str, word: &str) -> bool {
    let exponent = word.strip_prefix('E').is_some_and(|rest| !rest.is_empty());
    let lacks_unit =
        [" + ", " - "].iter().any(|sign| text.contains(sign)) && !text.contains(['i', 'I', 'j']);
    text.ends_with(['+', '-', '*'])
        || matches!(word, "+" | "-")
        || word.starts_with('*')
        || exponent
        || word == "I" && lacks_unit
}

/// Whether `text` has a decimal of 16 or 17 significant digits.
fn may_be_double(text: &str) -> bool {
    let decimals =
        text.split(|c: char| !c.is_ascii_digit() && c != '.').filter(|x| x.contains('.'));
    decimals.map(|x| x.replace('.', "").trim_start_matches('0').len()).any(|n| n == 16 || n == 17)
}

impl Search {
    pub fn print(&self, answer: Relation, typed: &[String], common: &Common) -> Outcome {
        common.report(&answer.report);
        let status = match answer.status {
            RelationStatus::Found => Status::Answer,
            RelationStatus::None => Status::No,
            _ => Status::Undecided,
        };
        let polynomial = answer.polynomial();
        if common.json {
            let of_minpoly = answer
                .degree
                .map(|degree| [("degree", degree.into()), ("polynomial", polynomial.into())]);
            let shared = [
                ("status", answer.status.to_string().into()),
                ("coefficients", answer.coefficients.into()),
                ("norm_bound", answer.norm_bound.into()),
                ("spare_digits", answer.spare_digits.into()),
                ("digits_needed", answer.digits_needed.into()),
            ];
            common.print_json(shared.into_iter().chain(of_minpoly.into_iter().flatten()))?;
        } else if status == Status::Answer {
            common.note(&match answer.spare_digits {
                Some(digits) => format!("found, with {digits} digits to spare"),
                None => "found, and exact".into(),
            });
            match polynomial.filter(|_| common.to.is_none()) {
                Some(text) => common.print(|out| writeln!(out, "{text}"))?,
                None => common
                    .print_vectors([&Matrix::from_rows(answer.coefficients)?], Format::Plain)?,
            }
        } else {
            if answer.norm_bound.as_ref().is_some_and(Integer::is_one) {
                common.note("0.5 means 0.5 ± 0.1; write exact numbers as fractions or integers");
            } else if self.digits.is_none() && typed.iter().any(|text| may_be_double(text)) {
                common
                    .note("the last digits of a double are often wrong; for one, pass --digits 15");
            }
            common.print(|out| writeln!(out, "{}: {}", answer.status, self.explain(&answer)))?;
        }
        Ok(status)
    }

    fn explain(&self, answer: &Relation) -> String {
        let subject = match answer.degree {
            Some(degree) => format!("minimal polynomial of degree at most {degree}"),
            None => "relation".into(),
        };
        let Some(bound) = &answer.norm_bound else { return format!("there is no {subject}") };
        let proved = format!("no {subject} has a norm below {bound}");
        match (&self.max_coeff, answer.status, answer.digits_needed) {
            (None, ..) => proved,
            (Some(most), RelationStatus::None, _) => {
                format!("{proved}, or all coefficients within {most}")
            }
            (Some(most), _, Some(digits)) => {
                format!("{proved}; excluding coefficients up to {most} takes about {digits} digits")
            }
            (Some(most), _, None) => format!(
                "{proved}; the exact numbers have relations, but none was found within {most}"
            ),
        }
    }
}
