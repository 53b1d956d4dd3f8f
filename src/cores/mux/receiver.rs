//! `mux-rx`.

use super::channel::Destuffer;
use super::frame_place::{Pacer, Turns};
use super::framer::Framer;
use super::options::MuxPlan;
use super::smoother::Smoother;
use crate::cores::fec::counters::COUNTER_BITS;
use crate::cores::ternary::aligner::Aligner;
use crate::cores::ternary::coders::Decoder;
use crate::hdl::parts::FlagDelay;
use crate::hdl::prelude::*;
use crate::model::mux::SCRAMBLER_TAPS;

#[derive(LogicBlock)]
pub struct Receiver {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub out_valid: Wire<Out>,
    pub out_data: Reg<Out>,
    pub out_tributary: Bus<Out>,
    pub in_ready: Wire<Out>,
    pub locked: Flag<Out>,
    pub word_locked: Wire<Out>,
    pub signals: Bus<Out>,
    pub count_violations: Reg<Out>,
    pub trib_out_clock: Bus<Out>,
    pub trib_out_data: Bus<Out>,
    pub trib_out_live: Bus<Out>,
    intake: Pacer,
    aligner: Aligner,
    decoder: Decoder,
    has_words: FlagDelay,
    pacer: Pacer,
    nibble: Reg,
    /// Where turns do not fit a word, a descrambler does not know whose it is, and need not.
    lanes: Turns,
    history: Reg,
    keys: Bus,
    framer: Framer,
    turns: Turns,
    destuffer: Vec<Destuffer>,
    smoother: Vec<Smoother>,
    round_ends: Const,
    near_tap: Size,
}

top_level!(Receiver: rst, in_valid, in_data => out_valid, out_data, out_tributary, in_ready, locked, word_locked,
    signals, count_violations, trib_out_clock, trib_out_data, trib_out_live);

impl Receiver {
    pub fn new(plan: &MuxPlan) -> Self {
        let (slots, count) = (&plan.slots, plan.slots.tributaries());
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::new(6),
            out_valid: Wire::new(),
            out_data: Reg::new(1),
            out_tributary: Bus::new(count),
            in_ready: Wire::new(),
            locked: Flag::new(),
            word_locked: Wire::new(),
            signals: Bus::new(count),
            count_violations: Reg::new(COUNTER_BITS),
            trib_out_clock: Bus::new(count),
            trib_out_data: Bus::new(count),
            trib_out_live: Bus::new(count),
            intake: Pacer::new(),
            aligner: Aligner::new(plan.ternary),
            decoder: Decoder::new(plan.ternary),
            has_words: FlagDelay::new(Decoder::latency(1) + 1),
            pacer: Pacer::new(),
            nibble: Reg::new(4),
            lanes: Turns::new(slots),
            history: Reg::lanes(count, SCRAMBLER_TAPS[1]),
            keys: Bus::new(count),
            framer: Framer::new(slots),
            turns: Turns::new(slots),
            destuffer: (0..count).map(|_| Destuffer::new()).collect(),
            smoother: (0..count).map(|index| Smoother::new(plan.bits_a_clock(index))).collect(),
            round_ends: Const::new(Word::from_bits((1..=4).map(|bits| bits % slots.stride() == 0))),
            near_tap: Size::new(SCRAMBLER_TAPS[0]),
        }
    }

    /// From a line word to its nibble.
    pub fn decoding() -> usize {
        Aligner::latency(1) + Decoder::latency(1)
    }

    /// From a line word to its first bit on `out_data`.
    pub fn latency() -> usize {
        Self::decoding() + 1 + Framer::LATENCY + 1
    }
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(
            self,
            clock,
            out_data,
            locked,
            count_violations,
            intake,
            aligner,
            decoder,
            has_words
        );
        clock!(self, clock, pacer, nibble, lanes, history, framer, turns);
        self.intake.rst.next = self.rst.val();
        self.intake.valid.next = self.in_valid.val();
        self.in_ready.next = self.intake.is_ready.val();
        self.aligner.rst.next = self.rst.val();
        self.aligner.in_valid.next = self.intake.takes.val();
        self.aligner.in_data.next = self.in_data.val();
        self.word_locked.next = self.aligner.locked.val();
        self.decoder.rst.next = self.rst.val();
        self.decoder.in_valid.next = self.aligner.out_valid.val();
        self.decoder.in_data.next = self.aligner.out_data.val();
        self.has_words.rst.next = self.rst.val();
        self.has_words.d.next = self.aligner.locked.val();
        if self.decoder.out_error.val() {
            self.count_violations.next = self.count_violations.val() + 1;
        }

        self.pacer.rst.next = self.rst.val();
        self.pacer.valid.next = self.decoder.out_valid.val();
        if self.decoder.out_valid.val() {
            self.nibble.next = self.decoder.out_data.val();
        } else {
            self.nibble.next = self.nibble[1..].val();
        }
        self.lanes.rst.next = self.rst.val();
        self.lanes.step.next = self.pacer.steps.val().any();
        for i in 0..self.destuffer.len() {
            self.keys[i].next = self.history[Lane(i)][self.near_tap.val() - 1].val()
                != self.history[Lane(i)][self.history.lane_width() - 1].val();
            if self.lanes.owner[i].val() {
                self.history[Lane(i)][0].next = self.nibble[0].val();
                self.history[Lane(i)][1..].next =
                    self.history[Lane(i)][..self.history.lane_width() - 1].val();
            }
        }
        self.framer.rst.next = self.rst.val();
        self.framer.valid.next = self.lanes.step.val();
        self.framer.descrambled.next =
            self.nibble[0].val() != (self.keys.val() & self.lanes.owner.val()).any();
        self.framer.may_end_round.next = (self.pacer.steps.val() & self.round_ends.val()).any();
        self.framer.has_words.next = self.has_words.q.val();

        self.turns.rst.next = self.rst.val() || self.framer.ends_frame.val();
        self.turns.step.next = self.framer.out_valid.val();
        self.out_data[0].next = self.framer.framed.val();
        self.locked.next = !self.rst.val() && self.framer.locked.val();
        for i in 0..self.destuffer.len() {
            clock!(self, clock, destuffer[i], smoother[i]);
            self.destuffer[i].rst.next = self.rst.val();
            self.destuffer[i].restart.next = self.framer.ends_frame.val();
            self.destuffer[i].is_locked.next = self.framer.locked.val();
            self.destuffer[i].step.next = self.turns.owner[i].val();
            self.destuffer[i].framed.next = self.framer.framed.val();
            self.out_tributary[i].next = self.destuffer[i].gives.val();
            self.signals[i].next = self.destuffer[i].signal.val();
            self.smoother[i].rst.next = self.rst.val();
            self.smoother[i].is_locked.next = self.locked.val();
            self.smoother[i].write.next = self.destuffer[i].gives.val();
            self.smoother[i].written.next = self.out_data[0].val();
            self.trib_out_clock[i].next = self.smoother[i].tributary_clock.val();
            self.trib_out_data[i].next = self.smoother[i].tributary_data.val();
            self.trib_out_live[i].next = self.smoother[i].is_live.val();
        }
        self.out_valid.next = self.out_tributary.val().any();
        if self.rst.val() {
            self.count_violations.next = 0.into();
            self.history.next = 0.into();
        }
    }
}
