//! The self-synchronising scrambler of IEEE 802.3 Clause 49: s(n) = d(n) ^ s(n−39) ^ s(n−58).

pub(crate) const NEAR_TAP: usize = 39;
pub(crate) const FAR_TAP: usize = 58;

/// One end of a scrambled line. It starts with all ones.
#[derive(Clone, Debug)]
pub struct Scrambler {
    /// The latest line bit is bit 0.
    history: u64,
}

impl Default for Scrambler {
    fn default() -> Self {
        Self { history: !0 }
    }
}

impl Scrambler {
    fn key(&self) -> bool {
        (self.history >> (NEAR_TAP - 1) ^ self.history >> (FAR_TAP - 1)) & 1 == 1
    }

    /// The line bit for a data bit.
    pub fn scramble(&mut self, bit: bool) -> bool {
        let sent = bit ^ self.key();
        self.history = self.history << 1 | u64::from(sent);
        sent
    }

    /// The data bit for a line bit. It is right once 58 line bits in a row have been.
    pub fn descramble(&mut self, received: bool) -> bool {
        let bit = received ^ self.key();
        self.history = self.history << 1 | u64::from(received);
        bit
    }

    /// 64 bits, bit 0 first.
    pub fn scramble_word(&mut self, word: u64) -> u64 {
        (0..64).fold(0, |sent, bit| sent | u64::from(self.scramble(word >> bit & 1 == 1)) << bit)
    }

    /// 64 bits, bit 0 first.
    pub fn descramble_word(&mut self, word: u64) -> u64 {
        (0..64).fold(0, |data, bit| data | u64::from(self.descramble(word >> bit & 1 == 1)) << bit)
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
