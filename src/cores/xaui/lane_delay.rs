//! Holding one lane back until the latest has come.

use crate::cores::common::Aligner;
use crate::hdl::prelude::*;
use crate::model::xaui::MOST_SKEW;

/// A byte, and above it whether it is a control character.
const CHARACTER_BITS: usize = 9;
const MOST_DELAY: usize = MOST_SKEW + 1;

block! {
    /// Delays a lane of two characters a clock by a number of columns.
    pub struct LaneDelay() {
        pub sink: Stream<In> = Layout::data(Shape::lanes(2, 8)).ctrl(2),
        pub columns: Bus<In> = index_bits(MOST_DELAY + 1),
        pub bytes: Bus<Out> = &sink.data,
        pub controls: Bus<Out> = &sink.ctrl,
        /// The latest characters, the oldest lowest, each with its control bit above it.
        history: Reg = Shape::lanes(MOST_DELAY + 2, CHARACTER_BITS),
        shifter: Aligner = Aligner::new(2 * CHARACTER_BITS, MOST_DELAY, CHARACTER_BITS),
        most: usize = MOST_DELAY,
        character_bits: usize = CHARACTER_BITS,
    }
}

impl Logic for LaneDelay {
    #[hdl_gen]
    fn update(&mut self) {
        if self.sink.valid.val() {
            self.history[..self.most * self.character_bits].next =
                self.history[2 * self.character_bits..].val();
            for k in 0..2usize {
                self.history[Lane(self.most + k)][..8].next = self.sink.data[Lane(k)].val();
                self.history[Lane(self.most + k)][8].next = self.sink.ctrl[k].val();
            }
        }
        self.shifter.bits.next = self.history.val();
        self.shifter.lag.next = self.columns.val();
        for k in 0..2usize {
            self.bytes[Lane(k)].next = self.shifter.word[self.character_bits * k..][..8].val();
            self.controls[k].next = self.shifter.word[self.character_bits * k + 8].val();
        }
    }
}
