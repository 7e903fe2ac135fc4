//! Integer polynomials, as their coefficients with the constant term first.

use dashu::base::{Abs, Gcd};

use crate::{Integer, Result, arith::scalar, job::context::Context};

/// The entries over their gcd, and negated if `negate`.
pub(super) fn without_content(entries: Vec<Integer>, negate: bool) -> Vec<Integer> {
    let nonzero = entries.iter().filter(|x| !x.is_zero());
    let content = nonzero.fold(Integer::ZERO, |all, x| all.gcd(x).into()).max(Integer::ONE);
    let divisor = if negate { -content } else { content };
    entries.into_iter().map(|x| x / &divisor).collect()
}

/// `p` without its content and its factors x, with a positive leading coefficient last.
pub(super) fn normalised(p: &[Integer]) -> Vec<Integer> {
    let end = p.iter().rposition(|c| !c.is_zero()).map_or(0, |last| last + 1);
    let kept: Vec<Integer> = p[..end].iter().skip_while(|c| c.is_zero()).cloned().collect();
    let negate = kept.last().is_some_and(|leading| *leading < Integer::ZERO);
    without_content(kept, negate)
}

pub(super) fn derivative(p: &[Integer]) -> Vec<Integer> {
    p.iter().enumerate().skip(1).map(|(k, c)| c * k).collect()
}

/// `p` over the normalised `divisor`, if that is an integer polynomial.
pub(super) fn quotient(p: &[Integer], divisor: &[Integer]) -> Option<Vec<Integer>> {
    let (leading, degree) = (divisor.last()?, divisor.len() - 1);
    let mut rest = p.to_vec();
    let mut quotient = vec![Integer::ZERO; p.len().checked_sub(degree)?];
    for (k, digit) in quotient.iter_mut().enumerate().rev() {
        *digit = &rest[k + degree] / leading;
        scalar::subtract_multiple(&mut rest[k..], digit, divisor);
        if !rest[k + degree].is_zero() {
            return None;
        }
    }
    scalar::is_zero(&rest).then_some(quotient)
}

/// The gcd of two normalised polynomials, read from the gcd of their values at a power of two.
/// A candidate that divides both is right (Char, Geddes and Gonnet, 1989).
pub(super) fn gcd(a: &[Integer], b: &[Integer], ctx: &Context) -> Result<Vec<Integer>> {
    let mut bits = a.iter().chain(b).map(scalar::bits).max().unwrap_or(0) + 8;
    // The values' surplus factor divides the cofactors' resultant, so some width holds it.
    loop {
        ctx.poll()?;
        let value = |p: &[Integer]| p.iter().rfold(Integer::ZERO, |sum, c| (sum << bits) + c);
        let mut rest = Integer::from(value(a).gcd(value(b)));
        let mut digits = Vec::new();
        while !rest.is_zero() {
            let higher = (&rest + (Integer::ONE << (bits - 1))) >> bits;
            digits.push(rest - (&higher << bits));
            rest = higher;
        }
        let common = normalised(&digits);
        if quotient(a, &common).is_some() && quotient(b, &common).is_some() {
            return Ok(common);
        }
        bits *= 2;
    }
}

/// As people write it: `x^4 - 10*x^2 + 1`.
pub(super) fn text(p: &[Integer]) -> String {
    let mut text = String::new();
    for (k, c) in p.iter().enumerate().rev().filter(|(_, c)| !c.is_zero()) {
        text += match (text.is_empty(), *c < Integer::ZERO) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        let size = c.abs();
        let power = if k == 1 { "x".into() } else { format!("x^{k}") };
        text += &match k {
            0 => size.to_string(),
            _ if size.is_one() => power,
            _ => format!("{size}*{power}"),
        };
    }
    text
}
