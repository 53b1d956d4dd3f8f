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
use crate::hdl::parts::{Delay, FlagDelay};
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

#[derive(LogicBlock)]
pub struct Decoder {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub in_first: Wire<In>,
    pub out_valid: Flag<Out>,
    pub out_data: Reg<Out>,
    pub out_first: Flag<Out>,
    pub out_last: Flag<Out>,
    pub out_error: Flag<Out>,
    pub out_corrected: Reg<Out>,
    /// The bits of `out_data` that were corrected.
    pub flips: Vec<Reg<Out>>,
    counter: FrameCounter,
    mask: MaskSequence,
    masked: Reg,
    valid: Flag,
    first: Flag,
    last: Flag,
    unmasked: Reg,
    syndromes: Syndromes,
    dead_line: Vec<DeadLine>,
    dead: Delay,
    solvers: Solvers,
    search: ErrorSearch,
    store: FrameStore,
    reading: Burst,
    read_valid: FlagDelay,
    read_first: FlagDelay,
    read_last: FlagDelay,
    errors_in_registers: Vec<Delay>,
    errors_in_memory: Vec<FrameBuffer>,
    errors: Bus,
    correction: Bus,
    rejects_dead_line: Switch,
    _latency: usize,
}

top_level!(Decoder: rst, in_valid, in_data, in_first => out_valid, out_data, out_first, out_last, out_error, out_corrected);

impl Decoder {
    pub fn new(codec: &Codec, roots: &Roots, extras: Extras) -> Self {
        let (width, words) = (codec.word_bits(), codec.frame_words());
        let syndromes = Syndromes::new(codec, roots);
        let solvers = Solvers::new(roots, words + extras.spare_clocks);
        let search = ErrorSearch::new(codec, roots);
        let summed = UNMASKING + syndromes.latency();
        let after_last_word = summed + solvers.latency() + search.verdict_latency() + 1;
        let error_wait = search.verdict_latency() - search.error_latency();
        let is_short = error_wait <= LONGEST_REGISTER_DELAY;
        let dead_wait =
            if extras.rejects_dead_line { summed - DeadLine::latency(width) } else { 0 };
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::new(width),
            in_first: Wire::new(),
            out_valid: Flag::new(),
            out_data: Reg::new(width),
            out_first: Flag::new(),
            out_last: Flag::new(),
            out_error: Flag::new(),
            out_corrected: Reg::new(search.corrected.width()),
            flips: Vec::from_iter(extras.shows_flips.then(|| Reg::new(width))),
            counter: FrameCounter::new(words),
            mask: MaskSequence::new(codec),
            masked: Reg::new(width),
            valid: Flag::new(),
            first: Flag::new(),
            last: Flag::new(),
            unmasked: Reg::new(width),
            syndromes,
            dead_line: Vec::from_iter(
                extras.rejects_dead_line.then(|| DeadLine::new(words, width)),
            ),
            dead: Delay::new(1, dead_wait),
            solvers,
            search,
            store: FrameStore::new(words, words + after_last_word, width),
            reading: Burst::new(words),
            read_valid: FlagDelay::new(FrameStore::LATENCY),
            read_first: FlagDelay::new(FrameStore::LATENCY),
            read_last: FlagDelay::new(FrameStore::LATENCY),
            errors_in_registers: Vec::from_iter(is_short.then(|| Delay::new(width, error_wait))),
            errors_in_memory: Vec::from_iter(
                (!is_short).then(|| FrameBuffer::new(error_wait - FrameBuffer::LATENCY, width)),
            ),
            errors: Bus::new(width),
            correction: Bus::new(width),
            rejects_dead_line: Switch::new(extras.rejects_dead_line),
            _latency: words - 1 + after_last_word,
        }
    }

    /// From a frame's first word in to its first word out, without gaps.
    pub fn latency(&self) -> usize {
        self._latency
    }
}

impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("fec_decoder: Corrects a frame, or flags it and passes it on unchanged.");
        clock!(
            self,
            clock,
            out_valid,
            out_data,
            out_first,
            out_last,
            out_error,
            out_corrected,
            counter
        );
        clock!(
            self, clock, mask, masked, valid, first, last, unmasked, syndromes, dead, solvers,
            search
        );
        clock!(self, clock, store, reading, read_valid, read_first, read_last);
        self.counter.rst.next = self.rst.val();
        self.counter.valid.next = self.in_valid.val();
        self.counter.restart.next = self.in_first.val();
        self.mask.valid.next = self.in_valid.val();
        self.mask.first.next = self.counter.first.val();
        comment!("Step 1: take the mask off. The marks run a clock ahead of the unmasked word.");
        self.masked.next = self.in_data.val();
        self.valid.next = !self.rst.val() && self.in_valid.val();
        self.first.next = self.counter.first.val();
        self.last.next = self.counter.last.val();
        self.unmasked.next = self.masked.val() ^ self.mask.mask.val();

        comment!("Step 2: sum the syndromes, and keep the frame.");
        self.syndromes.rst.next = self.rst.val();
        self.syndromes.valid.next = self.valid.val();
        self.syndromes.first.next = self.first.val();
        self.syndromes.last.next = self.last.val();
        self.syndromes.word.next = self.unmasked.val();
        self.store.rst.next = self.rst.val();
        self.store.valid.next = self.valid.val();
        self.store.first.next = self.first.val();
        self.store.last.next = self.last.val();
        self.store.word.next = self.unmasked.val();
        for k in 0..self.dead_line.len() {
            clock!(self, clock, dead_line[k]);
            self.dead_line[k].rst.next = self.rst.val();
            self.dead_line[k].valid.next = self.in_valid.val();
            self.dead_line[k].word.next = self.in_data.val();
            self.dead.d[0].next = self.dead_line[k].is_dead.val();
        }
        if !self.rejects_dead_line.val() {
            self.dead.d.next = 0.into();
        }

        comment!("Step 3: solve the key equation.");
        self.solvers.rst.next = self.rst.val();
        self.solvers.start.next = self.syndromes.done.val();
        self.solvers.syndromes.next = self.syndromes.values.val();
        self.solvers.reject.next = self.dead.q[0].val();

        comment!(
            "Step 4: find the errors, and hold them until it is known that they all were found."
        );
        self.search.rst.next = self.rst.val();
        self.search.start.next = self.solvers.done.val();
        self.search.solution.next = self.solvers.solution.val();
        for k in 0..self.errors_in_registers.len() {
            clock!(self, clock, errors_in_registers[k]);
            self.errors_in_registers[k].d.next = self.search.errors.val();
            self.errors.next = self.errors_in_registers[k].q.val();
        }
        for k in 0..self.errors_in_memory.len() {
            clock!(self, clock, errors_in_memory[k]);
            self.errors_in_memory[k].rst.next = self.rst.val();
            self.errors_in_memory[k].valid.next = true;
            self.errors_in_memory[k].entering.next = self.search.errors.val();
            self.errors.next = self.errors_in_memory[k].leaving.val();
        }

        self.reading.rst.next = self.rst.val();
        self.reading.start.next = self.search.verdict_is_near.val();
        self.store.read.next = self.reading.valid.val();
        self.read_valid.rst.next = self.rst.val();
        self.read_valid.d.next = self.reading.valid.val();
        self.read_first.rst.next = self.rst.val();
        self.read_first.d.next = self.reading.first.val();
        self.read_last.rst.next = self.rst.val();
        self.read_last.d.next = self.reading.last.val();
        if self.search.failed.val() {
            self.correction.next = 0.into();
        } else {
            self.correction.next = self.errors.val();
        }
        comment!("Step 5: send the frame on.");
        self.out_data.next = self.store.read_word.val() ^ self.correction.val();
        self.out_valid.next = !self.rst.val() && self.read_valid.q.val();
        self.out_first.next = !self.rst.val() && self.read_first.q.val();
        self.out_last.next = !self.rst.val() && self.read_last.q.val();
        self.out_error.next =
            !self.rst.val() && self.read_valid.q.val() && self.search.failed.val();
        if self.rst.val() || !self.read_valid.q.val() || self.search.failed.val() {
            self.out_corrected.next = 0.into();
        } else {
            self.out_corrected.next = self.search.corrected.val();
        }
        for k in 0..self.flips.len() {
            clock!(self, clock, flips[k]);
            self.flips[k].next = self.correction.val();
        }
    }
}
