//! `mux-tx`.

use super::options::MuxPlan;
use super::pacer::{WORD_BITS, WordPacer};
use super::transfer::Transfer;
use super::tributary_sender::TributarySender;
use super::turns::TurnCounter;
use crate::cores::ternary::encoder::TernaryEncoder;
use crate::hdl::prelude::*;

block! {
    /// Gives each tributary a shift register, loads a nibble from those in parallel, and codes it
    /// as 4B3T. No signal carries the bits of all in a row.
    pub struct MuxTransmitter(plan: &MuxPlan) {
        let count = plan.slots.tributaries();
        pub sink: Stream<In> = Layout::data(count).ready(),
        pub trib_in_clock: Bus<In> = count,
        pub trib_in_data: Bus<In> = count,
        pub source: Stream<Out> = 6,
        pub alarm: Bus<Out> = count,
        pacer: WordPacer = WordPacer::new(),
        /// What each X channel is to say.
        signals: Option<Reg> = plan.format.is_stuffed.then_some(count),
        turns: TurnCounter = TurnCounter::new(&plan.slots),
        tributary: Vec<TributarySender> = (0..count).map(|index| TributarySender::new(plan, index)),
        transfer: Transfer = Transfer::to_word(&plan.slots),
        is_shifted: FlagDelay = beside(&tributary[0]),
        nibble: Reg = WORD_BITS,
        has_nibble: FlagDelay = beside(&nibble),
        encoder: TernaryEncoder = TernaryEncoder::new(plan.ternary),
        pub latency: usize = (WORD_BITS, &is_shifted, &nibble, &encoder).latency(),
    }
}

impl Logic for MuxTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: have each tributary shift its bits of the word into its register.");
        Stream::join(&mut self.sink, &mut self.pacer.sink);
        if self.signals.is_some && self.pacer.source.valid.val() {
            self.signals.next = self.sink.data.val();
        }
        comment!("The count moves on just in time for the next word.");
        self.turns.step.next = self.pacer.steps[2].val();
        self.turns.round_ends.next = 0.into();
        for i in 0..self.tributary.len() {
            self.tributary[i].tributary_clock.next = self.trib_in_clock[i].val();
            self.tributary[i].tributary_data.next = self.trib_in_data[i].val();
            if self.signals.is_some {
                self.tributary[i].signal.next = self.signals[i].val();
            }
            self.tributary[i].sink.valid.next = self.pacer.source.valid.val();
            self.tributary[i].sink.data.next = self.turns.owned[Lane(i)].val();
            self.alarm[i].next = self.tributary[i].alarm.val();
        }

        comment!("Step 2: load the nibble from all registers at once, and code it.");
        self.transfer.word.next = self.turns.word.val();
        for i in 0..self.tributary.len() {
            self.transfer.from[Lane(i)].next = self.tributary[i].line_bits.val();
        }
        self.is_shifted.next = self.pacer.steps[3].val();
        if self.is_shifted.val() {
            self.nibble.next = self.transfer.to.val();
        }
        self.has_nibble.next = self.is_shifted.val();
        self.encoder.sink.valid.next = self.has_nibble.val();
        self.encoder.sink.data.next = self.nibble.val();
        Stream::join(&mut self.encoder.source, &mut self.source);
    }
}
