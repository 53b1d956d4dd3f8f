//! `mux-rx`.

use super::descrambler::TurnDescrambler;
use super::destuffer::Destuffer;
use super::framer::MuxFramer;
use super::options::MuxPlan;
use super::pacer::{WORD_BITS, WordPacer};
use super::smoother::ClockSmoother;
use super::turns::TurnCounter;
use crate::cores::fec::counters::COUNTER_BITS;
use crate::cores::ternary::aligner::TernaryAligner;
use crate::cores::ternary::decoder::TernaryDecoder;
use crate::hdl::prelude::*;

block! {
    /// Decodes a 4B3T line, finds its stuffing frame, and gives each tributary on its own clock.
    pub struct MuxReceiver(plan: &MuxPlan) {
        let (slots, count) = (&plan.slots, plan.slots.tributaries());
        pub sink: Stream<In> = Layout::data(6).ready().listed_after("out_tributary"),
        pub source: Stream<Out> = Layout::data(1).data_delayed(Clocks(1)),
        pub out_tributary: Bus<Out> = count,
        pub locked: FlagDelay<Out> = Clocks(1),
        pub word_locked: Wire<Out>,
        pub signals: Bus<Out> = count,
        pub count_violations: Reg<Out> = COUNTER_BITS,
        pub trib_out_clock: Bus<Out> = count,
        pub trib_out_data: Bus<Out> = count,
        pub trib_out_live: Bus<Out> = count,
        intake: WordPacer = WordPacer::new(),
        aligner: TernaryAligner = TernaryAligner::new(plan.ternary),
        decoder: TernaryDecoder = TernaryDecoder::new(plan.ternary),
        pacer: WordPacer = WordPacer::new(),
        /// The bits of a word that are still to go, the next lowest.
        nibble: Reg = WORD_BITS,
        nibble_is_aligned: FlagDelay = beside((&decoder, &nibble)),
        descrambler: TurnDescrambler = TurnDescrambler::new(slots),
        /// The bits of a word with which a round of turns may end.
        round_ends: Const =
            Word::from_bits((1..=WORD_BITS).map(|bits| bits % slots.stride() == 0)),
        framer: MuxFramer = MuxFramer::new(slots),
        turns: TurnCounter = TurnCounter::new(slots),
        destuffer: Vec<Destuffer> = (0..count).map(|_| Destuffer::new()),
        smoother: Vec<ClockSmoother> =
            (0..count).map(|index| ClockSmoother::new(plan.bits_a_clock(index))),
        /// From a line word to its first bit on `out_data`.
        pub latency: usize = (&aligner, &decoder, &nibble, &framer, &destuffer[0]).latency(),
    }
}

impl Logic for MuxReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: take a word in four clocks at most, align it and decode it.");
        Stream::join(&mut self.sink, &mut self.intake.sink);
        Marks::join(&mut self.intake.source, &mut self.aligner.sink);
        self.aligner.sink.data.next = self.sink.data.val();
        self.word_locked.next = self.aligner.locked.val();
        Stream::join(&mut self.aligner.source, &mut self.decoder.sink);
        if self.rst.val() {
            self.count_violations.next = 0.into();
        } else if self.decoder.source.error.val() {
            self.count_violations.next = self.count_violations.val() + 1;
        }

        comment!("Step 2: descramble its bits, one in a clock.");
        Marks::join(&mut self.decoder.source, &mut self.pacer.sink);
        if self.decoder.source.valid.val() {
            self.nibble.next = self.decoder.source.data.val();
        } else {
            self.nibble.next = self.nibble[1..].val();
        }
        self.nibble_is_aligned.next = self.aligner.locked.val();
        self.descrambler.sink.valid.next = self.pacer.steps.val().any();
        self.descrambler.sink.data.next = self.nibble[..1].val();

        comment!("Step 3: find the frame.");
        Stream::join(&mut self.descrambler.source, &mut self.framer.sink);
        self.framer.may_end_round.next = (self.pacer.steps.val() & self.round_ends.val()).any();
        self.framer.word_locked.next = self.nibble_is_aligned.val();

        comment!("Step 4: deal the bits to their tributaries, and drop overhead and stuffing.");
        self.turns.rst.next = self.rst.val() || self.framer.source.last.val();
        self.turns.step.next = self.framer.source.valid.val();
        for i in 0..self.destuffer.len() {
            self.destuffer[i].sink.valid.next = self.turns.owner[i].val();
            self.destuffer[i].sink.data.next = self.framer.source.data.val();
            self.destuffer[i].restart.next = self.framer.source.last.val();
            self.destuffer[i].is_locked.next = self.framer.locked.val();
            self.out_tributary[i].next = self.destuffer[i].source.valid.val();
            self.signals[i].next = self.destuffer[i].signal.val();
        }
        self.source.valid.next = self.out_tributary.val().any();
        self.source.data.next = self.framer.source.data.val();
        self.locked.next = self.framer.locked.val();

        comment!("Step 5: give each tributary an even clock.");
        for i in 0..self.smoother.len() {
            self.smoother[i].sink.valid.next = self.out_tributary[i].val();
            self.smoother[i].sink.data.next = self.source.data.val();
            self.smoother[i].is_locked.next = self.locked.val();
            self.trib_out_clock[i].next = self.smoother[i].tributary_clock.val();
            self.trib_out_data[i].next = self.smoother[i].tributary_data.val();
            self.trib_out_live[i].next = self.smoother[i].is_live.val();
        }
    }
}
