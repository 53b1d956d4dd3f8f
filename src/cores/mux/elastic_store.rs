//! A queue of bits that starts again half full after a slip.

use crate::hdl::parts::Mux;
use crate::hdl::prelude::*;

block! {
    /// Bits on their way from one rate to another.
    pub struct ElasticStore(depth: usize) {
        // It holds one bit fewer than `depth`, which is a power of two.
        pub write: Wire<In>,
        pub written: Wire<In>,
        pub read: Wire<In>,
        /// What a read gives: 1 unless the store is running.
        pub oldest: Wire<Out>,
        pub fill: Reg<Out> = index_bits(depth),
        pub is_running: Flag<Out>,
        /// It overflows or runs dry in this clock.
        pub slips: Wire<Out>,
        /// The newest lowest.
        bits: Reg = depth - 1,
        choice: Mux = Mux::one_of(depth, 1),
        takes: Wire,
        overflows: Wire,
        half: usize = depth / 2,
    }
}

impl Logic for ElasticStore {
    #[hdl_gen]
    fn update(&mut self) {
        self.choice.choices[0].next = true;
        self.choice.choices[1..].next = self.bits.val();
        self.choice.select.next = self.fill.val();
        self.oldest.next = self.choice.chosen[0].val() || !self.is_running.val();
        self.takes.next = self.read.val() && self.is_running.val() && self.fill.val().any();
        self.overflows.next = self.write.val() && self.fill.val().all() && !self.takes.val();
        self.slips.next = self.overflows.val()
            || (self.read.val() && self.is_running.val() && !self.fill.val().any());
        if self.write.val() {
            self.bits[0].next = self.written.val();
            self.bits[1..].next = self.bits[..self.bits.width() - 1].val();
        }
        comment!("An overflow wraps the count, which empties the store.");
        if self.write.val() && !self.takes.val() {
            self.fill.next = self.fill.val() + 1;
        } else if self.takes.val() && !self.write.val() {
            self.fill.next = self.fill.val() - 1;
        }
        self.is_running.next = !self.slips.val()
            && (self.is_running.val() || (self.write.val() && self.fill.val() == self.half - 1));
        if self.rst.val() {
            self.fill.next = 0.into();
            self.is_running.next = false;
        }
    }
}
