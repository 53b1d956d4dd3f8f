//! Field polynomials as people write them.

use std::ops::RangeInclusive;

use super::field::{Field, degree_of};
use crate::error::{ParameterError, quoted};

const FORMS: &str = "a polynomial such as 0x11d, 11d, 285 or x^8+x^4+x^3+x^2+1";

/// `x^8 + x^4 + 1`, from the powers that have a term, highest first.
pub fn written(powers: impl IntoIterator<Item = usize>) -> String {
    let term = |power| match power {
        0 => "1".to_owned(),
        1 => "x".to_owned(),
        _ => format!("x^{power}"),
    };
    Vec::from_iter(powers.into_iter().map(term)).join(" + ")
}

fn sum_of_terms(text: &str) -> Option<usize> {
    text.split('+').try_fold(0, |sum, term| {
        let power = match term {
            "1" => 0,
            "x" => 1,
            _ => term.strip_prefix('x')?.trim_start_matches(['^', '*']).parse().ok()?,
        };
        1usize.checked_shl(power).filter(|term| sum & term == 0).map(|term| sum | term)
    })
}

/// A polynomial as it was typed, and as it was read.
struct Reading<'a> {
    typed: &'a str,
    notation: &'static str,
    /// The coefficients.
    bits: usize,
}

fn in_base(digits: &str, base: u32) -> Option<usize> {
    usize::from_str_radix(&digits.replace('_', ""), base).ok()
}

fn is_primitive_in(polynomial: usize, degrees: &RangeInclusive<usize>) -> bool {
    let degree = degree_of(polynomial);
    degrees.contains(&degree) && Field::is_primitive(polynomial, degree)
}

impl<'a> Reading<'a> {
    /// Digits alone are decimal, unless only as hexadecimal do they reach the `degree` that is
    /// expected, as `409` does for 10. A degree that is only inferred overrules no primitive decimal.
    fn of(typed: &'a str, degree: usize, is_stated: bool) -> Option<Self> {
        let text = typed.replace('_', "");
        let read = |notation, bits: Option<usize>| Some(Self { typed, notation, bits: bits? });
        let hexadecimal =
            read("hexadecimal", in_base(text.strip_prefix("0x").unwrap_or(&text), 16));
        let Some(decimal) = read("decimal", in_base(&text, 10)) else {
            let binary = read("binary", text.strip_prefix("0b").and_then(|bits| in_base(bits, 2)));
            return binary.or(hexadecimal).or_else(|| read("a sum", sum_of_terms(&text)));
        };
        let gives_way = degree_of(decimal.bits) < degree
            && (is_stated || !is_primitive_in(decimal.bits, &Field::BITS));
        hexadecimal.filter(|other| gives_way && degree_of(other.bits) == degree).or(Some(decimal))
    }

    /// Adds to the field's `refusal` how the text was read, and what else it may stand for.
    fn explain(&self, refusal: &ParameterError, degrees: &RangeInclusive<usize>) -> ParameterError {
        let Self { typed, notation, bits } = *self;
        let mut allowed = refusal.allowed().to_owned();
        for (other, prefix, base) in [("hexadecimal", "0x", 16), ("binary", "0b", 2)] {
            if in_base(typed, base).is_some_and(|bits| is_primitive_in(bits, degrees)) {
                allowed += &format!("; as {other} it is primitive: write {prefix}{typed}");
            }
        }
        // The field's refusal has covered the least degree.
        for degree in Field::COMMON_BITS {
            let whole = bits | 1 << degree;
            if degree > degree_of(bits).max(*degrees.start()) && is_primitive_in(whole, degrees) {
                allowed += &format!("; for m = {degree} it lacks x^{degree}: write {whole:#x}");
            }
        }
        let value = format!("{} (read as {notation}, {bits:#x})", quoted(typed));
        ParameterError::new("poly", value, allowed)
    }
}

/// The field of a polynomial in lower case without spaces, which has one of these `degrees`. The
/// least is expected, and may be one that `is_stated` as m.
pub(super) fn field_of(
    typed: &str,
    degrees: RangeInclusive<usize>,
    is_stated: bool,
) -> Result<Field, ParameterError> {
    let least = *degrees.start();
    let reading = Reading::of(typed, least, is_stated)
        .ok_or_else(|| ParameterError::text("poly", typed, FORMS))?;
    let degree = Some(degree_of(reading.bits)).filter(|degree| degrees.contains(degree));
    Field::new(degree.unwrap_or(least), Some(reading.bits))
        .map_err(|refusal| reading.explain(&refusal, &degrees))
}
