//! A code's definition, and its encoder.

use std::fmt;

use super::{Basis, Field, MOST_ERRORS, bch, division};
use crate::error::{ParameterError, in_range, named_choices};
use crate::model::bits::reversed;

/// Which bit of a symbol is sent first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BitOrder {
    LowFirst,
    TopFirst,
}

named_choices!(BitOrder, "order", { LowFirst => "lsb", TopFirst => "msb" });

/// The consecutive powers of α at which every codeword is zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Roots {
    pub field: Field,
    pub first: usize,
    pub count: usize,
}

/// A systematic, possibly shortened cyclic code. Parse one from a preset's name or a description:
///
/// ```
/// # use linesmith::model::fec::Code;
/// let dvb: Code = "rs:n=204,k=188,m=8,poly=0x11d,root=0,order=msb".parse()?;
/// let codeword = dvb.encode(&[0x47; 188]);
/// assert!(dvb.is_codeword(&codeword));
/// assert_eq!(dvb, "RS(204,188)".parse()?);
/// # Ok::<(), linesmith::ParameterError>(())
/// ```
///
/// The earliest symbol has the highest degree, and parity comes last.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Code {
    pub(super) name: String,
    length: usize,
    symbol_bits: usize,
    order: BitOrder,
    basis: Basis,
    roots: Option<Roots>,
    /// Elements of the field, highest coefficient first.
    generator: Vec<u16>,
}

impl Code {
    pub(super) fn reed_solomon(
        length: usize,
        message_length: usize,
        field: Field,
        first_root: usize,
        order: BitOrder,
        basis: Basis,
    ) -> Result<Self, ParameterError> {
        in_range("n", length, 3..=field.order())?;
        in_range("k", message_length, length.saturating_sub(2 * MOST_ERRORS).max(1)..=length - 2)?;
        in_range("root", first_root, 0..=field.order() - 1)?;
        let (count, bits, polynomial) = (length - message_length, field.bits(), field.polynomial());
        let mut name = format!(
            "rs:n={length},k={message_length},m={bits},poly={polynomial:#x},\
             root={first_root},order={order}"
        );
        name.extend((field.step() != 1).then(|| format!(",step={}", field.step())));
        name.extend((basis != Basis::Conventional).then(|| format!(",basis={basis}")));
        Ok(Self {
            name,
            length,
            symbol_bits: bits,
            order,
            basis: basis.of_field(&field)?,
            generator: field.polynomial_with_roots(first_root..first_root + count),
            roots: Some(Roots { field, first: first_root, count }),
        })
    }

    pub(super) fn bch(length: usize, errors: usize, field: Field) -> Result<Self, ParameterError> {
        in_range("t", errors, 1..=bch::message_lengths(length, &field)?.len())?;
        let (bits, polynomial) = (field.bits(), field.polynomial());
        let generator = field.polynomial_with_roots(bch::root_exponents(errors, &field));
        let name = format!("bch:n={length},m={bits},t={errors},poly={polynomial:#x}");
        Ok(Self::binary(
            name,
            length,
            generator,
            Some(Roots { field, first: 1, count: 2 * errors }),
        ))
    }

    pub(super) fn binary(
        name: String,
        length: usize,
        generator: Vec<u16>,
        roots: Option<Roots>,
    ) -> Self {
        let (order, basis) = (BitOrder::LowFirst, Basis::Conventional);
        Self { name, length, symbol_bits: 1, order, basis, roots, generator }
    }

    /// N, the symbols in a frame.
    pub fn length(&self) -> usize {
        self.length
    }

    /// K, the message symbols in a frame.
    pub fn message_length(&self) -> usize {
        self.length - self.parity_length()
    }

    pub(crate) fn parity_length(&self) -> usize {
        self.generator.len() - 1
    }

    /// The bits in a symbol; 1 for a binary code.
    #[inline]
    pub fn symbol_bits(&self) -> usize {
        self.symbol_bits
    }

    pub(crate) fn is_binary(&self) -> bool {
        self.symbol_bits == 1
    }

    pub(crate) fn frame_bits(&self) -> usize {
        self.length * self.symbol_bits
    }

    /// `None` for a code that is given by its generator alone.
    pub(crate) fn roots(&self) -> Option<&Roots> {
        self.roots.as_ref()
    }

    /// Refuses a code that has none, and so no decoder.
    pub(crate) fn decodable_roots(&self) -> Result<&Roots, ParameterError> {
        let allowed = "an RS or BCH code, which can be decoded";
        self.roots().ok_or_else(|| ParameterError::new("--code", self, allowed))
    }

    /// Elements of the field, highest coefficient first.
    pub(crate) fn generator(&self) -> &[u16] {
        &self.generator
    }

    pub(crate) fn order(&self) -> BitOrder {
        self.order
    }

    pub(crate) fn basis(&self) -> Basis {
        self.basis
    }

    /// The same code with each symbol's lowest bit first, so that a port holds plain numbers.
    pub(crate) fn lowest_bit_first(&self) -> Self {
        let Some(roots) = self.roots.clone().filter(|_| self.order == BitOrder::TopFirst) else {
            return self.clone();
        };
        let (length, message_length) = (self.length, self.message_length());
        let Roots { field, first, .. } = roots;
        Self::reed_solomon(length, message_length, field, first, BitOrder::LowFirst, self.basis)
            .expect("the order of the bits makes no code invalid")
    }

    /// The product of two elements.
    pub(crate) fn multiply(&self, a: u16, b: u16) -> u16 {
        self.roots.as_ref().map_or(a & b, |roots| roots.field.multiply(a, b))
    }

    /// A symbol with its earliest bit in bit 0; and, applied again, the symbol.
    #[inline]
    pub(crate) fn in_line_order(&self, symbol: u16) -> u16 {
        match self.order {
            BitOrder::LowFirst => symbol,
            BitOrder::TopFirst => reversed(symbol.into(), self.symbol_bits) as u16,
        }
    }

    /// The element of the field that a symbol stands for, from its bits in line order.
    #[inline]
    pub(crate) fn element_from_line(&self, bits: u16) -> u16 {
        self.basis.element(self.in_line_order(bits))
    }

    /// The reverse of [`Code::element_from_line`].
    pub(crate) fn element_to_line(&self, element: u16) -> u16 {
        self.in_line_order(self.basis.symbol(element))
    }

    /// The message followed by its parity.
    ///
    /// # Panics
    /// If the message does not have K symbols, or a symbol has too many bits.
    pub fn encode(&self, message: &[u16]) -> Vec<u16> {
        assert_eq!(message.len(), self.message_length(), "a message has K symbols");
        let mut codeword = message.to_vec();
        codeword.resize(self.length, 0);
        let parity = self.remainder(&codeword);
        codeword[message.len()..].copy_from_slice(&parity);
        codeword
    }

    /// Whether `word` has N symbols and is a multiple of the generator.
    ///
    /// # Panics
    /// If a symbol has too many bits.
    pub fn is_codeword(&self, word: &[u16]) -> bool {
        word.len() == self.length && self.remainder(word).iter().all(|&symbol| symbol == 0)
    }

    /// What is left of N symbols after division by the generator; highest coefficient first.
    pub(super) fn remainder(&self, word: &[u16]) -> Vec<u16> {
        let bits_used = word.iter().fold(0, |bits, symbol| bits | symbol);
        assert!(bits_used >> self.symbol_bits == 0, "a symbol is too wide");
        match &self.roots {
            Some(roots) if self.basis == Basis::Dual => {
                let elements = Vec::from_iter(word.iter().map(|&byte| self.basis.element(byte)));
                let remainder = division::remainder(&roots.field, &elements, &self.generator);
                remainder.into_iter().map(|element| self.basis.symbol(element)).collect()
            }
            Some(roots) if self.symbol_bits > 1 => {
                division::remainder(&roots.field, word, &self.generator)
            }
            _ => division::binary_remainder(word, &self.generator),
        }
    }

    /// The bits of these symbols in sending order.
    pub fn to_bits(&self, symbols: &[u16]) -> Vec<bool> {
        let mut bits = Vec::with_capacity(symbols.len() * self.symbol_bits);
        for in_order in symbols.iter().map(|&symbol| self.in_line_order(symbol)) {
            bits.extend((0..self.symbol_bits).map(|bit| in_order >> bit & 1 == 1));
        }
        bits
    }

    /// The symbols that these bits, in sending order, make up. Spare bits at the end are ignored.
    pub fn to_symbols(&self, bits: &[bool]) -> Vec<u16> {
        let pack = |bits: &[bool]| bits.iter().rev().fold(0, |sum, &bit| sum << 1 | u16::from(bit));
        bits.chunks_exact(self.symbol_bits).map(|bits| self.in_line_order(pack(bits))).collect()
    }
}

/// The preset's name, or a full description that parses to the same code.
impl fmt::Display for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.name)
    }
}
