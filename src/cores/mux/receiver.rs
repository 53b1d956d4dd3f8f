//! `mux-rx`.

use super::framer::MuxFramer;
use super::options::MuxPlan;
use super::pacer::{WORD_BITS, WordPacer};
use super::smoother::ClockSmoother;
use super::transfer::Transfer;
use super::tributary_receiver::TributaryReceiver;
use super::turns::TurnCounter;
use crate::cores::common::FrameCounter;
use crate::cores::fec::counters::COUNTER_BITS;
use crate::cores::ternary::aligner::TernaryAligner;
use crate::cores::ternary::decoder::TernaryDecoder;
use crate::hdl::prelude::*;
use crate::model::mux::demultiplexer::SETTLING_WORDS;

block! {
    /// Decodes a 4B3T line, loads each nibble into the tributaries' shift registers in parallel,
    /// and gives each tributary on its own clock.
    pub struct MuxReceiver(plan: &MuxPlan) {
        let (slots, count) = (&plan.slots, plan.slots.tributaries());
        pub sink: Stream<In> = Layout::data(6).ready().listed_after("out_tributary"),
        pub source: Stream<Out> = 1,
        pub out_tributary: Bus<Out> = count,
        pub locked: FlagDelay<Out> = Clocks(1),
        pub word_locked: Wire<Out>,
        pub signals: Bus<Out> = count,
        pub count_violations: Reg<Out> = COUNTER_BITS,
        pub trib_out_clock: Bus<Out> = count,
        pub trib_out_data: Bus<Out> = count,
        pub trib_out_live: Bus<Out> = count,
        intake: WordPacer = WordPacer::new(),
        aligner: TernaryAligner = TernaryAligner::new(plan.ternary, plan.format.is_bare()),
        decoder: TernaryDecoder = TernaryDecoder::new(plan.ternary),
        framer: Option<MuxFramer> = plan.format.is_stuffed.then(|| MuxFramer::new(plan)),
        /// Without a frame, the lock follows that of the words.
        settling: Option<FrameCounter> =
            (!plan.format.is_stuffed).then(|| FrameCounter::new(SETTLING_WORDS)),
        is_settled: Option<Flag> = settling.as_ref().map(|_| ()),
        nibble: Stream = WORD_BITS,
        decoded_is_aligned: Option<FlagDelay> = framer.as_ref().map(|_| beside(&decoder)),
        nibble_is_aligned: FlagDelay = beside((&decoder, &framer)),
        turns: TurnCounter = TurnCounter::new(slots),
        transfer: Transfer = Transfer::from_word(slots),
        /// These two have a bit for each clock of a word, the present one lowest.
        locks: Reg = WORD_BITS,
        frame_ends: Option<Reg> = framer.as_ref().map(|_| WORD_BITS),
        tributary: Vec<TributaryReceiver> =
            (0..count).map(|index| TributaryReceiver::new(plan, index)),
        /// These two have a bit for each tributary.
        bits: Bus = count,
        misframed: Bus = count,
        /// A bit for each tributary whose F bits end the lock: at once, and for the framer.
        lost: Option<Bus> = plan.watches_every_frame().then_some(count),
        were_lost: Option<Bus> = plan.watches_every_frame().then_some(count),
        smoother: Vec<ClockSmoother> =
            (0..count).map(|index| ClockSmoother::new(plan.bits_a_clock(index), slots.turns()[index])),
        /// From a line word to its first bit on `out_data`.
        pub latency: usize = (&aligner, &decoder, &framer, &tributary[0]).latency(),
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

        comment!("Step 2: lock.");
        self.nibble_is_aligned.next = self.aligner.locked.val()
            && (!self.aligner.is_proven.is_some || self.aligner.is_proven.val());
        self.locks[..3].next = self.locks[1..].val();
        if self.framer.is_some {
            self.decoded_is_aligned.next = self.aligner.locked.val();
            self.framer.sink.valid.next = self.decoder.source.valid.val();
            self.framer.sink.data.next = self.decoder.source.data.val();
            self.framer.word_locked.next = self.decoded_is_aligned.val();
            Stream::join(&mut self.framer.source, &mut self.nibble);
            self.turns.round_ends.next = self.framer.round_ends.val();
            self.frame_ends.next = self.frame_ends[1..].val();
            if self.rst.val() {
                self.frame_ends.next = 0.into();
            } else if self.framer.source.valid.val() {
                self.locks.next = self.framer.locks.val();
                self.frame_ends.next = self.framer.frame_ends.val();
            }
        } else {
            self.nibble.valid.next = self.decoder.source.valid.val();
            self.nibble.data.next = self.decoder.source.data.val();
            self.turns.round_ends.next = 0.into();
            self.settling.rst.next = self.rst.val() || !self.nibble_is_aligned.val();
            self.settling.valid.next = self.nibble.valid.val();
            self.settling.restart.next = false;
            self.is_settled.next = !self.rst.val()
                && self.nibble_is_aligned.val()
                && (self.is_settled.val() || (self.nibble.valid.val() && self.settling.last.val()));
            if self.nibble.valid.val() && self.is_settled.val() {
                self.locks.next = 0b1111.into();
            }
        }
        if self.rst.val() || !self.nibble_is_aligned.val() {
            self.locks.next = 0.into();
        }
        if self.lost.is_some {
            for i in 0..self.tributary.len() {
                self.tributary[i].has_frame.next = self.locks[0].val();
                self.lost[i].next = self.tributary[i].is_lost.val();
                self.were_lost[i].next = self.tributary[i].was_lost.val();
            }
            self.framer.was_lost.next = self.were_lost.val().any();
        }
        self.locked.next = self.locks[0].val() && !(self.lost.is_some && self.lost.val().any());

        comment!("Step 3: load each nibble into the registers of all tributaries at once.");
        self.turns.step.next = self.nibble.valid.val();
        self.transfer.word.next = self.turns.word.val();
        self.transfer.from.next = self.nibble.data.val();
        for i in 0..self.tributary.len() {
            self.tributary[i].sink.valid.next = self.nibble.valid.val();
            self.tributary[i].sink.data.next =
                self.transfer.to[Lane(i)][..self.tributary[i].sink.data.width()].val();
            self.tributary[i].owned.next = self.turns.owned[Lane(i)].val();
            self.tributary[i].frame_ends.next = self.frame_ends.is_some && self.frame_ends[0].val();
            self.tributary[i].is_locked.next =
                self.locks[0].val() && !(self.lost.is_some && self.lost.val().any());
            self.signals[i].next = self.tributary[i].signal.val();
            self.misframed[i].next = self.tributary[i].was_misframed.val();
        }
        if self.framer.is_some {
            self.framer.was_misframed.next = self.misframed.val().any();
        }

        comment!("Step 4: show their bits on one port. No two come in the same clock.");
        for i in 0..self.tributary.len() {
            self.out_tributary[i].next = self.tributary[i].source.valid.val();
            self.bits[i].next = self.tributary[i].source.data[0].val();
        }
        self.source.valid.next = self.out_tributary.val().any();
        self.source.data[0].next = (self.bits.val() & self.out_tributary.val()).any();

        comment!("Step 5: give each tributary an even clock.");
        for i in 0..self.smoother.len() {
            Stream::join(&mut self.tributary[i].source, &mut self.smoother[i].sink);
            self.smoother[i].is_locked.next = self.locked.val();
            self.trib_out_clock[i].next = self.smoother[i].tributary_clock.val();
            self.trib_out_data[i].next = self.smoother[i].tributary_data.val();
            self.trib_out_live[i].next = self.smoother[i].is_live.val();
        }
    }
}
