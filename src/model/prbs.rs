//! Pseudo-random bit sequences, for testing a wire.

use crate::error::named_choices;

/// A checker locks after this many bits in a row that obey the recurrence.
pub(crate) const BITS_TO_LOCK: usize = 128;
/// It unlocks at this many bad words in a window. Only a word's first bits are looked at, so that
/// the error rate that unlocks does not depend on the width.
pub(crate) const BAD_WORDS_TO_UNLOCK: usize = 24;
pub(crate) const WINDOW_WORDS: usize = 64;
pub(crate) const WATCHED_BITS: usize = 8;

/// A sequence of period 2^n − 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Prbs {
    /// x^7 + x^6 + 1.
    Order7,
    /// x^15 + x^14 + 1.
    Order15,
    /// x^23 + x^18 + 1.
    Order23,
    /// x^31 + x^28 + 1.
    #[default]
    Order31,
}

named_choices!(Prbs, "the PRBS order", { Order7 => "7", Order15 => "15", Order23 => "23", Order31 => "31" });

impl Prbs {
    /// Each bit is the XOR of the two that came this many bits before it; the second is the order.
    pub(crate) fn taps(self) -> [usize; 2] {
        [[6, 7], [14, 15], [18, 23], [28, 31]][self as usize]
    }

    pub(crate) fn order(self) -> usize {
        self.taps()[1]
    }

    /// The sequence that follows a run of n ones.
    pub fn bits(self) -> impl Iterator<Item = bool> {
        self.bits_after(!0)
    }

    /// The latest bit of `history` is bit 0.
    fn bits_after(self, mut history: u64) -> impl Iterator<Item = bool> {
        let [near, far] = self.taps();
        std::iter::repeat_with(move || {
            history = history << 1 | (history >> (near - 1) ^ history >> (far - 1)) & 1;
            history & 1 == 1
        })
    }
}

/// Follows the line until it is locked, and then its own sequence, so each error counts once.
pub(crate) struct Checker {
    prbs: Prbs,
    history: u64,
    pub locked: bool,
    clean_bits: usize,
    words: usize,
    bad_words: usize,
}

impl Checker {
    pub fn new(prbs: Prbs) -> Self {
        Self { prbs, history: 0, locked: false, clean_bits: 0, words: 0, bad_words: 0 }
    }

    /// The errors in a word. `runs_free` is `locked`, as late as the hardware learns of it.
    pub fn check(&mut self, word: &[bool], runs_free: bool) -> Vec<bool> {
        let is_dead = self.history.trailing_zeros() as usize >= self.prbs.order();
        let expected: Vec<_> = self.prbs.bits_after(self.history).take(word.len()).collect();
        let followed = if runs_free { &expected } else { word };
        self.history =
            followed.iter().fold(self.history, |history, &bit| history << 1 | u64::from(bit));
        let errors: Vec<_> = word.iter().zip(&expected).map(|(got, due)| got != due).collect();
        if self.locked {
            self.watch(is_dead || errors.iter().take(WATCHED_BITS).any(|&error| error));
        } else {
            self.clean_bits =
                if is_dead || errors.contains(&true) { 0 } else { self.clean_bits + word.len() };
            self.locked = self.clean_bits >= BITS_TO_LOCK;
        }
        errors
    }

    fn watch(&mut self, is_bad: bool) {
        self.words += 1;
        self.bad_words += usize::from(is_bad);
        self.locked = self.bad_words < BAD_WORDS_TO_UNLOCK;
        if !self.locked || self.words == WINDOW_WORDS {
            (self.words, self.bad_words, self.clean_bits) = (0, 0, 0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Prbs;

    #[test]
    fn the_sequences_have_their_full_period() {
        for prbs in [Prbs::Order7, Prbs::Order15, Prbs::Order23] {
            let mut run = 0;
            let ends_a_full_run = |bit: bool| {
                run = if bit { run + 1 } else { 0 };
                run == prbs.order()
            };
            assert_eq!(prbs.bits().position(ends_a_full_run), Some((1 << prbs.order()) - 2));
        }
    }
}
