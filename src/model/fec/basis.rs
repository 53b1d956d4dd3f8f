//! How a symbol stands for an element of its field.

use super::Field;
use crate::error::{ParameterError, named_choices};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    /// Bit i of a symbol is the coefficient of x^i.
    Conventional,
    /// That of CCSDS 131.0-B: bit 7 − k is the trace of the element times x^(117 k).
    Dual,
}

named_choices!(Basis, "basis", { Conventional => "conventional", Dual => "dual" });

const CCSDS_POLYNOMIAL: usize = 0x187;
/// Both directions are linear. These are the images of bits 0 to 7.
const SYMBOL_OF_ELEMENT: [u8; 256] = linear([0x7b, 0xaf, 0x99, 0xfa, 0x86, 0xec, 0xef, 0x8d]);
const ELEMENT_OF_SYMBOL: [u8; 256] = linear([0xcc, 0xac, 0x79, 0xf0, 0xfd, 0x2e, 0x42, 0xc5]);

const fn linear(images: [u8; 8]) -> [u8; 256] {
    let (mut table, mut byte) = ([0; 256], 1);
    while byte < table.len() {
        table[byte] = table[byte & (byte - 1)] ^ images[byte.trailing_zeros() as usize];
        byte += 1;
    }
    table
}

impl Basis {
    pub(super) fn of_field(self, field: &Field) -> Result<Self, ParameterError> {
        if self == Self::Dual && field.polynomial() != CCSDS_POLYNOMIAL {
            let allowed = format!(
                "conventional, as the dual basis is defined only for CCSDS's poly={CCSDS_POLYNOMIAL:#x}"
            );
            return Err(ParameterError::new("basis", self, allowed));
        }
        Ok(self)
    }

    #[inline]
    pub fn element(self, symbol: u16) -> u16 {
        match self {
            Self::Conventional => symbol,
            Self::Dual => ELEMENT_OF_SYMBOL[usize::from(symbol)].into(),
        }
    }

    #[inline]
    pub fn symbol(self, element: u16) -> u16 {
        match self {
            Self::Conventional => element,
            Self::Dual => SYMBOL_OF_ELEMENT[usize::from(element)].into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_dual_basis_is_that_of_the_trace_formula() {
        let field = Field::new(8, Some(CCSDS_POLYNOMIAL)).unwrap();
        let square = |&x: &u16| Some(field.multiply(x, x));
        let trace = |x| std::iter::successors(Some(x), square).take(8).fold(0, |sum, x| sum ^ x);
        for element in 0..256 {
            let bit = |k: usize| trace(field.multiply(element, field.alpha_to(117 * k))) << (7 - k);
            let symbol = (0..8).map(bit).sum();
            assert_eq!(Basis::Dual.symbol(element), symbol);
            assert_eq!(Basis::Dual.element(symbol), element);
        }
    }
}
