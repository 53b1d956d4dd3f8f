//! Fields and generators in words, for the comments of the Verilog.

use crate::model::fec::polynomial::written;
use crate::model::fec::{Code, Field, Roots};

pub fn field_polynomial(field: &Field) -> String {
    written((0..=field.bits()).rev().filter(|power| field.polynomial() >> power & 1 == 1))
}

pub fn field_name(field: &Field) -> String {
    format!("GF(2^{}) modulo {}", field.bits(), field_polynomial(field))
}

pub fn powers_of_alpha(exponents: &[usize]) -> String {
    match exponents {
        [first, _, .., last] if last - first + 1 == exponents.len() => {
            format!("alpha^{first} to alpha^{last}")
        }
        _ => Vec::from_iter(exponents.iter().map(|power| format!("alpha^{power}"))).join(", "),
    }
}

/// By its roots, or by its terms if it is a binary polynomial of no particular field.
pub fn generator(code: &Code) -> String {
    let Some(Roots { field, first, count }) = code.roots() else {
        let terms = (0..=code.parity_length()).rev().zip(code.generator());
        let powers = terms.filter(|(_, coefficient)| **coefficient != 0).map(|(power, _)| power);
        return format!("g(x) = {}", written(powers));
    };
    let roots = powers_of_alpha(&Vec::from_iter(*first..first + count));
    let conjugates = if code.symbol_bits() == 1 { " and their conjugates" } else { "" };
    format!("g(x), whose roots are {roots}{conjugates} in {}", field_name(field))
}
