//! Judging a tributary's F bits, frame by frame.

use crate::hdl::prelude::*;
use crate::model::mux::demultiplexer::{FRAMES_TO_FORGIVE, MISSES_TO_UNLOCK};

block! {
    /// Counts one tributary's frames with a wrong F bit, and forgets them after a run of good ones.
    /// So a slip shows in a few of its frames, however long a frame of the line is.
    pub struct FramingWatch() {
        /// The present bit, and whether it should be F1 or F2.
        pub bit: Wire<In>,
        pub is_f1: Wire<In>,
        pub is_f2: Wire<In>,
        /// The frame of the line ends.
        pub restart: Wire<In>,
        /// The framer is locked. Nothing is counted or kept otherwise.
        pub has_frame: Wire<In>,
        /// There have been too many bad frames: up to the present bit, and up to the last restart.
        pub is_lost: Wire<Out>,
        pub was_lost: Flag<Out>,
        has_failed: Flag,
        had_f1: Flag,
        is_bad: Wire,
        /// These two have a one for each frame, from the lowest bit up.
        misses: Reg = MISSES_TO_UNLOCK - 1,
        good_run: Reg = FRAMES_TO_FORGIVE - 1,
    }
}

impl Logic for FramingWatch {
    #[hdl_gen]
    fn update(&mut self) {
        if self.is_f1.val() {
            self.had_f1.next = self.bit.val();
        }
        self.is_bad.next = self.is_f2.val() && (self.bit.val() || !self.had_f1.val());
        if self.is_bad.val() {
            self.misses[0].next = true;
            self.misses[1..].next = self.misses[..self.misses.width() - 1].val();
            self.good_run.next = 0.into();
        } else if self.is_f2.val() {
            self.good_run[0].next = true;
            self.good_run[1..].next = self.good_run[..self.good_run.width() - 1].val();
            if self.good_run.val().all() {
                self.misses.next = 0.into();
            }
        }
        self.is_lost.next = self.has_failed.val() || (self.is_bad.val() && self.misses.val().all());
        self.has_failed.next = self.is_lost.val();
        if self.restart.val() {
            self.was_lost.next = self.has_failed.val();
        }
        if self.rst.val() || !self.has_frame.val() {
            self.misses.next = 0.into();
            self.good_run.next = 0.into();
            self.has_failed.next = false;
            self.was_lost.next = false;
        }
    }
}
