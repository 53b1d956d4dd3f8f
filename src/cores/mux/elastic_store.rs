//! A queue of bits that starts again half full after a slip.

use crate::hdl::parts::Mux;
use crate::hdl::prelude::*;

block! {
    /// Bits on their way from one rate to another. After a reset or a slip it gives none until it
    /// is half full.
    pub struct ElasticStore(depth: usize) {
        // `depth` is a power of two, and the store holds one bit fewer.
        pub sink: Stream<In> = 1,
        pub read: Wire<In>,
        /// What a read gives: 1 unless the store is running.
        pub oldest: Wire<Out>,
        /// An overflow wraps this count, which empties the store.
        pub fill: Reg<Out> = index_bits(depth),
        pub is_running: Flag<Out>,
        /// It overflows or runs dry in this clock.
        pub slips: Wire<Out>,
        /// The newest lowest.
        bits: Reg = depth - 1,
        tap: Mux = Mux::one_of(depth, 1),
        gives: Wire,
        overflows: Wire,
        underflows: Wire,
        almost_half_full: Const = Word::new(fill.width(), depth as u64 / 2 - 1),
    }
}

impl Logic for ElasticStore {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: shift a bit in, and tap the oldest.");
        if self.sink.valid.val() {
            self.bits[..1].next = self.sink.data.val();
            self.bits[1..].next = self.bits[..self.bits.width() - 1].val();
        }
        self.tap.choices[0].next = true;
        self.tap.choices[1..].next = self.bits.val();
        self.tap.select.next = self.fill.val();
        self.oldest.next = self.tap.chosen[0].val() || !self.is_running.val();

        comment!("Step 2: count the bits, and stop at a slip.");
        self.gives.next = self.read.val() && self.is_running.val() && self.fill.val().any();
        self.underflows.next = self.read.val() && self.is_running.val() && !self.fill.val().any();
        self.overflows.next = self.sink.valid.val() && self.fill.val().all() && !self.gives.val();
        self.slips.next = self.overflows.val() || self.underflows.val();
        if self.sink.valid.val() && !self.gives.val() {
            self.fill.next = self.fill.val() + 1;
        } else if self.gives.val() && !self.sink.valid.val() {
            self.fill.next = self.fill.val() - 1;
        }
        self.is_running.next = !self.slips.val()
            && (self.is_running.val()
                || (self.sink.valid.val() && self.fill.val() == self.almost_half_full.val()));
        if self.rst.val() {
            self.fill.next = 0.into();
            self.is_running.next = false;
        }
    }
}
