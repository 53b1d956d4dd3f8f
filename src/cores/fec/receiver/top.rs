//! The top block of `fec-rx`.

use super::options::RxParameters;
use crate::cores::fec::counters::{COUNTER_BITS, FecCounters};
use crate::cores::fec::decoder::{Decoder, Extras};
use crate::cores::fec::sync::top::FrameSync;

use crate::hdl::prelude::*;

#[derive(LogicBlock)]
pub struct Receiver {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub out_valid: Flag<Out>,
    pub out_data: Reg<Out>,
    pub out_first: Flag<Out>,
    pub out_last: Flag<Out>,
    pub out_error: Flag<Out>,
    pub out_corrected: Reg<Out>,
    pub locked: Flag<Out>,
    pub count_frames: Bus<Out>,
    pub count_corrected_symbols: Bus<Out>,
    pub count_corrected_bits: Bus<Out>,
    pub count_uncorrectable: Bus<Out>,
    search: FrameSync,
    decoder: Decoder,
    is_confirmed: Flag,
    gives_up: Flag,
    is_open: Wire,
    is_good: Wire,
    /// Good frames until the lock, bad ones after it.
    in_a_row: Reg,
    counters: FecCounters,
    confirm: Size,
    unlock: Size,
    corrected_frames_confirm: Switch,
    corrected_frames_hold: Switch,
}

top_level!(Receiver: rst, in_valid, in_data => out_valid, out_data, out_first, out_last, out_error, out_corrected,
    locked, count_frames, count_corrected_symbols, count_corrected_bits, count_uncorrectable);

impl Receiver {
    pub fn new(parameters: &RxParameters) -> Self {
        let (plan, codec) = (&parameters.search.plan, parameters.search.codec());
        let extras = Extras {
            shows_flips: true,
            rejects_dead_line: parameters.rejects_dead_line,
            ..Extras::default()
        };
        let decoder = Decoder::new(&codec, &parameters.roots, extras);
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::new(plan.word_bits),
            out_valid: Flag::new(),
            out_data: Reg::new(plan.word_bits),
            out_first: Flag::new(),
            out_last: Flag::new(),
            out_error: Flag::new(),
            out_corrected: Reg::new(decoder.out_corrected.width()),
            locked: Flag::new(),
            count_frames: Bus::new(COUNTER_BITS),
            count_corrected_symbols: Bus::new(COUNTER_BITS),
            count_corrected_bits: Bus::new(COUNTER_BITS),
            count_uncorrectable: Bus::new(COUNTER_BITS),
            search: FrameSync::new(&parameters.search.supervised()),
            counters: FecCounters::new(plan.word_bits, decoder.out_corrected.width()),
            decoder,
            is_confirmed: Flag::new(),
            gives_up: Flag::new(),
            is_open: Wire::new(),
            is_good: Wire::new(),
            in_a_row: Reg::new(index_bits(plan.confirm.max(plan.unlock))),
            confirm: Size::new(plan.confirm),
            unlock: Size::new(plan.unlock),
            corrected_frames_confirm: Switch::new(parameters.corrected_frames_confirm),
            corrected_frames_hold: Switch::new(parameters.corrected_frames_hold),
        }
    }

    pub fn search_latency(&self) -> usize {
        self.search.latency()
    }

    /// From the line word that completes a frame's first word to that word, without gaps.
    pub fn latency(&self) -> usize {
        self.search.latency() + self.decoder.latency() + 1
    }
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("fec_receiver: Finds the frames, corrects them and counts the errors.");
        clock!(
            self,
            clock,
            out_valid,
            out_data,
            out_first,
            out_last,
            out_error,
            out_corrected,
            locked
        );

        clock!(self, clock, search, decoder, is_confirmed, gives_up, in_a_row, counters);
        self.search.rst.next = self.rst.val();
        self.search.in_valid.next = self.in_valid.val();
        self.search.in_data.next = self.in_data.val();
        self.search.give_up[0].next = self.gives_up.val();
        comment!("Giving up a boundary also drops the frames that were cut at it.");
        self.decoder.rst.next = self.rst.val() || self.gives_up.val();
        self.decoder.in_valid.next = self.search.out_valid.val();
        self.decoder.in_data.next = self.search.out_data.val();
        self.decoder.in_first.next = false;

        self.is_open.next =
            (self.confirm.val() == 1 || self.is_confirmed.val()) && !self.gives_up.val();
        self.is_good.next = !self.decoder.out_error.val()
            && (self.corrected_frames_confirm.val()
                || (self.corrected_frames_hold.val() && self.is_open.val())
                || self.decoder.out_corrected.val() == 0);
        self.gives_up.next = false;
        if self.rst.val() || self.gives_up.val() {
            self.is_confirmed.next = false;
            self.in_a_row.next = 0.into();
        } else if self.decoder.out_last.val() {
            self.in_a_row.next = self.in_a_row.val() + 1;
            if !self.is_good.val() {
                self.gives_up.next =
                    !self.is_open.val() || self.in_a_row.val() == self.unlock.val() - 1;
            } else if self.confirm.val() == 1
                || self.is_confirmed.val()
                || self.in_a_row.val() == self.confirm.val() - 2
            {
                self.is_confirmed.next = true;
                self.in_a_row.next = 0.into();
            }
        }

        self.out_data.next = self.decoder.out_data.val();
        self.locked.next = !self.rst.val() && self.is_open.val() && self.search.locked.val();
        if self.rst.val() || !self.is_open.val() {
            self.out_valid.next = false;
            self.out_first.next = false;
            self.out_last.next = false;
            self.out_error.next = false;
            self.out_corrected.next = 0.into();
        } else {
            self.out_valid.next = self.decoder.out_valid.val();
            self.out_first.next = self.decoder.out_first.val();
            self.out_last.next = self.decoder.out_last.val();
            self.out_error.next = self.decoder.out_error.val();
            self.out_corrected.next = self.decoder.out_corrected.val();
        }

        self.counters.rst.next = self.rst.val();
        self.counters.has_flips.next = self.is_open.val() && self.decoder.out_valid.val();
        self.counters.flips.next = self.decoder.flips[0].val();
        self.counters.frame_ends.next = self.out_last.val();
        self.counters.failed.next = self.out_error.val();
        self.counters.corrected.next = self.out_corrected.val();
        self.count_frames.next = self.counters.frames.val();
        self.count_corrected_symbols.next = self.counters.corrected_symbols.val();
        self.count_corrected_bits.next = self.counters.corrected_bits.val();
        self.count_uncorrectable.next = self.counters.uncorrectable.val();
    }
}
