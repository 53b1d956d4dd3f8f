//! The tester's XGMII traffic: PRBS31 in frames of 16 words, back to back.

use crate::cores::PrbsOptions;
use crate::cores::common::FrameCounter;
use crate::cores::prbs::predictor::PrbsPredictor;
use crate::hdl::prelude::*;
use crate::model::pcs::tables::{START, TERMINATE};
use crate::model::prbs::Prbs;

pub const FRAME_WORDS: usize = 16;
/// Bad words in a row after which the checker looks for its place again.
const PATIENCE: usize = 256;

block! {
    /// Frames of PRBS31 on XGMII.
    /// The sequence runs on under the start and terminate characters, so any start word tells all.
    pub struct Pattern() {
        pub advance: Wire<In>,
        /// With `advance`: go on from `start_word` in place of the present word.
        pub follow: Wire<In>,
        pub start_word: Bus<In> = 64,
        /// 64 data bits, then 8 control bits.
        pub word: Bus<Out> = 72,
        sequence: PrbsPredictor = PrbsPredictor::new(
            PrbsOptions { prbs: Prbs::Order31, width: 64, is_inverted: false },
            true,
        ),
        place: FrameCounter = FrameCounter::new(FRAME_WORDS),
        start: Const = Word::new(8, START.into()),
        terminate: Const = Word::new(8, TERMINATE.into()),
    }
}

impl Logic for Pattern {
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
        self.word.next = self.sequence.predicted.val();
        if self.place.first.val() {
            self.word[..8].next = self.start.val();
            self.word[64].next = true;
        }
        if self.place.last.val() {
            self.word[56..64].next = self.terminate.val();
            self.word[71].next = true;
        }
    }
}

block! {
    /// Marks each received bit that differs from the pattern.
    /// Finds its place from a start word, trusts it after a clean frame, and then compares every bit.
    pub struct TrafficChecker() {
        pub valid: Wire<In>,
        pub data: Bus<In> = 64,
        pub ctrl: Bus<In> = 8,
        pub locked: Flag<Out>,
        pub checked: Wire<Out>,
        pub errors: Reg<Out> = 72,
        word: Reg = 72,
        has_word: Flag,
        is_start: Flag,
        is_following: Flag,
        pattern: Pattern = Pattern::new(),
        compared: Flag,
        judged: Flag,
        is_bad: Flag,
        /// Good words until the lock, bad ones after it.
        in_a_row: Reg = index_bits(PATIENCE),
        start: Const = Word::new(8, START.into()),
        frame_words: usize = FRAME_WORDS,
    }
}

impl Logic for TrafficChecker {
    #[hdl_gen]
    fn update(&mut self) {
        self.word[..64].next = self.data.val();
        self.word[64..].next = self.ctrl.val();
        self.has_word.next = self.valid.val();
        self.is_start.next = self.ctrl.val() == 1 && self.data[..8].val() == self.start.val();
        self.pattern.rst.next = false;
        self.pattern.advance.next = self.has_word.val();
        self.pattern.follow.next = !self.is_following.val();
        self.pattern.start_word.next = self.word[..64].val();
        self.errors.next = self.word.val() ^ self.pattern.word.val();
        self.compared.next = self.has_word.val() && self.is_following.val();
        self.checked.next = self.compared.val() && self.locked.val();
        self.is_bad.next = self.errors.val().any();
        self.judged.next = self.compared.val();

        if !self.is_following.val() {
            self.is_following.next = self.has_word.val() && self.is_start.val();
            self.in_a_row.next = 0.into();
        } else if self.judged.val() {
            self.in_a_row.next = self.in_a_row.val() + 1;
            if self.is_bad.val() {
                if !self.locked.val() || self.in_a_row.val().all() {
                    self.is_following.next = false;
                    self.locked.next = false;
                }
            } else if self.locked.val() || self.in_a_row.val() == self.frame_words {
                self.locked.next = true;
                self.in_a_row.next = 0.into();
            }
        }
        if self.rst.val() {
            self.has_word.next = false;
            self.compared.next = false;
            self.judged.next = false;
            self.is_following.next = false;
            self.locked.next = false;
        }
    }
}
