//! `mux-tx`.

use super::channel::Stuffer;
use super::frame_place::{Pacer, Turns};
use super::options::MuxPlan;
use crate::cores::ternary::coders::Encoder;
use crate::hdl::parts::FlagDelay;
use crate::hdl::prelude::*;

#[derive(LogicBlock)]
pub struct Transmitter {
    pub clock: ClockIn,
    pub rst: Wire<In>,
    pub in_valid: Wire<In>,
    pub in_data: Bus<In>,
    pub trib_in_clock: Bus<In>,
    pub trib_in_data: Bus<In>,
    pub out_valid: Wire<Out>,
    pub out_data: Bus<Out>,
    pub in_ready: Wire<Out>,
    pub alarm: Bus<Out>,
    pacer: Pacer,
    signals: Reg,
    turns: Turns,
    stuffer: Vec<Stuffer>,
    line_bits: Bus,
    owner: Reg,
    nibble: Reg,
    gathered: FlagDelay,
    encoder: Encoder,
}

top_level!(Transmitter: rst, in_valid, in_data, trib_in_clock, trib_in_data => out_valid, out_data, in_ready, alarm);

impl Transmitter {
    pub fn new(plan: &MuxPlan) -> Self {
        let count = plan.slots.tributaries();
        Self {
            clock: ClockIn::new(),
            rst: Wire::new(),
            in_valid: Wire::new(),
            in_data: Bus::new(count),
            trib_in_clock: Bus::new(count),
            trib_in_data: Bus::new(count),
            out_valid: Wire::new(),
            out_data: Bus::new(6),
            in_ready: Wire::new(),
            alarm: Bus::new(count),
            pacer: Pacer::new(),
            signals: Reg::new(count),
            turns: Turns::new(&plan.slots),
            stuffer: (0..count).map(|_| Stuffer::new()).collect(),
            line_bits: Bus::new(count),
            owner: Reg::new(count),
            nibble: Reg::new(4),
            gathered: FlagDelay::new(2),
            encoder: Encoder::new(plan.ternary),
        }
    }

    pub fn latency() -> usize {
        4 + 2 + Encoder::latency(1)
    }
}

impl Logic for Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, pacer, signals, turns, owner, nibble, gathered, encoder);
        self.pacer.rst.next = self.rst.val();
        self.pacer.valid.next = self.in_valid.val();
        self.in_ready.next = self.pacer.is_ready.val();
        if self.pacer.takes.val() {
            self.signals.next = self.in_data.val();
        }
        self.turns.rst.next = self.rst.val();
        self.turns.step.next = self.pacer.steps.val().any();
        for i in 0..self.stuffer.len() {
            clock!(self, clock, stuffer[i]);
            self.stuffer[i].rst.next = self.rst.val();
            self.stuffer[i].tributary_clock.next = self.trib_in_clock[i].val();
            self.stuffer[i].tributary_data.next = self.trib_in_data[i].val();
            self.stuffer[i].signal.next = self.signals[i].val();
            self.stuffer[i].step.next = self.turns.owner[i].val();
            self.line_bits[i].next = self.stuffer[i].line_bit.val();
            self.alarm[i].next = self.stuffer[i].alarm.val();
        }
        self.owner.next = self.turns.owner.val();
        self.nibble[..3].next = self.nibble[1..].val();
        self.nibble[3].next = (self.line_bits.val() & self.owner.val()).any();
        self.gathered.rst.next = self.rst.val();
        self.gathered.d.next = self.pacer.steps[3].val();
        self.encoder.rst.next = self.rst.val();
        self.encoder.in_valid.next = self.gathered.q.val();
        self.encoder.in_data.next = self.nibble.val();
        self.out_valid.next = self.encoder.out_valid.val();
        self.out_data.next = self.encoder.out_data.val();
    }
}
