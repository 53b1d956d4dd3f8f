//! `mux-tx`.

use super::options::MuxPlan;
use super::pacer::{WORD_BITS, WordPacer};
use super::stuffer::Stuffer;
use super::turns::TurnCounter;
use crate::cores::ternary::encoder::TernaryEncoder;
use crate::hdl::prelude::*;

block! {
    /// Stuffs each tributary, interleaves their bits, and codes them as 4B3T.
    pub struct MuxTransmitter(plan: &MuxPlan) {
        let count = plan.slots.tributaries();
        pub sink: Stream<In> = Layout::data(count).ready(),
        pub trib_in_clock: Bus<In> = count,
        pub trib_in_data: Bus<In> = count,
        pub source: Stream<Out> = 6,
        pub alarm: Bus<Out> = count,
        pacer: WordPacer = WordPacer::new(),
        /// What each X channel is to say.
        signals: Reg = count,
        turns: TurnCounter = TurnCounter::new(&plan.slots),
        stuffer: Vec<Stuffer> = (0..count).map(|_| Stuffer::new()),
        line_bits: Bus = count,
        owner: Delay = beside(&stuffer[0]).of(count),
        nibble: Reg = WORD_BITS,
        has_nibble: FlagDelay = beside((&stuffer[0], &nibble)),
        encoder: TernaryEncoder = TernaryEncoder::new(plan.ternary),
        pub latency: usize = (WORD_BITS, &has_nibble, &encoder).latency(),
    }
}

impl Logic for MuxTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: ask for each bit of the word from the tributary whose turn it is.");
        Stream::join(&mut self.sink, &mut self.pacer.sink);
        if self.pacer.source.valid.val() {
            self.signals.next = self.sink.data.val();
        }
        self.turns.step.next = self.pacer.steps.val().any();
        self.owner.next = self.turns.owner.val();
        for i in 0..self.stuffer.len() {
            self.stuffer[i].tributary_clock.next = self.trib_in_clock[i].val();
            self.stuffer[i].tributary_data.next = self.trib_in_data[i].val();
            self.stuffer[i].signal.next = self.signals[i].val();
            self.stuffer[i].step.next = self.turns.owner[i].val();
            self.line_bits[i].next = self.stuffer[i].line_bit.val();
            self.alarm[i].next = self.stuffer[i].alarm.val();
        }

        comment!("Step 2: gather the four bits, and code them.");
        self.nibble[..3].next = self.nibble[1..].val();
        self.nibble[3].next = (self.line_bits.val() & self.owner.val()).any();
        self.has_nibble.next = self.pacer.steps[3].val();
        self.encoder.sink.valid.next = self.has_nibble.val();
        self.encoder.sink.data.next = self.nibble.val();
        Stream::join(&mut self.encoder.source, &mut self.source);
    }
}
