//! The tester's 64-bit counters.

use crate::hdl::prelude::*;
use crate::tester::protocol::COUNTERS;

block! {
    /// Each has 64 bits, so none wraps in a test.
    /// Adds lane `i` of `amounts` to counter `i`. The first counter is the highest part of `totals`.
    pub struct Counters(amount_bits: usize) {
        pub clear: Bus<In> = COUNTERS.len(),
        pub amounts: Bus<In> = Shape::lanes(COUNTERS.len(), amount_bits),
        pub totals: Reg<Out> = Shape::lanes(COUNTERS.len(), 64),
        held_amounts: Reg = Shape::lanes(COUNTERS.len(), amount_bits),
        held_clear: Reg = COUNTERS.len(),
        last: usize = COUNTERS.len() - 1,
    }
}

impl Logic for Counters {
    #[hdl_gen]
    fn update(&mut self) {
        self.held_amounts.next = self.amounts.val();
        self.held_clear.next = self.clear.val();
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
