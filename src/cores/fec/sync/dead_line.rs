//! Noticing a window whose bits are all the same.

use crate::hdl::parts::{AllOnes, FlagDelay};
use crate::hdl::prelude::*;

#[derive(LogicBlock)]
pub struct DeadLine {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub valid: Wire<In>,
    pub word: Bus<In>,
    pub is_dead: Flag<Out>,
    high: AllOnes,
    low: AllOnes,
    tested: FlagDelay,
    was_high: Flag,
    /// Words in a row at one level; it may wrap once `is_dead` is set.
    run: Reg,
    words: Size,
}

impl DeadLine {
    pub fn new(words: usize, width: usize) -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            word: Bus::new(width),
            is_dead: Flag::new(),
            high: AllOnes::new(width),
            low: AllOnes::new(width),
            tested: FlagDelay::new(AllOnes::latency(width)),
            was_high: Flag::new(),
            run: Reg::new(index_bits(words)),
            words: Size::new(words),
        }
    }

    pub fn latency(width: usize) -> usize {
        AllOnes::latency(width) + 1
    }
}

impl Logic for DeadLine {
    #[hdl_gen]
    fn update(&mut self) {
        comment!(
            "dead_line: A whole frame of zeros or of ones would pass the check, but is no frame."
        );
        clock!(self, clock, is_dead, high, low, tested, was_high, run);
        self.high.bits.next = self.word.val();
        self.low.bits.next = !self.word.val();
        self.tested.rst.next = self.rst.val();
        self.tested.d.next = self.valid.val();
        if self.tested.q.val() {
            self.was_high.next = self.high.all.val();
            if !self.high.all.val() && !self.low.all.val() {
                self.run.next = 0.into();
                self.is_dead.next = false;
            } else if self.words.val() == 1 || self.high.all.val() != self.was_high.val() {
                self.run.next = 1.into();
                self.is_dead.next = self.words.val() == 1;
            } else {
                self.run.next = self.run.val() + 1;
                self.is_dead.next = self.is_dead.val() || self.run.val() == self.words.val() - 1;
            }
        }
        if self.rst.val() {
            self.was_high.next = false;
            self.run.next = 0.into();
            self.is_dead.next = false;
        }
    }
}
