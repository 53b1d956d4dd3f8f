//! A code on packets: shortened, interleaved, and for BCH in whole bytes.

use super::Code;
use crate::error::{ParameterError, in_range};

pub const DEEPEST_INTERLEAVE: usize = 16;
const BYTE: usize = 8;

/// A *block* is I interleaved codewords, of which symbol i belongs to codeword i mod I. One that is
/// short holds shortened codewords. A BCH code's symbols are bytes, top bit first.
#[derive(Clone, Debug)]
pub struct PacketCode {
    code: Code,
    interleave: usize,
}

/// What a decoder makes of a block.
#[derive(Debug, PartialEq, Eq)]
pub struct DecodedBlock {
    /// With the parity. They are unchanged if the block has failed.
    pub symbols: Vec<u16>,
    /// The symbols that were changed, or for BCH the bits. `None` if the block has failed.
    pub corrected: Option<usize>,
}

impl PacketCode {
    pub fn new(code: &Code, interleave: usize) -> Result<Self, ParameterError> {
        code.decodable_roots()?;
        in_range("--interleave", interleave, 1..=DEEPEST_INTERLEAVE)?;
        if code.is_binary() && interleave > 1 {
            return Err(ParameterError::new("--interleave", interleave, "1 for a BCH code"));
        }
        if code.is_binary() && code.message_length() < BYTE {
            let allowed =
                format!("a code whose k is a byte or more, not {}", code.message_length());
            return Err(ParameterError::new("--code", code, allowed));
        }
        Ok(Self { code: code.clone(), interleave })
    }

    pub fn code(&self) -> &Code {
        &self.code
    }

    pub fn interleave(&self) -> usize {
        self.interleave
    }

    /// How many of the code's symbols make one of a packet.
    pub fn places_a_symbol(&self) -> usize {
        if self.code.is_binary() { BYTE } else { 1 }
    }

    pub fn symbol_bits(&self) -> usize {
        self.places_a_symbol() * self.code.symbol_bits()
    }

    /// Of a full block.
    pub fn message_symbols(&self) -> usize {
        self.interleave * self.code.message_length() / self.places_a_symbol()
    }

    /// The m t bits that Linux's BCH library keeps for the parity, even where the generator needs
    /// fewer. It has no code for which they would fill a codeword.
    pub fn parity_bits_in_linux(&self) -> Option<usize> {
        let field = &self.code.roots().filter(|_| self.code.is_binary())?.field;
        Some(field.bits() * self.code.correctable()).filter(|&bits| bits < field.order())
    }

    pub fn parity_symbols(&self) -> usize {
        let places = self.parity_bits_in_linux().unwrap_or(self.code.parity_length());
        self.interleave * places.div_ceil(self.places_a_symbol())
    }

    /// The bits at the end of a BCH block that are no part of its codeword.
    pub fn padding_bits(&self) -> usize {
        self.parity_symbols() * self.places_a_symbol() - self.interleave * self.code.parity_length()
    }

    /// Of a full block.
    pub fn block_symbols(&self) -> usize {
        self.message_symbols() + self.parity_symbols()
    }

    /// What is left of a block without its parity. One that is too short to hold a message is all left.
    pub fn message_of<'a>(&self, block: &'a [u16]) -> &'a [u16] {
        match block.len().saturating_sub(self.parity_symbols()) {
            0 => block,
            length => &block[..length],
        }
    }

    /// The block of a message of up to [`Self::message_symbols`].
    pub fn encode(&self, message: &[u16]) -> Vec<u16> {
        let mut places = self.to_places(message);
        let end = places.len() + self.interleave * self.code.parity_length();
        places.resize(end + self.padding_bits(), 0);
        for first in 0..self.interleave {
            let word = self.lengthened(&places[..end], first);
            let codeword = self.code.encode(&word[..self.code.message_length()]);
            self.put_back(&mut places[..end], first, &codeword);
        }
        self.to_symbols(places)
    }

    /// `erased` lists the symbols that are known to be doubtful, for an RS code.
    pub fn decode(&self, block: &[u16], erased: &[usize]) -> DecodedBlock {
        let received = self.to_places(block);
        let has_shape =
            block.len() > self.parity_symbols() && block.len().is_multiple_of(self.interleave);
        match has_shape.then(|| self.corrected(&received, erased)).flatten() {
            Some(places) => DecodedBlock {
                corrected: Some(places.iter().zip(&received).filter(|(a, b)| a != b).count()),
                symbols: self.to_symbols(places),
            },
            None => DecodedBlock { symbols: block.to_vec(), corrected: None },
        }
    }

    fn corrected(&self, received: &[u16], erased: &[usize]) -> Option<Vec<u16>> {
        let (mut places, end) = (received.to_vec(), received.len() - self.padding_bits());
        let left_out = self.code.length() - end / self.interleave;
        for first in 0..self.interleave {
            let own = erased.iter().filter(|&place| place % self.interleave == first);
            let erased = Vec::from_iter(own.map(|place| left_out + place / self.interleave));
            let word = self.lengthened(&received[..end], first);
            let codeword = self.code.decode_with_erasures(&word, &erased)?;
            if codeword[..left_out].iter().any(|&symbol| symbol != 0) {
                return None;
            }
            self.put_back(&mut places[..end], first, &codeword);
        }
        Some(places)
    }

    /// The word that begins at place `first`, behind the zeros that shortening has left out.
    fn lengthened(&self, places: &[u16], first: usize) -> Vec<u16> {
        let own = places[first..].iter().step_by(self.interleave);
        let mut word = vec![0; self.code.length() - own.len()];
        word.extend(own);
        word
    }

    fn put_back(&self, places: &mut [u16], first: usize, word: &[u16]) {
        let own = places[first..].iter_mut().step_by(self.interleave);
        own.rev().zip(word.iter().rev()).for_each(|(place, &symbol)| *place = symbol);
    }

    fn to_places(&self, symbols: &[u16]) -> Vec<u16> {
        if !self.code.is_binary() {
            return symbols.to_vec();
        }
        let bits =
            |byte: &u16| std::array::from_fn::<_, BYTE, _>(|bit| byte >> (BYTE - 1 - bit) & 1);
        Vec::from_iter(symbols.iter().map(bits)).into_flattened()
    }

    fn to_symbols(&self, places: Vec<u16>) -> Vec<u16> {
        if !self.code.is_binary() {
            return places;
        }
        places.chunks(BYTE).map(|bits| bits.iter().fold(0, |byte, bit| byte << 1 | bit)).collect()
    }
}
