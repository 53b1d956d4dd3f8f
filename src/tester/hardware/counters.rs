//! The tester's 64-bit counters.

use crate::hdl::prelude::*;
use crate::tester::protocol::COUNTERS;

block! {
    /// Adds each lane of amounts to a counter of 64 bits, which no test can make wrap. The first
    /// counter is the highest part of totals, as it is printed first.
    pub struct TesterCounters(amount_bits: usize) {
        pub clear: Bus<In> = COUNTERS.len(),
        pub amounts: Bus<In> = Shape::lanes(COUNTERS.len(), amount_bits),
        pub totals: Reg<Out> = Shape::lanes(COUNTERS.len(), 64),
        held_clear: Reg = &clear,
        held_amounts: Reg = &amounts,
        last: usize = COUNTERS.len() - 1,
    }
}

impl Logic for TesterCounters {
    #[hdl_gen]
    fn update(&mut self) {
        self.held_clear.next = self.clear.val();
        self.held_amounts.next = self.amounts.val();
        for i in 0..self.clear.width() {
            if self.held_clear[i].val() {
                self.totals[Lane(self.last - i)].next = 0.into();
            } else {
                self.totals[Lane(self.last - i)].next =
                    self.totals[Lane(self.last - i)].val() + self.held_amounts[Lane(i)].val();
            }
        }
    }
}
