//! The counts of what was corrected.

use crate::cores::common::Popcount;
use crate::cores::fec::counters::COUNTER_BITS;
use crate::hdl::prelude::*;

block! {
    /// Counts the bits that are 1, from a reset, and shows the count only when it is told to.
    pub struct RowCounter(width: usize) {
        pub bits: Bus<In> = width,
        /// It comes when the last bits have been added.
        pub shows: Wire<In>,
        pub count: Reg<Out> = COUNTER_BITS,
        pub has_bits: Wire<In>,
        ones: Popcount = Popcount::new(width),
        is_adding: FlagDelay = beside(&ones),
        running: Reg = COUNTER_BITS,
    }
}

impl RowCounter {
    /// For up to 16 bits.
    pub const SETTLING: Clocks = Clocks(4);
}

impl Logic for RowCounter {
    #[hdl_gen]
    fn update(&mut self) {
        self.ones.bits.next = self.bits.val();
        self.is_adding.next = self.has_bits.val();
        if self.is_adding.val() {
            self.running.next = self.running.val() + self.ones.count.val();
        }
        if self.shows.val() {
            self.count.next = self.running.val();
        }
        if self.rst.val() {
            self.running.next = 0.into();
            self.count.next = 0.into();
        }
    }
}
