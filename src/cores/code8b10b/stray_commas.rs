//! Noticing a slip by its commas, when too few words are invalid to lose the lock.

use crate::hdl::prelude::*;

block! {
    /// Tells when commas keep coming at one place off the boundary.
    /// Counts the clocks in a row whose commas are off the word boundary, and at one place.
    pub struct StrayCommas() {
        pub valid: Wire<In>,
        /// A bit for each lag that shows a comma, and the least of those lags.
        pub found: Bus<In> = 10,
        pub least_found: Bus<In> = 4,
        /// That of the boundary.
        pub lag: Bus<In> = 4,
        /// There were three, so the next comma may move the boundary.
        pub are_enough: Wire<Out>,
        on_boundary: Bus = 10,
        stray_lag: Reg = 4,
        count: Reg = 2,
    }
}

impl Logic for StrayCommas {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..10usize {
            self.on_boundary[i].next = self.found[i].val() && self.lag.val() == i;
        }
        self.are_enough.next = self.count.val().all();
        if self.valid.val() && self.found.val().any() {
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
