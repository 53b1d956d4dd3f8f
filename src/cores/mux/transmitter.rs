//! `mux-tx`.

use super::channel::Stuffer;
use super::frame_place::{Pacer, Turns};
use super::options::MuxPlan;
use crate::cores::ternary::encoder::TernaryEncoder;
use crate::hdl::prelude::*;

block! {
    pub struct MuxTransmitter(plan: &MuxPlan) {
        let count = plan.slots.tributaries();
        pub sink: Stream<In> = Layout::data(count).ready(),
        pub trib_in_clock: Bus<In> = count,
        pub trib_in_data: Bus<In> = count,
        pub source: Stream<Out> = 6,
        pub alarm: Bus<Out> = count,
        pacer: Pacer = Pacer::new(),
        signals: Reg = count,
        turns: Turns = Turns::new(&plan.slots),
        stuffer: Vec<Stuffer> = (0..count).map(|_| Stuffer::new()),
        line_bits: Bus = count,
        owner: Reg = count,
        nibble: Reg = 4,
        gathered: FlagDelay = Clocks(2),
        encoder: TernaryEncoder = TernaryEncoder::new(plan.ternary),
    }
}

impl MuxTransmitter {
    pub fn latency() -> usize {
        4 + 2 + TernaryEncoder::latency(1)
    }
}

impl Logic for MuxTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        self.pacer.valid.next = self.sink.valid.val();
        self.sink.ready.next = self.pacer.is_ready.val();
        if self.pacer.takes.val() {
            self.signals.next = self.sink.data.val();
        }
        self.turns.step.next = self.pacer.steps.val().any();
        for i in 0..self.stuffer.len() {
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
        self.gathered.next = self.pacer.steps[3].val();
        self.encoder.sink.valid.next = self.gathered.val();
        self.encoder.sink.data.next = self.nibble.val();
        self.source.valid.next = self.encoder.source.valid.val();
        self.source.data.next = self.encoder.source.data.val();
    }
}
