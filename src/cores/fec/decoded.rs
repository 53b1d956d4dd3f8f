//! The model of a decoder, a frame at a time.

use super::options::Codec;

/// What a decoder makes of one frame.
pub struct Decoded {
    /// The frame without its mask, and corrected unless it `failed`.
    pub bits: Vec<bool>,
    pub flips: Vec<bool>,
    pub failed: bool,
    pub symbols: usize,
}

impl Codec {
    /// `is_rejected` makes it fail, whatever it holds.
    pub fn decode(&self, mut received: Vec<bool>, is_rejected: bool) -> Decoded {
        self.mask.apply(&mut received);
        let corrected = self.code.decode(&self.code.to_symbols(&received)).filter(|_| !is_rejected);
        let bits = corrected
            .as_ref()
            .map_or_else(|| received.clone(), |symbols| self.code.to_bits(symbols));
        let flips: Vec<_> = bits.iter().zip(&received).map(|(new, old)| new != old).collect();
        let symbols =
            flips.chunks(self.code.symbol_bits()).filter(|symbol| symbol.contains(&true)).count();
        Decoded { bits, flips, failed: corrected.is_none(), symbols }
    }
}
