//! The top block of `fec-rx`.

use super::options::RxParameters;
use crate::cores::fec::counters::{COUNTER_BITS, FecCounters};
use crate::cores::fec::decoder::{Extras, FecDecoder};
use crate::cores::fec::sync::top::FrameSync;

use crate::hdl::prelude::*;

block! {
    /// Finds the frames, corrects them and counts the errors.
    pub struct FecReceiver(parameters: &RxParameters) {
        let (plan, codec) = (&parameters.search.plan, parameters.search.codec());
        pub sink: Stream<In> = plan.word_bits,
        pub source: Stream<Out> = Layout::data(plan.word_bits).first().last().error().registered(),
        let extras = Extras {
            shows_flips: true,
            rejects_dead_line: parameters.rejects_dead_line,
            ..Extras::default()
        };
        decoder: FecDecoder = FecDecoder::new(&codec, &parameters.roots, extras),
        pub out_corrected: Reg<Out> = decoder.out_corrected.width(),
        pub locked: Flag<Out>,
        pub count_frames: Bus<Out> = COUNTER_BITS,
        pub count_corrected_symbols: Bus<Out> = COUNTER_BITS,
        pub count_corrected_bits: Bus<Out> = COUNTER_BITS,
        pub count_uncorrectable: Bus<Out> = COUNTER_BITS,
        search: FrameSync = FrameSync::new(&parameters.search.supervised()),
        is_confirmed: Flag,
        gives_up: Flag,
        is_open: Wire,
        is_good: Wire,
        /// Good frames until the lock, bad ones after it.
        in_a_row: Reg = index_bits(plan.confirm.max(plan.unlock)),
        counters: FecCounters = FecCounters::new(plan.word_bits, decoder.out_corrected.width()),
        confirm: usize = plan.confirm,
        unlock: usize = plan.unlock,
        corrected_frames_confirm: bool = parameters.corrected_frames_confirm,
        corrected_frames_hold: bool = parameters.corrected_frames_hold,
        /// From the line word that completes a frame's first word to that word, without gaps.
        pub latency: usize = (&search, &decoder, &source).latency(),
    }
}

impl FecReceiver {
    pub fn search_latency(&self) -> usize {
        self.search.latency()
    }
}

impl Logic for FecReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        self.search.sink.valid.next = self.sink.valid.val();
        self.search.sink.data.next = self.sink.data.val();
        self.search.give_up.next = self.gives_up.val();
        comment!("Giving up a boundary also drops the frames that were cut at it.");
        self.decoder.rst.next = self.rst.val() || self.gives_up.val();
        self.decoder.sink.valid.next = self.search.source.valid.val();
        self.decoder.sink.data.next = self.search.source.data.val();
        self.decoder.sink.first.next = false;

        self.is_open.next = (self.confirm == 1 || self.is_confirmed.val()) && !self.gives_up.val();
        self.is_good.next = !self.decoder.source.error.val()
            && (self.corrected_frames_confirm
                || (self.corrected_frames_hold && self.is_open.val())
                || self.decoder.out_corrected.val() == 0);
        self.gives_up.next = false;
        if self.rst.val() || self.gives_up.val() {
            self.is_confirmed.next = false;
            self.in_a_row.next = 0.into();
        } else if self.decoder.source.last.val() {
            self.in_a_row.next = self.in_a_row.val() + 1;
            if !self.is_good.val() {
                self.gives_up.next = !self.is_open.val() || self.in_a_row.val() == self.unlock - 1;
            } else if self.confirm == 1
                || self.is_confirmed.val()
                || self.in_a_row.val() == self.confirm - 2
            {
                self.is_confirmed.next = true;
                self.in_a_row.next = 0.into();
            }
        }

        self.source.data.next = self.decoder.source.data.val();
        self.locked.next = !self.rst.val() && self.is_open.val() && self.search.locked.val();
        if self.rst.val() || !self.is_open.val() {
            self.source.valid.next = false;
            self.source.first.next = false;
            self.source.last.next = false;
            self.source.error.next = false;
            self.out_corrected.next = 0.into();
        } else {
            self.source.valid.next = self.decoder.source.valid.val();
            self.source.first.next = self.decoder.source.first.val();
            self.source.last.next = self.decoder.source.last.val();
            self.source.error.next = self.decoder.source.error.val();
            self.out_corrected.next = self.decoder.out_corrected.val();
        }

        self.counters.has_flips.next = self.is_open.val() && self.decoder.source.valid.val();
        self.counters.flips.next = self.decoder.flips.val();
        self.counters.frame_ends.next = self.source.last.val();
        self.counters.failed.next = self.source.error.val();
        self.counters.corrected.next = self.out_corrected.val();
        self.count_frames.next = self.counters.frames.val();
        self.count_corrected_symbols.next = self.counters.corrected_symbols.val();
        self.count_corrected_bits.next = self.counters.corrected_bits.val();
        self.count_uncorrectable.next = self.counters.uncorrectable.val();
    }
}
