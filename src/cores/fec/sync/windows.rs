//! Testing the windows at several neighbouring lags.

use super::options::{Method, SyncParameters};
use super::sliding_check::{Kept, SlidingCheck};
use crate::cores::common::FrameBuffer;
use crate::cores::fec::dead_line::DeadLineDetector;
use crate::hdl::parts::XorPipe;
use crate::hdl::prelude::*;

block! {
    /// Tells at which of several neighbouring lags the last frame's worth of bits is a frame.
    pub struct WindowChecks(parameters: &SyncParameters) {
        let (plan, space) = (&parameters.plan, &parameters.space);
        /// A word, after as many earlier bits as the largest lag.
        pub sink: Stream<In> = plan.word_bits + plan.phases - 1,
        /// Bit k is 1 if a frame ends k bits before the end of the word.
        pub hits: Bus<Out> = plan.phases,
        symbol_bits: usize = plan.code.symbol_bits(),
        iterators: usize = plan.phases.min(symbol_bits),

        let (what, kept_bits) = match parameters.built_method() {
            Method::Syndrome => (Kept::CheckValues, space.width()),
            Method::Symbols | Method::Remainder => (Kept::Words, plan.word_bits + iterators - 1),
        };
        word_syndromes: Option<XorPipe> = (what == Kept::CheckValues)
            .then(|| space.of_word("word_syndromes", parameters.parallel())),
        /// What is kept of a word until it leaves the window.
        kept: Stream = Layout::data(kept_bits).marks_delayed(beside(&word_syndromes)),
        buffer: FrameBuffer = FrameBuffer::new(plan.frame_words(), kept_bits),
        /// The wires from a block RAM are long.
        leaving: Option<Reg> = parameters.is_tuned.then_some(kept_bits),
        /// Comes together with the word that leaves.
        entering: Stream = kept.layout().delayed(beside((&buffer, &leaving))),
        let taps = plan.phases.div_ceil(symbol_bits);
        /// One for each bit of a symbol, at most.
        iterator: Vec<SlidingCheck> =
            (0..iterators).map(|_| SlidingCheck::new(parameters, what, taps)),
        pub latency: usize = (&kept, &entering, &iterator[0]).latency(),

        let detectors = if passes_dead_line(parameters) { plan.phases } else { 0 };
        dead_line: Vec<DeadLineDetector> =
            (0..detectors).map(|_| DeadLineDetector::new(plan.frame_words(), plan.word_bits)),
        is_dead: Option<Delay> =
            dead_line.first().map(|detector| beside(latency).after(detector).of(&hits)),
    }
}

/// Whether a window of all zeros, or one of all ones, has the check of a frame.
fn passes_dead_line(parameters: &SyncParameters) -> bool {
    let (space, bits) = (&parameters.space, parameters.plan.code.frame_bits());
    let mask_check = space.of_frame(parameters.plan.mask.bits(bits));
    [false, true].into_iter().any(|level| space.of_frame(vec![level; bits]) == mask_check)
}

impl Logic for WindowChecks {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: pair each word with the one that came a frame before it.");
        self.kept.valid.next = self.sink.valid.val();
        if self.word_syndromes.is_some {
            self.word_syndromes.x.next = self.sink.data.val();
            self.kept.data.next = self.word_syndromes.y.val();
        } else {
            self.kept.data.next = self.sink.data[self.hits.width() - self.iterators..].val();
        }
        self.buffer.valid.next = self.kept.valid.val();
        self.buffer.entering.next = self.kept.data.val();
        Stream::join(&mut self.kept, &mut self.entering);
        if self.leaving.is_some {
            self.leaving.next = self.buffer.leaving.val();
        }

        comment!(
            "Step 2: slide the checks on. Iterator r has the lags of r bits plus whole symbols."
        );
        for r in 0..self.iterator.len() {
            self.iterator[r].valid.next = self.entering.valid.val();
            self.iterator[r].entering.next =
                self.entering.data[self.iterators - 1 - r..self.kept.data.width() - r].val();
            if self.leaving.is_some {
                self.iterator[r].leaving.next =
                    self.leaving[self.iterators - 1 - r..self.kept.data.width() - r].val();
            } else {
                self.iterator[r].leaving.next =
                    self.buffer.leaving[self.iterators - 1 - r..self.kept.data.width() - r].val();
            }
        }

        comment!("Step 3: a window that passes is a hit, unless the line is dead.");
        for k in 0..self.dead_line.len() {
            self.dead_line[k].sink.valid.next = self.sink.valid.val();
            self.dead_line[k].sink.data.next =
                self.sink.data[self.hits.width() - 1 - k..self.sink.data.width() - k].val();
            self.is_dead[k].next = self.dead_line[k].is_dead.val();
        }
        for k in 0..self.hits.width() {
            self.hits[k].next = self.iterator[k % self.symbol_bits].passes[k / self.symbol_bits]
                .val()
                && !(self.is_dead.is_some && self.is_dead[k].val());
        }
    }
}
