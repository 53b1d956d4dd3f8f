//! `mux-rx`.

use super::channel::Destuffer;
use super::frame_place::{Pacer, Turns};
use super::framer::Framer;
use super::options::MuxPlan;
use super::smoother::Smoother;
use crate::cores::fec::counters::COUNTER_BITS;
use crate::cores::ternary::aligner::TernaryAligner;
use crate::cores::ternary::decoder::TernaryDecoder;
use crate::hdl::prelude::*;
use crate::model::mux::SCRAMBLER_TAPS;

block! {
    pub struct MuxReceiver(plan: &MuxPlan) {
        pub sink: Stream<In> = Layout::data(6).ready().listed_after("out_tributary"),
        pub source: Stream<Out> = Layout::data(1).data_delayed(Clocks(1)),
        let (slots, count) = (&plan.slots, plan.slots.tributaries());
        pub out_tributary: Bus<Out> = count,
        pub locked: Flag<Out>,
        pub word_locked: Wire<Out>,
        pub signals: Bus<Out> = count,
        pub count_violations: Reg<Out> = COUNTER_BITS,
        pub trib_out_clock: Bus<Out> = count,
        pub trib_out_data: Bus<Out> = count,
        pub trib_out_live: Bus<Out> = count,
        intake: Pacer = Pacer::new(),
        aligner: TernaryAligner = TernaryAligner::new(plan.ternary),
        decoder: TernaryDecoder = TernaryDecoder::new(plan.ternary),
        has_words: FlagDelay = Clocks(TernaryDecoder::latency(1) + 1),
        pacer: Pacer = Pacer::new(),
        nibble: Reg = 4,
        /// Where turns do not fit a word, a descrambler does not know whose it is, and need not.
        lanes: Turns = Turns::new(slots),
        history: Reg = Shape::lanes(count, SCRAMBLER_TAPS[1]),
        keys: Bus = count,
        framer: Framer = Framer::new(slots),
        turns: Turns = Turns::new(slots),
        destuffer: Vec<Destuffer> = (0..count).map(|_| Destuffer::new()),
        smoother: Vec<Smoother> =
            (0..count).map(|index| Smoother::new(plan.bits_a_clock(index))),
        round_ends: Const = Word::from_bits((1..=4).map(|bits| bits % slots.stride() == 0)),
        near_tap: usize = SCRAMBLER_TAPS[0],
    }
}

impl MuxReceiver {
    /// From a line word to its nibble.
    pub fn decoding() -> usize {
        TernaryAligner::latency(1) + TernaryDecoder::latency(1)
    }

    /// From a line word to its first bit on `out_data`.
    pub fn latency() -> usize {
        Self::decoding() + 1 + Framer::LATENCY + 1
    }
}

impl Logic for MuxReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        self.intake.valid.next = self.sink.valid.val();
        self.sink.ready.next = self.intake.is_ready.val();
        self.aligner.sink.valid.next = self.intake.takes.val();
        self.aligner.sink.data.next = self.sink.data.val();
        self.word_locked.next = self.aligner.locked.val();
        self.decoder.sink.valid.next = self.aligner.source.valid.val();
        self.decoder.sink.data.next = self.aligner.source.data.val();
        self.has_words.next = self.aligner.locked.val();
        if self.decoder.source.error.val() {
            self.count_violations.next = self.count_violations.val() + 1;
        }

        self.pacer.valid.next = self.decoder.source.valid.val();
        if self.decoder.source.valid.val() {
            self.nibble.next = self.decoder.source.data.val();
        } else {
            self.nibble.next = self.nibble[1..].val();
        }
        self.lanes.step.next = self.pacer.steps.val().any();
        for i in 0..self.destuffer.len() {
            self.keys[i].next = self.history[Lane(i)][self.near_tap - 1].val()
                != self.history[Lane(i)][self.history.lane_width() - 1].val();
            if self.lanes.owner[i].val() {
                self.history[Lane(i)][0].next = self.nibble[0].val();
                self.history[Lane(i)][1..].next =
                    self.history[Lane(i)][..self.history.lane_width() - 1].val();
            }
        }
        self.framer.valid.next = self.lanes.step.val();
        self.framer.descrambled.next =
            self.nibble[0].val() != (self.keys.val() & self.lanes.owner.val()).any();
        self.framer.may_end_round.next = (self.pacer.steps.val() & self.round_ends.val()).any();
        self.framer.has_words.next = self.has_words.val();

        self.turns.rst.next = self.rst.val() || self.framer.ends_frame.val();
        self.turns.step.next = self.framer.source.valid.val();
        self.source.data[0].next = self.framer.framed.val();
        self.locked.next = !self.rst.val() && self.framer.locked.val();
        for i in 0..self.destuffer.len() {
            self.destuffer[i].restart.next = self.framer.ends_frame.val();
            self.destuffer[i].is_locked.next = self.framer.locked.val();
            self.destuffer[i].step.next = self.turns.owner[i].val();
            self.destuffer[i].framed.next = self.framer.framed.val();
            self.out_tributary[i].next = self.destuffer[i].gives.val();
            self.signals[i].next = self.destuffer[i].signal.val();
            self.smoother[i].is_locked.next = self.locked.val();
            self.smoother[i].write.next = self.destuffer[i].gives.val();
            self.smoother[i].written.next = self.source.data[0].val();
            self.trib_out_clock[i].next = self.smoother[i].tributary_clock.val();
            self.trib_out_data[i].next = self.smoother[i].tributary_data.val();
            self.trib_out_live[i].next = self.smoother[i].is_live.val();
        }
        self.source.valid.next = self.out_tributary.val().any();
        if self.rst.val() {
            self.count_violations.next = 0.into();
            self.history.next = 0.into();
        }
    }
}
