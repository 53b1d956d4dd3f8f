//! How far a transmitter's blocks must run ahead of its line.
//!
//! The line takes a message faster than its blocks can come, and they make that up during the
//! parity. So the groups wait in a queue, and the line starts late.

use super::options::RsFec;
use crate::model::rsfec::{FRAME_BITS, GROUP_BITS, GROUPS, MESSAGE_BITS};

#[derive(Clone, Copy)]
pub struct Pace {
    /// An entry of the queue is a group, or two where one would not fill a word of the codec.
    pub entry_groups: usize,
    /// The beats of blocks that make an entry.
    pub entry_beats: usize,
    /// From the handshake of an entry's last beat until the queue shows it.
    pub to_queue: usize,
    word_bits: usize,
    line_width: usize,
    marker_beats: usize,
}

impl Pace {
    pub fn new(fec: &RsFec, to_queue: usize) -> Self {
        let entry_groups = fec.codec.word_bits().div_ceil(GROUP_BITS);
        Self {
            entry_groups,
            entry_beats: entry_groups * fec.group_beats(),
            to_queue,
            word_bits: fec.codec.word_bits(),
            line_width: fec.line_width,
            marker_beats: usize::from(fec.has_markers()) * fec.group_beats(),
        }
    }

    pub fn entry_bits(self) -> usize {
        self.entry_groups * GROUP_BITS
    }

    /// The entries that the first `words` of a codeword reach into.
    pub fn entries_in(self, words: usize) -> usize {
        (words * self.word_bits).min(MESSAGE_BITS).div_ceil(self.entry_bits())
    }

    /// Whether this word of a codeword is the first to need some entry.
    pub fn takes_entry(self, word: usize) -> bool {
        self.entries_in(word + 1) > self.entries_in(word)
    }

    /// From the first beat of blocks until the first word is made, so that no later one has to wait.
    pub fn head_start(self) -> usize {
        let lag = |word: usize| {
            let asked_at = word * self.word_bits / self.line_width;
            (self.entries_in(word + 1) * self.entry_beats).saturating_sub(asked_at)
        };
        let longest_lag = (0..FRAME_BITS / self.word_bits).map(lag).fold(0, usize::max);
        longest_lag - 1 + self.to_queue - self.marker_beats
    }

    /// The beats that may be on their way or in the queue. With fewer the line would have gaps.
    pub fn credit(self) -> usize {
        let (entries, round_trip) = (GROUPS / self.entry_groups, self.to_queue + 1);
        let needed = |ahead: usize| {
            let bits = ahead * self.entry_bits() + ahead / entries * (FRAME_BITS - MESSAGE_BITS);
            let soonest = (bits + 1).saturating_sub(self.word_bits) / self.line_width;
            ((ahead + 1) * self.entry_beats).saturating_sub(soonest.saturating_sub(round_trip))
        };
        // A marker must leave room for the first block, which starts the line.
        (0..=2 * entries).map(needed).fold(self.entry_beats + 1, usize::max)
    }
}
