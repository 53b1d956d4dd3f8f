//! How a frame falls into words. A word is known by its number in the frame.

use std::ops::Range;

use super::options::Otu;
use crate::hdl::Word;
use crate::hdl::prelude::Shape;
use crate::model::otn::{
    COLUMNS, Content, FRAME_BYTES, INTERLEAVE, MESSAGE_COLUMNS, ROWS, is_in_opu,
};

/// What a word holds of the payload.
pub struct PayloadShare {
    /// The frame's payload bytes before it.
    pub before: usize,
    pub lanes: Vec<usize>,
}

impl Otu {
    pub fn word_bits(self) -> usize {
        8 * self.bytes
    }

    pub fn word(self) -> Shape {
        Shape::lanes(self.bytes, 8)
    }

    pub fn frame_words(self) -> usize {
        FRAME_BYTES / self.bytes
    }

    pub(super) fn stripes_a_word(self) -> usize {
        self.bytes.div_ceil(INTERLEAVE)
    }

    /// Whether a byte of payload may change its lane in the frame.
    pub(super) fn shifts_payload(self) -> bool {
        self.format.borrows || self.stripes_a_word() > 1
    }

    /// The fewest clocks between the ends of two rows.
    pub(super) fn row_clocks(self) -> usize {
        COLUMNS / self.bytes
    }

    pub(super) fn places(self, word: usize) -> Range<usize> {
        word * self.bytes..(word + 1) * self.bytes
    }

    pub(super) fn contents(self, word: usize) -> impl Iterator<Item = Content> {
        self.places(word).map(move |place| self.format.content(place))
    }

    /// The words that hold anything of a row but its parity. Every row has equally many.
    pub(super) fn message_words(self, row: usize) -> Range<usize> {
        row * COLUMNS / self.bytes..(row * COLUMNS + MESSAGE_COLUMNS).div_ceil(self.bytes)
    }

    pub(super) fn last_word_of_row(self, row: usize) -> usize {
        ((row + 1) * COLUMNS - 1) / self.bytes
    }

    pub(super) fn last_message_word(self) -> usize {
        self.message_words(ROWS - 1).end - 1
    }

    /// Those that reach the end of a receiver.
    pub(super) fn delivered_words(self) -> Vec<usize> {
        match self.format.has_fec {
            true => (0..ROWS).flat_map(|row| self.message_words(row)).collect(),
            false => (0..self.frame_words()).collect(),
        }
    }

    /// A bit for each byte of the word, which is set if BIP-8 covers that.
    pub(super) fn opu_lanes(self, word: usize) -> Word {
        Word::from_bits(self.places(word).map(is_in_opu))
    }

    /// For each word of the frame.
    pub(super) fn payload_shares(self) -> Vec<PayloadShare> {
        let mut count = 0;
        let share = |word| {
            let contents = self.contents(word).enumerate();
            let payload = contents.filter(|&(_, content)| content == Content::Payload);
            let lanes = Vec::from_iter(payload.map(|(lane, _)| lane));
            count += lanes.len();
            PayloadShare { before: count - lanes.len(), lanes }
        };
        (0..self.frame_words()).map(share).collect()
    }
}
