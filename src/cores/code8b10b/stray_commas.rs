//! Noticing a slip by its commas, when too few words are invalid to lose the lock.

use crate::hdl::prelude::*;

block! {
    /// Tells when commas keep coming at one place off the word boundary.
    pub struct StrayCommas() {
        /// A bit for each lag that shows a comma.
        pub sink: Stream<In> = 10,
        /// The least of those lags.
        pub least_found: Bus<In> = 4,
        /// That of the boundary.
        pub lag: Bus<In> = 4,
        /// There were three, so the next comma may move the boundary.
        pub are_enough: Wire<Out>,
        on_boundary: Bus = 10,
        stray_lag: Reg = 4,
        /// The clocks with commas, in a row, that had them at that lag and not on the boundary.
        count: Reg = 2,
    }
}

impl Logic for StrayCommas {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.on_boundary.width() {
            self.on_boundary[i].next = self.sink.data[i].val() && self.lag.val() == i;
        }
        self.are_enough.next = self.count.val().all();
        if self.sink.valid.val() && self.sink.data.val().any() {
            self.stray_lag.next = self.least_found.val();
            if self.on_boundary.val().any() || self.are_enough.val() {
                self.count.next = 0.into();
            } else if self.count.val().any() && self.stray_lag.val() == self.least_found.val() {
                self.count[0].next = self.count[1].val();
                self.count[1].next = true;
            } else {
                self.count.next = 1.into();
            }
        }
        if self.rst.val() {
            self.count.next = 0.into();
        }
    }
}
