//! The top block of `fec-rx`.

use super::options::RxParameters;
use crate::cores::fec::counters::{COUNTER_BITS, FecCounters};
use crate::cores::fec::decoder::{Extras, FecDecoder};
use crate::cores::fec::sync::top::FecSync;
use crate::hdl::prelude::*;

block! {
    /// Finds the frames, corrects them and counts the errors. The search offers a boundary, and the
    /// decoder's verdicts confirm it or give it up.
    pub struct FecReceiver(parameters: &RxParameters) {
        let (plan, codec) = (&parameters.search.plan, parameters.search.codec());
        let extras = Extras {
            shows_flips: parameters.has_counters,
            only_detects: !parameters.corrects,
            rejects_dead_line: parameters.rejects_dead_line,
            ..Extras::default()
        };
        let decoder = FecDecoder::new(&codec, &parameters.roots, extras);
        pub sink: Stream<In> = plan.word_bits,
        pub source: Stream<Out> = decoder.source.layout().registered(),
        pub out_corrected: Reg<Out> = &decoder.out_corrected,
        pub locked: Flag<Out>,
        let count = parameters.has_counters.then_some(COUNTER_BITS);
        pub count_frames: Option<Bus<Out>> = count,
        pub count_corrected_symbols: Option<Bus<Out>> = count,
        pub count_corrected_bits: Option<Bus<Out>> = count,
        pub count_uncorrectable: Option<Bus<Out>> = count,

        pub search: FecSync = FecSync::new(&parameters.search.supervised()),
        decoder: FecDecoder = decoder,

        corrected_frames_confirm: bool = parameters.corrected_frames_confirm,
        corrected_frames_hold: bool = parameters.corrected_frames_hold,
        /// The decoder's frame counts for the boundary.
        is_good: Wire,
        /// Good frames until the lock, bad ones after it.
        in_a_row: Reg = index_bits(plan.confirm.max(plan.unlock)),
        /// The search's hit is the first good frame.
        hit_confirms: bool = plan.confirm == 1,
        good_before_lock: Const =
            Word::new(in_a_row.width(), plan.confirm.saturating_sub(2) as u64),
        bad_tolerated: Const = Word::new(in_a_row.width(), plan.unlock as u64 - 1),
        is_confirmed: Flag,
        gives_up: Flag,
        /// Frames go out.
        is_open: Wire,

        counters: Option<FecCounters> =
            count.map(|_| FecCounters::new(plan.word_bits, out_corrected.width())),
        /// From the line word that completes a frame's first word to that word, without gaps.
        pub latency: usize = (&search, &decoder, &source).latency(),
    }
}

/// What a model must know of the hardware.
#[derive(Clone, Copy)]
pub struct Latencies {
    pub search: usize,
    pub whole: usize,
}

impl Latencies {
    pub fn of(receiver: &FecReceiver) -> Self {
        Self { search: receiver.search.latency, whole: receiver.latency }
    }
}

impl Logic for FecReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: find a boundary, and cut the line into frames at it.");
        Stream::join(&mut self.sink, &mut self.search.sink);
        self.search.give_up.next = self.gives_up.val();

        comment!("Step 2: decode them. Giving up a boundary drops the frames that were cut at it.");
        self.decoder.rst.next = self.rst.val() || self.gives_up.val();
        self.decoder.sink.valid.next = self.search.source.valid.val();
        self.decoder.sink.data.next = self.search.source.data.val();
        self.decoder.sink.first.next = false;

        comment!("Step 3: judge the boundary by each decoded frame.");
        self.is_open.next = (self.hit_confirms || self.is_confirmed.val()) && !self.gives_up.val();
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
                self.gives_up.next =
                    !self.is_open.val() || self.in_a_row.val() == self.bad_tolerated.val();
            } else if self.hit_confirms
                || self.is_confirmed.val()
                || self.in_a_row.val() == self.good_before_lock.val()
            {
                self.is_confirmed.next = true;
                self.in_a_row.next = 0.into();
            }
        }

        comment!("Step 4: send the frames on while the boundary is confirmed.");
        self.source.rst.next = self.rst.val() || !self.is_open.val();
        Stream::join(&mut self.decoder.source, &mut self.source);
        if self.rst.val() || !self.is_open.val() {
            self.out_corrected.next = 0.into();
        } else {
            self.out_corrected.next = self.decoder.out_corrected.val();
        }
        self.locked.next = !self.rst.val() && self.is_open.val() && self.search.locked.val();

        if self.counters.is_some {
            comment!("Step 5: count what was sent on.");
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
}
