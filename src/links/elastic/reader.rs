//! The side of an elastic buffer that words leave by.

use super::levels::{DRY, Levels};
use crate::cores::common::{GrayCounter, GrayReader, SYNCHRONISER};
use crate::hdl::prelude::*;
use crate::model::pcs::Xgmii;
use crate::model::pcs::tables::{IDLE, TERMINATE};

/// `rate_error` lasts two to this many clocks, so that a slower clock can see it.
const ALARM_BITS: usize = 8;
/// From seeing the writer's reset until the count that follows it can be seen by the writer.
const CLOCKS_TO_FOLLOW: Clocks = Clocks(3);

fn characters(word: Xgmii) -> Word {
    Word::concat([&Word::new(64, word.data), &Word::new(8, word.ctrl.into())])
}

block! {
    /// Always has a word. Between frames it adds idles while the level is low, and local fault if
    /// that goes on for long. A frame that runs dry or has lost words gets error characters.
    pub struct ElasticReader(levels: Levels) {
        let count_bits = index_bits(levels.depth) + 1;
        pub address: Bus<Out> = count_bits - 1,
        /// These three are read at the address of the clock before.
        pub head_data: Bus<In> = 64,
        pub head_ctrl: Bus<In> = 8,
        pub head_marks_loss: Wire<In>,
        /// The word has been taken.
        pub advances: Wire<In>,
        /// The characters, and above them the control bits.
        pub word: Reg<Out> = 72,
        pub rate_error: Wire<Out>,
        /// These four cross between the clocks.
        pub written_gray: Bus<In> = count_bits,
        pub read_gray: Bus<Out> = count_bits,
        pub writer_runs: Wire<In>,
        pub answer: FlagDelay<Out> = CLOCKS_TO_FOLLOW,

        writer_runs_synchronised: BitDelay = SYNCHRONISER,
        /// Both sides have run for long enough that the count from the writer is sound.
        has_settled: FlagDelay = CLOCKS_TO_FOLLOW,
        /// The level is more than the buffer holds, as only a reset that went unseen can make it.
        is_lost: Flag,
        /// Otherwise the buffer is kept empty.
        is_running: Wire,
        written: GrayReader = GrayReader::new(count_bits),
        read: GrayCounter = GrayCounter::new(count_bits, true),
        following_address: Bus = &address,
        level: Bus = count_bits,
        low: Const = Word::new(count_bits, levels.low as u64),
        dry: Const = Word::new(count_bits, DRY as u64),
        is_low: Flag,
        is_dry: Flag,

        /// The word ends between two frames.
        may_pause: Flag,
        pauses: Wire,
        pops: Wire,
        /// The words that have been added in a row. It stops at its top bit.
        added: Reg = count_bits,
        starved: Const = Word::new(count_bits, levels.depth as u64),
        /// It counts down while its top bit is set.
        alarm: Reg = ALARM_BITS + 1,
        full_alarm: Const = Word::ones(alarm.width()),
        idles: Const = characters(Xgmii::IDLE),
        errors: Const = characters(Xgmii::ERROR),
        local_fault: Const = characters(Xgmii::LOCAL_FAULT),
        idle: Const = Word::new(8, IDLE.into()),
        terminate: Const = Word::new(8, TERMINATE.into()),
        sequence: Const = Word::new(8, Xgmii::LOCAL_FAULT.data),
    }
}

impl Logic for ElasticReader {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: work out the level. A reset of either side empties the buffer.");
        self.writer_runs_synchronised.next = self.writer_runs.val();
        self.answer.next = !self.writer_runs_synchronised.val();
        self.has_settled.next = self.writer_runs_synchronised.val();
        self.is_running.next = !self.rst.val()
            && self.writer_runs_synchronised.val()
            && self.has_settled.val()
            && !self.is_lost.val();
        self.written.gray.next = self.written_gray.val();
        self.level.next = self.written.count.val() - self.read.count.val();
        self.is_lost.next = self.is_running.val() && self.level[self.address.width()].val();
        self.is_low.next = !self.is_running.val() || self.level.val() < self.low.val();
        self.is_dry.next = self.level.val() < self.dry.val();

        comment!("Step 2: take the next word, unless there is a gap to lengthen.");
        self.pauses.next = self.is_low.val() && self.may_pause.val();
        self.pops.next = self.advances.val() && !self.pauses.val() && !self.is_dry.val();
        self.read.rst.next = !self.is_running.val();
        self.read.start.next = self.written.count.val();
        self.read.step.next = self.pops.val();
        self.read_gray.next = self.read.gray.val();
        self.following_address.next = self.read.count[..self.address.width()].val() + 1;
        if self.pops.val() {
            self.address.next = self.following_address.val();
        } else {
            self.address.next = self.read.count[..self.address.width()].val();
        }

        comment!("Step 3: send it, or what stands in for it.");
        self.rate_error.next = self.alarm[self.alarm.width() - 1].val();
        if self.rate_error.val() {
            self.alarm.next = self.alarm.val() - 1;
        }
        comment!(
            "Local fault is in the else, so that it also comes while the writer is still unknown."
        );
        if self.is_running.val() {
            if self.advances.val() {
                if self.pauses.val() && self.added[self.address.width()].val() {
                    self.word.next = self.local_fault.val();
                } else if self.pauses.val() {
                    self.word.next = self.idles.val();
                    self.added.next = self.added.val() + 1;
                } else if self.is_dry.val() || self.head_marks_loss.val() {
                    self.word.next = self.errors.val();
                    self.may_pause.next = true;
                    self.alarm.next = self.full_alarm.val();
                } else {
                    self.word[..64].next = self.head_data.val();
                    self.word[64..].next = self.head_ctrl.val();
                    self.added.next = 0.into();
                    self.may_pause.next = (self.head_ctrl[7].val()
                        && (self.head_data[56..].val() == self.idle.val()
                            || self.head_data[56..].val() == self.terminate.val()))
                        || (self.head_ctrl[4].val()
                            && self.head_data[32..40].val() == self.sequence.val());
                }
            }
        } else {
            self.word.next = self.local_fault.val();
            self.may_pause.next = true;
            self.added.next = self.starved.val();
            self.alarm.next = 0.into();
        }
    }
}
