//! The self-synchronising scrambler of IEEE 802.3 Clause 49: s(n) = d(n) ^ s(n−39) ^ s(n−58).

pub(crate) const NEAR_TAP: usize = 39;
pub(crate) const FAR_TAP: usize = 58;

/// One end of a scrambled line. It starts with all ones.
#[derive(Clone, Debug)]
pub struct Scrambler {
    /// The last 58 line bits, the oldest in bit 0.
    history: u64,
}

impl Default for Scrambler {
    fn default() -> Self {
        Self { history: (1 << FAR_TAP) - 1 }
    }
}

impl Scrambler {
    /// Takes up to 39 bits, which then depend on the history alone.
    #[inline]
    fn step(&mut self, bits: u64, count: usize, are_line_bits: bool) -> u64 {
        let keep = (1 << count) - 1;
        let result = (bits ^ self.history ^ self.history >> (FAR_TAP - NEAR_TAP)) & keep;
        let line = if are_line_bits { bits & keep } else { result };
        self.history = self.history >> count | line << (FAR_TAP - count);
        result
    }

    /// The line bit for a data bit.
    #[inline]
    pub fn scramble(&mut self, bit: bool) -> bool {
        self.step(bit.into(), 1, false) == 1
    }

    /// The data bit for a line bit. It is right once 58 line bits in a row have been.
    #[inline]
    pub fn descramble(&mut self, received: bool) -> bool {
        self.step(received.into(), 1, true) == 1
    }

    /// 64 bits, bit 0 first.
    #[inline]
    pub fn scramble_word(&mut self, word: u64) -> u64 {
        self.step(word, 32, false) | self.step(word >> 32, 32, false) << 32
    }

    /// 64 bits, bit 0 first.
    #[inline]
    pub fn descramble_word(&mut self, word: u64) -> u64 {
        self.step(word, 32, true) | self.step(word >> 32, 32, true) << 32
    }
}

#[cfg(test)]
mod tests {
    use super::Scrambler;
    use crate::testing::{hex, vectors};

    #[test]
    fn the_published_frame_scrambles_and_descrambles() {
        let (mut sender, mut receiver) = (Scrambler::default(), Scrambler::default());
        for line in vectors("cl49_walker") {
            assert_eq!(sender.scramble_word(hex(&line[3])), hex(&line[4]));
            assert_eq!(receiver.descramble_word(hex(&line[4])), hex(&line[3]));
        }
    }
}
