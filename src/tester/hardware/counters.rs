//! The tester's 64-bit counters.

use crate::hdl::prelude::*;
use crate::tester::protocol::COUNTERS;

/// Adds lane `i` of `amounts` to counter `i`. The first counter is the highest part of `totals`.
#[derive(LogicBlock)]
pub struct Counters {
    pub clock: ClockIn,
    pub clear: Bus<In>,
    pub amounts: Bus<In>,
    pub totals: Reg<Out>,
    held_amounts: Reg,
    held_clear: Reg,
    last: Size,
}

impl Counters {
    pub fn new(amount_bits: usize) -> Self {
        Self {
            clock: ClockIn::new(),
            clear: Bus::new(COUNTERS.len()),
            amounts: Bus::lanes(COUNTERS.len(), amount_bits),
            totals: Reg::lanes(COUNTERS.len(), 64),
            held_amounts: Reg::lanes(COUNTERS.len(), amount_bits),
            held_clear: Reg::new(COUNTERS.len()),
            last: Size::new(COUNTERS.len() - 1),
        }
    }
}

impl Logic for Counters {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("counters: Each has 64 bits, so none wraps in a test.");
        clock!(self, clock, totals, held_amounts, held_clear);
        self.held_amounts.next = self.amounts.val();
        self.held_clear.next = self.clear.val();
        for i in 0..self.clear.width() {
            if self.held_clear[i].val() {
                self.totals[Lane(self.last.val() - i)].next = 0.into();
            } else {
                self.totals[Lane(self.last.val() - i)].next =
                    self.totals[Lane(self.last.val() - i)].val() + self.held_amounts[Lane(i)].val();
            }
        }
    }
}
