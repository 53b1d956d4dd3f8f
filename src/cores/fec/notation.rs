//! Fields and generators in words, for the comments of the Verilog.

use crate::model::fec::polynomial::written;
use crate::model::fec::{Code, Field, Roots};

pub fn field_polynomial(field: &Field) -> String {
    written((0..=field.bits()).rev().filter(|power| field.polynomial() >> power & 1 == 1))
}

/// For a text that does not speak of roots or locators.
pub fn bare_field_name(field: &Field) -> String {
    format!("GF(2^{}) modulo {}", field.bits(), field_polynomial(field))
}

pub fn field_name(field: &Field) -> String {
    bare_field_name(field) + &meaning_of_base(field)
}

/// The element whose powers are the roots and the locators. To a reader, alpha is always x.
pub fn base(field: &Field) -> &'static str {
    if field.step() == 1 { "alpha" } else { "beta" }
}

/// Nothing for alpha.
pub fn meaning_of_base(field: &Field) -> String {
    match field.step() {
        1 => String::new(),
        step => format!(", where beta = alpha^{step}"),
    }
}

pub fn powers_of_base(field: &Field, exponents: &[usize]) -> String {
    let base = base(field);
    match exponents {
        [first, _, .., last] if last - first + 1 == exponents.len() => {
            format!("{base}^{first} to {base}^{last}")
        }
        _ => Vec::from_iter(exponents.iter().map(|power| format!("{base}^{power}"))).join(", "),
    }
}

/// What interleaved codewords are a multiple of, taken together.
pub fn interleaved_generator(code: &Code, interleave: usize) -> String {
    match interleave {
        1 => generator(code),
        _ => format!("g(x^{interleave}), made from {}", generator(code)),
    }
}

/// By its roots, or by its terms if it is a binary polynomial of no particular field.
pub fn generator(code: &Code) -> String {
    let Some(Roots { field, first, count }) = code.roots() else {
        let terms = (0..=code.parity_length()).rev().zip(code.generator());
        let powers = terms.filter(|(_, coefficient)| **coefficient != 0).map(|(power, _)| power);
        return format!("g(x) = {}", written(powers));
    };
    let roots = powers_of_base(field, &Vec::from_iter(*first..first + count));
    let conjugates = if code.is_binary() { " and their conjugates" } else { "" };
    format!("g(x), whose roots are {roots}{conjugates} in {}", field_name(field))
}
