//! Undoing the stuffing.

use super::frame_position::FramePosition;
use super::framing_watch::FramingWatch;
use crate::hdl::prelude::*;

block! {
    /// Tells one tributary's information from overhead and stuffing.
    pub struct Destuffer(checks_framing: bool) {
        /// The tributary's own bits of the line, descrambled.
        pub sink: Stream<In> = 1,
        /// The next bit of the line begins its frame.
        pub restart: Wire<In>,
        pub is_locked: Wire<In>,
        /// Of the present bit.
        pub is_information: Wire<Out>,
        /// The latest X bit.
        pub signal: Flag<Out>,
        /// An F bit was wrong between the last two restarts.
        pub was_misframed: Option<Flag<Out>> = checks_framing.then_some(()),
        is_misframed: Option<Flag> = checks_framing.then_some(()),
        /// These three are those of the framing watch.
        pub has_frame: Option<Wire<In>> = checks_framing.then_some(()),
        pub is_lost: Option<Wire<Out>> = checks_framing.then_some(()),
        pub was_lost: Option<Wire<Out>> = checks_framing.then_some(()),
        watch: Option<FramingWatch> = checks_framing.then(FramingWatch::new),
        position: FramePosition = FramePosition::new(),
        /// D1, D2 and D3.
        controls: Reg = 3,
        /// Their majority.
        frame_is_stuffed: Wire,
    }
}

impl Logic for Destuffer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: keep the overhead bits.");
        self.position.rst.next = self.rst.val() || self.restart.val();
        self.position.step.next = self.sink.valid.val();
        if self.sink.valid.val() && self.position.is_overhead.val() {
            for i in 0..self.controls.width() {
                if self.position.in_d_row[i].val() {
                    self.controls[i].next = self.sink.data[0].val();
                }
            }
            if self.position.in_x_row.val() && self.is_locked.val() {
                self.signal.next = self.sink.data[0].val();
            }
            if self.is_misframed.is_some {
                self.is_misframed.next = self.is_misframed.val()
                    || (self.position.in_f1_row.val() && !self.sink.data[0].val())
                    || (self.position.in_f2_row.val() && self.sink.data[0].val());
            }
        }
        if self.is_misframed.is_some && (self.rst.val() || self.restart.val()) {
            self.was_misframed.next = self.is_misframed.val() && !self.rst.val();
            self.is_misframed.next = false;
        }
        if self.watch.is_some {
            self.watch.bit.next = self.sink.data[0].val();
            self.watch.is_f1.next = self.sink.valid.val()
                && self.position.is_overhead.val()
                && self.position.in_f1_row.val();
            self.watch.is_f2.next = self.sink.valid.val()
                && self.position.is_overhead.val()
                && self.position.in_f2_row.val();
            self.watch.restart.next = self.restart.val();
            self.watch.has_frame.next = self.has_frame.val();
            self.is_lost.next = self.watch.is_lost.val();
            self.was_lost.next = self.watch.was_lost.val();
        }
        if self.rst.val() {
            self.signal.next = false;
        }

        comment!("Step 2: mark the information.");
        self.frame_is_stuffed.next = self.controls[..2].val().all()
            || (self.controls[..2].val().any() && self.controls[2].val());
        self.is_information.next = !(self.position.is_overhead.val()
            || (self.position.may_be_stuffing.val() && self.frame_is_stuffed.val()));
    }
}
