//! Noticing a window whose bits are all the same.

use crate::hdl::parts::AllOnes;
use crate::hdl::prelude::*;

block! {
    /// A whole frame of zeros or of ones would pass the check, but is no frame.
    pub struct DeadLine(words: usize, width: usize) {
        pub valid: Wire<In>,
        pub word: Bus<In> = width,
        pub is_dead: Flag<Out>,
        high: AllOnes = AllOnes::new(width),
        low: AllOnes = AllOnes::new(width),
        tested: FlagDelay = Clocks(AllOnes::latency(width)),
        was_high: Flag,
        /// Words in a row at one level; it may wrap once `is_dead` is set.
        run: Reg = index_bits(words),
        words: usize = words,
    }
}

impl DeadLine {
    pub fn latency(width: usize) -> usize {
        AllOnes::latency(width) + 1
    }
}

impl Logic for DeadLine {
    #[hdl_gen]
    fn update(&mut self) {
        self.high.bits.next = self.word.val();
        self.low.bits.next = !self.word.val();
        self.tested.next = self.valid.val();
        if self.tested.val() {
            self.was_high.next = self.high.all.val();
            if !self.high.all.val() && !self.low.all.val() {
                self.run.next = 0.into();
                self.is_dead.next = false;
            } else if self.words == 1 || self.high.all.val() != self.was_high.val() {
                self.run.next = 1.into();
                self.is_dead.next = self.words == 1;
            } else {
                self.run.next = self.run.val() + 1;
                self.is_dead.next = self.is_dead.val() || self.run.val() == self.words - 1;
            }
        }
        if self.rst.val() {
            self.was_high.next = false;
            self.run.next = 0.into();
            self.is_dead.next = false;
        }
    }
}
