//! Confirming a boundary, holding it and giving it up.

use crate::hdl::prelude::*;
use crate::model::fec::search::SearchPlan;

block! {
    /// Follows the boundary of a hit. Good frames in a row give the lock, and bad ones drop it. Under
    /// a decoder it judges no frame: a hit locks, and the decoder drops the boundary through `rst`.
    pub struct FrameLock(plan: &SearchPlan) {
        pub valid: Wire<In>,
        /// Some window that ends with this word is a frame.
        pub hit: Wire<In>,
        /// The sweep has moved on, so the frames just after this word are at another lag.
        pub is_late: Wire<In>,
        /// The window at the boundary being followed is a frame.
        pub passes: Wire<In>,
        /// A boundary is being followed.
        pub is_tracking: Flag<Out>,
        pub locked: Flag<Out>,
        /// The word of the clock before goes out.
        pub source: Stream<Out> = Layout::marks().first().registered(),

        frame_words: usize = plan.frame_words(),
        /// The place of the word in its frame.
        index: Reg = index_bits(frame_words),
        last_but_one: Const = Word::new(index.width(), frame_words.saturating_sub(2) as u64),
        at_start: Flag,
        at_end: Flag,
        /// One bit is set for each frame still to be passed over.
        skipping: Reg = plan.frames_lost_when_late(),
        frames_lost: Const = Word::ones(skipping.width()),

        is_supervised: bool = plan.is_supervised,
        /// The word ends a frame that counts for the lock or against it.
        is_judged: Wire,
        confirm: usize = plan.confirm,
        good_frames: Reg = index_bits(confirm),
        good_before_lock: Const = Word::new(good_frames.width(), confirm as u64 - 1),
        bad_frames: Reg = index_bits(plan.unlock),
        bad_tolerated: Const = Word::new(bad_frames.width(), plan.unlock as u64 - 1),
        is_sent: Wire,
    }
}

impl Logic for FrameLock {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: count the words of the frame. While hunting, any word may be the last.");
        if !self.is_tracking.val() || (self.valid.val() && self.at_end.val()) {
            self.index.next = 0.into();
            self.at_start.next = true;
            self.at_end.next = self.frame_words == 1;
        } else if self.valid.val() {
            self.index.next = self.index.val() + 1;
            self.at_start.next = false;
            self.at_end.next = self.frame_words == 1 || self.index.val() == self.last_but_one.val();
        }

        comment!("Step 2: after a late hit, pass over the frames that were cut at another lag.");
        if self.is_tracking.val() {
            if self.valid.val() && self.at_end.val() {
                self.skipping.next = self.skipping[1..].val();
            }
        } else if self.is_late.val() {
            self.skipping.next = self.frames_lost.val();
        } else {
            self.skipping.next = 0.into();
        }

        comment!("Step 3: take a hit, and judge each frame at its boundary.");
        self.is_judged.next =
            !self.is_supervised && self.valid.val() && self.at_end.val() && !self.skipping[0].val();
        if !self.is_tracking.val() {
            self.is_tracking.next = self.valid.val() && self.hit.val();
            self.locked.next = self.confirm == 1 && self.valid.val() && self.hit.val();
            self.bad_frames.next = 0.into();
        } else if self.is_judged.val() && self.passes.val() {
            self.bad_frames.next = 0.into();
        } else if self.is_judged.val() {
            self.bad_frames.next = self.bad_frames.val() + 1;
            if (self.confirm > 1 && !self.locked.val())
                || self.bad_frames.val() == self.bad_tolerated.val()
            {
                self.is_tracking.next = false;
                self.locked.next = false;
            }
        }
        if self.confirm > 1 {
            if !self.is_tracking.val() {
                comment!("A late hit is not in a row with the next frame that can be checked.");
                self.good_frames.next = (!self.is_late.val()).into();
            } else if self.is_judged.val() && self.passes.val() {
                self.good_frames.next = self.good_frames.val() + 1;
                self.locked.next =
                    self.locked.val() || self.good_frames.val() == self.good_before_lock.val();
            }
        }
        if self.rst.val() {
            self.is_tracking.next = false;
            self.locked.next = false;
        }

        comment!("Step 4: mark the words that go out.");
        self.is_sent.next = self.valid.val() && self.locked.val() && !self.skipping[0].val();
        self.source.valid.next = self.is_sent.val();
        self.source.first.next = self.is_sent.val() && self.at_start.val();
    }
}
