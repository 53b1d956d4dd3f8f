//! Positive stuffing.

use super::frame_position::FramePosition;
use crate::hdl::prelude::*;

block! {
    /// Brings one tributary to the common rate, in frames that say whether they are stuffed.
    pub struct Stuffer() {
        /// Asks for a bit of the frame.
        pub step: Wire<In>,
        /// The tributary's next bit.
        pub information: Wire<In>,
        /// Its store is less than half full.
        pub is_behind: Wire<In>,
        /// What the X bit is to say.
        pub signal: Wire<In>,
        pub framed: Wire<Out>,
        /// That bit is the tributary's.
        pub is_information: Wire<Out>,
        pub sends_f2: Wire<Out>,
        position: FramePosition = FramePosition::new(),
        sends_overhead: Wire,
        /// The tributary was behind at this frame's F1.
        frame_is_stuffed: Flag,
        is_stuffing: Wire,
    }
}

impl Logic for Stuffer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: decide at F1 whether the frame is stuffed.");
        self.position.step.next = self.step.val();
        self.sends_overhead.next = self.step.val() && self.position.is_overhead.val();
        self.sends_f2.next = self.sends_overhead.val() && self.position.in_f2_row.val();
        if self.sends_overhead.val() && self.position.in_f1_row.val() {
            self.frame_is_stuffed.next = self.is_behind.val();
        }

        comment!("Step 2: choose the bit of the frame: information, stuffing, X, F or D.");
        self.is_stuffing.next = self.position.may_be_stuffing.val() && self.frame_is_stuffed.val();
        self.is_information.next = !self.position.is_overhead.val() && !self.is_stuffing.val();
        if !self.position.is_overhead.val() {
            self.framed.next = self.information.val() || self.is_stuffing.val();
        } else if self.position.in_x_row.val() {
            self.framed.next = self.signal.val();
        } else {
            self.framed.next = self.position.in_f1_row.val()
                || (self.frame_is_stuffed.val() && !self.position.in_f2_row.val());
        }
    }
}
