//! Testing the windows at several neighbouring lags.

use super::dead_line::DeadLine;
use super::options::{Method, SyncParameters};
use super::sliding_check::{Kept, SlidingCheck};
use crate::cores::common::FrameBuffer;
use crate::hdl::parts::{Matrix, Title, XorPipe};
use crate::hdl::prelude::*;

block! {
    /// Tells at which lags the last frame's worth of bits is a frame.
    /// Bit `k` of `hits` is 1 if a frame ends `k` bits before the end of `bits`.
    pub struct Windows(parameters: &SyncParameters) {
        pub valid: Wire<In>,
        let (plan, space) = (&parameters.plan, &parameters.space);
        /// A word, after as many earlier bits as the largest lag.
        pub bits: Bus<In> = plan.word_bits + plan.phases - 1,
        pub hits: Bus<Out> = plan.phases,
        let (symbol_bits, frame_bits) = (plan.code.symbol_bits(), plan.code.frame_bits());
        let iterators = plan.phases.min(symbol_bits);
        let keeps_words = parameters.built_method() != Method::Syndrome;
        /// For the method that keeps check values in place of words.
        word_check: Option<XorPipe> = (!keeps_words).then(|| {
            XorPipe::new(
                Title::todo(),
                [Matrix::from_columns(space.width(), space.word_columns(parameters.parallel(), 0))],
            )
        }),
        let (kept, kept_width) = match keeps_words {
            true => (Kept::Words, plan.word_bits + iterators - 1),
            false => (Kept::CheckValues, space.width()),
        };
        let taps = plan.phases.div_ceil(symbol_bits);
        /// One for each bit of a symbol, at most.
        iterator: Vec<SlidingCheck> =
            (0..iterators).map(|_| SlidingCheck::new(parameters, kept, taps)),
        let keeping = word_check.latency();
        kept_valid: FlagDelay = Clocks(keeping),
        buffer: FrameBuffer = FrameBuffer::new(plan.frame_words(), kept_width),
        kept_word: Bus = kept_width,
        entering: Delay = Clocks(FrameBuffer::LATENCY).of(kept_width),
        paired_valid: FlagDelay = Clocks(FrameBuffer::LATENCY),
        let latency = keeping + FrameBuffer::LATENCY + iterator[0].latency();
        let mask_check = space.of_frame(plan.mask.bits(frame_bits));
        let checks_dead_line = [false, true]
            .iter()
            .any(|&level| space.of_frame(vec![level; frame_bits]) == mask_check);
        let dead_lines = if checks_dead_line { plan.phases } else { 0 };
        dead_line: Vec<DeadLine> =
            (0..dead_lines).map(|_| DeadLine::new(plan.frame_words(), plan.word_bits)),
        let dead_wait =
            if checks_dead_line { latency - DeadLine::latency(plan.word_bits) } else { 0 };
        dead: Delay = Clocks(dead_wait).of(plan.phases),
        symbol_bits: usize = symbol_bits,
        iterators: usize = iterators,
        keeps_words: bool = keeps_words,
        checks_dead_line: bool = checks_dead_line,
        pub latency: usize = latency,
    }
}

impl Logic for Windows {
    #[hdl_gen]
    fn update(&mut self) {
        if self.word_check.is_some {
            self.word_check.x.next = self.bits.val();
            self.kept_word.next = self.word_check.y.val();
        }
        if self.keeps_words {
            self.kept_word.next = self.bits[self.hits.width() - self.iterators..].val();
        }
        self.kept_valid.next = self.valid.val();
        self.buffer.valid.next = self.kept_valid.val();
        self.buffer.entering.next = self.kept_word.val();
        self.entering.next = self.kept_word.val();
        self.paired_valid.next = self.kept_valid.val();

        for r in 0..self.iterator.len() {
            self.iterator[r].valid.next = self.paired_valid.val();
            self.iterator[r].entering.next =
                self.entering[self.iterators - 1 - r..self.entering.width() - r].val();
            self.iterator[r].leaving.next =
                self.buffer.leaving[self.iterators - 1 - r..self.entering.width() - r].val();
        }
        if !self.checks_dead_line {
            self.dead.next = 0.into();
        }
        for k in 0..self.dead_line.len() {
            self.dead_line[k].valid.next = self.valid.val();
            self.dead_line[k].word.next =
                self.bits[self.hits.width() - 1 - k..self.bits.width() - k].val();
            self.dead[k].next = self.dead_line[k].is_dead.val();
        }
        for k in 0..self.hits.width() {
            self.hits[k].next = self.iterator[k % self.symbol_bits].passes[k / self.symbol_bits]
                .val()
                && !(self.checks_dead_line && self.dead[k].val());
        }
    }
}
