//! From remainders side by side to one after another.

use super::plan::{DecoderPlan, REMAINDER_WORDS, SYMBOLS_A_CLOCK};
use crate::cores::common::{Burst, FrameCounter, Timetable};
use crate::cores::otu::options::Otu;
use crate::hdl::parts::{PipelinedMux, Ram, Reading, Title};
use crate::hdl::prelude::*;
use crate::model::otn::{COLUMNS, INTERLEAVE, MESSAGE_COLUMNS};

const PAIR_BYTES: usize = SYMBOLS_A_CLOCK * INTERLEAVE;

/// Bit 0: a pair of stripes of remainder ends in this word. Bit 1: it ends in mid-word.
fn entry(otu: Otu, word: usize) -> Word {
    let ends_pair = |&place: &usize| {
        let past_message = (place % COLUMNS + 1).checked_sub(MESSAGE_COLUMNS + 1);
        past_message.is_some_and(|bytes| (bytes + 1).is_multiple_of(PAIR_BYTES))
    };
    let lane = otu.places(word).position(|place| ends_pair(&place));
    Word::from_bits([lane.is_some(), lane.is_some_and(|lane| lane + 1 < otu.bytes)])
}

block! {
    /// Keeps the remainders of a row. When the row has ended, it gives each engine one of them in each
    /// round, and is done before the next row's come.
    pub struct RemainderStore(otu: Otu, plan: &DecoderPlan) {
        /// Whole rows, with the remainders in the parity's places.
        pub sink: Stream<In> = otu.word_bits(),
        timetable: Timetable = Timetable::new(
            Title::new(
                "remainder_timetable",
                "For each word of two rows, from bit 0: it ends two stripes of remainder; they \
                 end in mid-word.",
            ),
            &Vec::from_iter((0..otu.frame_words() / 2).map(|word| entry(otu, word))),
        ),
        /// The last two stripes.
        pair: Reg = Shape::lanes(PAIR_BYTES, 8),
        /// The second stripe of the last word.
        late_stripe: Option<Reg> = (otu.bytes == PAIR_BYTES).then_some(8 * INTERLEAVE),
        kept_bits: usize = pair.width() - otu.word_bits(),
        has_pair: FlagDelay = beside(&pair),
        writing: FrameCounter = FrameCounter::new(REMAINDER_WORDS),
        memory: Ram = Ram::new(REMAINDER_WORDS, pair.width(), Reading::OneClock),

        all_rounds: Burst = Burst::new(plan.rounds * plan.round_clocks),
        clock_of_round: FrameCounter = FrameCounter::new(plan.round_clocks),
        round: FrameCounter = FrameCounter::new(plan.rounds),
        is_reading: Flag,
        is_last_read: Wire,
        address_bits: usize = index_bits(REMAINDER_WORDS),
        late_round: Delay = beside(&memory).of(&round.index),
        stripes: Bus = &pair,
        let symbols = Shape::lanes(plan.engines, 8 * SYMBOLS_A_CLOCK);
        choice: PipelinedMux = PipelinedMux::new(plan.rounds, symbols.width()),
        rounds: usize = plan.rounds,
        engines: usize = plan.engines,
        /// Two symbols for each engine. They come a clock after their marks.
        pub source: Stream<Out> =
            Layout::data(symbols).first().last().marks_delayed(beside((&memory, &choice)).after(1)),
        /// From a row's last word to the marks of the first symbols.
        pub latency: usize = (&has_pair, &all_rounds, &source).latency(),
    }
}

impl Logic for RemainderStore {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("Step 1: write the remainders, two stripes at a time.");
        self.timetable.advance.next = self.sink.valid.val();
        if self.sink.valid.val() {
            self.pair[..self.kept_bits].next = self.pair[self.sink.data.width()..].val();
            self.pair[self.kept_bits..].next = self.sink.data.val();
            if self.late_stripe.is_some {
                self.late_stripe.next = self.sink.data[self.late_stripe.width()..].val();
                if self.timetable.entry[1].val() {
                    self.pair[..self.late_stripe.width()].next = self.late_stripe.val();
                    self.pair[self.late_stripe.width()..].next =
                        self.sink.data[..self.late_stripe.width()].val();
                }
            }
        }
        self.has_pair.next = self.sink.valid.val() && self.timetable.entry[0].val();
        self.writing.valid.next = self.has_pair.val();
        self.writing.restart.next = false;
        self.memory.write.next = self.has_pair.val();
        self.memory.write_address.next = self.writing.index.val();
        self.memory.write_data.next = self.pair.val();

        comment!("Step 2: after the last, read them all in the first clocks of each round.");
        self.all_rounds.start.next = self.has_pair.val() && self.writing.last.val();
        self.clock_of_round.valid.next = self.all_rounds.valid.val();
        self.clock_of_round.restart.next = false;
        self.round.valid.next = self.clock_of_round.last.val();
        self.round.restart.next = false;
        self.memory.read_address.next = self.clock_of_round.index[..self.address_bits].val();
        self.is_last_read.next = self.memory.read_address.val().all();
        self.is_reading.next = !self.rst.val()
            && (self.all_rounds.start.val()
                || (self.clock_of_round.last.val() && !self.round.last.val())
                || (self.is_reading.val() && !self.is_last_read.val()));
        self.source.valid.next = self.is_reading.val();
        self.source.first.next = self.clock_of_round.first.val();
        self.source.last.next = self.is_last_read.val();

        comment!("Step 3: pick the symbols of this round's codewords.");
        self.stripes.next = self.memory.read_data.val();
        for i in 0..self.rounds {
            for j in 0..self.engines {
                self.choice.choices[Lane(i)][16 * j..][..8].next =
                    self.stripes[Lane(j * self.rounds + i)].val();
                self.choice.choices[Lane(i)][16 * j + 8..][..8].next =
                    self.stripes[Lane((self.engines + j) * self.rounds + i)].val();
            }
        }
        self.late_round.next = self.round.index.val();
        self.choice.select.next = self.late_round.val();
        self.source.data.next = self.choice.chosen.val();
    }
}
