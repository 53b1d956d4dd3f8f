//! The order of blocks, checked in both directions.

use crate::hdl::prelude::*;

block! {
    /// Checks the order of blocks: data comes only between a start and a terminate. A block of
    /// none of the four classes is an error.
    pub struct BlockSequenceCheck() {
        pub valid: Wire<In>,
        /// Forgets what came before, as a reset does, and lets this block count for nothing.
        pub restart: Wire<In>,
        pub is_control: Wire<In>,
        pub is_start: Wire<In>,
        pub is_data: Wire<In>,
        pub is_terminate: Wire<In>,
        /// The last block must be replaced by an error.
        pub error: Flag<Out>,
        in_frame: Flag,
        pub latency: usize = error.latency(),
    }
}

impl Logic for BlockSequenceCheck {
    #[hdl_gen]
    fn update(&mut self) {
        if self.rst.val() || (self.valid.val() && self.restart.val()) {
            self.in_frame.next = false;
            self.error.next = false;
        } else if self.valid.val() {
            if self.in_frame.val() || self.error.val() {
                self.in_frame.next = self.is_data.val();
                self.error.next = !(self.is_data.val()
                    || self.is_terminate.val()
                    || (self.error.val() && self.is_control.val()));
            } else {
                self.in_frame.next = self.is_start.val();
                self.error.next = !(self.is_start.val() || self.is_control.val());
            }
        }
    }
}
