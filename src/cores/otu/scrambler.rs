//! The frame-synchronous scrambler, which is its own inverse.

use super::options::Otu;
use crate::cores::common::FrameCounter;
use crate::hdl::parts::{Matrix, Title, XorMatrix};
use crate::hdl::prelude::*;
use crate::model::otn::{FAS, SCRAMBLER_TAPS, scrambler_sequence};

const STATE_BITS: usize = SCRAMBLER_TAPS[3];
const PERIOD: usize = (1 << STATE_BITS) - 1;
const FAS_BITS: usize = 8 * FAS.len();

block! {
    /// XORs the sequence of 1 + x + x^3 + x^12 + x^16 onto all of a frame but its FAS. It takes whole
    /// frames, from a reset.
    pub struct FrameScrambler(otu: Otu) {
        let width = otu.word_bits();
        pub sink: Stream<In> = width,
        pub source: Stream<Out> = sink.layout().registered(),
        place: FrameCounter = FrameCounter::new(otu.frame_words()),
        // The sequence is run back through the FAS, so that it is all ones at the MFAS.
        let sequence = scrambler_sequence(PERIOD + width).split_off(PERIOD - FAS_BITS);
        first_mask: Const = Word::from_bits((0..width).map(|bit| bit >= FAS_BITS && sequence[bit])),
        first_state: Const = Word::from_bits(sequence[width - STATE_BITS..width].iter().copied()),
        /// That of the coming word.
        mask: Reg = width,
        /// The sequence up to the end of that word.
        state: Reg = STATE_BITS,
        following: XorMatrix = XorMatrix::new(
            Title::new(
                "scrambler_step",
                format!(
                    "The next {width} bits of the sequence from its last {STATE_BITS}, by \
                     s(n) = s(n - 1) + s(n - 3) + s(n - 12) + s(n - 16)."
                ),
            ),
            Matrix::recurrence(SCRAMBLER_TAPS, width).0,
        ),
        fas_bits_in_second_word: usize = FAS_BITS.saturating_sub(width),
        pub latency: usize = source.latency(),
    }
}

impl Logic for FrameScrambler {
    #[hdl_gen]
    fn update(&mut self) {
        self.source.valid.next = self.sink.valid.val();
        self.source.data.next = self.sink.data.val() ^ self.mask.val();
        self.place.valid.next = self.sink.valid.val();
        self.place.restart.next = false;
        self.following.x.next = self.state.val();
        if self.rst.val() || (self.sink.valid.val() && self.place.last.val()) {
            self.mask.next = self.first_mask.val();
            self.state.next = self.first_state.val();
        } else if self.sink.valid.val() {
            self.mask.next = self.following.y.val();
            self.state.next = self.following.y[self.mask.width() - self.state.width()..].val();
            if self.fas_bits_in_second_word > 0 && self.place.first.val() {
                self.mask[..self.fas_bits_in_second_word].next = 0.into();
            }
        }
    }
}
