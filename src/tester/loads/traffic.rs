//! The tester's XGMII traffic: PRBS31 in frames of 16 words, back to back.

use crate::cores::PrbsOptions;
use crate::cores::common::FrameCounter;
use crate::cores::prbs::blocks::Predictor;
use crate::hdl::prelude::*;
use crate::model::pcs::tables::{START, TERMINATE};
use crate::model::prbs::Prbs;

pub const FRAME_WORDS: usize = 16;
/// Bad words in a row after which the checker looks for its place again.
const PATIENCE: usize = 256;

/// The sequence runs on under the start and terminate characters, so any start word tells all.
#[derive(LogicBlock)]
pub struct Pattern {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub advance: Wire<In>,
    /// With `advance`: go on from `start_word` in place of the present word.
    pub follow: Wire<In>,
    pub start_word: Bus<In>,
    /// 64 data bits, then 8 control bits.
    pub word: Bus<Out>,
    sequence: Predictor,
    place: FrameCounter,
    start: Const,
    terminate: Const,
}

impl Pattern {
    pub fn new() -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            advance: Wire::new(),
            follow: Wire::new(),
            start_word: Bus::new(64),
            word: Bus::new(72),
            sequence: Predictor::new(
                PrbsOptions { prbs: Prbs::Order31, width: 64, is_inverted: false },
                true,
            ),
            place: FrameCounter::new(FRAME_WORDS),
            start: Const::new(Word::new(8, START.into())),
            terminate: Const::new(Word::new(8, TERMINATE.into())),
        }
    }
}

impl Logic for Pattern {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("pattern: Frames of PRBS31 on XGMII.");
        clock!(self, clock, sequence, place);
        self.sequence.rst.next = self.rst.val();
        self.sequence.valid.next = self.advance.val();
        if self.follow.val() {
            self.sequence.word.next = self.start_word.val();
        } else {
            self.sequence.word.next = self.sequence.predicted.val();
        }
        self.place.rst.next = self.rst.val();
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

/// Finds its place from a start word, trusts it after a clean frame, and then compares every bit.
#[derive(LogicBlock)]
pub struct TrafficChecker {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub valid: Wire<In>,
    pub data: Bus<In>,
    pub ctrl: Bus<In>,
    pub locked: Flag<Out>,
    pub checked: Wire<Out>,
    pub errors: Reg<Out>,
    word: Reg,
    has_word: Flag,
    is_start: Flag,
    is_following: Flag,
    pattern: Pattern,
    compared: Flag,
    judged: Flag,
    is_bad: Flag,
    /// Good words until the lock, bad ones after it.
    in_a_row: Reg,
    start: Const,
    frame_words: Size,
}

impl TrafficChecker {
    pub fn new() -> Self {
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            valid: Wire::new(),
            data: Bus::new(64),
            ctrl: Bus::new(8),
            locked: Flag::new(),
            checked: Wire::new(),
            errors: Reg::new(72),
            word: Reg::new(72),
            has_word: Flag::new(),
            is_start: Flag::new(),
            is_following: Flag::new(),
            pattern: Pattern::new(),
            compared: Flag::new(),
            judged: Flag::new(),
            is_bad: Flag::new(),
            in_a_row: Reg::new(index_bits(PATIENCE)),
            start: Const::new(Word::new(8, START.into())),
            frame_words: Size::new(FRAME_WORDS),
        }
    }
}

impl Logic for TrafficChecker {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("traffic_checker: Marks each received bit that differs from the pattern.");
        clock!(
            self,
            clock,
            locked,
            errors,
            word,
            has_word,
            is_start,
            is_following,
            pattern,
            compared
        );
        clock!(self, clock, judged, is_bad, in_a_row);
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
            } else if self.locked.val() || self.in_a_row.val() == self.frame_words.val() {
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
