//! `fec-dec`: syndromes, key equation, search for the errors, and only then the output, because a
//! frame that cannot be corrected must leave unchanged.

mod error_search;
mod field_logic;
mod forney;
mod frame_store;
mod solver;
mod syndromes;

use super::masking::MaskSequence;
use super::options::Codec;
use super::sync::dead_line::DeadLine;
use crate::cores::common::{Burst, FrameBuffer, FrameCounter};
use crate::hdl::prelude::*;
use crate::model::fec::Roots;
use error_search::ErrorSearch;
use frame_store::FrameStore;
use solver::Solvers;
use syndromes::Syndromes;

/// Clocks from a word to that word without its mask.
const UNMASKING: usize = 2;
/// A delay longer than this goes into a memory.
const LONGEST_REGISTER_DELAY: usize = 5;

/// What a receiving system needs beyond the plain decoder.
#[derive(Clone, Copy, Default)]
pub struct Extras {
    pub shows_flips: bool,
    /// A frame of all zeros or all ones counts as uncorrectable.
    pub rejects_dead_line: bool,
    /// Frames end at least this many clocks further apart than their length, so a smaller solver will do.
    pub spare_clocks: usize,
}

block! {
    /// Corrects a frame, or flags it and passes it on unchanged.
    pub struct FecDecoder(codec: &Codec, roots: &Roots, extras: Extras) {
        let (width, words) = (codec.word_bits(), codec.frame_words());
        pub sink: Stream<In> = Layout::data(width).first(),
        pub source: Stream<Out> = Layout::data(width).first().last().error().registered(),
        syndromes: Syndromes = Syndromes::new(codec, roots),
        solvers: Solvers = Solvers::new(roots, words + extras.spare_clocks),
        search: ErrorSearch = ErrorSearch::new(codec, roots),
        pub out_corrected: Reg<Out> = search.corrected.width(),
        /// The bits of `out_data` that were corrected.
        pub flips: Option<Reg<Out>> = extras.shows_flips.then_some(width),
        counter: FrameCounter = FrameCounter::new(words),
        mask: MaskSequence = MaskSequence::new(codec),
        masked: Reg = width,
        valid: Flag,
        first: Flag,
        last: Flag,
        unmasked: Reg = width,
        dead_line: Option<DeadLine> =
            extras.rejects_dead_line.then(|| DeadLine::new(words, width)),
        let summed = UNMASKING + syndromes.latency();
        let after_last_word = summed + solvers.latency() + search.verdict_latency() + 1;
        let error_wait = search.verdict_latency() - search.error_latency();
        let is_short = error_wait <= LONGEST_REGISTER_DELAY;
        let dead_wait =
            if extras.rejects_dead_line { summed - DeadLine::latency(width) } else { 0 };
        dead: BitDelay = Clocks(dead_wait),
        store: FrameStore = FrameStore::new(words, words + after_last_word, width),
        reading: Burst = Burst::new(words),
        read_valid: FlagDelay = Clocks(FrameStore::LATENCY),
        read_first: FlagDelay = Clocks(FrameStore::LATENCY),
        read_last: FlagDelay = Clocks(FrameStore::LATENCY),
        errors_in_registers: Option<Delay> = is_short.then(|| Clocks(error_wait).of(width)),
        errors_in_memory: Option<FrameBuffer> =
            (!is_short).then(|| FrameBuffer::new(error_wait - FrameBuffer::LATENCY, width)),
        errors: Bus = width,
        correction: Bus = width,
        rejects_dead_line: bool = extras.rejects_dead_line,
        /// From a frame's first word in to its first word out, without gaps.
        pub latency: usize = words - 1 + after_last_word,
    }
}

impl Logic for FecDecoder {
    #[hdl_gen]
    fn update(&mut self) {
        self.counter.valid.next = self.sink.valid.val();
        self.counter.restart.next = self.sink.first.val();
        self.mask.valid.next = self.sink.valid.val();
        self.mask.first.next = self.counter.first.val();
        comment!("Step 1: take the mask off. The marks run a clock ahead of the unmasked word.");
        self.masked.next = self.sink.data.val();
        self.valid.next = !self.rst.val() && self.sink.valid.val();
        self.first.next = self.counter.first.val();
        self.last.next = self.counter.last.val();
        self.unmasked.next = self.masked.val() ^ self.mask.mask.val();

        comment!("Step 2: sum the syndromes, and keep the frame.");
        self.syndromes.valid.next = self.valid.val();
        self.syndromes.first.next = self.first.val();
        self.syndromes.last.next = self.last.val();
        self.syndromes.word.next = self.unmasked.val();
        self.store.valid.next = self.valid.val();
        self.store.first.next = self.first.val();
        self.store.last.next = self.last.val();
        self.store.word.next = self.unmasked.val();
        if self.dead_line.is_some {
            self.dead_line.valid.next = self.sink.valid.val();
            self.dead_line.word.next = self.sink.data.val();
            self.dead.next = self.dead_line.is_dead.val();
        }
        if !self.rejects_dead_line {
            self.dead.next = false;
        }

        comment!("Step 3: solve the key equation.");
        self.solvers.start.next = self.syndromes.done.val();
        self.solvers.syndromes.next = self.syndromes.values.val();
        self.solvers.reject.next = self.dead.val();

        comment!(
            "Step 4: find the errors, and hold them until it is known that they all were found."
        );
        self.search.start.next = self.solvers.done.val();
        self.search.solution.next = self.solvers.solution.val();
        if self.errors_in_registers.is_some {
            self.errors_in_registers.next = self.search.errors.val();
            self.errors.next = self.errors_in_registers.val();
        }
        if self.errors_in_memory.is_some {
            self.errors_in_memory.valid.next = true;
            self.errors_in_memory.entering.next = self.search.errors.val();
            self.errors.next = self.errors_in_memory.leaving.val();
        }

        self.reading.start.next = self.search.verdict_is_near.val();
        self.store.read.next = self.reading.valid.val();
        self.read_valid.next = self.reading.valid.val();
        self.read_first.next = self.reading.first.val();
        self.read_last.next = self.reading.last.val();
        if self.search.failed.val() {
            self.correction.next = 0.into();
        } else {
            self.correction.next = self.errors.val();
        }
        comment!("Step 5: send the frame on.");
        self.source.data.next = self.store.read_word.val() ^ self.correction.val();
        self.source.valid.next = self.read_valid.val();
        self.source.first.next = self.read_first.val();
        self.source.last.next = self.read_last.val();
        self.source.error.next = self.read_valid.val() && self.search.failed.val();
        if self.rst.val() || !self.read_valid.val() || self.search.failed.val() {
            self.out_corrected.next = 0.into();
        } else {
            self.out_corrected.next = self.search.corrected.val();
        }
        if self.flips.is_some {
            self.flips.next = self.correction.val();
        }
    }
}
