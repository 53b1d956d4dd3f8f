//! Confirming a boundary, holding it and giving it up.

use crate::hdl::prelude::*;
use crate::model::fec::search::SearchPlan;

block! {
    /// Follows the boundary of a hit, and counts its good and bad frames.
    pub struct Lock(plan: &SearchPlan) {
        pub valid: Wire<In>,
        /// Some window that ends with this word is a frame.
        pub hit: Wire<In>,
        /// The sweep has moved on, so the frames just after this word are at another lag.
        pub late: Wire<In>,
        /// The window at the boundary being followed is a frame.
        pub passes: Wire<In>,
        /// A boundary is being followed.
        pub tracking: Flag<Out>,
        pub locked: Flag<Out>,
        /// The word of the clock before goes out.
        pub source: Stream<Out> = Layout::marks().first().registered(),
        word: Reg = index_bits(plan.frame_words()),
        at_start: Flag,
        at_end: Flag,
        /// One bit is set for each frame still to be passed over.
        skipping: Reg = plan.frames_lost_when_late(),
        is_judged: Wire,
        good_frames: Reg = index_bits(plan.confirm),
        bad_frames: Reg = index_bits(plan.unlock),
        frame_words: usize = plan.frame_words(),
        confirm: usize = plan.confirm,
        unlock: usize = plan.unlock,
        frames_lost: Const = Word::ones(plan.frames_lost_when_late()),
        is_supervised: bool = plan.is_supervised,
    }
}

impl Logic for Lock {
    #[hdl_gen]
    fn update(&mut self) {
        self.source.valid.next = self.valid.val() && self.locked.val() && !self.skipping[0].val();
        self.source.first.next =
            self.valid.val() && self.locked.val() && !self.skipping[0].val() && self.at_start.val();

        comment!("While hunting, any word may be the last of a frame.");
        if !self.tracking.val() || (self.valid.val() && self.at_end.val()) {
            self.word.next = 0.into();
            self.at_start.next = true;
            self.at_end.next = self.frame_words == 1;
        } else if self.valid.val() {
            self.word.next = self.word.val() + 1;
            self.at_start.next = false;
            self.at_end.next = self.frame_words == 1 || self.word.val() == self.frame_words - 2;
        }
        if self.tracking.val() {
            if self.valid.val() && self.at_end.val() {
                self.skipping.next = self.skipping[1..].val();
            }
        } else if self.late.val() {
            self.skipping.next = self.frames_lost.val();
        } else {
            self.skipping.next = 0.into();
        }

        self.is_judged.next =
            !self.is_supervised && self.valid.val() && self.at_end.val() && !self.skipping[0].val();
        if !self.tracking.val() {
            self.tracking.next = self.valid.val() && self.hit.val();
            self.locked.next = self.confirm == 1 && self.valid.val() && self.hit.val();
            self.bad_frames.next = 0.into();
        } else if self.is_judged.val() && self.passes.val() {
            self.bad_frames.next = 0.into();
        } else if self.is_judged.val() {
            self.bad_frames.next = self.bad_frames.val() + 1;
            if (self.confirm > 1 && !self.locked.val()) || self.bad_frames.val() == self.unlock - 1
            {
                self.tracking.next = false;
                self.locked.next = false;
            }
        }
        if self.confirm > 1 {
            comment!("A late hit is not in a row with the next frame that can be checked.");
            if !self.tracking.val() {
                self.good_frames.next = (!self.late.val()).into();
            } else if self.is_judged.val() && self.passes.val() {
                self.good_frames.next = self.good_frames.val() + 1;
                self.locked.next = self.locked.val() || self.good_frames.val() == self.confirm - 1;
            }
        }
        if self.rst.val() {
            self.tracking.next = false;
            self.locked.next = false;
            self.source.valid.next = false;
            self.source.first.next = false;
        }
    }
}
