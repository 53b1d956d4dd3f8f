//! Multiframe alignment, and the defects LOF and LOM.

use super::options::Otu;
use crate::cores::common::FrameCounter;
use crate::cores::packet::TopBitFirst;
use crate::hdl::prelude::*;
use crate::model::otn::BAD_FRAMES_TO_LOSE_ALIGNMENT;

block! {
    /// Raises a defect when the time without alignment has added up to a limit. Only an unbroken
    /// time with alignment clears the defect and that sum.
    struct DefectTimer(frames_to_raise: usize, frames_to_clear: usize) {
        /// One frame's time has passed.
        tick: Wire<In>,
        is_aligned: Wire<In>,
        defect: Flag<Out>,
        bad_frames: FrameCounter = FrameCounter::new(frames_to_raise),
        good_frames: FrameCounter = FrameCounter::new(frames_to_clear),
        is_bad: Wire,
        clears: Wire,
    }
}

impl Logic for DefectTimer {
    #[hdl_gen]
    fn update(&mut self) {
        self.is_bad.next = self.tick.val() && !self.is_aligned.val();
        self.good_frames.rst.next = self.rst.val() || self.is_bad.val();
        self.good_frames.valid.next = self.tick.val();
        self.good_frames.restart.next = false;
        self.clears.next = self.rst.val()
            || (self.tick.val() && self.is_aligned.val() && self.good_frames.last.val());
        self.bad_frames.rst.next = self.clears.val();
        self.bad_frames.valid.next = self.is_bad.val();
        self.bad_frames.restart.next = false;
        self.defect.next = !self.clears.val()
            && (self.defect.val() || (self.is_bad.val() && self.bad_frames.last.val()));
    }
}

block! {
    /// Follows the count of frames in the MFAS, and times the loss of either alignment.
    pub struct AlignmentStatus(otu: Otu) {
        /// The line has had a word, which the next two inputs have just taken in.
        pub has_word: Wire<In>,
        pub is_in_frame: Wire<In>,
        /// Scrambled, and with its top bit in bit 0.
        pub mfas: Stream<In> = 8,
        pub locked: Flag<Out>,
        pub multiframe_locked: Flag<Out>,
        pub lof: Wire<Out>,
        pub lom: Wire<Out>,
        count: TopBitFirst = TopBitFirst::new(1),
        last_count: Reg = 8,
        expected: Reg = 8,
        is_expected: Wire,
        /// A 1 comes in with each unexpected MFAS in a row.
        bad_frames: Reg = BAD_FRAMES_TO_LOSE_ALIGNMENT - 1,
        holds: Wire,
        time: FrameCounter = FrameCounter::new(otu.frame_words()),
        tick: FlagDelay = beside(&locked),
        lof_timer: DefectTimer = DefectTimer::new(otu.alarm_frames, otu.alarm_frames),
        lom_timer: DefectTimer = DefectTimer::new(otu.alarm_frames, 1),
        /// To the two locks. The defects take a clock more.
        pub latency: usize = locked.latency(),
    }
}

impl Logic for AlignmentStatus {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: compare the MFAS with the count. The scrambler has inverted it.");
        self.locked.next = self.is_in_frame.val() && !self.rst.val();
        self.count.word.next = !self.mfas.data.val();
        self.expected.next = self.last_count.val() + 1;
        self.is_expected.next = self.locked.val() && self.count.turned.val() == self.expected.val();
        self.holds.next =
            self.multiframe_locked.val() && !self.bad_frames[self.bad_frames.width() - 1].val();
        if self.mfas.valid.val() {
            self.multiframe_locked.next = self.is_expected.val() || self.holds.val();
            if self.holds.val() {
                self.last_count.next = self.expected.val();
            } else {
                self.last_count.next = self.count.turned.val();
            }
            if self.is_expected.val() {
                self.bad_frames.next = 0.into();
            } else {
                self.bad_frames[0].next = true;
                self.bad_frames[1..].next = self.bad_frames[..self.bad_frames.width() - 1].val();
            }
        }
        if self.rst.val() || !self.is_in_frame.val() {
            self.multiframe_locked.next = false;
        }

        comment!("Step 2: look at both locks once in each frame's time.");
        self.time.valid.next = self.has_word.val();
        self.time.restart.next = false;
        self.tick.next = self.has_word.val() && self.time.last.val();
        self.lof_timer.tick.next = self.tick.val();
        self.lof_timer.is_aligned.next = self.locked.val();
        self.lof.next = self.lof_timer.defect.val();
        self.lom_timer.tick.next = self.tick.val();
        self.lom_timer.is_aligned.next = self.multiframe_locked.val();
        self.lom.next = self.lom_timer.defect.val();
    }
}
