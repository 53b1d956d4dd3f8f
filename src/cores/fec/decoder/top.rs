//! The top block of `fec-dec`.

use super::chien_search::ChienSearch;
use super::error_check::ErrorCheck;
use super::frame::Frame;
use super::frame_store::FrameStore;
use super::long_delay::LongDelay;
use super::solver_bank::SolverBank;
use super::syndromes::Syndromes;
use crate::cores::common::FrameCounter;
use crate::cores::fec::dead_line::DeadLineDetector;
use crate::cores::fec::masking::MaskSequence;
use crate::cores::fec::options::Codec;
use crate::hdl::prelude::*;
use crate::model::fec::Roots;

/// What a receiving system needs beyond the plain decoder.
#[derive(Clone, Copy, Default)]
pub struct Extras {
    pub shows_flips: bool,
    /// A frame of all zeros or all ones counts as uncorrectable.
    pub rejects_dead_line: bool,
    /// Frames end at least this many clocks further apart than their length, so a smaller solver
    /// will do.
    pub spare_clocks: usize,
    /// Nothing is corrected, and a frame with any error is flagged.
    pub only_detects: bool,
}

block! {
    /// Corrects a frame, or flags it and passes it on unchanged. The frame waits in a memory until
    /// the search for its errors has ended, as only then is it known which of the two it will be.
    pub struct FecDecoder(codec: &Codec, roots: &Roots, extras: Extras) {
        let (width, words) = (codec.word_bits(), codec.frame_words());
        let shape = Frame::of(codec, roots);
        pub sink: Stream<In> = Layout::data(width).first(),
        pub source: Stream<Out> = Layout::data(width).first().last().error().registered(),
        pub out_corrected: Reg<Out> = shape.equations.error_count_bits(),
        /// The bits of `out_data` that were corrected.
        pub flips: Option<Reg<Out>> = extras.shows_flips.then_some(width),

        counter: FrameCounter = FrameCounter::new(words),
        mask: Option<MaskSequence> = MaskSequence::if_masked(codec),
        received: Reg = width,
        /// The frame without its mask. The data comes a clock after its marks.
        frame: Stream = Layout::data(width).first().last().registered(),
        syndromes: Syndromes = Syndromes::new(shape),
        let summing = beside((&frame, &syndromes));
        dead_line: Option<DeadLineDetector> =
            extras.rejects_dead_line.then(|| DeadLineDetector::new(words, width)),
        /// With the syndromes: the frame was all zeros or all ones.
        is_dead: Option<BitDelay> = dead_line.as_ref().map(|detector| summing.after(detector)),
        check: Option<ErrorCheck> =
            extras.only_detects.then(|| ErrorCheck::new(shape.equations.syndrome_bits())),
        solvers: Option<SolverBank> =
            (!check.is_some).then(|| SolverBank::new(shape.equations, words + extras.spare_clocks)),
        search: Option<ChienSearch> =
            solvers.is_some.then(|| ChienSearch::new(shape, FrameStore::LATENCY, true)),
        held_errors: Option<LongDelay> = search
            .as_ref()
            .map(|search| LongDelay::new(beside(search).after(search.error_latency), width)),
        let after_last_word = (summing, &check, &solvers, &search, &source).latency();
        store: FrameStore = FrameStore::new(words, words + after_last_word, width),
        /// The errors of the word that leaves the store, or zero if its frame has failed.
        correction: Bus = width,
        /// From a frame's first word in to its first word out, without gaps.
        pub latency: usize = words - 1 + after_last_word,
    }
}

impl Logic for FecDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: mark the ends of the frame, and take off the mask if there is one.");
        self.counter.valid.next = self.sink.valid.val();
        self.counter.restart.next = self.sink.first.val();
        self.received.next = self.sink.data.val();
        self.frame.valid.next = self.sink.valid.val();
        self.frame.first.next = self.counter.first.val();
        self.frame.last.next = self.counter.last.val();
        if self.mask.is_some {
            self.mask.sink.valid.next = self.sink.valid.val();
            self.mask.sink.first.next = self.counter.first.val();
            self.frame.data.next = self.received.val() ^ self.mask.bits.val();
        } else {
            self.frame.data.next = self.received.val();
        }

        comment!("Step 2: sum the syndromes.");
        Stream::join(&mut self.frame, &mut self.syndromes.sink);
        if self.dead_line.is_some {
            Stream::join(&mut self.sink, &mut self.dead_line.sink);
            self.is_dead.next = self.dead_line.is_dead.val();
        }

        if self.check.is_some {
            comment!("Step 3: a frame fails unless they are all zero.");
            Stream::join(&mut self.syndromes.source, &mut self.check.sink);
            self.check.sink.error.next = self.is_dead.is_some && self.is_dead.val();

            comment!("Step 4: keep the frame meanwhile, and fetch it in time for that verdict.");
            Stream::join(&mut self.frame, &mut self.store.sink);
            self.store.fetch.next = self.check.verdict_is_near.val();

            comment!("Step 5: send the frame on, and flag it if it has failed.");
            self.correction.next = 0.into();
            self.source.error.next = self.store.source.valid.val() && self.check.failed.val();
            self.out_corrected.next = 0.into();
        } else {
            comment!(
                "Step 3: solve the key equation for the error locator and the error evaluator."
            );
            Stream::join(&mut self.syndromes.source, &mut self.solvers.sink);
            self.solvers.sink.error.next = self.is_dead.is_some && self.is_dead.val();

            comment!(
                "Step 4: find the errors, and hold them until it is known that all were found."
            );
            Stream::join(&mut self.solvers.source, &mut self.search.sink);
            self.held_errors.entering.next = self.search.errors.val();

            comment!("Step 5: keep the frame meanwhile, and fetch it in time for that verdict.");
            Stream::join(&mut self.frame, &mut self.store.sink);
            self.store.fetch.next = self.search.verdict_is_near.val();

            comment!("Step 6: send the frame on, corrected or flagged.");
            if self.search.failed.val() {
                self.correction.next = 0.into();
            } else {
                self.correction.next = self.held_errors.leaving.val();
            }
            self.source.error.next = self.store.source.valid.val() && self.search.failed.val();
            if self.rst.val() || !self.store.source.valid.val() || self.search.failed.val() {
                self.out_corrected.next = 0.into();
            } else {
                self.out_corrected.next = self.search.error_count.val();
            }
        }
        Marks::join(&mut self.store.source, &mut self.source);
        self.source.data.next = self.store.source.data.val() ^ self.correction.val();
        if self.flips.is_some {
            self.flips.next = self.correction.val();
        }
    }
}
