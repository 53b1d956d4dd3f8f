//! Finding the word boundary of a 4B3T line from the code alone.

use super::{Table, Triplet};

/// Lock is lost after this many clocks with a violation, unless a clean run comes between them.
pub const STRIKES_TO_UNLOCK: usize = 8;
/// The length of that clean run, in words.
pub const WORDS_TO_FORGIVE: usize = 16;
/// Once all three phases have failed, the line may be noise: a phase must then stay clean this long.
pub const WORDS_TO_TRUST: usize = 64;

/// Follows all three phases. A phase's *lag* is how many symbols before the end of the newest
/// input its words end.
pub struct Aligner {
    table: Table,
    /// The last two symbols, or none before the first clock.
    carried: Vec<u8>,
    /// For each lag, the running sums that the sender may have now.
    sums: [Vec<i8>; 3],
    /// The lags still in the running, or the one that is locked.
    candidates: Vec<usize>,
    locked: bool,
    wary: bool,
    clean_words: usize,
    strikes: usize,
    /// For each lag, its failures since the locked one was chosen or last failed.
    failures: [usize; 3],
}

impl Aligner {
    pub fn new(table: Table) -> Self {
        Self {
            table,
            carried: Vec::new(),
            sums: std::array::from_fn(|_| table.sums().collect()),
            candidates: vec![0, 1, 2],
            locked: false,
            wary: false,
            clean_words: 0,
            strikes: 0,
            failures: [0; 3],
        }
    }

    /// Takes one clock's words, and gives the aligned words if it is locked after them.
    pub fn clock(&mut self, words: &[Triplet]) -> Option<Vec<Triplet>> {
        let is_first = self.carried.is_empty();
        let mut symbols = if is_first { vec![0, 0] } else { self.carried.clone() };
        symbols.extend(words.iter().flat_map(|word| [0, 2, 4].map(|shift| word.0 >> shift & 3)));
        self.carried = symbols[symbols.len() - 2..].to_vec();
        let at_lag = |lag: usize| -> Vec<_> {
            let words = symbols[2 - lag..].chunks_exact(3);
            words.map(|word| Triplet(word[0] | word[1] << 2 | word[2] << 4)).collect()
        };
        // At the start, the first word of a lagging phase is not all there.
        let failed =
            [0, 1, 2].map(|lag| self.fails(lag, &at_lag(lag)[usize::from(is_first && lag > 0)..]));
        let counts = self.locked && !failed[self.candidates[0]];
        for (failures, failed) in self.failures.iter_mut().zip(failed) {
            *failures = if counts { failures.saturating_add(failed.into()) } else { 0 };
        }
        if self.locked {
            self.keep_lock(failed[self.candidates[0]], words.len());
        } else {
            self.hunt(failed, words.len());
        }
        self.locked.then(|| at_lag(self.candidates[0]))
    }

    /// Both other phases are ruled out. After a slip the true one may fail once, on its old sums.
    pub(crate) fn is_proven(&self) -> bool {
        self.failures.iter().filter(|&&failures| failures >= 2).count() == 2
    }

    fn fails(&mut self, lag: usize, words: &[Triplet]) -> bool {
        let (table, sums) = (self.table, &mut self.sums[lag]);
        for &word in words {
            sums.retain(|&sum| table.allows(word, sum));
            sums.iter_mut().for_each(|sum| *sum += word.weight());
        }
        let failed = sums.is_empty();
        if failed {
            sums.extend(table.sums());
        }
        failed
    }

    fn hunt(&mut self, failed: [bool; 3], words: usize) {
        self.candidates.retain(|&lag| !failed[lag]);
        self.locked =
            self.candidates.len() == 1 && (!self.wary || self.clean_words >= WORDS_TO_TRUST);
        self.clean_words += words;
        if self.candidates.is_empty() {
            self.candidates = vec![0, 1, 2];
            (self.wary, self.clean_words) = (true, 0);
        } else if self.locked {
            (self.wary, self.strikes) = (false, 0);
        }
    }

    fn keep_lock(&mut self, failed: bool, words: usize) {
        if self.clean_words >= WORDS_TO_FORGIVE {
            self.strikes = 0;
        }
        self.clean_words = if failed { 0 } else { self.clean_words + words };
        self.strikes += usize::from(failed);
        if self.strikes == STRIKES_TO_UNLOCK {
            self.locked = false;
            self.candidates = vec![0, 1, 2];
        }
    }
}
