//! Keeping a pipeline that cannot stall from overrunning the queue at its end.

use crate::hdl::prelude::*;

block! {
    /// Counts the words that have entered a pipeline and have not left the queue behind it.
    pub struct Credit(limit: usize, count_bits: usize) {
        pub enters: Wire<In>,
        pub leaves: Wire<In>,
        /// Another word may enter.
        pub remains: Flag<Out>,
        has_entered: FlagDelay = Clocks(1),
        has_left: FlagDelay = Clocks(1),
        in_flight: Reg = count_bits,
        most_in_flight: Const = Word::new(count_bits, limit as u64),
    }
}

impl Credit {
    /// `remains` is late, so this many more words may enter after the limit is reached.
    pub const OVERRUN: usize = 2;
}

impl Logic for Credit {
    #[hdl_gen]
    fn update(&mut self) {
        self.has_entered.next = self.enters.val();
        self.has_left.next = self.leaves.val();
        if self.rst.val() {
            self.in_flight.next = 0.into();
        } else if self.has_entered.val() && !self.has_left.val() {
            self.in_flight.next = self.in_flight.val() + 1;
        } else if self.has_left.val() && !self.has_entered.val() {
            self.in_flight.next = self.in_flight.val() - 1;
        }
        self.remains.next = self.rst.val() || self.in_flight.val() < self.most_in_flight.val();
    }
}
