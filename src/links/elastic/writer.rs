//! The side of an elastic buffer that words come into.

use super::deleter::IdleDeleter;
use super::levels::Levels;
use crate::cores::Width;
use crate::cores::common::{GrayCounter, GrayReader, SYNCHRONISER};
use crate::hdl::prelude::*;

block! {
    /// Writes the words, and drops idles while the level is high. If that is not enough it flags a
    /// word, and drops everything until the level has come down.
    pub struct ElasticWriter(levels: Levels) {
        let count_bits = index_bits(levels.depth) + 1;
        pub sink: Stream<In> = Width::Bits64.xgmii(),
        /// `out_flag` says that words were lost here.
        pub source: Stream<Out> = sink.layout().flag(),
        pub address: Bus<Out> = count_bits - 1,
        /// These four cross between the clocks.
        pub written_gray: Bus<Out> = count_bits,
        pub read_gray: Bus<In> = count_bits,
        /// After a reset it waits, until the reader answers that it knows.
        pub runs: Flag<Out>,
        pub answer: Wire<In>,

        answer_synchronised: BitDelay = SYNCHRONISER,
        /// That holds nothing from before the reset.
        may_listen: FlagDelay = SYNCHRONISER,
        is_stopped: Wire,
        deleter: IdleDeleter = IdleDeleter::new(),
        written: GrayCounter = GrayCounter::new(count_bits, false),
        read: GrayReader = GrayReader::new(count_bits),
        level: Bus = count_bits,
        high: Const = Word::new(count_bits, levels.high as u64),
        full: Const = Word::new(count_bits, levels.full as u64),
        is_high: Flag,
        is_full: Flag,
        is_dropping: Flag,
    }
}

impl Logic for ElasticWriter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: after a reset, wait for the reader to start from the same count.");
        self.answer_synchronised.next = self.answer.val();
        self.may_listen.next = true;
        if self.rst.val() {
            self.runs.next = false;
        } else if self.may_listen.val() && self.answer_synchronised.val() {
            self.runs.next = true;
        }
        self.is_stopped.next = self.rst.val() || !self.runs.val();

        comment!("Step 2: work out the level.");
        self.read.gray.next = self.read_gray.val();
        self.level.next = self.written.count.val() - self.read.count.val();
        self.is_high.next = !self.is_stopped.val() && self.level.val() > self.high.val();
        comment!("A reset of the reader makes its count jump, so one clock's level may be wrong.");
        self.is_full.next = self.is_high.val() && self.level.val() > self.full.val();

        comment!("Step 3: write what is not dropped.");
        self.deleter.rst.next = self.is_stopped.val();
        self.deleter.is_wanted.next = self.is_high.val();
        Stream::join(&mut self.sink, &mut self.deleter.sink);
        Stream::join(&mut self.deleter.source, &mut self.source);
        self.source.valid.next = self.deleter.source.valid.val() && !self.is_dropping.val();
        self.source.flag.next = self.is_full.val();
        self.is_dropping.next = self.is_high.val()
            && (self.is_dropping.val() || (self.is_full.val() && self.deleter.source.valid.val()));
        self.written.rst.next = self.is_stopped.val();
        self.written.step.next = self.source.valid.val();
        self.address.next = self.written.count[..self.address.width()].val();
        self.written_gray.next = self.written.gray.val();
    }
}
