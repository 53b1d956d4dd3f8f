//! Noticing a window whose bits are all the same.

use crate::hdl::parts::AllOnes;
use crate::hdl::prelude::*;

block! {
    /// Tells when the last frame's worth of words has been all zeros or all ones. That may pass the
    /// code's check, but is no frame.
    pub struct DeadLineDetector(words: usize, width: usize) {
        pub sink: Stream<In> = width,
        pub is_dead: Flag<Out>,
        high: AllOnes = AllOnes::new(width),
        low: AllOnes = AllOnes::new(width),
        is_tested: FlagDelay = beside(&high),
        was_high: Flag,
        /// Words in a row at one level. It may wrap once `is_dead` is set.
        run: Reg = index_bits(words),
        longest_live_run: Const = Word::new(run.width(), words as u64 - 1),
        words: usize = words,
        pub latency: usize = is_tested.latency() + 1,
    }
}

impl Logic for DeadLineDetector {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: see whether the word is at one level.");
        self.high.bits.next = self.sink.data.val();
        self.low.bits.next = !self.sink.data.val();
        self.is_tested.next = self.sink.valid.val();

        comment!("Step 2: count such words in a row.");
        if self.rst.val() {
            self.was_high.next = false;
            self.run.next = 0.into();
            self.is_dead.next = false;
        } else if self.is_tested.val() {
            self.was_high.next = self.high.all.val();
            if !self.high.all.val() && !self.low.all.val() {
                self.run.next = 0.into();
                self.is_dead.next = false;
            } else if self.words == 1 || self.high.all.val() != self.was_high.val() {
                self.run.next = 1.into();
                self.is_dead.next = self.words == 1;
            } else {
                self.run.next = self.run.val() + 1;
                self.is_dead.next =
                    self.is_dead.val() || self.run.val() == self.longest_live_run.val();
            }
        }
    }
}
