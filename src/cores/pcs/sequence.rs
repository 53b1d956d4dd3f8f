//! The order of blocks, checked in both directions.

use crate::hdl::prelude::*;

/// A block of none of the four classes is an error.
#[derive(LogicBlock)]
pub struct SequenceCheck {
    pub clock: ClockIn,
    pub rst: Wire<In>,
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
}

impl SequenceCheck {
    pub fn new() -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            restart: Wire::new(),
            is_control: Wire::new(),
            is_start: Wire::new(),
            is_data: Wire::new(),
            is_terminate: Wire::new(),
            error: Flag::new(),
            in_frame: Flag::new(),
        }
    }
}

impl Logic for SequenceCheck {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("sequence_check: Data comes only between a start and a terminate.");
        clock!(self, clock, error, in_frame);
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
