//! The tester's XGMII traffic: PRBS31 in frames of 16 words, back to back.

use crate::cores::PrbsOptions;
use crate::cores::common::FrameCounter;
use crate::cores::prbs::predictor::PrbsPredictor;
use crate::hdl::prelude::*;
use crate::model::pcs::tables::{START, TERMINATE};
use crate::model::prbs::Prbs;

pub const FRAME_WORDS: usize = 16;
/// After so many in a row the checker looks for its place again.
const BAD_WORDS_TO_UNLOCK: usize = 256;

block! {
    /// Frames of PRBS31 on XGMII. The sequence runs on under the start and terminate characters,
    /// so the first word of any frame tells all that follows.
    pub struct TrafficPattern() {
        pub advance: Wire<In>,
        /// With advance: go on from start_word in place of the present word.
        pub follow: Wire<In>,
        pub start_word: Bus<In> = 64,
        pub data: Bus<Out> = 64,
        pub ctrl: Bus<Out> = 8,
        let prbs = PrbsOptions { prbs: Prbs::Order31, width: 64, is_inverted: false };
        sequence: PrbsPredictor = PrbsPredictor::new(prbs, true),
        place: FrameCounter = FrameCounter::new(FRAME_WORDS),
        start: Const = Word::new(8, START.into()),
        terminate: Const = Word::new(8, TERMINATE.into()),
    }
}

impl Logic for TrafficPattern {
    #[hdl_gen]
    fn update(&mut self) {
        self.sequence.valid.next = self.advance.val();
        if self.follow.val() {
            self.sequence.word.next = self.start_word.val();
        } else {
            self.sequence.word.next = self.sequence.predicted.val();
        }
        self.place.valid.next = self.advance.val();
        self.place.restart.next = self.follow.val();
        self.data.next = self.sequence.predicted.val();
        self.ctrl.next = 0.into();
        if self.place.first.val() {
            self.data[..8].next = self.start.val();
            self.ctrl[0].next = true;
        }
        if self.place.last.val() {
            self.data[56..].next = self.terminate.val();
            self.ctrl[7].next = true;
        }
    }
}

block! {
    /// Marks each received bit that differs from the pattern. It finds its place from the first
    /// word of a frame, and trusts it after a frame without errors.
    pub struct TrafficChecker() {
        pub sink: Stream<In> = Layout::data(64).ctrl(8),
        pub locked: Flag<Out>,
        /// The wrong bits of each word while locked: 64 of data, then 8 of control.
        pub errors: Stream<Out> = 72,
        received: Stream = sink.layout().registered(),
        start: Const = Word::new(8, START.into()),
        is_start: BitDelay = beside(&received),
        is_following: Flag,
        pattern: TrafficPattern = TrafficPattern::new(),
        difference: Stream = errors.layout().registered(),
        verdict: Stream = Layout::marks().registered(),
        is_bad: BitDelay = beside(&verdict),
        /// Good words until the lock, and bad ones after it.
        in_a_row: Reg = index_bits(BAD_WORDS_TO_UNLOCK),
        good_words_to_lock: Const = Word::new(in_a_row.width(), FRAME_WORDS as u64),
    }
}

impl Logic for TrafficChecker {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Until a frame starts, take each word for the first of one.");
        Stream::join(&mut self.sink, &mut self.received);
        self.is_start.next =
            self.sink.ctrl.val() == 1 && self.sink.data[..8].val() == self.start.val();
        self.pattern.rst.next = false;
        self.pattern.advance.next = self.received.valid.val();
        self.pattern.follow.next = !self.is_following.val();
        self.pattern.start_word.next = self.received.data.val();

        comment!("Compare the words after it with the pattern.");
        self.difference.valid.next = self.received.valid.val() && self.is_following.val();
        self.difference.data[..64].next = self.received.data.val() ^ self.pattern.data.val();
        self.difference.data[64..].next = self.received.ctrl.val() ^ self.pattern.ctrl.val();
        self.errors.valid.next = self.difference.valid.val() && self.locked.val();
        self.errors.data.next = self.difference.data.val();
        Marks::join(&mut self.difference, &mut self.verdict);
        self.is_bad.next = self.difference.data.val().any();

        comment!("Gain and lose the lock.");
        if !self.is_following.val() {
            self.is_following.next = self.received.valid.val() && self.is_start.val();
            self.in_a_row.next = 0.into();
        } else if self.verdict.valid.val() {
            self.in_a_row.next = self.in_a_row.val() + 1;
            if self.is_bad.val() {
                if !self.locked.val() || self.in_a_row.val().all() {
                    self.is_following.next = false;
                    self.locked.next = false;
                }
            } else if self.locked.val() || self.in_a_row.val() == self.good_words_to_lock.val() {
                self.locked.next = true;
                self.in_a_row.next = 0.into();
            }
        }
        if self.rst.val() {
            self.is_following.next = false;
            self.locked.next = false;
        }
    }
}
