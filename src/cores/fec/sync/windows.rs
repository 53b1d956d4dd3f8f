//! Testing the windows at several neighbouring lags.

use super::options::{Method, SyncParameters};
use super::sliding_check::{Kept, SlidingCheck};
use crate::cores::common::FrameBuffer;
use crate::cores::fec::dead_line::DeadLineDetector;
use crate::hdl::parts::{Title, XorPipe};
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
        iterators: usize = parameters.iterators(),

        let (method, parallel) = (parameters.built_method(), parameters.parallel());
        let symbols = if method == Method::Residue { parameters.reduced_symbols() } else { parallel };
        keeps_remainders: bool = symbols < parallel,
        let (what, kept_bits) = match method {
            Method::Syndrome => (Kept::CheckValues, space.width()),
            _ if keeps_remainders => (Kept::Symbols(symbols), iterators * symbols * symbol_bits),
            _ => (Kept::Symbols(symbols), plan.word_bits + iterators - 1),
        };
        word_syndromes: Option<XorPipe> =
            (what == Kept::CheckValues).then(|| space.of_word("word_syndromes", parallel)),
        /// One for each iterator, as those cut the line into symbols differently.
        word_remainder: Vec<XorPipe> =
            (0..if keeps_remainders { iterators } else { 0 }).map(|_| word_remainder(parameters)),
        let reducing = beside((&word_syndromes, word_remainder.first().map_or(0, XorPipe::latency)));
        /// Where each iterator's part of what is kept begins.
        kept_low: Vec<usize> = (0..iterators)
            .map(|r| if keeps_remainders { r * symbols * symbol_bits } else { iterators - 1 - r }),
        /// What is kept of a word until it leaves the window.
        kept: Stream = Layout::data(kept_bits).marks_delayed(reducing),
        buffer: FrameBuffer = FrameBuffer::new(plan.frame_words(), kept_bits),
        /// The wires from a block RAM are long.
        leaving: Option<Reg> = parameters.is_tuned.then_some(kept_bits),
        /// Comes together with the word that leaves.
        entering: Stream = kept.layout().delayed(beside((&buffer, &leaving))),
        /// One for each bit of a symbol, at most.
        iterator: Vec<SlidingCheck> =
            (0..iterators).map(|_| SlidingCheck::new(parameters, what, parameters.taps())),
        pub latency: usize = (&kept, &entering, &iterator[0]).latency(),

        let detectors = if passes_dead_line(parameters) { plan.phases } else { 0 };
        dead_line: Vec<DeadLineDetector> =
            (0..detectors).map(|_| DeadLineDetector::new(plan.frame_words(), plan.word_bits)),
        is_dead: Option<Delay> =
            dead_line.first().map(|detector| beside(latency).after(detector).of(&hits)),
    }
}

/// A word, with all but the symbols that the taps need replaced by their remainder.
fn word_remainder(parameters: &SyncParameters) -> XorPipe {
    let (space, tail) = (&parameters.space, parameters.taps() - 1);
    let head = parameters.parallel() - tail;
    let mut matrix = space.remainders(head, 0);
    matrix.rows.extend((matrix.inputs..parameters.plan.word_bits).map(|bit| vec![bit]));
    matrix.inputs = parameters.plan.word_bits;
    let mut summary = format!("For the first {head} symbols of a word, {}.", space.meaning());
    if tail > 0 {
        summary += " The others follow as they are.";
    }
    XorPipe::new(Title::new("word_remainder", summary), [matrix])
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
        } else if !self.keeps_remainders {
            self.kept.data.next = self.sink.data[self.hits.width() - self.iterators..].val();
        }
        for r in 0..self.word_remainder.len() {
            self.word_remainder[r].x.next =
                self.sink.data[self.hits.width() - 1 - r..self.sink.data.width() - r].val();
            self.kept.data[self.kept_low[r]..][..self.word_remainder[r].y.width()].next =
                self.word_remainder[r].y.val();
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
                self.entering.data[self.kept_low[r]..][..self.iterator[r].entering.width()].val();
            if self.leaving.is_some {
                self.iterator[r].leaving.next =
                    self.leaving[self.kept_low[r]..][..self.iterator[r].entering.width()].val();
            } else {
                self.iterator[r].leaving.next = self.buffer.leaving[self.kept_low[r]..]
                    [..self.iterator[r].entering.width()]
                    .val();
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
